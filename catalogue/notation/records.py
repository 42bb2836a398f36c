"""Which parts of plain data are rhythms, and which period and which partner go with each.

A value is a rhythm if its name says so, if it stands alone, or if it stands beside its period, as
in `(72, [0, 8])`. A list under any other name is doubtful.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from .boxes import boxes_of, looks_like_boxes
from .data import (
    EMPTY,
    Flaw,
    Given,
    Item,
    Record,
    Saved,
    Spelling,
    Statement,
    Value,
    pass_field,
    pass_over,
    pass_words,
)
from .forms import has_rhythm, looks_like_label, may_be_rhythm, split_period
from .names import (
    CANON,
    COMPLEMENT,
    LABEL,
    PARTNER,
    PERIOD,
    PULSES_OR_STEPS,
    RHYTHM,
    Role,
    has_unclear_period,
    is_plural,
    numbered,
    role_of,
    role_of_variable,
)
from .plain import plain_text, quoted

NO_RHYTHM = "There is no rhythm. Give one under onsets, intervals, rhythm or A."
_NUMBER = re.compile(r"\s*(?![01]{4})-?[0-9]{1,18}(?:\.0*)?\s*")  # 1001 is boxes
_WHOLE_LABEL = re.compile(r"([0-9]+)\.[0-9]+\.[0-9a-f]+")
_SHOWN = "tempo", "pulse", "metre", "instrument"
_SAVED = "options", "is_vuza", "R_A", "R_B", "voices", *_SHOWN
"""The keys that `export` writes beside a canon. All follow from the canon and its options."""
_INTEGERS = frozenset([int])


class Standing(IntEnum):
    """How likely a value is to be a rhythm, going by where it stands."""

    DETAIL = 0  # under another name in a rhythm's record: only a record in it can hold one
    GUESS = 1  # under a name that says nothing
    DATA = 2  # alone, or under the name of a rhythm


DETAIL, GUESS, DATA = Standing


def items_in(
    value: Value, line: int, role: Role | None = None, where: Standing = DATA
) -> list[Item]:
    """The rhythms in a value, and what is wrong with it. `role` is that of its name.

    >>> (given,) = items_in(Record(("N", "motif"), (9, [0, 3, 6])), 1)
    >>> given.period, given.A.written
    (9, [0, 3, 6])
    """
    match value:
        case []:
            return [EMPTY] if where == DATA else []
        case list():
            flat = _flat(value)
            return _one(flat, line, role, where) if flat else _in_row(value, line, role, where)
        case Record():
            return in_record(value, value.line or line, where)
        case Given() | Flaw():
            return [value]
    is_bits = type(value) is int and role and re.fullmatch(r"[01]{4,}", str(value))
    text = str(value).strip() if is_bits or isinstance(value, str) else ""
    return _one(text, line, role, where) if text else []  # any other lone number is a count


def _is_number(value: Value) -> bool:
    return type(value) is int or (type(value) is str and _NUMBER.fullmatch(value) is not None)


def _period(value: Value) -> int | str:
    return value if type(value) is int else str(value or "").strip()[:99]


def _flat(items: list[Value]) -> str | list[int] | None:
    """The one rhythm that a list of numbers or of boxes stands for. None for any other list."""
    if _INTEGERS.issuperset(map(type, items)):
        return items
    if not all(isinstance(item, int | str | None) for item in items):
        return None
    cells = ["null" if item is None else str(item).strip().lower() for item in items]
    if not any(map(_is_number, cells)):
        return boxes_of(cells)
    if len(items) == 2 and type(items[0]) is int and re.fullmatch(r"[01]{4,}", cells[1]):
        return None  # [4, "1001"]
    notations = (cell for cell in cells if not re.fullmatch(r"[-0-9.]+", cell))
    return None if any(map(may_be_rhythm, notations)) else ", ".join(cells)


def _is_likely(text: str) -> bool:
    """Whether a text that nothing names is a rhythm, and not a number, a date or a pitch."""
    has_several = has_rhythm(text) or re.search(r"[{<I]|range", text) or looks_like_boxes(text)
    return bool(has_several) and may_be_rhythm(text)


def _one(written: str | list[int], line: int, role: Role | None, where: Standing) -> list[Item]:
    if where == DETAIL:
        return []
    if where == GUESS:
        is_likely = _is_likely(written if isinstance(written, str) else str(written[:2]))
        return [Given(line, None, Spelling(written), doubtful=True)] if is_likely else []
    if role is None and isinstance(written, str) and re.match(r"[0-9]++[ :]", written):
        period, rest = split_period(plain_text(written), expected=False)
        return [Given(line, period or None, Spelling(rest))]
    return [Given(line, None, Spelling(written, role.kind if role else None))]


def _in_row(items: list[Value], line: int, role: Role | None, where: Standing) -> list[Item]:
    """Values side by side: a period with its rhythm or canon, a canon, or a list of things."""
    numbers, sides, others = list[Value](), list[Value](), list[Value]()
    for value in items:
        if value is None or _is_number(value):
            numbers.append(value)
        elif value == [] and where == DATA:
            sides.append("[]")
        elif not isinstance(value, str):
            is_side = type(value) is list and value and _flat(value)
            (sides if is_side else others).append(value)
        elif where != DATA:
            sides += [value] if _is_likely(value) else []
        elif not _is_caption(value) or (role and not numbers):
            sides.append(value)
        else:
            pass_words(value)

    def in_each(values: list[Value], standing: Standing) -> list[Item]:
        return [each for value in values for each in items_in(value, line, role, standing)]

    has_records = any(isinstance(value, Record) for value in others)
    if len(numbers) > 1 or (numbers and (has_records or len(sides) > 2)):
        found = in_each([*sides, *others], where)
        mixed = Flaw(line, "Numbers and lists are mixed. Write it like [72, [0, 8]].")
        is_sure = where == DATA or not all(getattr(each, "doubtful", True) for each in found)
        return [mixed] if found and is_sure else found
    is_pair = len(sides) == 2 and not others and (role in (None, CANON) or bool(numbers))
    found = in_each(sides, DATA if where != DETAIL and (is_pair or numbers) else where)
    match found:
        case [Given() as A, Given() as B] if is_pair and A.period is B.period is None:
            found = [replace(A, B=B.A, loose=not numbers and role != CANON)]
    for each in found:
        if isinstance(each, Given) and where == GUESS and not numbers:
            each.doubtful = True
    found += in_each(others, where)
    return [fill_period(each, _period(numbers[0])) for each in found] if numbers else found


def _name_guesses(found: list[Item], name: str, is_variable: bool = False) -> None:
    for each in found:
        if isinstance(each, Given) and each.doubtful and not each.A.name:
            each.A.name, each.in_variable = name, is_variable


def fill_period(found: Item, period: int | str | None) -> Item:
    """The same rhythm, which now has this period unless it had its own."""
    if isinstance(found, Given) and found.period is None:
        found.period = period
    return found


# Records, and the rows of tables

_Fields = list[tuple[int, str, Role]]


class _Layout(NamedTuple):
    """Where a record has its period, its sides, each by rank, and its fields of other names."""

    periods: list[int]
    A: _Fields
    B: _Fields
    others: list[int]
    other_names: list[str]


@lru_cache(maxsize=256)
def _layout(names: tuple[str, ...]) -> _Layout | None:
    if has_unclear_period(names):
        return None
    known = [(index, name, role) for index, name in enumerate(names) if (role := role_of(name))]
    known.sort(key=lambda field: field[2].rank)
    periods, A, B = ([f for f in known if f[2].holds == r.holds] for r in (PERIOD, RHYTHM, PARTNER))
    others = [index for index, name in enumerate(names) if not role_of(name)]
    return _Layout([f[0] for f in periods], A, B, others, [quoted(names[i]) for i in others])


def in_record(record: Record, line: int, where: Standing = DATA) -> list[Item]:
    """The rhythms of a record or a row. Beside a rhythm, fields of other names are passed over."""
    layout, values = _layout(record.names), record.values
    if layout is None:
        return [Flaw(line, PULSES_OR_STEPS)] if where != DETAIL else []
    period: int | str | None = "" if layout.periods else None
    for index in layout.periods:
        stated = _period(values[index])
        if period and stated and str(stated) != str(period):
            return [Flaw(line, "Two fields give the period. Remove or rename one.")]
        period = period or stated
    if period in (None, ""):
        labels = (_WHOLE_LABEL.fullmatch(str(values[f[0]])) for f in layout.A if f[2] == LABEL)
        period = next((label[1] for label in labels if label), period)
    found = _side(layout.A, values, line)
    if layout.B and not any(isinstance(each, Flaw) and each is not EMPTY for each in found):
        partners = _side(layout.B, values, line)
        found = _paired(found, partners, line) if found and partners else found or partners
    saved = _saved(record) if "options" in record.names else None
    if not found or period is None:
        found = found + _in_other_fields(record, layout, line, None if found else where)
    elif saved:
        own = _SAVED if "is_vuza" in record.names else ("options",)  # or a person wrote them
        pass_over(*(quoted(name) for i in layout.others if (name := record.names[i]) not in own))
    elif layout.others:
        pass_over(*layout.other_names)
    if not found and where == DATA:
        return [Flaw(line, NO_RHYTHM)]
    for each in found:
        if isinstance(each, Given):
            each.period, each.is_row = period if each.period is None else each.period, True
            each.saved = each.saved or saved
    return found


def _saved(record: Record) -> Saved | None:
    def as_text(value: Value) -> str:
        if isinstance(value, list):
            return ",".join(map(as_text, value))
        return "{…}" if isinstance(value, Record) else "null" if value is None else str(value)

    fields = dict(zip(record.names, record.values, strict=False))
    if not isinstance(options := fields["options"], Record):
        return None
    given = zip(options.names, options.values, strict=True)
    return Saved(
        {name.replace("-", "_"): as_text(value) for name, value in given if value is not None},
        {name: as_text(fields[name]) for name in _SHOWN if {name, "is_vuza"} <= fields.keys()},
    )


def _in_other_fields(
    record: Record, layout: _Layout, line: int, where: Standing | None
) -> list[Item]:
    """What fields of other names hold. With no `where`, the record's rhythm is in another."""
    found, is_record = list[Item](), bool(layout.periods or layout.A)
    for index in layout.others:
        name, value, inside = record.names[index], record.values[index], list[Item]()
        if where is not None and name.isdigit():  # {72: [0, 8]}
            inside = items_in(value, line, None, max(where, GUESS))
            inside = [fill_period(each, name) for each in inside]
        elif where is not None:
            inside = items_in(value, line, None, min(where, DETAIL if is_record else GUESS))
        if not inside:
            pass_field(name, value)
        _name_guesses(inside, name)
        found += inside
    return found


