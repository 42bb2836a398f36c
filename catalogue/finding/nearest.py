"""The search for the rhythms that come nearest to a sketch.

There is a probe for each side of a block, position and shift. It asks for a rhythm within some
distance, and goes one further when there is none. The probe with the least distance goes first, and
of those the one in the shortest period, so a model is built only if it may give an answer.

A probe whose attempt is undecided goes one further too, so that a hard proof does not keep the
answers back. Once there are enough of those, each such probe has only to find or refute a nearer
one. "Nearest" is proved when no probe is left.

Evenness only breaks ties. It takes a second round, among the rhythms as near as the last one kept.
"""

from bisect import insort
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from ..errors import bug
from ..exact_cover.problem import Problem
from ..progress import Progress
from ..rhythm import Rhythm, least_rotation
from ..rhythm.canon import found_canon
from ..search.solvers import SolverName
from ..stop import Stop
from .model import Model, groups_of, model_of
from .positions import Position, positions_of
from .sides import Side
from .sketch import NearCanon, differences, distances, least_distance
from .wanted import Wanted


@dataclass
class _Search:
    """One model, which is built when it is first asked."""

    wanted: Wanted
    side: Side
    problems: Sequence[Problem]
    position: Position
    max_gap: int
    model: Model | None = None


@dataclass
class _Probe:
    search: _Search
    shift: int
    least: int
    """It is proved to have no new rhythm that is nearer than this."""


@dataclass
class NearFinder:
    """The nearest `limit` rhythms so far, each the motif of a checked canon. A stop keeps them."""

    sketch: Rhythm
    limit: int
    even: bool
    solver: SolverName
    stop: Stop
    best: list[NearCanon] = field(default_factory=list)
    final: bool = False
    """Whether it is proved that no rhythm outside `best` is nearer than one in it."""
    _left_out: bool = False
    _seen: set[tuple[int, ...]] = field(default_factory=set)
    _tied_at: int | None = None
    """In the second round, the distance of the last rhythm kept."""

    @property
    def exhausted(self) -> bool:
        """Whether it is proved that `best` has all the wanted rhythms."""
        return self.final and not self._left_out

    def in_order(self) -> list[NearCanon]:
        return self.best

    def run(
        self,
        periods: Sequence[Wanted],
        sides_of: Callable[[Wanted], Sequence[Side]],
        progress: Progress,
    ) -> None:
        """Search until `best` is final, or raise `Stopped`."""
        self._round(periods, sides_of, progress)
        if self.even and self._left_out:
            self._tied_at = self.best[-1].distance
            self._round(periods, sides_of, progress)
        self.final = True

    def _round(
        self,
        periods: Sequence[Wanted],
        sides_of: Callable[[Wanted], Sequence[Side]],
        progress: Progress,
    ) -> None:
        waiting: list[tuple[int, int, int, int, _Probe | Wanted]] = []
        turns = count()

        def wait(retries: int, distance: int, n: int, what: _Probe | Wanted) -> None:
            heappush(waiting, (retries, distance, n, next(turns), what))

        for wanted in periods:
            wait(0, 0, wanted.n, wanted)
        with ExitStack() as models:
            while waiting:
                self.stop.check()
                retries, distance, n, _, probe = heappop(waiting)
                least = 0 if isinstance(probe, Wanted) else probe.least
                if least > (furthest := self._furthest(n)):
                    self._left_out |= least <= self.sketch.n
                elif isinstance(probe, Wanted):
                    for each in self._probes(probe, sides_of(probe)):
                        wait(0, each.least, n, each)
                else:
                    distance = min(distance, furthest)
                    progress(f"Finding within {distance} of it", len(self.best), self.limit)
                    outcome = self._attempt(probe, distance, models)
                    if outcome == "none":
                        probe.least = distance + 1
                    if outcome == "found":
                        wait(retries, distance, n, probe)
                    elif outcome == "none" or distance < furthest:
                        wait(0, distance + 1, n, probe)
                    else:
                        wait(retries + 1, distance, n, probe)

    def _probes(self, wanted: Wanted, sides: Sequence[Side]) -> Iterator[_Probe]:
        for side in sides:
            for problems in groups_of(side.problems(), self.solver):
                least = min(least_distance(self.sketch, problem) for problem in problems)
                for position in positions_of(wanted, side.size, self.sketch):
                    search = _Search(wanted, side, problems, position, wanted.n)
                    for shift in position.shifts:
                        yield _Probe(search, shift, max(least, self._tied_at or 0))

    def _furthest(self, n: int) -> int:
        """The greatest distance that a rhythm of period n may have, to be of any use now."""
        if len(self.best) < self.limit:
            return self.sketch.n
        last = self.best[-1]
        may_tie = self._tied_at is not None if self.even else n < last.n
        return last.distance if may_tie else last.distance - 1

    def _max_gap(self, wanted: Wanted) -> int:
        """The same for the longest gap."""
        if self._tied_at is None:
            return wanted.max_gap
        last = self.best[-1]
        return min(wanted.max_gap, last.A.longest_gap - (wanted.n >= last.n))

    def _attempt(self, probe: _Probe, distance: int, models: ExitStack) -> str:
        """Ask a probe's model once: "found", "none" or "undecided"."""
        search, wanted = probe.search, probe.search.wanted
        if search.side.size * (max_gap := self._max_gap(wanted)) < wanted.n:
            return "none"
        if search.model is None:
            model = model_of(search.problems, wanted, search.position, self.solver, self.stop)
            search.model = models.enter_context(closing(model))
        if max_gap < search.max_gap:
            search.model.limit_gaps(max_gap)
            search.max_gap = max_gap
        if isinstance(answer := search.model.solve(probe.shift, distance), str):
            return answer
        self._keep(answer, search)
        return "found"

    def _keep(self, rhythm: Rhythm, search: _Search) -> None:
        """Keep a rhythm in its nearest rotation, of those that strike and rest as wanted."""
        if (gaps := least_rotation(rhythm.gaps)) in self._seen:
            return
        self._seen.add(gaps)
        by_distance = sorted(enumerate(distances(self.sketch, rhythm)), key=lambda each: each[1])
        rotations = (rhythm.rotated(t) for t, _ in by_distance)
        if (A := next(filter(search.wanted.admits, rotations), None)) is None:
            raise bug("A rhythm lacks the traits asked for.")
        B = found_canon(A, search.side.partner(A), vuza=search.wanted.aperiodic).B
        insort(self.best, NearCanon(A, B, len(differences(self.sketch, A))), key=self._rank)
        if len(self.best) > self.limit:
            self.best.pop()
            self._left_out = True

    def _rank(self, canon: NearCanon) -> tuple[int, int, int, int, tuple[int, ...]]:
        gap = canon.A.longest_gap if self.even else 0
        return canon.distance, gap, canon.n, canon.A.size, canon.A.onsets
