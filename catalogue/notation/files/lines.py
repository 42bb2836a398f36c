"""Lines of text: notes, listings, grids of boxes, and the data of a script.

line = [period] rhythm | period | name boxes | name cells | the statements of `notes`
"""

import re
from collections.abc import Iterator
from itertools import chain, pairwise

from ...errors import InputError
from ..boxes import GAPS, RESTS, boxes_of, looks_like_boxes
from ..data import Flaw, Given, Item, Spelling, Statement, check_stop, pass_over
from ..forms import is_notation, may_be_rhythm, split_period
from ..literals import STRING, Program, is_script, read_script, without_comments
from ..names import PERIOD, role_of
from ..notes import STRAY, read_notes, title_period, without_remarks
from ..plain import plain_text
from ..records import in_statements
from .exported import as_data

_RULE = re.compile(r"""[-=+:\s,;|"]*+$|\s*+\\(?:hline|(?:top|mid|bottom)rule)\s*+$""")
_COMMENT = re.compile(
    r"""[\s"]*+(?:#(?![,;\t"(.]|[A-Z/0]++[!?]|N/?[AV]\b|#++[,;\t.]|[-_]++#[-_])|//|%|;++ [^;]*+$)"""
)
"""A # begins none in a spreadsheet's #N/A or #REF!, as the name of a column, or as a box."""
_OPENS = re.compile(r"(?:^|[=:0-9])[^\w\[({]{0,99}+(?:[\w.]{1,20}+\(|[\[({])")
"""A bracket that may stay open. One in a title does not."""
_LISTED = re.compile(r"([1-9][0-9]{0,5}) (0(?:,[0-9]++)++)")
_LONE = re.compile(r"\s*+(?![01]{4})-?[0-9]{1,18},?\s*+")


def is_filler(line: str) -> bool:
    """Whether a line is empty, a rule or a comment."""
    if _COMMENT.match(line):
        pass_over("comments")
        return True
    return _RULE.match(line) is not None


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    number, position = 1, 0
    for line in re.finditer(r".+", text):
        check_stop()
        number, position = number + text.count("\n", position, line.start()), line.end()
        yield number, line[0]


def is_silent(boxes: str) -> bool:
    """A row of a grid may have no onset, and that is no mistake."""
    return set(boxes) <= {*RESTS, *"| \t\ufe0f"} - {"o", "O"}


def read_lines(text: str, n: int | None, suffix: str = "") -> Iterator[Item]:
    """The rhythms of a text. `n` is a period that was given with it, and `suffix` ends its name."""
    text = without_comments(as_data(text), suffix)
    statements = read_script(text) if is_script(text, suffix) else _statements(text, str(n or ""))
    return in_statements(statements)


def _statements(text: str, period: str) -> Iterator[Statement]:
    """Each bad line gives a flaw. The first that is code raises it, as the rest may hang on it."""
    above, width = "", 0
    for (number, line, follows), (_, below, _) in pairwise(chain(_joined(text), [(0, "", False)])):
        try:
            listed = _LISTED.fullmatch(line)  # what long files are mostly made of
            line = line if listed else without_remarks(line)
            if listed:
                found = [Statement(number, "", Given(number, listed[1], Spelling(listed[2])))]
            elif boxes := _boxes(line):
                if follows and "," in line and width not in (0, len(boxes)):
                    raise InputError("The rows differ in length. Give each a cell for every pulse.")
                width, found = len(boxes), _voice(number, boxes)
            elif _is_ruler(line) and _boxes(below):
                pass_over("the numbers above the boxes")
                found = []
            else:
                found = _in_line(number, line, period, above if follows else "")
        except Program:
            raise
        except (InputError, Flaw) as error:
            found = [Statement(number, "", Flaw(number, getattr(error, "message", str(error))))]
        for each in found:
            period = str(each.value) if role_of(each.name) == PERIOD else period
            yield each
        above = line


def _voice(number: int, boxes: str) -> list[Statement]:
    if is_silent(boxes):
        pass_over(f"the silent line {number}")
        return []
    return [Statement(number, "", Given(number, None, Spelling(boxes)))]


def _joined(text: str) -> Iterator[tuple[int, str, bool]]:
    """The number and text of each line, and whether it follows the last at once.

    An open bracket, an operator or a comma joins the next line on, and so does a column of numbers.
    """
    start, last, follows, parts, depth = 0, -1, False, list[str](), 0
    for number, line in numbered_lines(text):
        if is_filler(line):
            continue
        is_next_record = line.startswith("{") and "".join(parts[:1])[:2] in ('{"', "{'")
        if parts and (is_next_record or not (depth > 0 or _goes_on(parts, line))):
            yield start, "".join(parts), follows
            parts, depth = [], 0
        if not parts:
            start, follows = number, number == last + 1
        parts.append("\n" * (number - last) + line if parts else line)
        last = number
        if depth or _OPENS.search(line):
            unquoted = re.sub(STRING, "", line)
            depth += sum(map(unquoted.count, "([{")) - sum(map(unquoted.count, ")]}"))
    if parts:
        yield start, "".join(parts), follows


def _goes_on(parts: list[str], line: str) -> bool:
    if (end := parts[-1].rstrip()).endswith(("+", "⊕", "∪", "=")) or re.match(r"\s*+[+⊕∪]", line):
        return True
    if end.endswith(",") and re.match(r"[^,]*?[=:]|[0-9]++ ", parts[0]):  # it is no row of CSV
        return re.match(r"\s*+-?\d", line) is not None
    return bool(_LONE.fullmatch(end) and _LONE.fullmatch(line))