def _side(fields: _Fields, values: Sequence[Value], line: int) -> list[Item]:
    """The rhythms of the first field that has some. Each takes the later fields with it."""
    if len(fields) == 1 and type(values[fields[0][0]]) is list and values[fields[0][0]]:
        return items_in(values[fields[0][0]], line, fields[0][2])  # as in most long files
    found: list[Item] = []
    for index, name, role in _chosen(fields, values):
        more = items_in(values[index], line, role)
        if not more:
            pass_over(quoted(name))
        elif found and len(more) != len(found):
            return [Flaw(line, f"Two fields give the {role.holds}. Remove or rename one.")]
        for first, each in zip(found or more, more, strict=False):
            if isinstance(each, Flaw) and found:
                return [each]
            if isinstance(first, Given) and isinstance(each, Given):
                each.A.name = "label" if role == LABEL else name
                first.A.others += (each.A,) if found else ()
        found = found or more
    return found


def _chosen(fields: _Fields, values: Sequence[Value]) -> _Fields:
    """The fields that give a side. Those that only name it or count it are passed over."""
    chosen: _Fields = []
    for field in fields:
        index, name, role = field
        value = values[index]
        if chosen and role in (LABEL, COMPLEMENT):
            # A label's class is slow to find, so it is checked only where no other field is.
            gives_side = len(chosen) == 1 and _WHOLE_LABEL.fullmatch(str(value)) is not None
        elif type(value) is list and value:
            gives_side = True
        else:
            is_filled = not _is_no_rhythm(name, role, value)
            gives_side = is_filled and (role == LABEL or not _is_caption(value))
            if is_filled and not gives_side and not chosen:
                # One number may be an onset. Words are refused, if no other field is filled.
                has_rival = any(values[other[0]] for other in fields if other != field)
                gives_side = _is_number(value) or not has_rival
        if gives_side:
            chosen.append(field)
        elif value not in ("", None):
            pass_over(quoted(name))
    return chosen


