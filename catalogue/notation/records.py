"""Files of records: JSON, JSON Lines, and the Python literals of the solver competitions.

Literals are respelt as JSON, and never evaluated. Numbers stay text, for the notation reader.
"""

import json
import re
from collections.abc import Iterator

from ..limits import MAX_TEXT
from .entries import RHYTHM_ROLES, Entry, Problem, entry_of, role_of

_START = re.compile(
    r"""(?:\s*+(?:#|//).*+)*+\s*+(?:\[\s*+[][("'/]|(?:\[\s*+)?\{\s*+(?:["'}/]|\w++\s*+:))"""
)
_LITERAL = re.compile(
    r"""(?P<kept>"(?:[^"\\\n]|\\.)*+"?)|'(?P<string>(?:[^'\\\n]|\\.)*+)'?|(?P<word>[A-Za-z_]\w*+)"""
    r"|(?P<set>\{[-0-9,\s]++\})|(?:\#|//).*|,(?=\s*+[\]})])|[()]"
)
_SPELLINGS = {"True": "true", "False": "false", "None": "null", "(": "[", ")": "]"}
_GAP = re.compile(r"[\s,\x1e]*")
_NEXT_RECORD = re.compile(r"\n(?=[^\S\n]*\{)")
_OUTSIZE = re.compile(rf"""[\[(](?:(?:\s*+[\[(]){{200}}|[^][(){{}}"']{{{MAX_TEXT}}})""")
_MAX_DEPTH = 4


class Record(list[tuple[str, object]]):
    """The keys and values of a JSON object, with repeated keys kept."""


_DECODER = json.JSONDecoder(
    object_pairs_hook=Record, parse_int=str, parse_float=str, parse_constant=str, strict=False
)


def holds_records(text: str) -> bool:
    """Whether the text starts, after any comments, as a record or a list of records does."""
    return _START.match(text) is not None


def record_entries(text: str) -> Iterator[Entry | Problem]:
    """The entries of a list of records, or of records that follow each other."""
    if outsize := _OUTSIZE.search(text):
        line = text.count("\n", 0, outsize.start()) + 1
        yield Problem(f"line {line}", "A list is too long or nested too deeply. Check the file.")
        return
    text = _LITERAL.sub(_respell, text)
    position = _skip(text, 0)
    line, counted, in_list = 1, 0, False
    while position < len(text):
        line += text.count("\n", counted, position)
        counted = position
        if text[position] == "]" if in_list else _opens_list(text, position):
            in_list = not in_list
            position += 1
        else:
            try:
                value, position = _DECODER.raw_decode(text, position)
            except (json.JSONDecodeError, RecursionError) as error:
                yield Problem(f"line {line}", _syntax_message(error))
                if not (following := _NEXT_RECORD.search(text, position)):
                    return
                position = following.end()
            else:
                yield from _entries(f"line {line}", value, "", 0)
        position = _skip(text, position)
    if in_list:
        yield Problem(f"line {line}", "The list is never closed. Is the file cut short?")


def _respell(literal: re.Match[str]) -> str:
    match literal.lastgroup:
        case "kept":
            return literal[0]
        case "string":
            return json.dumps(literal["string"])
        case "set":
            return f"[{literal[0][1:-1]}]"
        case "word" if literal[0] not in _SPELLINGS:
            is_exponent = literal.string[literal.start() - 1].isdigit()
            bare = is_exponent or literal[0] in ("true", "false", "null")
            return literal[0] if bare else f'"{literal[0]}"'
    return _SPELLINGS.get(literal[0], "")


def _skip(text: str, position: int) -> int:
    gap = _GAP.match(text, position)
    return gap.end() if gap else position


def _opens_list(text: str, position: int) -> bool:
    """Whether a list of records starts here, as opposed to a pair such as [72, [0, 8]]."""
    first = _skip(text, position + 1)
    return text[position] == "[" and not text[first : first + 1].isdigit()


def _syntax_message(error: Exception) -> str:
    detail = "it is nested too deeply"
    if isinstance(error, json.JSONDecodeError):
        detail = f"{error.msg.removesuffix(' at').lower()} at line {error.lineno}"
    return f'The record is not JSON: {detail}. Write it like {{"n": 72, "A": [0, 8, 16]}}.'


def _entries(place: str, value: object, period: str, depth: int) -> Iterator[Entry | Problem]:
    """The entries of one value. A record around others hands its period down to them."""
    if isinstance(value, Record):
        yield from _record_entries(place, value, period, depth)
    elif isinstance(value, list) and len(value) == 2 and isinstance(value[1], list):
        yield Entry(place, _text(value[0]), _text(value[1]))
    else:
        yield Entry(place, period, _text(value))


def _record_entries(
    place: str, record: Record, period: str, depth: int
) -> Iterator[Entry | Problem]:
    fields = [(role, value) for key, value in record if (role := role_of(key))]
    period = next((_text(value) for role, value in fields if role == "period"), period)
    plain = [(role, _text(value)) for role, value in fields if not _is_nested(value)]
    inner = [(key, value) for key, value in record if _is_nested(value)]
    if any(role in RHYTHM_ROLES for role, _ in plain) or not inner or depth >= _MAX_DEPTH:
        yield entry_of(place, [("period", period), *plain])
        return
    lists = [(key, value) for key, value in inner if not isinstance(value, Record)]
    for key, value in lists or inner:  # beside a list, a lone record only describes it
        assert isinstance(value, list)
        for index, item in enumerate([value] if isinstance(value, Record) else value, 1):
            where = f"{place}, item {index} of {key!r:.30}"
            if (role := role_of(key)) in RHYTHM_ROLES and not isinstance(item, Record):
                yield entry_of(where, [("period", period), (role, _text(item))])
            else:
                yield from _entries(where, item, period, depth + 1)


def _is_nested(value: object) -> bool:
    """Whether the value is a record, or a list of lists, records or whole rhythms."""
    if not isinstance(value, list) or not value:
        return isinstance(value, Record)
    first = value[0]
    is_rhythm = isinstance(first, str) and not re.fullmatch(r"\s*-?[0-9]+(\.[0-9]*)?\s*", first)
    return is_rhythm or isinstance(value, Record) or isinstance(first, list)


def _text(value: object) -> str:
    """A value as the notation reader takes it. What is not a number is left for it to refuse."""
    if isinstance(value, Record):
        return "record"
    if isinstance(value, list):
        return ",".join(_item_text(item) for item in value)
    return "" if value is None else str(value)


def _item_text(item: object) -> str:
    if isinstance(item, list):
        return "nested-list"
    if isinstance(item, str):  # "0,8" among numbers is no number
        return item.strip().replace(",", "_").replace(" ", "_") or "null"
    return json.dumps(item)
