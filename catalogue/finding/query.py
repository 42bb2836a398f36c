"""`find`: check the question, let theorems answer what they can, search, and say what is proved."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import Any, Literal

from ..census.periods import period_tables, tables_are_whole, vuza_sizes, why_none
from ..census.tables import Table
from ..checking.vuza import classify
from ..errors import InputError, Stopped
from ..rhythm import Rhythm, check_list, check_rhythm, whole_number
from ..rhythm.canon import Canon
from ..rhythm.theorems import cannot_tile
from ..runtime.stop import Progress, Stop, silent
from ..search.solvers import SolverName, check_solver
from ..wording import counted
from .finder import Finder
from .nearest import NearFinder
from .scope import Scope
from .searches import MEMORY_LIMIT
from .sides import BlockSide, Complements, Side
from .wanted import Wanted, check_fixed_period, positive

_NO_SIZES = "no Vuza canon has such a period and such sizes"
_T2_PROVISO = " This covers only the canons that satisfy (T2), which is not proved for these sizes."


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
        up_to: Without `n`, the longest period to search: 360 by default, and 1,799 at most.
        min_period: Without `n`, the shortest.
        size: The number of A's onsets.
        voices: The number of B's onsets, which is n/size.
        max_gap: No gap of A is longer than this.
        min_gap: No gap of A is shorter than this.
        palindrome: A's reversal is a translate of A.
        strike: Pulses that are onsets of A.
        rest: Pulses that are not.
        complements_of: B is this rhythm.
        periodic: With `complements_of`, either side may be periodic.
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
    scope = Scope.of(n, min_period, up_to, near, strike + rest)
    _check_choices(scope.n, size, voices, complements_of, periodic, prefer)
    choices = limit, prefer == "even", check_solver(solver), stop.within(inf)  # a stop of its own
    finder = NearFinder(*choices, near) if near else Finder(*choices)
    periods = [
        Wanted.of(each, min_gap, max_gap, palindrome, strike, rest, aperiodic=not periodic)
        for each in scope.periods
    ]

    def possible_sizes(n: int) -> list[int]:
        if complements_of:
            return [n // complements_of.size]
        return [k for k in vuza_sizes(n) if size in (None, k) and voices in (None, n // k)]

    sizes = {each.n: list(filter(each.fits, possible_sizes(each.n))) for each in periods}

    def sides_of(wanted: Wanted) -> list[Side]:
        if complements_of:
            return [Complements(complements_of)]
        blocks = period_tables(wanted.n, tables, stop, progress, sizes[wanted.n])
        sides = (BlockSide(table, side) for table in blocks for side in (0, 1))
        return [side for side in sides if side.size in sizes[wanted.n]]

    if complements_of:
        reason = _why_no_complement(complements_of, size, voices, periodic, tables)
    elif scope.n:
        reason = why_none(scope.n, voices=voices, size=size)
    else:
        reason = "" if any(map(possible_sizes, sizes)) else _none(_NO_SIZES)
    if not (reason or any(sizes.values())):
        reason = _none("the gaps and pulses asked for leave no room for the onsets")
    if reason:
        return Found((), True, reason + scope.remark, nearest_proved=True if near else None)

    with suppress(Stopped):
        finder.run([each for each in periods if sizes[each.n]], sides_of, progress)
    whole = bool(complements_of) or all(tables_are_whole(n, k) for n in sizes for k in sizes[n])
    return Found(
        tuple(finder.in_order()),
        finder.exhausted and whole,
        _outcome(finder, assumes_t2=not whole) + scope.remark,
        not finder.final,
        finder.final and whole if near else None,
    )


def _pulses(pulses: Iterable[int], parameter: str) -> list[int]:
    return [whole_number(x, "pulse") for x in check_list(pulses, parameter)]


def _check_choices(
    n: int | None,
    size: int | None,
    voices: int | None,
    B: Rhythm | None,
    periodic: bool,
    prefer: object,
) -> None:
    if n and size and voices and size * voices != n:
        raise InputError(f"`size` times `voices` must be the period, {n}. Give one of them.")
    if prefer not in (None, "even"):
        raise InputError(f"There is no preference called {prefer!r:.40}. Use even, or none.")
    if B is None and periodic:
        raise InputError("`periodic` needs one side fixed. Give that side with `complements_of`.")
    if B is not None:
        check_fixed_period(B, n)


def _why_no_complement(
    B: Rhythm, size: int | None, voices: int | None, periodic: bool, tables: Sequence[Table] | None
) -> str:
    """Why B has no such complement, if that needs no search."""
    if reason := cannot_tile(B.family):
        return _none(f"the fixed rhythm does not tile, since {reason}")
    if size not in (None, B.n // B.size) or voices not in (None, B.size):
        return _none(f"each complement has size {B.n // B.size}, and {B.size} voices play it")
    if not periodic and (known := classify(B, tables=tables)).is_vuza is False:
        reason = why_none(B.n) or _none(f"the fixed rhythm is in no Vuza canon, as {known.reason}")
        return f"{reason} `periodic` admits ordinary tilings."
    return ""


def _none(why: str) -> str:
    return f"There is none, and that is proved: {why}."


def _outcome(finder: Finder | NearFinder, assumes_t2: bool) -> str:
    """What a search has shown, in a sentence or two."""
    count, is_near = len(finder.best), isinstance(finder, NearFinder)
    if not finder.final:
        better = "nearer ones" if is_near else "more even ones" if finder.even else "more"
        stopped = f"Stopped ({finder.stop.reason}) with {count:,} found."
        remedy = " Ask for one `size` at a time." if finder.stop.reason == MEMORY_LIMIT else ""
        return f"{stopped} There may be {better if count else 'some'}.{remedy}"
    if not count:
        shown = "None was found." if assumes_t2 else _none("a search ruled out every rhythm")
    elif finder.exhausted:
        those = "That is the only motif" if count == 1 else f"Those are all {count:,} motifs"
        shown = f"{those}, up to translation. A motif is given with just one of its partners."
    elif isinstance(finder, NearFinder):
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
