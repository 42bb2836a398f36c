"""From what was given to its rhythm or canon: part the sides, and read each in their period."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from operator import sub
from typing import NamedTuple, TypeGuard

from ..errors import InputError, prefixed
from ..limits import MAX_PERIOD, MAX_TEXT, check_period
from ..rhythm import Rhythm
from ..wording import commas
from .boxes import read_boxes
from .data import (
    EMPTY,
    TOO_DEEP,
    Flaw,
    Given,
    Saved,
    Spelling,
    check_headed_period,
    check_no_period_passed,
    new_ledger,
    pass_over,
)
from .forms import (
    NO_PERIOD,
    Lookup,
    Written,
    agreed_period,
    from_numbers,
    may_be_rhythm,
    period_of,
    read_form,
    split_period,
    without_period,
)
from .lists import CLOSERS, MAX_DIGITS, VELOCITIES, outside_brackets, unwrap
from .literals import is_script, read_script, without_comments
from .names import Kind
from .notes import read_notes, without_remarks
from .plain import plain_text, quoted
from .records import in_statements

_PLAIN = r"(?:0|[1-9][0-9]{0,8}+)"
_COMMA_LIST = re.compile(rf"(\[)?({_PLAIN}(?:(?:,{_PLAIN})++|(?:, {_PLAIN})++))(?(1)\])")
_HAS_PARTS = re.compile(r"""(?s)[=:]|\A\W*+(?:[A-Z]\w++\(|(?<=[(\[]))[0-9]++[ ,]++['(\[{"]""")
_BITS, _LARGE = frozenset([0, 1]), 10**MAX_DIGITS
_FILLS = re.compile(r" ?= ?Z ?[_/]? ?\{?([0-9]{1,9}|[nN])\}?Z?[ .]*$")
_NAMES = re.compile(r"(?:\( ?A ?[,;] ?B ?\)|A ?⊕ ?B|canon) ?[=:] ?", re.IGNORECASE)
_SEPARATORS = (
    r"(?<=[^ ,]) ?; ?(?=[^ ,])",
    r"(?<=[0-9]) ?[|/] ?(?=[0-9])| (?:and|with) ",  # between sets, | and / are operators
    r"(?<=[)\]}]) ?,? ?(?=[(\[{])|(?<=[)\]}]) ?, ?| ?, ?(?=[(\[{])",
    r"(?<![,.;+⊕·*]) (?![,.;+⊕·*])",
    r" ?, ?",
    r" ?⊕ ?",
    r" ?\+ ?",
)
"""What may part the two sides, the likeliest first. It must stand once outside all brackets."""


@dataclass(frozen=True, slots=True)
class Reading:
    """A rhythm, with a sentence for each way in which it differs from what was written."""

    rhythm: Rhythm
    notes: tuple[str, ...] = ()
    partner: Rhythm | None = field(default=None, repr=False)
    """The other side, B, if a canon was written."""
    saved: Saved | None = field(default=None, repr=False, compare=False)

    @property
    def options(self) -> dict[str, str]:
        """Those that `export` saved with the canon, as `render` takes them."""
        return self.saved.options if self.saved else {}

    @property
    def size(self) -> int:
        return len(self.rhythm.onsets) + (len(self.partner.onsets) if self.partner else 0)

    @property
    def fills_cycle(self) -> bool:
        """Whether there are two sides, whose sizes multiply to the period."""
        return self.partner is not None and self.rhythm.size * self.partner.size == self.rhythm.n


@dataclass(frozen=True)
class IntegerSet:
    """Onsets for which nothing gives a period: a finite subset of Z, in increasing order."""

    onsets: tuple[int, ...]
    notes: tuple[str, ...] = ()

    @property
    def size(self) -> int:
        return len(self.onsets)


def read_rhythm(
    n: int | None, text: str, *, kind: Kind | None = None, lookup: Lookup | None = None
) -> Reading:
    """Read one rhythm in any notation, or raise `InputError`.

    >>> read_rhythm(72, "8I_3 ⊕ 18I_2").rhythm.onsets
    (0, 8, 16, 18, 26, 34)
    >>> read_rhythm(None, "(3 3 3)")
    Reading(rhythm=Rhythm(n=9, onsets=(0, 3, 6)), notes=('Read as intervals: they add up to 9.',))

    Args:
        n: The period, or None if the text fixes it.
        text: Onsets, intervals, boxes, a polynomial, a direct sum or a label.
        kind: "onsets" or "intervals", for a list of numbers that could be either.
        lookup: A function that gives the rhythm of a label, or of the start of one.
    """
    reading = with_period(Reader(n, kind, lookup).read_text(text, canons=False))
    return Reading(reading.rhythm, reading.notes + (("B is ignored.",) if reading.partner else ()))


def read_canon(
    n: int | None, text: str, *, kind: Kind | None = None, lookup: Lookup | None = None
) -> Reading:
    """As `read_rhythm`, but the text may hold a `partner` too. The two need not tile.

    >>> read_canon(None, "(0,1,4,5; 0,2,8,10)").partner
    Rhythm(n=16, onsets=(0, 2, 8, 10))

    Args:
        n, text, kind, lookup: As for `read_rhythm`.
    """
    return with_period(Reader(n, kind, lookup).read_text(text))


def read_sketch(text: str, kind: Kind | None = None) -> Reading:
    """A rhythm that gives its own length, which a bare list of onsets does not.

    >>> read_sketch("x..x..x.").rhythm == read_sketch("8: 0,3,6").rhythm
    True
    """
    read = Reader(None, kind).read_text(text, canons=False)
    if isinstance(read, IntegerSet):
        raise InputError(
            "Onsets do not say how long the sketch is. Write a box for each pulse, as in x..x..x., "
            'or put the length first, as in "8: 0,3,6".'
        )
    if read.partner:
        raise InputError("A sketch is one rhythm, and this is two. Give the motif alone.")
    return read


def read_pulses(n: int, text: str) -> tuple[int, ...]:
    """Some pulses of Z_n, or none. Numbers are never intervals, and boxes may end early.

    >>> read_pulses(72, "1, 1, 4-6"), read_pulses(72, "x..x"), read_pulses(72, "")
    ((1, 4, 5, 6), (0, 3), ())
    """
    n, text = check_period(n), plain_text(_checked(text))
    if not re.search(r"[0-9]", text) and (boxes := read_boxes(None, text)) and boxes[0] <= n:
        return tuple(boxes[1])
    if re.fullmatch(r"[-0-9 ,]*+", unwrap(text)):  # here 4-6 is a range
        text = re.sub(r"(?<![-0-9])([0-9]++)-([0-9]++)(?!-)", r"\1..\2", unwrap(text))
        if ".." in text:
            text = " ∪ ".join(f"{{{term}}}" for term in re.split("[ ,]+", text))
    form = read_form(n, text, "onsets", None)
    return tuple(sorted({x % n for x in form.onsets}))


def with_period(read: Reading | IntegerSet) -> Reading:
    if isinstance(read, IntegerSet):
        raise InputError(NO_PERIOD)
    return read


@dataclass(frozen=True)
class Reader:
    """What is said about an input from outside: its period, its kind of lists, its catalogue."""

    n: int | None = None
    kind: Kind | None = None
    lookup: Lookup | None = None

    def __post_init__(self) -> None:
        if self.n is not None:
            object.__setattr__(self, "n", check_period(self.n))
        if self.kind not in (None, "onsets", "intervals"):
            raise InputError(f"`kind` must be 'onsets' or 'intervals', not {self.kind!r:.40}.")

    def read_text(
        self, text: str, partner: str | None = None, canons: bool = True
    ) -> Reading | IntegerSet:
        """The rhythm or canon of a typed text. `partner` is that of B, if it came apart."""
        with new_ledger() as ledger:
            given = _given_in(_checked(text), has_period=self.n is not None)
            if partner is not None and given.B:
                raise InputError("The text holds a B, and so does `partner`. Give one of them.")
            given.B = given.B if partner is None else Spelling(partner)
            read = self.read(given, canons)
        return replace(read, notes=(*ledger.notes(), *read.notes))

    def read_loose(self, pair: Given) -> list[Reading | IntegerSet]:
        """Two lists that stand together: a canon if their sizes multiply to the period."""
        with suppress(InputError):
            if (read := with_period(self.read(pair))).fills_cycle:
                return [read]
        note = "Read as two rhythms, whose sizes make no canon. For a canon, name them A and B."
        first = self.read(replace(pair, B=None, notes=(note,)))
        return [first, self.read(replace(pair, A=pair.B or pair.A, B=None))]

    def read(self, given: Given, canons: bool = True) -> Reading | IntegerSet:
        """Read the sides in their period. With `canons`, the text of A may hold both of them."""
        n, A, B = agreed_period(self.n, period_of(given.period)), given.A, given.B
        side = _with_numbers(A)
        if B:
            read: Reading | IntegerSet = self._pair(n, side, _with_numbers(B))
        elif isinstance(side.written, str) and canons:
            read = self._one_or_two(n, side.written, side.kind)
        elif n and _rises(side.written, n) and (side.kind or self.kind) != "intervals":
            read = Reading(Rhythm.unchecked(n, tuple(side.written)))  # as in most long files
        else:
            read = _reading_of(self._side(n, side))
        if n and not self.n and isinstance(read, Reading):
            check_headed_period(n, read.rhythm.onsets)
        if A.others:
            self._check_others(A, read)
        if B and B.others and isinstance(read, Reading) and read.partner:
            self._check_others(B, Reading(read.partner))
        if given.saved and isinstance(read, Reading):
            read = replace(read, saved=given.saved)
        return replace(read, notes=(*given.notes, *read.notes)) if given.notes else read

    def _side(self, n: int | None, side: Spelling) -> Written:
        written, kind = side.written, side.kind or self.kind
        if isinstance(written, list):
            return from_numbers(n, written, kind, is_set=False)
        return read_form(n, plain_text(written), kind, self.lookup)

    def _check_others(self, side: Spelling, read: Reading | IntegerSet) -> None:
        """Refuse a record whose further fields give another rhythm than the one that was read."""
        n = read.rhythm.n if isinstance(read, Reading) else None
        for other in side.others:
            if self._agrees(other, read):
                continue
            if other.name.lower().endswith("durations") and sum(_numbers_in(other)) != n:
                pass_over(quoted(other.name))  # they are the lengths of the notes
            else:
                raise InputError(
                    f"The fields {quoted(side.name)} and {quoted(other.name)} give different "
                    "rhythms. Correct or remove one."
                )

    def _agrees(self, other: Spelling, read: Reading | IntegerSet) -> bool:
        """Intervals do not say where a rhythm starts, and may leave out the last gap."""
        if isinstance(read, IntegerSet):
            gaps = [y - x for x, y in pairwise(read.onsets)]
            if other.kind == "intervals":
                return _numbers_in(other)[: len(gaps)] == gaps
            return sorted(self._side(None, _with_numbers(other)).onsets) == list(read.onsets)
        A = read.rhythm
        if other.name == "label":
            return A.label.startswith(str(other.written))
        if other.kind == "intervals":
            ends, numbers = (*A.onsets[1:], A.onsets[0] + A.n), _numbers_in(other)
            gaps = list(map(sub, ends, A.onsets))
            return numbers == gaps or numbers == gaps[:-1] or _is_rotation(numbers, gaps)
        with prefixed(f"{quoted(other.name)}: "):
            again = with_period(self.read(Given(0, A.n, other)))
        return again.rhythm == A and again.partner in (None, read.partner)

    def _one_or_two(self, n: int | None, text: str, kind: Kind | None) -> Reading | IntegerSet:
        """Read a text that may be one rhythm or a canon, such as "8I_3 ⊕ 18I_2" or "0,1; 0,2".

        It is a canon if its two halves fill the cycle, or if it cannot be read as one rhythm.
        """
        n, text = without_period(n, plain_text(text))
        whole, group = Spelling(text, kind), _without_group(text)
        halves = _halves_of(group[1] if group else text)
        if group and halves:
            n = agreed_period(n, group[0])
        if not halves or (halves.is_sum and not group and n is None):
            return _reading_of(self._side(n, whole))
        A, B = Spelling(halves.A, kind), Spelling(halves.B, kind)
        with suppress(InputError):
            pair = self._pair(n, A, B)
            tiles = pair.partner is not None and pair.rhythm.tiles_with(pair.partner)
            if n is None or group or (tiles if halves.is_sum else pair.fills_cycle):
                return pair
        try:
            return _reading_of(self._side(n, whole))
        except InputError:
            if not group and (halves.is_sum or not all(map(may_be_rhythm, halves[:2]))):
                raise
        return self._pair(n, A, B)

    def _pair(self, n: int | None, A: Spelling, B: Spelling) -> Reading:
        """Read a canon. A side that fits onsets and intervals alike is read as the other is."""
        forms = {}
        for name, side in (("A: ", A), ("B: ", B)):
            with prefixed(name):
                forms[name] = self._side(n, side)
        for form in forms.values():
            n = agreed_period(n, form.n, "B")
        unclear = [form.onsets for form in forms.values() if form.is_unclear]
        total = sum(unclear[0]) if unclear else 0
        are_intervals = n in (None, total) and all(
            form.are_intervals or sum(form.onsets) == total > 0 < min(form.onsets)
            for form in forms.values()
        )
        if n and len(unclear) == 2 and all(each == sorted(each) for each in unclear):
            are_intervals &= not Rhythm(n, unclear[0]).tiles_with(Rhythm(n, unclear[1]))
        for name, form in forms.items():
            if form.is_unclear and are_intervals:
                n = total
                forms[name] = from_numbers(n, form.onsets, "intervals", is_set=False)
            elif n not in (None, total) or form.onsets == sorted(form.onsets):
                forms[name] = form._replace(is_unclear=False)
        notes, rhythms = [], []
        if n is None:
            check_no_period_passed(x for form in forms.values() for x in form.onsets)
            a, b = (len(form.onsets) for form in forms.values())
            n = max(1, a * b)
            notes.append(f"The period is taken to be {a} × {b} = {n}.")
        for name, form in forms.items():
            with prefixed(name):
                reading = with_period(_reading_of(form._replace(n=n)))
            rhythms.append(reading.rhythm)
            notes += [name + note for note in reading.notes]
        return Reading(rhythms[0], tuple(notes), rhythms[1])


def _checked(text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"`text`: {text!r:.40} is not text. For a list, use Rhythm(n, onsets).")
    if len(text) > MAX_TEXT:
        raise InputError(f"The rhythm is over {MAX_TEXT:,} characters long. Give its onsets alone.")
    return text


def _given_in(text: str, has_period: bool) -> Given:
    """What a typed text gives. It may have named or bracketed parts, as "n = 9, A = 0,3,6" has."""
    try:
        text = without_comments(text)
        if is_script(text):
            statements = list(read_script(text))
        else:
            text = without_remarks(text)
            statements = list(read_notes(1, text)) if _HAS_PARTS.search(text) else []
            if len(statements) == 1 and isinstance(statements[0].value, str):
                statements = []
        found = [each for each in in_statements(statements) if each is not EMPTY]
    except (Flaw, RecursionError) as error:
        raise InputError(getattr(error, "message", TOO_DEEP)) from None
    match found:
        case []:  # one rhythm, whose notation may have an = or a : of its own
            period, rest = ("", text) if has_period else split_period(plain_text(text), False)
            return Given(1, period or None, Spelling(rest))
        case [Given() as given]:
            return given
        case [Flaw(message=message), *_]:
            raise InputError(message)
    raise InputError("The text holds several rhythms. Give one at a time.")


def _with_numbers(side: Spelling) -> Spelling:
    """Parse a plain list at once, for speed. A list of 0s and 1s may be boxes, and stays text."""
    written = side.written
    if isinstance(written, str):
        plain = _COMMA_LIST.fullmatch(_checked(written))
        if not plain:
            return side
        written = list(map(int, plain[2].split(",")))
    if len(written) > MAX_PERIOD or max(map(abs, written)) >= _LARGE:
        raise InputError(f"Use at most {MAX_PERIOD:,} numbers, of at most {MAX_DIGITS} digits.")
    if len(written) > 1 and _BITS.issuperset(written):
        return Spelling(str(written), side.kind)
    return side if written is side.written else Spelling(written, side.kind)


def _rises(numbers: str | list[int], n: int) -> TypeGuard[list[int]]:
    """Whether the numbers rise from 0 and stay below n, so that they can only be onsets."""
    if isinstance(numbers, str):
        return False
    return numbers[0] == 0 and numbers[-1] < n and sorted(set(numbers)) == numbers


def _numbers_in(side: Spelling) -> list[int]:
    if isinstance(side.written, list):
        return side.written
    return list(map(int, re.findall(r"(?<![0-9.])-?[0-9]{1,18}", side.written)))


def _is_rotation(numbers: list[int], gaps: list[int]) -> bool:
    return len(numbers) == len(gaps) and f",{commas(numbers)}," in f",{commas(gaps * 2)},"


def _reading_of(form: Written) -> Reading | IntegerSet:
    n, onsets, notes = form[:3]
    if form.is_unclear:
        cause = f"These numbers add up to {n}, so they" if n else "With no period, these numbers"
        raise InputError(
            f"{cause} fit onsets and intervals alike. "
            'Say which with `kind="onsets"` or `kind="intervals"`.'
        )
    if 0 in onsets[1:] and len(set(onsets)) < len(onsets):
        raise InputError(VELOCITIES)
    if n is None and onsets:
        if twice := [x for x, y in pairwise(sorted(onsets)) if x == y]:
            raise InputError(f"{twice[0]} stands twice. Give each onset once.")
        check_no_period_passed(onsets)
        return IntegerSet(tuple(sorted(onsets)), notes)
    n = n or 1
    rhythm = Rhythm(n, onsets)
    if outside := [x for x in onsets if not 0 <= x < n]:
        changes = ", ".join(f"{x} is {x % n}" for x in outside[:3])
        notes += (f"Reduced mod {n}: {changes}{', …' if outside[3:] else '.'}",)
    return Reading(rhythm, notes)


# Where the text of a canon parts into its two sides


class _Halves(NamedTuple):
    A: str
    B: str
    is_sum: bool
    """They are the terms of a sum, which is one rhythm unless it fills the cycle."""


def _without_group(text: str) -> tuple[int | None, str] | None:
    """The period and the left side of "A ⊕ B = Z_72", if that is the text."""
    if fills := _FILLS.search(text, max(0, len(text) - 30)):
        return int(fills[1]) if fills[1].isdigit() else None, text[: fills.start()]
    return None


def _halves_of(text: str) -> _Halves | None:
    """The two sides that a plain text may stand for.

    >>> _halves_of("(0,1,4,5; 0,2,8,10)")[:2], _halves_of("((1 3) (2 2))")[:2], _halves_of("0; 8")
    (('0,1,4,5', '0,2,8,10'), ('(1 3)', '(2 2)'), None)
    """
    text = unwrap(text[name.end() :] if (name := _NAMES.match(text)) else text.rstrip(" ,;"))
    outside = outside_brackets(text)
    for pattern in _SEPARATORS:
        separators = re.finditer(pattern, outside)
        if (separator := next(separators, None)) and not next(separators, None):
            A, B = text[: separator.start()], text[separator.end() :]
            if _are_sides(A, B, separator[0].strip()):
                return _Halves(A, B, separator[0].strip() in ("⊕", "+"))
    return None


def _are_sides(A: str, B: str, separator: str) -> bool:
    lone = [re.fullmatch(r"[-+]?[0-9]++\.?0*+", side) is not None for side in (A, B)]
    if separator == ";":
        return not all(lone)
    if not A or not B or any(lone):
        return False
    if separator == "" and B[0] == "-" and B[1:2] in CLOSERS:  # {0, 1} -{1} is a difference
        return False
    are_factors_or_bars = re.search(r"[xXyztqΦΔ*]|^[01 ]{4,}$", A + B)
    return not (separator in ("", "|", "/") and are_factors_or_bars)