def _is_no_rhythm(name: str, role: Role | None, value: Value) -> bool:
    """Whether a field with the name of a rhythm is empty, or holds a count or a flag."""
    if role == LABEL:
        return not looks_like_label(str(value))
    if value == []:
        return not is_plural(name)  # which says that there are none
    return value in ("", None) or isinstance(value, bool) or (is_plural(name) and _is_number(value))


def _is_caption(value: Value) -> bool:
    """Whether a value is a name or a number for a rhythm, and not the rhythm itself."""
    if _is_number(value):
        return True
    return isinstance(value, str) and not (may_be_rhythm(value) or has_rhythm(value))


def _paired(motifs: list[Item], partners: list[Item], line: int) -> list[Item]:
    """The canons of two lists of sides, which pair up one to one or one to many, and the flaws."""
    As, Bs = ([each for each in side if isinstance(each, Given)] for side in (motifs, partners))
    if not As or not Bs:
        return motifs + partners
    flaws = [each for each in motifs + partners if isinstance(each, Flaw)]
    pairs = list(zip(As * len(Bs) if len(As) == 1 else As, Bs, strict=False))
    clash = any(A.B or B.B or len({str(A.period), str(B.period)} - {"None"}) > 1 for A, B in pairs)
    if clash or len(As) not in (1, len(Bs)):
        return [Flaw(line, "A and B do not pair up. Give one of each, in one period.")]
    return [*(replace(A, B=B.A, period=A.period or B.period) for A, B in pairs), *flaws]


