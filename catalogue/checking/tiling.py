"""Does a rhythm tile, and with an aperiodic complement? Does a pair tile Z_n, or a set tile Z?

Theorems are tried before any search, a search stops at its first witness, and every witness is
checked pulse by pulse. At a time limit the answer is unknown, never no. A set of integers that no
theorem decides is searched in each Z_n that its polynomial allows.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from ..errors import InputError, Stopped, bug
from ..exact_cover.problem import Problem
from ..limits import MAX_PERIOD
from ..rhythm import Rhythm, check_list, check_rhythm, whole_number
from ..rhythm.arithmetic import divisors
from ..rhythm.canon import is_vuza_pair, why_no_tiling
from ..rhythm.constructions import is_vuza_period
from ..rhythm.family import cannot_tile, no_aperiodic_complement, standard_complement
from ..runtime.stop import Stop
from ..search.solvers import SolverName, check_solver
from ..search.witness import aperiodic_solution
from .cyclotomic import IntegerVerdict, by_theorems, is_counterexample, possible_periods

STOPPED = "stopped before the answer was known"

Aperiodic = tuple[Rhythm | None, str]
"""An aperiodic complement, or None if there is none, and how that is known."""


@dataclass(frozen=True)
class Verdict:
    """What is known of a rhythm's complements. None means unknown: time ran out."""

    tiles: bool | None = None
    tiles_reason: str = STOPPED
    complement: Rhythm | None = None
    """Some complement, periodic or not."""
    has_aperiodic_complement: bool | None = None
    aperiodic_reason: str = STOPPED
    aperiodic_complement: Rhythm | None = None
    counterexample: bool = False
    """True if the rhythm tiles and fails (T2), against the conjecture of Coven and Meyerowitz."""


def check(
    A: Rhythm,
    *,
    solver: SolverName = "cover",
    prefer: Literal["early"] | None = None,
    hint: Rhythm | None = None,
    stop: Stop | None = None,
) -> Verdict:
    """Decide whether A tiles, and find an aperiodic complement or the reason that it has none.

    >>> verdict = check(Rhythm(120, [0, 1, 5, 6, 7, 35]))
    >>> verdict.tiles, verdict.has_aperiodic_complement
    (True, False)

    Args:
        A: The rhythm.
        solver: "cover" or "gurobi", for what no theorem decides.
        prefer: "early" asks for the aperiodic complement with the least Σ b².
        hint: A rhythm to try as a complement before any search.
        stop: If it comes first, the answers that are still unknown are None.
    """
    hint = None if hint is None else check_rhythm(hint, "hint")
    return check_knowing(check_rhythm(A), None, solver, prefer, hint, stop or Stop())


def check_knowing(
    A: Rhythm,
    known: Aperiodic | None,
    solver: SolverName,
    prefer: Literal["early"] | None,
    hint: Rhythm | None,
    stop: Stop,
) -> Verdict:
    """`check`, where a `known` answer replaces the search for an aperiodic complement."""
    if prefer not in (None, "early"):
        raise InputError(f"There is no preference called {prefer!r:.40}. Use early, or none.")
    solver, verdict = check_solver(solver), Verdict()
    if hint and A.tiles_with(hint):
        verdict = _tiled(A, hint, "the rhythm given with it is a complement")
        if hint.aperiodic and not prefer:
            return _found(verdict, hint, "the one given")
    elif reason := cannot_tile(A.family):
        return _no_tile(reason + _in_the_integers(A, stop))
    elif A.t2:
        B = _verified(A, standard_complement(A.n, A.S))
        verdict = _tiled(A, B, "it satisfies (T1) and (T2) (Coven–Meyerowitz)")
        if solver == "cover" and not prefer:
            if B.aperiodic:
                return _found(verdict, B, "the standard complement")
            if (m := A.least_period) < A.n:
                # B mod m tiles too. It has a gap of over half the cycle, so it is aperiodic.
                B = _verified(A, [b % m for b in B.onsets], aperiodic=True)
                return _found(verdict, B, f"the standard complement, reduced mod the period {m}")
    with suppress(Stopped):
        found = _none_by_theorem(A) or known or _by_search(A, solver, prefer is not None, stop)
        verdict = _found(verdict, *found)
        if verdict.tiles is None:
            verdict = _without_t2(A, verdict, solver, stop)
    return verdict


def _in_the_integers(A: Rhythm, stop: Stop) -> str:
    """A remark if A fails (T1) in Z_n but not in Z, where members of S need not divide n."""
    with suppress(Stopped):
        if not A.t1 and (known := by_theorems(A.onsets, stop)).t1:
            tiles = f", and tiles Z with the least period {known.n}" if known.tiles else ""
            return f". That is only so in Z_{A.n}: as a set of integers it satisfies (T1){tiles}"
    return ""


def _no_tile(reason: str) -> Verdict:
    return Verdict(False, reason, None, False, "it does not tile")


