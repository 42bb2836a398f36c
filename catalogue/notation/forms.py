"""One rhythm's text: take the period that it states, tell its notation, and parse it.

If no period is stated, intervals, boxes, a label and a subgroup fix one. Any other notation then
gives a set of integers.
"""

import re
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

from ..errors import InputError
from ..limits import MAX_PERIOD, check_period
from ..rhythm import Rhythm
from .boxes import MARKS, looks_like_boxes, read_boxes, read_coefficients
from .expressions import VARIABLE, read_expression
from .lists import MAKERS, read_numbers, unformatted, unwrap, whole_number
from .names import KIND_NAMES, Kind, role_of_variable
from .plain import plain_text, quoted, without_dates

Lookup = Callable[[str], Rhythm]

LABEL = re.compile(r"([1-9][0-9]{0,5})\.[1-9][0-9]{0,5}(\.[0-9a-f]{0,64})?", re.IGNORECASE)
NO_PERIOD = 'There is no period. Give the period first, as in "72: 0,8,16,18,26,34".'

_BEFORE = re.compile(
    r"(?:(?:n|period) ?[=:] ?|(?:in )?Z ?_? ?(\{ ?)?(?=[0-9]++ ?\}? ?(?:[,:=]|[({\[0-9])))"
    r"(?P<n>[0-9]{1,9})\b(?(1) ?\})(?! ?[-+*/.^]) ?[,;:=]? ?",
    re.IGNORECASE,
)
_N = r"(?P<brace>\{ ?)?(?P<n>[0-9]{1,9}|[nN])(?(brace) ?\})"
_AFTER = [
    re.compile(rf"[,;]? ?(?P<round>\( ?)?{pattern}(?(round) ?\))$")
    for pattern in (
        rf"(?:\bmod(?:ulo)?|\bn ?=|\bperiod ?[=:]?|(?<=[)}}\]])_) ?{_N}",
        rf"(?:⊂|\b(?:in|of|over)|(?<=[)}}\]]),?) ?Z ?[_/]? ?{_N}Z?",
        rf"\bmod(?:ulo)? ?(?P<open>[({{] ?)?[xXyztq] ?\^? ?{_N} ?- ?1(?(open) ?[)}}])",
    )
]
_FIRST = re.compile(r"(?P<n>[-+]?[0-9][0-9.]*+)(?P<gap> ?[,;:|] ?| |$|(?=[({\[]))")
_OPERATOR = re.compile(r"[·*/] (?![-*.x])|[+⊕∪=]|- (?![-*.x])|\.\.+ ?[0-9]")
_NUMBERS = re.compile(r"[-+]?[0-9]{1,18}(?:[ ,;]++[-+]?[0-9]{1,18})++")

_NAME = re.compile(r"(?![IZΦΔ] ?_?\{?[0-9])[^\W\d][\w{} ]{0,40}'{0,2} ?(?:\( ?[A-Za-z] ?\))?")
_GROUP = re.compile(r"Z ?_? ?\{?([0-9]{1,9})")
_MAX_COLL = re.compile(r"([0-9]+), ([0-9]+(?: [0-9]+)++) ?;")
_SUM = re.compile(
    r"[⊕∪·*<]|[0-9)}\]] ?[+U]|[)}\]] ?-|^(?:-|-?[0-9]+) ?[({\[]|^[-0-9 ]*+[IZ] ?[_0-9]|^range"
)
_BY_CONDITION = re.compile(
    r"\bfor \w++ in\b|(?:[:|∣]|\\mid) ?(?:-?[0-9]++ ?(?:[<≤]=?|\\leq?) ?)?[a-z] ?"
    r"(?:[<>≤≥⊂]|in\b|\\[lg]e|=(?=[^{}]{0,200}+\}))"
)
_WORDS = re.compile(rf"[yztqIZUΦΔeEn]|[xXoO]+|mod|modulo|in|and|frac|range|np|numpy|{MAKERS}")
_EQUALS = re.compile(r":?=|<-(?= ?c\()|(?<![0-9 ]) ?:")
_SEVERAL = re.compile(
    r"(?<![\w.])\d++(?:(?:[ ,;|\t]++-?|\.\.++)\d++(?![^\W_I])|([-/:])\d++\1\d)"
    r"|[\dx)}\]] ?[+⊕∪^] ?[\dxI({\[]|\d ?I_?\{?\d|\d\.\d++\.[0-9a-f]{3}"
)
_STARTS_AS_LIST = re.compile(r"\s*+[\[({]*+-?[0-9]++[ ,;]++[0-9]")
_MAX_SIDES = 6


