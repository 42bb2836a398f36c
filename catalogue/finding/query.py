"""`find`: check the question, let theorems answer what they can, search, and say what is proved.

It looks through the period that is given, or else through a range of them. The search itself is in
`finder`. An `Offer` is the search that is proposed for a rhythm that is in no Vuza canon.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Any, Literal, cast

from ..census.atlas import LISTED_UP_TO
from ..census.atlas.full_rank import shipped_full_rank
from ..census.full_rank import FullRankRow, full_rank_rows
from ..census.periods import period_tables, tables_are_whole, vuza_sizes, why_none
from ..census.tables import Table
from ..checking.vuza import Classification, classify
from ..errors import Fault, InputError, Stopped
from ..limits import check_period
from ..rhythm import Rhythm, check_list, check_rhythm, whole_number
from ..rhythm.arithmetic import divisors, primes
from ..rhythm.canon import Canon
from ..rhythm.constructions import is_vuza_period, vuza_periods
from ..rhythm.family import cannot_tile, t2_is_proved
from ..runtime.stop import Progress, Stop, silent
from ..search.solvers import SolverName, check_solver
from ..wording import counted
from .finder import Finder, NearFinder
from .motifs import Motifs, full_rank_motifs, tiles
from .searches import MEMORY_LIMIT
from .wanted import NearCanon, Wanted, check_fixed_period, positive

DEFAULT_UP_TO = 360
MAX_UP_TO = LISTED_UP_TO
"""The atlas has every period up to this one."""
_SHORTEST = 72
_T2_PROVISO = " This covers only the canons that satisfy (T2), which is not proved for these sizes."
_NONE_COUNTED = "the exact count of full rank is 0 for the sizes that fit"
_NONE_PERIODIC = " No canon of full rank is periodic here, as it would repeat a shorter one."
OFFER_SECONDS = 1.0
_OFFERED = 3


@dataclass(frozen=True)
class Found:
    """The canons whose motifs A have the traits asked for. No two A are translates."""

    canons: tuple[Canon, ...]
    exhaustive: bool
    """True if it is proved that there are no more."""
    reason: str
    """What is proved and what is not, for the user."""
    stopped: bool = False
    """True if the stop came before the answer was final."""
    nearest_proved: bool | None = None
    """With a sketch: true if it is proved that no canon left out is nearer than one of these."""

    def as_dict(self) -> dict[str, Any]:
        """The record of `vuza find --json`."""
        record = {**vars(self), "canons": [canon.as_dict() for canon in self.canons]}
        return {key: value for key, value in record.items() if value is not None}


def find(
    n: int | None = None,
    *,
    near: Rhythm | None = None,
    up_to: int | None = None,
    min_period: int | None = None,
    size: int | None = None,
    voices: int | None = None,
    max_gap: int | None = None,
    min_gap: int | None = None,
    palindrome: bool = False,
    strike: Iterable[int] = (),
    rest: Iterable[int] = (),
    complements_of: Rhythm | None = None,
    periodic: bool = False,
    full_rank: bool = False,
    prefer: Literal["even"] | None = None,
    limit: int = 10,
    solver: SolverName = "cover",
    tables: Sequence[Table] | None = None,
    stop: Stop | None = None,
    progress: Progress | None = None,
) -> Found:
    """Find up to `limit` Vuza rhythms A with some traits, each with a partner B.

    >>> found = find(72, voices=12, max_gap=18)
    >>> [canon.A.gaps for canon in found.canons], found.exhaustive
    ([(8, 10, 8, 14, 18, 14)], True)
    >>> (canon,) = find(near=Rhythm(16, [0, 3, 6, 10, 12]), limit=1).canons
    >>> canon.n, canon.distance, canon.A.onsets[:5]
    (180, 0, (0, 3, 6, 10, 12))

    Args:
        n: The period. Without it, many are searched, and the shorter come first among equals.
        near: A sketch, whose period is its length. Each canon is then a `NearCanon`, nearest first.
        up_to: Without `n`, the longest period to search: 1,799 at most. By default it is 360, or
            1,799 with `full_rank`.
        min_period: Without `n`, the shortest.
        size: The number of A's onsets.
        voices: The number of B's onsets, which is n/size.
        max_gap: No gap of A is longer than this.
        min_gap: No gap of A is shorter than this.
        palindrome: A's reversal is a translate of A.
        strike: Pulses that are onsets of A.
        rest: Pulses that are not.
        complements_of: B is this rhythm.
        periodic: Either side may be periodic, so that any period has canons.
        full_rank: Both sides have the subgroup index 1.
        prefer: "even" puts the least longest gap first.
        limit: The most canons to give.
        solver: "cover" or "gurobi".
        tables: `Catalogue.tables(n)`. Without them, a period outside the atlas is computed first.
        stop: When it comes, nothing is raised, and the result has what was found.
        progress: Called with a phase, the work done, and the work in all or None.
    """
    stop, progress, limit = stop or Stop(), progress or silent, positive(limit, "limit")
    size = None if size is None else positive(size, "size")
    voices = None if voices is None else positive(voices, "number of voices")
    strike, rest = _pulses(strike, "strike"), _pulses(rest, "rest")
    if complements_of is not None:
        check_rhythm(complements_of, "complements_of")
        n = complements_of.n if n is None else n
    if full_rank and n is None and up_to is None:
        up_to = MAX_UP_TO
    scope = _Scope.of(n, min_period, up_to, near, strike + rest, periodic)
    _check_choices(scope.n, size, voices, complements_of, prefer)
    if periodic and full_rank and not complements_of and scope.n != 1:
        _check_none_is_periodic(scope)
        periodic, scope = False, replace(scope, remark=scope.remark + _NONE_PERIODIC)
    own_stop = stop.within(inf)  # the memory limit ends this search, and not the caller's work
    choices = limit, prefer == "even", check_solver(solver), own_stop
    finder = NearFinder(*choices, near) if near else Finder(*choices)
    traits = min_gap, max_gap, palindrome, strike, rest, not periodic, bool(full_rank)
    periods = [Wanted.of(each, *traits) for each in scope.periods]

    def possible_sizes(n: int) -> list[int]:
        if complements_of:
            return [n // complements_of.size]
        every = divisors(n) if periodic else vuza_sizes(n)
        return [k for k in every if size in (None, k) and voices in (None, n // k)]

    sizes = {each.n: list(filter(each.fits, possible_sizes(each.n))) for each in periods}

    searched: list[Motifs] = []

    def sides_of(wanted: Wanted) -> list[Motifs]:
        n = wanted.n
        if complements_of:
            return [Motifs.complementing(complements_of)]
        if periodic:
            return tiles(n, sizes[n])
        if full_rank:
            sides = full_rank_motifs(_full_rank_rows(n, sizes[n], tables, stop, progress), stop)
        else:
            blocks = period_tables(n, tables, stop, progress, sizes[n])
            sides = [Motifs.of_block(table, side) for table in blocks for side in (0, 1)]
        sides = [side for side in sides if side.size in sizes[n]]
        searched.extend(sides)
        return sides

    if complements_of:
        reason = _why_no_complement(complements_of, size, voices, periodic, full_rank, tables)
    elif scope.n and not periodic:
        reason = why_none(scope.n, voices=voices, size=size)
    else:
        kind = "canon" if periodic else "Vuza canon"
        no_sizes = _none(f"no {kind} has such a period and such sizes")
        reason = "" if any(map(possible_sizes, sizes)) else no_sizes
    if full_rank and scope.n and len(primes(scope.n)) in (1, 2):
        reason = _none("in a period with two primes at most, no canon has full rank (Sands)")
    if not (reason or any(sizes.values())):
        reason = _none("the gaps and pulses asked for leave no room for the onsets")
    if reason:
        return Found((), True, reason + scope.remark, nearest_proved=True if near else None)

    with suppress(Stopped):
        finder.run([each for each in periods if sizes[each.n]], sides_of, progress)
    by_count = full_rank and not (searched or complements_of or periodic)
    is_proved = t2_is_proved if periodic else tables_are_whole
    whole = bool(complements_of) or all(is_proved(n, k) for n in sizes for k in sizes[n])
    return Found(
        canons=tuple(finder.in_order()),
        exhaustive=finder.exhausted and whole,
        reason=_outcome(finder, not whole, by_count) + scope.remark,
        stopped=not finder.final,
        nearest_proved=(finder.final and whole) if near else None,
    )


def _full_rank_rows(
    n: int, sizes: Sequence[int], tables: Sequence[Table] | None, stop: Stop, progress: Progress
) -> Sequence[FullRankRow]:
    if known := shipped_full_rank().get(n):
        return known.rows
    blocks = period_tables(n, tables, stop, progress, sizes)
    with stop.ticking(partial(progress, f"Z_{n}: canons of full rank", 0, None)):
        return full_rank_rows((t for t in blocks if not set(sizes).isdisjoint(t.block.sizes)), stop)


def _check_none_is_periodic(scope: "_Scope") -> None:
    """A periodic canon of full rank repeats a shorter one, and so in the end a Vuza canon."""
    if scope.n is None:  # a range ends before 1800, which is twice the first period that has one
        return
    known = shipped_full_rank()
    for d in filter(is_vuza_period, divisors(scope.n)[:-1]):
        if len(primes(d)) > 2 and (d not in known or known[d].canons):
            raise InputError(
                f"Periodic canons of full rank are not searched for in Z_{scope.n}. Each repeats "
                "one of a period that divides it. Leave out `periodic`, or give `complements_of`."
            )


def _pulses(pulses: Iterable[int], parameter: str) -> list[int]:
    return [whole_number(x, "pulse") for x in check_list(pulses, parameter)]


def _check_choices(
    n: int | None,
    size: int | None,
    voices: int | None,
    B: Rhythm | None,
    prefer: object,
) -> None:
    if n and size and voices and size * voices != n:
        raise InputError(f"`size` times `voices` must be the period, {n}. Give one of them.")
    if prefer not in (None, "even"):
        raise InputError(f"There is no preference called {prefer!r:.40}. Use even, or none.")
    if B is not None:
        check_fixed_period(B, n)


def _why_no_complement(
    B: Rhythm,
    size: int | None,
    voices: int | None,
    periodic: bool,
    full_rank: bool,
    tables: Sequence[Table] | None,
) -> str:
    """Why B has no such complement, if that needs no search."""
    if reason := cannot_tile(B.family):
        return _none(f"the fixed rhythm does not tile, since {reason}")
    if size not in (None, B.n // B.size) or voices not in (None, B.size):
        return _none(f"each complement has size {B.n // B.size}, and {B.size} voices play it")
    if full_rank and B.subgroup_index > 1:
        return _none(f"the fixed rhythm has the subgroup index {B.subgroup_index}")
    if not periodic and (known := classify(B, tables=tables)).is_vuza is False:
        reason = why_none(B.n) or _none(f"the fixed rhythm is in no Vuza canon, as {known.reason}")
        return f"{reason} `periodic` admits ordinary tilings."
    return ""


def _none(why: str) -> str:
    return f"There is none, and that is proved: {why}."


def _outcome(finder: Finder | NearFinder, assumes_t2: bool, by_count: bool) -> str:
    """What a search has shown. `by_count` says that a count of full rank left it nothing to do."""
    count, is_near = len(finder.best), isinstance(finder, NearFinder)
    if not finder.final:
        better = "nearer ones" if is_near else "more even ones" if finder.even else "more"
        stopped = f"Stopped ({finder.stop.reason}) with {count:,} found."
        remedy = " Ask for one `size` at a time." if finder.stop.reason == MEMORY_LIMIT else ""
        return f"{stopped} There may be {better if count else 'some'}.{remedy}"
    if not count:
        why = _NONE_COUNTED if by_count else "a search ruled out every rhythm"
        shown = "None was found." if assumes_t2 else _none(why)
    elif finder.exhausted:
        those = "That is the only motif" if count == 1 else f"Those are all {count:,} motifs"
        shown = f"{those}, up to translation. A motif is given with just one of its partners."
    elif is_near:
        shown = "There may be more, no nearer than the last: raise the limit for them."
    else:
        shown = f"There {'are' if finder.more else 'may be'} more: raise the limit for them."
        if not finder.even:
            return shown
        shown += f" None of them has a longest gap under {finder.best[-1].A.longest_gap}."
    if count and isinstance(finder, NearFinder):
        away = counted(finder.best[0].distance, "pulse")
        nearest = f"differs from the sketch at {away}, and it is proved that none is nearer"
        first = nearest if finder.best[0].distance else "begins exactly as the sketch does"
        shown = f"The first {first}. {shown}"
    return shown + _T2_PROVISO if assumes_t2 else shown


@dataclass(frozen=True)
class _Scope:
    """`n` is the period, if one was given. `remark` follows an answer, to say what it covers."""

    n: int | None
    periods: Sequence[int]
    remark: str = ""

    @classmethod
    def of(
        cls,
        n: int | None,
        min_period: int | None,
        up_to: int | None,
        sketch: Rhythm | None,
        pulses: Sequence[int],
        periodic: bool,
    ) -> "_Scope":
        """A range leaves out the periods that are too short for the sketch, or for the pulses.

        >>> _Scope.of(None, None, 150, None, [3, 110], False).periods
        [120, 144]
        """
        length = 1 if sketch is None else check_rhythm(sketch, "near").n
        if n is not None:
            if (min_period, up_to) != (None, None):
                raise InputError("Give either the period or a range of periods, and not both.")
            n = check_period(n)
            if length > n:
                raise InputError(
                    f"The sketch has {length:,} pulses, and the period only {n:,}. "
                    "Shorten the sketch, or give a longer period or none."
                )
            return cls(n, [n])
        last = DEFAULT_UP_TO if up_to is None else positive(up_to, "longest period")
        if last > MAX_UP_TO:
            raise InputError(f"`up_to` may be {MAX_UP_TO:,} at most. Name a longer period alone.")
        first = 1 if min_period is None else positive(min_period, "shortest period")
        needed = max([length, *(abs(x) + 1 for x in pulses)])
        if needed > last:
            raise InputError(
                f"The sketch or the pulses need a period of {needed:,} or more, and the search "
                f"ends at {last:,}. Raise `up_to`, or give the period."
            )
        if first > last:
            raise InputError(
                f"The cycle needs a period of {first:,} or more, and the search ends at {last:,}. "
                f"Ask for a shorter one, raise `up_to` as far as {MAX_UP_TO:,}, or give the period."
            )
        first = max(first, needed)
        every = range(2, last + 1) if periodic else vuza_periods(last)
        periods = [each for each in every if each >= first]
        start = f"from {max(first, 2):,} " if periodic or first > _SHORTEST else "up "
        return cls(None, periods, f" That is for the periods {start}to {last:,}.")


def bounds(
    n: int | None, up_to: int | None, shortest: int | None, longest: int | None
) -> tuple[int | None, int | None]:
    """The `min_period` and `up_to` of a search in which a cycle's length has bounds too.

    >>> bounds(None, None, 100, 500), bounds(None, 200, None, 500), bounds(None, None, 400, None)
    ((100, 500), (None, 200), (400, 1799))
    """
    if n and (shortest or longest):
        raise InputError("The period fixes how long a cycle lasts. Give it or the seconds.")
    if up_to is None and (longest or (shortest or 0) > DEFAULT_UP_TO):
        up_to = MAX_UP_TO
    return shortest, up_to and min(up_to, longest or up_to)


@dataclass(frozen=True)
class Offer:
    """A search with the rhythm as its sketch: in the period `n`, or else in the usual ones."""

    sketch: Rhythm
    n: int | None

    @classmethod
    def after(cls, sketch: Rhythm, answer: Classification) -> "Offer | None":
        """The offer after a "no". The rhythm's period is kept if that has Vuza canons."""
        if answer.is_vuza is not False or sketch.n > MAX_UP_TO:
            return None
        if is_vuza_period(sketch.n):
            return cls(sketch, sketch.n)
        if sketch.n <= DEFAULT_UP_TO:
            return cls(sketch, None)
        longer = (n for n in vuza_periods(MAX_UP_TO) if n > sketch.n)
        return next((cls(sketch, n) for n in longer), None)

    @property
    def is_quick(self) -> bool:
        """Whether it is worth a search unasked."""
        return self.sketch.n <= DEFAULT_UP_TO

    def first_canons(self, *, stop: Stop) -> tuple[tuple[NearCanon, ...], bool]:
        """The few that a moment's search gives, and whether they are proved to be the nearest."""
        if self.is_quick:
            with suppress(Fault):  # the solver is not installed, which the full search will say
                moment = stop.within(OFFER_SECONDS)
                found = find(self.n, near=self.sketch, limit=_OFFERED, stop=moment)
                return cast(tuple[NearCanon, ...], found.canons), bool(found.nearest_proved)
        return (), False
