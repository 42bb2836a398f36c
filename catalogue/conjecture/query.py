"""`candidates`: gather rhythms with (T1) and without (T2), test each, and say what is proved."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle
from random import Random
from typing import Any

from ..checking.tiling import Verdict, check
from ..errors import InputError, Stopped, bug
from ..finding.wanted import positive
from ..limits import MAX_CANDIDATE_SIZE, check_period
from ..rhythm import Rhythm, whole_number
from ..rhythm.affine import affine_class
from ..rhythm.arithmetic import primes
from ..rhythm.family import Family
from ..runtime.stop import Progress, Stop, silent
from ..search.solvers import SolverName, check_solver
from ..wording import counted
from .program import near_miss, open_solver
from .walk import least_families, walk

_PHASE = "Finding candidates"
_FIRST_WASTED_DRAWS = 4
_CANDIDATES_PER_WASTED_DRAW = 32
"""A draw is wasted if it gives no new class. More than these show that the group is small."""
_STEPS_FOR_ONE_MORE = 100_000
"""With `limit` candidates in hand, so many steps of the walk go to learning if there are more."""


@dataclass(frozen=True)
class Candidate:
    """A rhythm with (T1) and without (T2), in its canonical form, and what `check` says of it."""

    rhythm: Rhythm
    verdict: Verdict

    def as_dict(self) -> dict[str, Any]:
        """One of the `rhythms` of `vuza candidates --json`."""
        A, verdict = self.rhythm, self.verdict
        return {
            "n": A.n,
            "onsets": list(A.onsets),
            "R": list(A.R),
            "S": list(A.S),
            "missing_products": list(A.family.missing_products),
            "tiles": verdict.tiles,
            "tiles_reason": verdict.tiles_reason,
            "complement": verdict.complement and list(verdict.complement.onsets),
        }


@dataclass(frozen=True)
class Candidates:
    """Candidates in the order in which they were found. No two are affinely equivalent."""

    rhythms: tuple[Candidate, ...]
    exhaustive: bool
    """True if it is proved that there are no more."""
    reason: str
    """What is proved and what is not, for the user."""
    stopped: bool = False
    """True if the stop came before the answer was final."""

    @property
    def counterexample(self) -> bool:
        """Whether one of them tiles, against the conjecture. It is then the last."""
        return any(each.verdict.counterexample for each in self.rhythms)

    def as_dict(self) -> dict[str, Any]:
        """The record of `vuza candidates --json`."""
        rhythms = [each.as_dict() for each in self.rhythms]
        return {**vars(self), "rhythms": rhythms, "counterexample": self.counterexample}


def candidates(
    n: int,
    size: int,
    *,
    limit: int = 10,
    seed: int = 0,
    solver: SolverName = "cover",
    stop: Stop | None = None,
    progress: Progress | None = None,
) -> Candidates:
    """Find up to `limit` rhythms with (T1) and without (T2), and test whether each tiles.

    One that tiled would refute the conjecture of Coven and Meyerowitz, and ends the search.

    >>> found = candidates(12, 6)
    >>> sorted(each.rhythm.S for each in found.rhythms), found.exhaustive, found.counterexample
    ([(2, 3), (3, 4)], True, False)

    Args:
        n: The period.
        size: The number of onsets.
        limit: The most rhythms to give.
        seed: The same seed gives the same rhythms, with one version of vuza and of the solver.
        solver: "cover" or "gurobi", for the integer program.
        stop: When it comes, nothing is raised, and the result has what was found.
        progress: Called with a phase, the work done, and the work in all or None.
    """
    n, size, limit = check_period(n), positive(size, "size"), positive(limit, "limit")
    solver, chance = check_solver(solver), Random(str(whole_number(seed, "seed")))
    if why := _why_none(n, size):
        return Candidates((), True, f"There is none, and that is proved: {why}.")
    if size > MAX_CANDIDATE_SIZE:
        raise InputError(
            f"The integer program is too large for {size:,} onsets. "
            f"Give a `size` of at most {MAX_CANDIDATE_SIZE:,}."
        )
    stop, progress, families = stop or Stop(), progress or silent, least_families(n, size)
    search = _CandidateSearch(limit, stop)
    with suppress(Stopped), stop.ticking(lambda: progress(_PHASE, len(search.found), limit)):
        search.draw(chance.sample(families, len(families)), solver, chance)
        search.walk(families)
    return search.result()


def _why_none(n: int, size: int) -> str:
    """Why there is no candidate, if that is so.

    Any other size has one. A rhythm with one onset in each class mod the size has (T1). It keeps
    (T1) and loses (T2) if the onsets of one box of the size go from its − to its + corners.
    """
    if n % size:
        return f"the size of a rhythm with (T1) divides {n}, and {size:,} does not"
    if len(primes(size)) < 2:
        return "(T1) implies (T2) unless two primes divide the size"
    return "the rhythm of all the pulses has (T2)" if size == n else ""


@dataclass
class _CandidateSearch:
    """The candidates so far, by their canonical forms. A stop keeps them."""

    limit: int
    stop: Stop
    found: dict[tuple[int, ...], Candidate] = field(default_factory=dict)
    more: bool = False
    """Whether more than `limit` have been seen."""
    exhausted: bool = False
    refuted: bool = False

    @property
    def _enough(self) -> bool:
        return self.refuted or len(self.found) == self.limit

    def draw(self, families: Sequence[Family], solver: SolverName, chance: Random) -> None:
        """Take near misses from each family in turn, for as long as they are mostly new."""
        with open_solver(solver, self.stop) as solve:
            for draws, family in enumerate(cycle(families)):
                allowed = _FIRST_WASTED_DRAWS + len(self.found) // _CANDIDATES_PER_WASTED_DRAW
                if self._enough or draws - len(self.found) > allowed:
                    return
                if A := near_miss(family, solve, chance, self.stop):
                    self._keep(A, family)

    def walk(self, families: Sequence[Family]) -> None:
        """Take the rest, whatever their R."""
        steps_left = _STEPS_FOR_ONE_MORE
        for family in families:
            for A in walk(family):
                if self.refuted or self.more or not steps_left:
                    return
                self.stop.check()
                if self._enough:
                    steps_left -= 1
                if A:
                    self._keep(A, family)
        self.exhausted = not self.more

    def _keep(self, A: Rhythm, family: Family) -> None:
        onsets = affine_class(A.n, A.onsets, self.stop).onsets
        if onsets in self.found:
            return
        A = Rhythm(A.n, onsets)
        if (A.size, A.S) != (family.size, family.S) or not A.t1 or A.t2:
            raise bug("A candidate fails (T1), or satisfies (T2).")
        if self._enough:
            self.more = True
            return
        # Not by Gurobi: from n = 1800 on, the Master Problem is too large for its free licence.
        verdict = check(A, stop=self.stop)
        self.found[onsets], self.refuted = Candidate(A, verdict), verdict.counterexample

    def result(self) -> Candidates:
        found = tuple(self.found.values())
        untested = sum(each.verdict.tiles is None for each in found)
        stopped = bool(untested) or not (self._enough or self.exhausted)
        tested = " None of them tiles." if found else ""
        if self.refuted:
            reason = "The search ended at the last rhythm, since it tiles."
        elif stopped:
            reason = f"Stopped ({self.stop.reason}) with {len(found):,} found."
            reason += f" There may be {'more' if found else 'some'}."
            reason += " Whether the last one tiles is unknown." if untested else tested
        elif self.exhausted:
            classes = counted(len(found), "affine class", "affine classes")
            reason = f"That is all: {classes}.{tested}"
        else:
            reason = f"There {'are' if self.more else 'may be'} more: raise the limit for them."
            reason = f"{tested} {reason}".lstrip()
        return Candidates(found, self.exhausted, reason, stopped)