# The period that a text states


def agreed_period(n: int | None, other: int | None, source: str = "The text") -> int | None:
    """The one period of two that may each be unknown."""
    if other is None:
        return n
    if n not in (None, period := check_period(other)):
        raise InputError(f"{source} has the period {period}, not {n}. Make the two agree.")
    return period


def period_of(field: int | str | None) -> int | None:
    if not isinstance(field, str):
        return field
    if not field:
        return None
    if not (field.isascii() and field.isdigit()):
        field = re.sub(r"^[= ]*(?:Z ?_? ?(?:\{(.*)\}$)?)?", r"\1", plain_text(field[:100]))
    try:
        return whole_number(unformatted(field))
    except InputError:
        raise InputError(
            f"The period {quoted(field)} is not a plain whole number. Write it like 72."
        ) from None


def without_period(n: int | None, text: str) -> tuple[int | None, str]:
    """Take "n = 72," or "Z_72:" from before a plain text, and "mod 72" or "⊂ Z_72" after it."""
    text = text.removesuffix(" ⊂ Z")
    if before := _BEFORE.match(text):
        n, text = agreed_period(n, int(before["n"])), text[before.end() :]
    for pattern in _AFTER:
        if after := pattern.search(re.sub(r" ?[.,;]$", "", text), max(0, len(text) - 60)):
            stated = int(after["n"]) if after["n"].isdigit() else None
            return agreed_period(n, stated), text[: after.start()].strip()
    return n, text


def split_period(text: str, expected: bool = True) -> tuple[str, str]:
    """The period that stands unnamed at the start of a plain text, or "", and the rest.

    In one run of numbers, the first is the period unless it cannot be. Where no period is
    `expected`, it is one only if it is the largest, and 0 follows it.

    >>> [split_period(text)[0] for text in ("9 0 3 6", "0 3 6", "3 3 2 3", "9: x..x..x..", "1 + x")]
    ['9', '', '', '9', '']
    >>> [split_period(text, expected=False)[0] for text in ("9 0 3 6", "9 3 6", "9 3,6")]
    ['9', '', '9']
    """
    if not (start := _FIRST.match(text)) or LABEL.fullmatch(start["n"]):
        return "", text
    period, rest = start["n"], text[start.end() :]
    if not rest:
        is_period = expected and not re.fullmatch(r"(?=0*1+0*1|0)[01]{4,}|[01]{7,}", period)
    elif _NUMBERS.fullmatch(text) and len(set(re.findall(r"[ ,;]+", text))) == 1:
        first, *others = map(int, re.split(r"[ ,;]+", text))
        repeats = len(set(others)) < len(others)
        are_intervals = repeats and min(others) > 0 and 0 < first <= max(others)
        is_too_small = first < 1 or (first == 1 and len(others) > 1)
        heads_onsets = others[0] == 0 and first > max(1, *others)
        is_period = not (is_too_small or are_intervals) and (expected or heads_onsets)
    else:
        stands_apart = expected or _stands_apart(start["gap"], rest)
        is_period = stands_apart and period != "0" and not _OPERATOR.match(rest)
    return (period, rest) if is_period else ("", text)