def _is_ruler(line: str) -> bool:
    numbers = line.replace(",", " ").split()
    return any(numbers == [str(k + i) for i in range(len(numbers))] for k in (0, 1))


def _boxes(line: str) -> str | None:
    return _cells_of_boxes(line) or _named_boxes(line)


def _cells_of_boxes(line: str) -> str | None:
    """The boxes of a row that has one in each cell, perhaps after a name. 0, 1, 1 is a list."""
    cells = [cell.strip() for cell in re.split(r"[,;\t]", re.sub(r'"(\w*+)"', r"\1", line))]
    is_named = cells[0][:1].isalpha() and not boxes_of(cells[:1]) and not role_of(cells[0])
    is_list = not is_named and set(cells) <= {"0", "1"}
    return None if is_list or len(cells) < 3 + is_named else boxes_of(cells[is_named:])


def _names_and_rests(line: str) -> Iterator[tuple[str, str, str]]:
    """Each way to part a line into a name, the gap after it, and the rest."""
    for gap in re.finditer(r"[\s,;|:]++", line[:60]):
        name = line[: gap.start()].strip(' \t,;|"')
        if re.fullmatch(r"(?![xXoO ]++$)[^\W\d][\w\u0300-\u036f ().'/#&-]*+", name):
            yield name, gap[0], line[gap.end() :].strip(" \t,;")


def _named_boxes(line: str) -> str | None:
    """The boxes of `Tom 1  x..x`, unless the name is one that says what they are."""
    for name, gap, rest in _names_and_rests(line):
        name_goes_on = re.match(r"\d+\W++\D|(?![xXoO])([^\W\d])(?!\1)[^\W\d]{2,}+\s", rest)
        if looks_like_boxes(rest) and not name_goes_on:
            return None if role_of(name) or _is_first_group(name, gap, rest) else rest
    return None


def _is_first_group(name: str, gap: str, boxes: str) -> bool:
    """Whether a name may be the start of the boxes, as in `t . . t . .` and `g.. x.. x..`."""
    has_rest, has_same_signs = not set(name).isdisjoint(GAPS), set(name) <= {*boxes, *GAPS}
    has_same_length = len(name) == len(re.split(r"[ |]", boxes)[0])
    return ":" not in gap and has_rest + has_same_signs + has_same_length > 1


def _in_line(number: int, line: str, period: str, above: str) -> list[Statement]:
    """`period` is the one that holds so far, and `above` the line just above, if there is one."""
    for name, gap, rest in _names_and_rests(line):  # the names may run down a first column
        if not role_of(name) or ":" in gap or _is_first_group(name, gap, rest):
            continue
        if re.match(r'-?[0-9]|-*+[(\[{"x.]', rest) or looks_like_boxes(rest):
            boxes = _cells_of_boxes(line.partition(name)[2][1:]) if "x" in rest else None
            return [Statement(number, name, boxes or _cells_as_text(rest))]
    is_latex = re.search(r"[\\$]", line) and not re.search(r"""["']\w+["'] ?:""", line)
    text = (plain_text(line) if is_latex else line).strip(" \t,;|")
    alone = re.fullmatch(r"(?:[Zℤ]_?\{?|(?![01]{4}))([1-9][0-9]*+)\}?:?", text)
    if text.startswith("- ") and not looks_like_boxes(text):
        raise InputError("The dash may be a bullet or a minus. Remove it, or name the file .yaml.")
    if alone and not (text.isdigit() and is_notation(above)):  # or a list may be cut in two
        return [Statement(number, "n", alone[1])]
    if re.match(r"""["'“]?[-+]?\d""", text):
        return [Statement(number, "", _listed(number, text, period, above))]
    if not re.search(r"[=:]", text) and title_period(text) == "" and not may_be_rhythm(text):
        if above and re.search(r"\d", text):  # it may be a voice with one onset
            raise InputError(STRAY)
        if re.search(r"[,;]\S|\t|  ", text):  # or the first cell of a row is taken for its period
            raise InputError("This header names no rhythm. Call the columns n and onsets.")
    return list(read_notes(number, text))


def _listed(number: int, text: str, period: str, above: str) -> Given:
    """A line that starts with a number, which may be its period."""
    if re.search(r"[=:] *+[0-9]++[ ,]++[-0-9 ,]++$", above):
        raise InputError("It may go on from the line above. Put that list in brackets.")
    is_column = "\n" in text and _LONE.fullmatch(text.partition("\n")[0])
    text = plain_text(_cells_as_text(text))
    is_expected = text.startswith((f"{period} ", f"{period},")) or not (period or is_column)
    stated, rest = split_period(text, expected=is_expected)
    notes = ("Read as one rhythm, with a number a line.",) if is_column else ()
    is_row = re.fullmatch(r"[-0-9 ,;]*+", rest) is not None
    return Given(number, stated or None, Spelling(rest), is_row=is_row, notes=notes)


def _cells_as_text(line: str) -> str:
    """Cells between tabs as one text, in which each of two lists keeps together."""
    cells = [cell.strip() for cell in line.split("\t")]
    if "" in cells:
        raise InputError("A cell between two others is empty. Fill it in, or close the gap.")
    lists = [cell for cell in cells if re.fullmatch(r"-?[0-9]++(?:[,; ]++-?[0-9]++)++", cell)]
    return " ".join(f"[{cell}]" if lists[1:] and cell in lists else cell for cell in cells)
