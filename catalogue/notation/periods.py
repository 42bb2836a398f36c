"""The period that a text states: before its rhythm, after it, or in a field of its own."""

import re

from ..errors import InputError
from ..limits import check_period
from .lists import unformatted, whole_number
from .plain import plain_text, quoted

LABEL = re.compile(r"([1-9][0-9]{0,5})\.[1-9][0-9]{0,5}(\.[0-9a-f]{0,64})?", re.IGNORECASE)
NO_PERIOD = "There is no period. Give the period first, as in 72 0,8,16,18,26,34, or under n."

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


def split_period(text: str, *, expected: bool = True) -> tuple[str, str]:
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