def _stands_apart(gap: str, rest: str) -> bool:
    """Whether what follows a number is another thing than the rest of its list."""
    if ":" in gap:
        return ":" not in rest
    if rest[0] in "({[":
        return bool(gap)
    return gap == " " and re.fullmatch(r"[-+0-9 ]++[;|/].*|[-+0-9. ]++", rest) is None


# The notation of a text


class Written(NamedTuple):
    """The onsets as written, their period if it is known, and how they were taken."""

    n: int | None
    onsets: list[int]
    notes: tuple[str, ...] = ()
    are_intervals: bool = False
    is_unclear: bool = False  # the numbers fit onsets and intervals alike


def looks_like_label(text: str) -> bool:
    """Whether the text is a label, or the start of one as far as its size.

    >>> looks_like_label("72.6.3fa"), looks_like_label("72.6"), looks_like_label("72")
    (True, True, False)
    """
    return LABEL.fullmatch(text.strip()) is not None


def is_notation(text: str) -> bool:
    """Whether a text has the words of a rhythm, as opposed to those of prose or code.

    >>> [is_notation(text) for text in ("8I_3 ⊕ 18I_2", "x..x..", "len(A) + 1", "x")]
    [True, True, False, False]
    """
    try:
        text = plain_text(text[:10_000])
    except InputError:
        return True
    if looks_like_label(text):
        return True
    words = re.findall(r"[^\W\d_]+", text)
    has_substance = re.search(rf"[0-9]|[{MARKS}].|.[{MARKS}]", text) is not None
    return has_substance and all(map(_WORDS.fullmatch, words))


def may_be_rhythm(text: str) -> bool:
    """Whether a string is meant as a rhythm, though it may have a typing mistake."""
    return _STARTS_AS_LIST.match(text) is not None or looks_like_boxes(text) or is_notation(text)


def has_rhythm(text: str) -> bool:
    """Whether a text holds a list of numbers, a sum or a run of boxes, and so is no plain words.

    >>> [has_rhythm(text) for text in ("snare 4 12", "so 8I3+18I2", "tom ..t..t", "3 May 2024")]
    [True, True, True, False]
    """
    words = re.split(r"[,;\t] *+|[\s:]++", text.strip(" \t,;"))
    runs = "".join(word or "." if len(word) < 2 else f" {word} " for word in words).split()
    runs += [text[gap.end() :] for gap in re.finditer(r"[\s|:]++", text[:100])]
    return any(map(looks_like_boxes, runs)) or _SEVERAL.search(without_dates(text)) is not None


def read_form(n: int | None, text: str, kind: Kind | None, lookup: Lookup | None) -> Written:
    """Read the plain text of one rhythm.

    >>> read_form(None, "(3 3 3)", None, None)[:2], read_form(None, "1 + x^4", None, None)[:2]
    ((9, [0, 3, 6]), (None, [0, 4]))
    """
    n, text = without_period(n, text)
    if (label := LABEL.fullmatch(text)) and (label[2] or n in (None, int(label[1]))):
        n = agreed_period(n, int(label[1]), f"The label {text}")
        if lookup is None:
            raise InputError(f"{text} is a label, and there is no catalogue here. Give the onsets.")
        return Written(n, list(lookup(text.lower()).onsets))
    if _BY_CONDITION.search(text):  # it would have to be evaluated
        raise InputError("A set that is given by a condition cannot be read. Write out its onsets.")
    return _from_equation(n, text, kind)


def _from_equation(n: int | None, text: str, kind: Kind | None) -> Written:
    """Read "A = 8I_3 ⊕ 18I_2 = {0, 8, …}": a name if there is one, then sides that must agree."""
    sides = [side.strip() for side in _EQUALS.split(text, maxsplit=_MAX_SIDES)]
    is_count = sides[-1].isdigit() and len(sides[-1]) < 4 and not role_of_variable(sides[0])
    if len(sides) > 1 and not is_count and (not sides[0] or _NAME.fullmatch(sides[0])):
        kind = KIND_NAMES.get(sides.pop(0).lower(), kind)
    forms = [_from_notation(n, side, kind) for side in sides]
    for form in forms:
        n = agreed_period(n, form.n)
    if len(forms) > 1 and len({frozenset(x % n if n else x for x in f.onsets) for f in forms}) > 1:
        raise InputError("The sides of the = are different rhythms. Give one of them.")
    return forms[0]._replace(n=n)


