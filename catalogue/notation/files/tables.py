"""Tables under a header: CSV and its kin, Markdown, and columns that are lined up with spaces."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby, islice, pairwise
from typing import TYPE_CHECKING, NamedTuple

from ...limits import MAX_FILE
from ..boxes import boxes_of
from ..data import EMPTY, Flaw, Given, Item, Record, Spelling, check_stop, pass_over, pass_words
from ..forms import has_rhythm, is_notation, may_be_rhythm
from ..lists import unformatted
from ..names import LABEL, PERIOD, RHYTHM, Role, is_plural, numbered, role_of
from ..notes import title_period
from ..records import fill_period, in_record
from .lines import is_filler, is_silent, numbered_lines

if TYPE_CHECKING:
    from _csv import Reader

_ALIGNED = "  "
_TITLE_LINES, _LONGEST_HEADER = 50, 100_000
_NO_ROW = re.compile(r"[^,;|\t]*[=:]|[0-9]+ [0-9]+,|.* Z_[0-9]+$")
"""A name with its value, or a period with its rhythm: what stands above these is a title."""
_WHOLE = re.compile(r"[-+]?[0-9]+(?:[.,]0*)?")  # as a spreadsheet shows it: 8, 8.0 or 8,0
_UNNAMED = re.compile(r"|\.\.\.|…|Unnamed: [0-9]+")
_CODE = re.compile(r".* (?::?=|<-) |.*[:{(\[]$")
_VALUE = re.compile(r"['\[({]*+-?[0-9]|[x.]{2}|x$")
_SINGULAR = ("onset", "interval")


class Header(NamedTuple):
    line: int
    delimiter: str
    columns: "_Columns"


def find_header(text: str) -> Header | None:
    """The first line that names a column of rhythms and one of periods, or numbers a grid.

    Failing that, the line above the first row, if it names a column of rhythms.
    """
    found, first_row = None, ""
    lines = (each for each in numbered_lines(text) if not is_filler(each[1]))
    for (number, line), (_, below) in pairwise([*islice(lines, _TITLE_LINES), (0, "")]):
        header = _header(number, line, below)
        if header and (header.columns.has_period or header.columns.is_grid):
            return header
        if header and not first_row:
            found = header
        elif found or title_period(line) is None:
            first_row = first_row or line
    return None if _NO_ROW.match(first_row) else found


def _header(number: int, line: str, below: str) -> Header | None:
    for delimiter in (",", ";", "\t", "|", " ", _ALIGNED) if len(line) < _LONGEST_HEADER else ():
        names, cells = (next(_reader([each], delimiter, False), []) for each in (line, below))
        is_title = " " in line.strip() and (delimiter == " " or len(names) == 1)
        columns = _Columns(names, cells)
        if columns.is_header and (not is_title or all(map(role_of, names))):
            return Header(number, delimiter, columns)
    return None


def _reader(lines: Iterable[str], delimiter: str, strict: bool = True) -> "Reader":
    bracketed = re.compile(rf"(?<![^\s{delimiter}])[\[({{][-0-9 ,;]*+[\])}}](?![^\n{delimiter}])")

    def tidied(line: str) -> str:
        if '"' not in line:  # a list in brackets is one cell, though it has no quotes
            line = bracketed.sub(r'"\g<0>"', line)
        if delimiter in (" ", _ALIGNED):
            return re.sub(r" {2,}", "\t" if delimiter == _ALIGNED else " ", line.strip()) + "\n"
        return re.sub(f'" +(?=[{delimiter}\n])', '"', line) if '" ' in line else line

    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE))
    between = "\t" if delimiter == _ALIGNED else delimiter
    return csv.reader(map(tidied, lines), delimiter=between, skipinitialspace=True, strict=strict)


class _TableRow(NamedTuple):
    line: int
    cells: list[str] | None  # None if its quotation marks do not pair up
    text: str


def read_tables(text: str, first: Header) -> Iterator[Item]:
    """The rhythms of the rows. A title may give their period, and a new header starts a table."""
    period = None
    for number, line in numbered_lines(text):
        if number >= first.line:
            break
        if is_filler(line):
            continue
        if (stated := title_period(line)) is None:
            yield Flaw(number, "This row is above the header. Move it below, or start it with #.")
        pass_words(line.strip(' \t,;|"'))
        period = stated or period
    yield from [EMPTY] if first.columns.has_period else []
    for (columns, title), rows in groupby(_under_headers(text, first), lambda each: each[:2]):
        period = title or period
        found = (each for *_, row in rows for each in columns.found(row))
        for each in _down_the_column(found) if columns.may_run_down else found:
            yield fill_period(each, period)


def _under_headers(text: str, first: Header) -> "Iterator[tuple[_Columns, str, _TableRow]]":
    """Each row with its columns, and the period that the last title among the rows has stated."""
    columns, period = first.columns, ""
    for row, below in pairwise(chain(_rows(text, first), [_TableRow(0, [], "")])):
        filled = [cell for cell in row.cells or () if cell]
        has_values = any(map(_VALUE.match, filled))
        may_be_header = not has_values or (columns.is_grid and "2" in filled)
        if row.cells and may_be_header:
            other = _Columns(row.cells, below.cells or [])
            is_same = row.cells == columns.names  # as in files that were joined end to end
            if is_same or (other.is_header and (other.is_grid or filled[1:])):
                columns = columns if is_same else other
                continue
        is_words = len(filled) == 1 and not has_values and not may_be_rhythm(filled[0])
        if is_words and (stated := title_period(filled[0])) is not None:
            pass_words(filled[0])
            period = stated or period
        else:
            yield columns, period, row


def _rows(text: str, header: Header) -> Iterator[_TableRow]:
    current, below = "", islice(re.finditer(r".*\n|.+", text), header.line, None)
    lines = (current := found[0] for found in below)
    rows = _reader(
        lines, header.delimiter if header.columns.width > 1 else "\0"
    )  # or , parts onsets
    while True:
        check_stop()
        line = header.line + rows.line_num + 1
        try:
            cells = next(rows)
        except StopIteration:
            return
        except csv.Error:
            yield _TableRow(line, None, current)
            continue
        if re.match(r"#[0-9]++[,;\t]", current) or not is_filler(",".join(cells)):
            yield _TableRow(line, _trimmed(cells), current)


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _down_the_column(rows: Iterator[Item]) -> Iterator[Item]:
    """Rows of one number each are one rhythm, until the period changes or 0 comes again."""
    for is_number, run in groupby(rows, _is_one_number):
        rhythms: list[list[Given]] = []
        for row in run:
            if not is_number or isinstance(row, Flaw):
                yield row
            elif rhythms and row.A.written != "0" and row.period in ("", rhythms[-1][0].period):
                rhythms[-1].append(row)
            else:
                rhythms.append([row])
        for first, *others in rhythms:
            numbers = [int(str(row.A.written)) for row in (first, *others)]
            if first.A.kind != "intervals" and numbers != sorted(numbers):
                yield Flaw(
                    first.place, "These onsets may be of several rhythms. Sort or part them."
                )
            side = Spelling(numbers, first.A.kind)
            notes = (f"Read as one rhythm, down {len(others) + 1} rows.",) if others else ()
            yield replace(first, A=side, notes=notes)


def _is_one_number(row: Item) -> bool:
    written = str(row.A.written) if isinstance(row, Given) and not row.B else ""
    return re.fullmatch(r"(?![01]{5})-?[0-9]{1,18}", written) is not None  # 10010 is boxes


# What the columns hold


class _Column(NamedTuple):
    """The cells from `start` up to `stop` give one field. Several give an onset or a box each."""

    name: str
    role: Role | None
    start: int
    stop: int


class _Columns:
    """A header. A rhythm's columns may be numbered, repeated, or followed by unnamed ones.

    `below` is the first row. If it has a box under each of 0, 1, 2, …, the table is a grid.
    """

    def __init__(self, names: list[str], below: list[str]) -> None:
        self.names = names = [name.removesuffix(".0") for name in _trimmed(names)]
        self.width = len(names)
        columns, counted = _columns(names)
        boxes = [cell.strip() for cell in below[counted.start : counted.stop]] if counted else []
        self.is_grid = bool(boxes and boxes_of(boxes)) or boxes.count("0") > 2  # or velocities
        if "".join(below[:1])[:1].isalpha() and self.is_grid:  # the corner is above the rows' names
            columns = [column for column in columns if column.start]
        self.has_period = any(column.role in (PERIOD, LABEL) for column in columns)
        self.is_grid &= not (self.has_period and boxes[:1] == ["0"] and not any(boxes[2:]))
        has_rhythm = any(column.role and column.role.holds == "rhythm" for column in columns)
        if counted and (self.is_grid or (self.has_period and not has_rhythm)):
            columns = [*(column for column in columns if column.role == PERIOD), counted]
        is_named = self.has_period or not any(map(_VALUE.match, names))  # else a name has values
        has_steps = self.has_period and any(column.role is None for column in columns)
        self.is_header = (has_rhythm and is_named) or has_steps or counted in columns
        self.is_header &= not any(map(_CODE.match, names))
        self.may_run_down = len(columns) == 1 or any(c.name in _SINGULAR for c in columns)
        self._columns = columns
        used = {index for column in columns for index in range(column.start, column.stop)}
        self._others = [i for i, name in enumerate(names) if i not in used and name]
        self._unnamed = [i for i, name in enumerate(names) if i not in used and not name]
        others = (f"the column {names[i]}" if role_of(names[i]) else names[i] for i in self._others)
        self._keys = (*(column.name for column in columns), *others)

    def found(self, row: _TableRow) -> list[Item]:
        """The rhythm of a row."""
        line, cells, columns = row.line, row.cells, self._columns
        if cells is None:
            return [Flaw(line, "Its quotation marks do not pair up. Close or remove them.")]
        if re.fullmatch(r"(?i)(?:grand )?(?:totals?|sum):?", next(filter(None, cells), "")):
            pass_over("a row of totals")
            return []
        if len(cells) > self.width:  # an unquoted list in the last column spills past it
            last = max(columns, key=lambda column: column.stop)
            is_open = last.stop >= self.width and last.role != PERIOD and not self.is_grid
            if not is_open or re.search(r"[\s,;]", cells[last.start]):
                return [Flaw(line, "It has more cells than the header. Put the rhythm in quotes.")]
            columns = [c._replace(stop=len(cells)) if c == last else c for c in columns]
        for name, role, start, stop in () if '"' in row.text else columns:
            pair = cells[start : start + 2] if stop == start + 1 and role != PERIOD else []
            is_last = all(c.role != PERIOD or c.start < start for c in columns)
            if is_last and not is_plural(name) and role and sum(map(_is_whole, pair)) == 2:
                lone, both = f"{{{pair[0]:.20}}}", f"{{{pair[0]:.20}, {pair[1]:.20}}}"
                return [Flaw(line, f"It may be {lone}, or {both} without quotes. Add brackets.")]
        values = [_field(column, cells, self.is_grid) for column in columns]
        if None in values and self.is_grid:
            return [
                Flaw(line, "Write x for each stroke of a grid, whatever its letter or velocity.")
            ]
        if None in values:
            return [Flaw(line, "Its cells make no one rhythm. Give an onset, or an x, in each.")]
        if self.is_grid and is_silent(values[-1] or "") and not has_rhythm(cells[0]):
            pass_over(f"the silent row {line}")
            return []
        if any(cells[index] for index in self._unnamed if index < len(cells)):
            pass_over("a column with no name")
        values += ["".join(cells[index : index + 1]) for index in self._others]
        return in_record(Record(self._keys, values), line)


def _is_whole(cell: str) -> bool:
    return _WHOLE.fullmatch(cell) is not None


def _columns(names: list[str]) -> tuple[list[_Column], _Column | None]:
    """The columns whose names matter, and the one run of others that count up from 0 or 1."""
    stems: list[str | None] = [None]
    for name in names:
        stems.append(stems[-1] if _UNNAMED.fullmatch(name) else numbered(name)[0].lower())
    columns, counted, start = list[_Column](), [], 0
    for stem, cells in groupby(stems[1:]):
        stop, role = start + len(list(cells)), role_of(stem or "")
        numbers = [k for name in names[start:stop] if (k := numbered(name)[1]) is not None]
        if len(numbers) > 2 and role in (None, PERIOD) and numbers[0] < 2:
            is_unbroken = all(names[start : start + len(numbers)])
            if is_unbroken and numbers == [*range(numbers[0], numbers[0] + len(numbers))]:
                counted.append(_Column("A", RHYTHM, start, start + len(numbers)))
        elif role in (PERIOD, LABEL) or stem == "steps":
            singles = (i for i in range(start, stop) if names[i].lower() == stem)
            columns += [_Column(names[i], role, i, i + 1) for i in singles]
        elif stem and role and (stop > start + 1 or numbers in ([], [1])):
            columns.append(_Column(stem, role, start, stop))
        start = stop
    return columns, counted[0] if len(counted) == 1 else None


def _field(column: _Column, cells: list[str], is_grid: bool) -> str | None:
    """The text of a field, or None if its cells make none."""
    run, width = cells[column.start : column.stop], column.stop - column.start
    if width == 1:
        return "".join(run)
    filled, boxes = [cell for cell in run if cell], boxes_of(run + [""] * (width - len(run)))
    if is_grid or (filled and boxes and not all(map(str.isdigit, run[: len(filled)]))):
        return boxes
    if not filled or _is_whole(unformatted(filled[0])) or not is_notation(filled[0]):
        return ", ".join(map(unformatted, filled))
    # A whole rhythm, and perhaps a remark under no name.
    return None if any(re.search(r"[0-9]\W+[0-9]", cell) for cell in filled[1:]) else filled[0]
