"""Files of lines: CSV and its kin under a header, or a period and a rhythm on each line."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ..errors import InputError
from ..limits import MAX_FILE, MAX_TEXT
from .entries import KIND_NAMES, RHYTHM_ROLES, Entry, Kind, Problem, entry_of, role_of
from .plain import plain_text
from .reader import looks_like_label

_DELIMITERS = ",;\t| "
_TITLE_LINES = 50
_LONGEST_HEADER = 10_000
_BLANK = re.compile(r"""[-=+:\s,;|"]*+$|\s*+\\(?:hline|toprule|midrule|bottomrule)\s*+$""")
# A # begins no comment in a spreadsheet's #N/A or #REF!, nor as the name of a column.
_COMMENT = re.compile(r"""[\s"]*+(?:#(?![,;\t"]|[A-Z/0]++[!?]|N/?[AV]\b|#++[,;\t])|//|%)""")
_PERIOD_FIRST = re.compile(
    r"(?:(?:n|period) ?[=:] ?|Z ?_? ?\{?)?([-+]?[0-9][0-9.]*)\}?(?: ?[,;:|] ?| |$|(?=[({\[]))",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """Where a table begins, and what its columns hold."""

    line: int
    delimiter: str
    roles: list[str | None]


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither empty, nor rules, nor comments."""
    number, position = 1, 0
    for line in re.finditer(r".+", text):
        number += text.count("\n", position, line.start())
        position = line.end()
        if not _BLANK.match(line[0]) and not _COMMENT.match(line[0]):
            yield number, line[0]


def find_header(text: str) -> Header | None:
    """The first line that names a column of periods and one of rhythms, or one of labels."""
    for number, line in islice(numbered_lines(text), _TITLE_LINES):
        for delimiter in _DELIMITERS if len(line) <= _LONGEST_HEADER else "":
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            while cells and not cells[-1].strip():
                cells.pop()
            roles = [role_of(cell) for cell in cells]
            named = "period" in roles and any(role in RHYTHM_ROLES for role in roles)
            if delimiter == " " and None in roles:  # a title can hold such words too
                continue
            if named or "label" in roles:
                return Header(number, delimiter, roles)
    return None


def line_entries(text: str, kind: Kind | None = None, after: int = 0) -> Iterator[Entry | Problem]:
    """The entries of lines such as `72 0,8,16,18,26,34`."""
    for number, line in numbered_lines(text):
        if number > after:
            yield _line_entry(f"line {number}", line, kind)


def _line_entry(place: str, line: str, kind: Kind | None) -> Entry | Problem:
    if len(line) > MAX_TEXT:
        return Problem(place, f"It is over {MAX_TEXT:,} characters long. Give one rhythm a line.")
    try:
        line = plain_text(re.split(r"\s#(?!\()", line, maxsplit=1)[0]).strip(" ,;")
    except InputError as error:
        return Problem(place, str(error))
    if looks_like_label(line):
        return Entry(place, "", line)
    if (start := _PERIOD_FIRST.match(line)) and start[1] != "0":
        return Entry(place, start[1], line[start.end() :], kind)
    return Problem(
        place,
        "It does not start with a period. Write lines such as `72 0,8,16,18,26,34`, "
        "or a table with the header `n,onsets`.",
    )


def table_entries(text: str, header: Header) -> Iterator[Entry | Problem]:
    """The entries of the rows under a header. Lines above it are a title, unless they are rows."""
    for number, line in numbered_lines(text):
        if number >= header.line:
            break
        if re.fullmatch(r"""\s*"?[0-9]+"?[\s,;|:]+["'({\[]*[0-9][][0-9\s,;"'(){}]*""", line):
            yield Problem(f"line {number}", "This row is above the header. Move it below.")
    if header.delimiter == " " and header.roles[0] == "period" and len(header.roles) == 2:
        yield from line_entries(text, KIND_NAMES.get(header.roles[1] or ""), after=header.line)
    else:
        yield from _rows(text, header)


def _rows(text: str, header: Header) -> Iterator[Entry | Problem]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE))
    if header.delimiter != " ":
        text = re.sub(rf'" +(?=[{header.delimiter}\n])', '"', text)
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    rows = csv.reader(
        islice(lines, header.line, None),
        delimiter=header.delimiter,
        skipinitialspace=True,
        strict=True,
    )
    while True:
        place = f"line {header.line + rows.line_num + 1}"
        try:
            cells = next(rows)
        except StopIteration:
            return
        except csv.Error:
            yield Problem(place, "Its quotation marks do not pair up. Close or remove them.")
            continue
        if len(cells) > MAX_TEXT:
            yield Problem(place, f"It has over {MAX_TEXT:,} cells. Give one rhythm a row.")
        elif not _is_filler(header, cells) and not _repeats(header, cells):
            yield _row_entry(place, header, cells)


def _is_filler(header: Header, cells: list[str]) -> bool:
    """Whether the row is empty or a comment. One with a period is neither, though it starts #1."""
    pairs = zip(header.roles, cells, strict=False)
    if any(role == "period" and cell.strip()[:1].isdigit() for role, cell in pairs):
        return False
    row = ",".join(cells)
    return bool(_BLANK.match(row) or _COMMENT.match(row))


def _repeats(header: Header, cells: list[str]) -> bool:
    """Whether the row is the header again, as in files that were joined end to end."""
    pairs = zip(header.roles, cells, strict=False)
    return len(cells) >= len(header.roles) and all(role_of(c) == role for role, c in pairs if role)


def _row_entry(place: str, header: Header, cells: list[str]) -> Entry | Problem:
    cells = _rejoin_brackets(cells)
    while not cells[-1].strip():
        cells.pop()
    last = len(header.roles) - 1
    if len(cells) > last + 1:
        # An unquoted list in the last column spills into the cells after it.
        if header.roles[last] not in RHYTHM_ROLES or re.search(r"[\s,;]", cells[last].strip()):
            return Problem(place, "It has more cells than the header. Put the rhythm in quotes.")
        cells[last:] = [", ".join(cells[last:])]
    pairs = zip(header.roles, cells, strict=False)
    return entry_of(place, ((role, cell) for role, cell in pairs if role))


def _rejoin_brackets(cells: list[str]) -> list[str]:
    """Make one cell again of a list such as [0,8,16] that was written without quotes."""
    groups: list[list[str]] = []
    depth = 0
    for cell in cells:
        if depth > 0:
            groups[-1].append(cell)
        else:
            groups.append([cell])
            depth = 0
        depth += sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))
    if depth > 0:  # the bracket never closed, so it began no list
        groups += [[cell] for cell in groups.pop()]
    return [", ".join(group) for group in groups]