def _from_notation(n: int | None, text: str, kind: Kind | None) -> Written:
    if coll := _MAX_COLL.fullmatch(text):
        form = _from_notation(n, coll[2], kind)
        note = f"Read as a line of a Max coll, whose index is '{coll[1]:.30}'."
        return form._replace(notes=(note, *form.notes))
    if re.fullmatch(r"f[-0-9 ,;]+g", text):  # the braces of TeX's symbol font, out of an old PDF
        text = "{" + text[1:-1] + "}"
    text = re.sub(r"(?<=[)}\]]) ?[.,;]$", "", text)
    if text.startswith("{["):  # a set of residue classes
        text = re.sub(r"\[([0-9]+)\]", r"\1", text)
    inside = unwrap(text)
    if kind is None and (onsets := read_coefficients(n, inside)):
        return Written(n, onsets, ("Read as coefficients, which end at the last onset.",))
    if boxes := read_boxes(n, inside):
        return Written(*boxes, are_intervals=boxes[0] == len(boxes[1]))  # as 1 1 1 is
    room = n or MAX_PERIOD
    inside = re.sub(r"(?<!\.)\.$", "", re.sub(r"([.·]) \1 \1", "...", inside).rstrip(" ,;"))
    if (VARIABLE.search(inside) or re.search("[ΦΔ]", inside)) and "," not in inside:
        return Written(n, read_expression(room, inside, is_polynomial=True))
    if re.fullmatch(r"[0-9]++(?: ?\+ ?[0-9]++)++", inside):  # an additive rhythm, such as 3+3+2
        return _from_intervals(n, read_numbers(room, inside.replace("+", " ")))
    if _SUM.search(inside):
        return _from_sum(n, inside)
    is_set = text.startswith("{") or ".." in text
    return from_numbers(n, read_numbers(room, inside), kind, is_set)


def _from_sum(n: int | None, text: str) -> Written:
    if n is None and len(groups := set(_GROUP.findall(text))) == 1:
        n = check_period(int(groups.pop()))
    if n is None and "<" in text:
        raise InputError(NO_PERIOD)
    onsets = read_expression(n or MAX_PERIOD, text, is_polynomial=False)
    if len(onsets) == 1 and not re.search(r"[IZ<{\[]|range", text):
        raise InputError("The text is arithmetic, and no set. Write out the onsets.")
    return Written(n, onsets)


def from_numbers(n: int | None, numbers: list[int], kind: Kind | None, is_set: bool) -> Written:
    """Onsets or intervals: whichever was asked for, else the only one that fits."""
    if kind == "intervals" and numbers:
        return _from_intervals(n, numbers)
    if kind == "onsets" or len(numbers) < 2 or min(numbers) < 1:
        return Written(n, numbers)
    repeats = len(set(numbers)) < len(numbers)
    if n in (None, sum(numbers)) and not repeats:
        return Written(n, numbers, is_unclear=not is_set)
    return _from_intervals(n, numbers) if repeats else Written(n, numbers)


def _from_intervals(n: int | None, intervals: list[int]) -> Written:
    if min(intervals) < 1:
        raise InputError(
            f'{min(intervals)} cannot be an interval. Give gaps, or use `kind="onsets"`.'
        )
    if n is not None and sum(intervals) != n:
        raise InputError(
            f"As intervals, the numbers add up to {sum(intervals)}, but the period is {n}. "
            "Give every gap, the one back to the first onset too, or give each onset once."
        )
    n, onsets = check_period(sum(intervals)), list(accumulate(intervals[:-1], initial=0))
    return Written(n, onsets, (f"Read as intervals: they add up to {n}.",), True)
