"""From what was given to its rhythm or canon: find the period, and read each side in it."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..errors import InputError, prefixed
from ..limits import MAX_PERIOD, MAX_TEXT, check_period
from ..rhythm import Rhythm
from .assignments import read_assignments
from .boxes import read_boxes
from .data import EMPTY, TOO_DEEP, Flaw, Given, Side
from .forms import Lookup, Written, from_numbers, may_be_rhythm, read_form
from .lists import MAX_DIGITS, unwrap
from .names import Kind
from .pairs import halves_of, without_group
from .periods import NO_PERIOD, agreed_period, period_of, split_period, without_period
from .plain import plain_text
from .python import Variables
from .records import in_script
from .scripts import REMARK, without

_PLAIN = r"(?:0|[1-9][0-9]{0,8}+)"
_COMMA_LIST = re.compile(rf"(\[)?({_PLAIN}(?:(?:,{_PLAIN})++|(?:, {_PLAIN})++))(?(1)\])")
_HAS_PARTS = re.compile(
    r"""(?s)[=:]|\A\W*+(?:[A-Z]\w++\(|(?<=[(\[]))[0-9]++[ ,]++['(\[{"]|\A\((?:def|set)"""
)
_BITS, _LARGE = frozenset([0, 1]), 10**MAX_DIGITS


@dataclass(frozen=True, slots=True)
class Reading:
    """A rhythm, with a sentence for each way in which it differs from what was written."""

    rhythm: Rhythm
    notes: tuple[str, ...] = ()
    partner: Rhythm | None = field(default=None, repr=False)
    """The other side, B, if a canon was written."""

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
    reader = Reader(n, kind, lookup)
    reading = with_period(reader.read(reader.given_in(text), canons=False))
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
    reader = Reader(n, kind, lookup)
    return with_period(reader.read(reader.given_in(text)))


def read_sketch(text: str, kind: Kind | None = None) -> Reading:
    """A rhythm that gives its own length, which a bare list of onsets does not.

    >>> read_sketch("x..x..x.").rhythm == read_sketch("8: 0,3,6").rhythm
    True
    """
    reader = Reader(None, kind)
    if isinstance(read := reader.read(reader.given_in(text), canons=False), IntegerSet):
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

    def given_in(self, text: str, partner: str | None = None) -> Given:
        """The rhythm or canon of a typed text. `partner` is that of B, if it came apart."""
        given = _with_parts(text := without(REMARK, _checked(text)))
        if given is None:
            period, rest = ("", text) if self.n else split_period(plain_text(text), expected=False)
            given = Given(1, period or None, Side(rest))
        if partner is not None and given.B:
            raise InputError("The text holds a B, and so does `partner`. Give one of them.")
        return given if partner is None else replace(given, B=Side(partner))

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
        n, A = agreed_period(self.n, period_of(given.period)), _with_numbers(given.A)
        if given.B:
            read: Reading | IntegerSet = self._pair(n, A, _with_numbers(given.B))
        elif canons and isinstance(A.written, str):
            read = self._one_or_two(n, A.written, A.kind)
        else:
            read = _reading_of(self._side(n, A))
        return replace(read, notes=(*given.notes, *read.notes)) if given.notes else read

    def _side(self, n: int | None, side: Side) -> Written:
        written, kind = side.written, side.kind or self.kind
        if isinstance(written, list):
            return from_numbers(n, written, kind, is_set=False)
        return read_form(n, plain_text(written), kind, self.lookup)

    def _one_or_two(self, n: int | None, text: str, kind: Kind | None) -> Reading | IntegerSet:
        """Read a text that may be one rhythm or a canon, such as "8I_3 ⊕ 18I_2" or "0,1; 0,2".

        It is a canon if its two halves fill the cycle, or if it cannot be read as one rhythm.
        """
        n, text = without_period(n, plain_text(text))
        whole, group = Side(text, kind), without_group(text)
        halves = halves_of(group[1] if group else text)
        if group and halves:
            n = agreed_period(n, group[0])
        if not halves or (halves.is_sum and not group and n is None):
            return _reading_of(self._side(n, whole))
        A, B = Side(halves.A, kind), Side(halves.B, kind)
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

    def _pair(self, n: int | None, A: Side, B: Side) -> Reading:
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
                forms[name] = from_numbers(n := total, form.onsets, "intervals", is_set=False)
            elif n not in (None, total) or form.onsets == sorted(form.onsets):
                forms[name] = form._replace(is_unclear=False)
        notes, rhythms = [], []
        if n is None:
            a, b = (len(form.onsets) for form in forms.values())
            notes.append(f"The period is taken to be {a} × {b} = {(n := max(1, a * b))}.")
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


def _with_numbers(side: Side) -> Side:
    """Parse a plain list at once, for speed. A list of 0s and 1s may be boxes, and stays text."""
    written = side.written
    if isinstance(written, str):
        if not (plain := _COMMA_LIST.fullmatch(_checked(written))):
            return side
        side = Side(written := list(map(int, plain[2].split(","))), side.kind)
    if len(written) > MAX_PERIOD or not -_LARGE < min(written) <= max(written) < _LARGE:
        raise InputError(f"Use at most {MAX_PERIOD:,} numbers, of at most {MAX_DIGITS} digits.")
    return Side(str(written), side.kind) if written[1:] and _BITS.issuperset(written) else side


def _with_parts(text: str) -> Given | None:
    """Read a text with named or bracketed parts, such as "n = 9, A = 0,3,6". Otherwise None."""
    if not _HAS_PARTS.search(text):
        return None
    source = text if re.search(r"""["\n]|'\w+'""", text) else plain_text(text)
    try:
        read_assignments(1, source, script := Variables())
        if len(script.lines) == 1 and isinstance(script.lines[0].value, str):
            return None
        found = [each for each in in_script(script.lines) if each is not EMPTY]
    except (Flaw, RecursionError) as error:
        raise InputError(getattr(error, "message", TOO_DEEP)) from None
    for each in found:
        if isinstance(each, Flaw) or found[1:]:
            several = "The text holds several rhythms. Give one, or put them in a file."
            raise InputError(getattr(each, "message", several))
        return each
    return None  # one rhythm, whose notation may have an = or a : of its own


def _reading_of(form: Written) -> Reading | IntegerSet:
    n, onsets, notes = form[:3]
    if form.is_unclear:
        cause = f"These numbers add up to {n}, so they" if n else "With no period, these numbers"
        raise InputError(
            f"{cause} fit onsets and intervals alike. "
            'Say which with `kind="onsets"` or `kind="intervals"`.'
        )
    if n is None and onsets:
        if twice := [x for x, y in pairwise(sorted(onsets)) if x == y]:
            raise InputError(f"{twice[0]} stands twice. Give each onset once.")
        return IntegerSet(tuple(sorted(onsets)), notes)
    rhythm = Rhythm(n := n or 1, onsets)
    if outside := [x for x in onsets if not 0 <= x < n]:
        changes = ", ".join(f"{x} is {x % n}" for x in outside[:3])
        notes += (f"Reduced mod {n}: {changes}{', …' if outside[3:] else '.'}",)
    return Reading(rhythm, notes)