# Statements


@dataclass(slots=True)
class _Binding:
    """What one name was given: a period, or rhythms. A value that stands alone has no name."""

    line: int
    name: str
    role: Role | None
    found: list[Item]
    period: int | str = ""

    def rhythms(self) -> list[Given]:
        return [each for each in self.found if isinstance(each, Given) and not each.doubtful]


def _binding(statement: Statement, are_variables: bool) -> _Binding:
    line, name, value = statement
    role = role_of_variable(name)
    if role == PERIOD:
        return _Binding(line, name, role, [], _period(value))
    is_boxes = are_variables and isinstance(value, str) and looks_like_boxes(value)
    where = GUESS if name and not role and not is_boxes else DATA
    is_empty = role and _is_no_rhythm(name, role, value)
    found = [] if is_empty else items_in(value, line, role, where)
    if not found and isinstance(value, str) and re.search(r"[^\W\d]", value):
        pass_words(f"{name}: {value}")
    elif not found:
        pass_field(name or str(value), value)
    _name_guesses(found, name, are_variables and not re.fullmatch(r"[RS]_[AB]", name))
    return _Binding(line, name, role, found)


def in_statements(statements: Iterable[Statement], are_variables: bool = True) -> Iterator[Item]:
    """The rhythms of some statements, or of YAML's keys, each with its period and its partner."""
    held, by_number = list[_Binding](), defaultdict(list)
    for statement in statements:
        each = _binding(statement, are_variables)
        if held or each.name or any(getattr(found, "period", 1) is None for found in each.found):
            held.append(each)
            by_number[numbered(each.name)[1] if each.role else None].append(each)
        else:  # nothing that follows bears on it, so a long listing is read as it comes
            yield from each.found
    if has_unclear_period(each.name for each in held):
        yield Flaw(held[0].line, PULSES_OR_STEPS)
    for number, group in by_number.items():  # n2 and B2 go with A2, and with no other
        roles = {each.role and each.role.holds for each in group}
        if number is not None and (len(roles) > 1 or "period" in roles):
            _join_partners(group)
            _join_periods(group)
            for each in group:
                each.role = None
    _join_partners(held)
    _join_periods(held)
    yield from (found for each in held for found in each.found)


def _join_partners(bindings: list[_Binding]) -> None:
    """People write B after its A or before it. The order of the first pair holds for all."""
    sides = [(each, each.role.holds == "partner") for each in bindings if each.role and each.found]
    motifs, owner = list[Item](), None
    for each, is_partner in sides[::-1] if sides and sides[0][1] else sides:
        if not is_partner:
            motifs, owner = [*each.rhythms()], each
        elif owner and motifs and each.rhythms():
            each.found = _paired(motifs, each.found, each.line)
            owner.found = [found for found in owner.found if isinstance(found, Flaw)]


def _join_periods(bindings: list[_Binding]) -> None:
    """Likewise, a period stands before its rhythms or after them."""
    periods = {each.period for each in bindings if each.role == PERIOD}
    if not periods:
        return
    lacking = {id(each) for each in bindings if any(not g.period for g in each.rhythms())}
    first = next(each for each in bindings if each.role == PERIOD or id(each) in lacking)
    period, unused = periods.pop() if len(periods) == 1 else "", None
    for each in bindings if first.role == PERIOD else bindings[::-1]:
        if each.role == PERIOD and each.period != period:
            period, unused = each.period, each
        elif each.found:
            each.found, unused = [fill_period(found, period) for found in each.found], None
    if unused and lacking:  # it may have been meant to replace the period before it
        unused.found = [Flaw(unused.line, "No rhythm goes with this period. Remove or move it.")]