def _tiled(A: Rhythm, B: Rhythm, reason: str) -> Verdict:
    return Verdict(True, reason, B, counterexample=is_counterexample(A))


def _found(verdict: Verdict, B: Rhythm | None, reason: str) -> Verdict:
    return replace(
        verdict,
        has_aperiodic_complement=B is not None,
        aperiodic_reason=reason,
        aperiodic_complement=B,
    )


def _none_by_theorem(A: Rhythm) -> Aperiodic | None:
    if reason := no_aperiodic_complement(A.family):
        return None, reason
    if A.aperiodic and A.n > 1 and not is_vuza_period(A.n):
        return None, f"it is aperiodic, and Z_{A.n} has no Vuza canon (Hajós, de Bruijn, Sands)"
    return None


def _by_search(A: Rhythm, solver: SolverName, early: bool, stop: Stop) -> Aperiodic:
    onsets, reason = aperiodic_solution(Problem.of(A.n, A.onsets), solver, stop, early)
    return None if onsets is None else _verified(A, onsets, aperiodic=True), reason


def _without_t2(A: Rhythm, verdict: Verdict, solver: SolverName, stop: Stop) -> Verdict:
    """Search for any complement. One of least period m is an aperiodic one of Z_m, repeated."""
    B, problem = verdict.aperiodic_complement, Problem.of(A.n, A.onsets)
    for m in divisors(A.n)[:-1]:
        reduced = None if B else problem.with_period(m)
        if reduced and (onsets := aperiodic_solution(reduced, solver, stop)[0]):
            B = _verified(A, [x + k for x in onsets for k in range(0, A.n, m)])
    if B is None:
        return _no_tile("an exhaustive search found no complement")
    tiled = _tiled(A, B, "a search found a complement")
    return _found(tiled, verdict.aperiodic_complement, verdict.aperiodic_reason)


def _verified(A: Rhythm, onsets: Sequence[int], aperiodic: bool = False) -> Rhythm:
    B = Rhythm(A.n, onsets)
    if not A.tiles_with(B) or (aperiodic and not B.aperiodic):
        raise bug("A complement failed its final check.")
    return B


@dataclass(frozen=True)
class PairVerdict:
    """Whether A ⊕ B = Z_n, whether both sides are aperiodic too, and why."""

    is_canon: bool
    is_vuza: bool
    reason: str
    counterexample: bool = False
    """True if the pair is a canon and a side fails (T2)."""


def check_pair(A: Rhythm, B: Rhythm) -> PairVerdict:
    """Whether the rhythms `A` and `B`, of one period, make a canon, and a Vuza canon.

    >>> check_pair(Rhythm(4, [0, 1]), Rhythm(4, [0, 1])).reason
    'pulse 1 is struck twice, as 0 + 1 and as 1 + 0'
    """
    if reason := why_no_tiling(A, B):
        return PairVerdict(False, False, reason)
    periods = [
        f"{name} has period {side.least_period}"
        for name, side in (("A", A), ("B", B))
        if not side.aperiodic
    ]
    reason = "each pulse is struck once, and neither side is periodic"
    is_vuza = is_vuza_pair(A, B)
    if not is_vuza:
        reason = " and ".join(periods) or "Z_1 has only the trivial tiling"
    return PairVerdict(True, is_vuza, reason, is_counterexample(A) or is_counterexample(B))


def check_integers(
    onsets: Iterable[int], *, solver: SolverName = "cover", stop: Stop | None = None
) -> IntegerVerdict:
    """Decide whether translates of a finite set tile Z, and with what least period.

    >>> check_integers([0, 1, 4, 5]).n, check_integers([0, 1, 3]).tiles
    (8, False)

    Args:
        onsets: Distinct integers, which may be negative.
        solver: "cover" or "gurobi", for a set that no theorem decides.
        stop: If it comes before the answer, `tiles` is None.
    """
    points = [whole_number(x, "onset") for x in check_list(onsets, "onsets")]
    if not points or len(set(points)) < len(points):
        raise InputError("Give one onset or more, and each once.")
    solver, stop = check_solver(solver), stop or Stop()
    known = by_theorems(points, stop)
    if known.tiles is not None:
        return known
    with suppress(Stopped):
        for n in possible_periods(points, known.S, stop):
            if n > MAX_PERIOD:
                raise InputError(
                    f"The set fails (T2), and only a search in Z_{n} can say whether it tiles. "
                    f"Periods end at {MAX_PERIOD:,}."
                )
            if len({x % n for x in points}) == len(points):
                verdict = check(Rhythm(n, points), solver=solver, stop=stop)
                if verdict.tiles is None:
                    break
                if verdict.tiles:
                    return replace(known, tiles=True, reason=verdict.tiles_reason, n=n)
        else:
            reason = "it fails (T2), and tiles none of the periods that its polynomial allows"
            return replace(known, tiles=False, reason=reason)
    return replace(known, reason=STOPPED)
