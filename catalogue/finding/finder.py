"""The two loops of `find`. Each finds a rhythm outside the cuts, cuts its translates, and goes on.

**By traits.** There is a search for each side of a block and each position. They get one short
attempt each, in rotation, so that a hard one does not hold up the rest. Even rhythms are found by
branch and bound: once enough are in hand, the searches look only for a shorter longest gap, and end
by proving that there is none. Periods are searched one after the other, the shorter first.

**Nearest to a sketch.** There is a *probe* for each search and shift. It asks for a rhythm within
some distance, and goes one further when there is none. The probe with the least distance goes
first, and of those the one in the shortest period, so a model is built only if it may answer.

A probe whose attempt is undecided goes one further too, so that a hard proof does not keep the
answers back. Once there are enough of those, each such probe has only to find or refute a nearer
one. "Nearest" is proved when no probe is left. Evenness only breaks ties. It takes a second round,
among the rhythms as near as the last one kept.

Where a side comes from a formula, a model is large and a draw is quick. So both loops begin with
draws, which may leave the solver nothing to do: a long rhythm has so many rotations that one often
begins as a sketch does. A search by traits also tries the examples that ordinary tiles come with.
"""

from abc import ABC, abstractmethod
from bisect import insort
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from itertools import accumulate, count, product
from math import log
from typing import Any, Generic, TypeVar

from ..census.atlas import LISTED_UP_TO
from ..errors import bug
from ..rhythm import Rhythm
from ..rhythm.affine import least_rotation
from ..rhythm.canon import Canon, found_canon
from ..runtime.stop import Progress, Stop
from ..search.solvers import SolverName
from .drawing import random_canons
from .motifs import Motifs
from .searches import Memory, MotifSearch
from .wanted import NearCanon, Wanted, differences, least_distance, nearest_rotation, positions_of

_ATTEMPTS_FOR_ONE_MORE = 16
"""With `limit` rhythms in hand, so many undecided attempts go to learning if there are more."""
_USELESS_DRAWS = 3
_SIZES_DRAWN = 4
_SIDES_TRIED = 64

_SidesOf = Callable[[Wanted], Sequence[Motifs]]
_Canon = TypeVar("_Canon", bound=Canon)


@dataclass
class _Finder(ABC, Generic[_Canon]):
    """The best `limit` rhythms so far, each the motif of a checked canon. A stop keeps them."""

    limit: int
    even: bool
    solver: SolverName
    stop: Stop
    best: list[_Canon] = field(default_factory=list, init=False)
    more: bool = field(default=False, init=False)
    """Whether a rhythm was left out of `best`, or a search that may have one."""
    _ended: bool = field(default=False, init=False)
    """Whether every search that could change `best` has ended in a proof."""
    _seen: set[tuple[int, ...]] = field(default_factory=set, init=False)
    _memory: Memory = field(default_factory=Memory, init=False)

    @abstractmethod
    def run(self, periods: Sequence[Wanted], sides_of: _SidesOf, progress: Progress) -> None:
        """Search until `best` is final, or raise `Stopped`."""

    @property
    def final(self) -> bool:
        """Whether more time would leave `best` as it is."""
        return self._ended

    @property
    def exhausted(self) -> bool:
        """Whether it is proved that `best` has all the wanted rhythms."""
        return self._ended and not self.more

    def in_order(self) -> list[_Canon]:
        return self.best

    def _draws(self, n: int, size: int) -> Iterator[Canon]:
        """Canons whose motifs have this size. The seed is fixed, so that results repeat."""
        return random_canons(n, voices=n // size, seed=0, stop=self.stop)

    def _searches(
        self, wanted: Wanted, sides: Iterable[Motifs], sketch: Rhythm | None = None
    ) -> Iterator[tuple[Motifs, MotifSearch]]:
        """Only MiniSat takes all the problems of a side in one model."""
        for side in sides:
            self.stop.check()
            problems = side.problems()
            groups = [problems] if self.solver == "cover" else [[each] for each in problems]
            for group, position in product(groups, positions_of(wanted, side.size, sketch)):
                yield (
                    side,
                    MotifSearch(wanted, group, position, self.solver, self.stop, self._memory),
                )

    def _new_gaps(self, rhythm: Rhythm) -> tuple[int, ...] | None:
        """Note a rhythm. Gives the gaps of its least translate, or None if one was seen before."""
        gaps = least_rotation(rhythm.gaps)
        if gaps in self._seen:
            return None
        self._seen.add(gaps)
        return gaps

    def _insert(self, canon: _Canon, rank: Callable[[_Canon], Any]) -> None:
        """Put a canon after those that rank no worse, and drop the last if there are too many."""
        insort(self.best, canon, key=rank)
        if len(self.best) > self.limit:
            self.best.pop()
            self.more = True


@dataclass
class Finder(_Finder[Canon]):
    """Any wanted rhythms, or the most even ones."""

    @property
    def final(self) -> bool:
        return self._ended or (not self.even and len(self.best) == self.limit)

    def in_order(self) -> list[Canon]:
        """`best`, with the most even first if those are preferred, or else by period and size."""
        return self.best if self.even else sorted(self.best, key=_by_size)

    def run(self, periods: Sequence[Wanted], sides_of: _SidesOf, progress: Progress) -> None:
        self._ended = all(self._search(wanted, sides_of(wanted), progress) for wanted in periods)

    def _draw(self, wanted: Wanted, sides: Sequence[Motifs]) -> None:
        """Keep the wanted motifs from each source of examples in turn, until some are of no use."""
        sizes = sorted({side.size for side in sides if side.is_layered})
        sources = [self._draws(wanted.n, size) for size in sizes]
        sources += [side.examples() for side in sides[:_SIDES_TRIED] if side.examples]
        waiting = deque((source, _USELESS_DRAWS) for source in sources)
        while waiting and not self.more:
            self.stop.check()
            source, spare = waiting.popleft()
            canon, seen = next(source, None), len(self._seen)
            if canon and wanted.admits(canon.A):
                self._keep(canon.A, wanted, Motifs.complementing(canon.B))
            if len(self._seen) == seen:
                spare -= 1
            if spare:
                waiting.append((source, spare))

    def _search(self, wanted: Wanted, sides: Sequence[Motifs], progress: Progress) -> bool:
        """Look through one period. It is true if every search ends in a proof."""
        self._draw(wanted, sides)
        with ExitStack() as stack:
            fresh = (
                (side, stack.enter_context(closing(self._solutions(search))))
                for side, search in self._searches(wanted, sorted(sides, key=lambda s: -s.size))
            )
            waiting: deque[tuple[Motifs, Iterator[Rhythm | None]]] = deque()
            attempts_left = _ATTEMPTS_FOR_ONE_MORE
            while self.even or (not self.more and attempts_left):
                if not (turn := next(fresh, None) or (waiting and waiting.popleft())):
                    return True
                side, solutions = turn
                progress(self._phase(wanted), len(self.best), self.limit)
                for rhythm in solutions:
                    if rhythm is not None:
                        self._keep(rhythm, wanted, side)
                    elif len(self.best) == self.limit:
                        attempts_left -= 1
                    # A search that lowers the bound goes again. It may spare the others all work.
                    if rhythm is None or not self.even:
                        waiting.append(turn)
                        break
                    progress(self._phase(wanted), len(self.best), self.limit)
            return False

    def _phase(self, wanted: Wanted) -> str:
        gaps = f" gaps up to {self._max_gap(wanted)}" if self.even and self.more else ""
        return f"Finding{gaps} in Z_{wanted.n}"

    def _max_gap(self, wanted: Wanted) -> int:
        """The longest gap that a rhythm may have, to be of any use now."""
        return self.best[-1].A.longest_gap - 1 if self.even and self.more else wanted.max_gap

    def _solutions(self, search: MotifSearch) -> Generator[Rhythm | None, None, None]:
        """The solutions in a position, shifted back, and None for each undecided attempt."""
        with closing(search):
            for shift in search.position.shifts:
                while (answer := search.attempt(shift, self._max_gap(search.wanted))) != "none":
                    if isinstance(answer, Rhythm):
                        yield answer.rotated(-shift) if shift else answer
                    else:
                        yield None

    def _keep(self, rhythm: Rhythm, wanted: Wanted, side: Motifs) -> None:
        if not wanted.admits(rhythm):
            raise bug("A rhythm lacks the traits asked for.")
        gaps = self._new_gaps(rhythm)
        if not gaps:
            return
        if not (wanted.strike or wanted.rest):
            rhythm = Rhythm(rhythm.n, accumulate(gaps[:-1], initial=0))  # the least translate
        canon = found_canon(rhythm, side.partner(rhythm), vuza=wanted.aperiodic)
        self._insert(canon, _by_evenness if self.even else lambda _: 0)


def _by_size(canon: Canon) -> tuple[int, int, tuple[int, ...]]:
    return canon.n, canon.A.size, canon.A.onsets


def _by_evenness(canon: Canon) -> tuple[int, int, list[int]]:
    return canon.A.longest_gap, canon.n, sorted(canon.A.gaps, reverse=True)


@dataclass
class _Probe:
    side: Motifs
    search: MotifSearch
    shift: int
    least: int
    """It is proved to have no new rhythm that is nearer than this."""
    later: Iterator[int] | None = None
    """The search's other shifts. Each gets its probe when the one before has had a turn."""


@dataclass
class NearFinder(_Finder[NearCanon]):
    """The wanted rhythms that are nearest to a sketch."""

    sketch: Rhythm
    _tied_at: int | None = None
    """In the second round, the distance of the last rhythm kept."""

    def run(self, periods: Sequence[Wanted], sides_of: _SidesOf, progress: Progress) -> None:
        self._round(periods, sides_of, progress)
        if self.even and self.more:
            self._tied_at = self.best[-1].distance
            self._round(periods, sides_of, progress)
        self._ended = True

    def _round(self, periods: Sequence[Wanted], sides_of: _SidesOf, progress: Progress) -> None:
        waiting: list[tuple[int, int, int, int, _Probe | Wanted]] = []
        turns = count()

        def wait(retries: int, distance: int, n: int, what: _Probe | Wanted) -> None:
            heappush(waiting, (retries, distance, n, next(turns), what))

        for wanted in periods:
            wait(0, 0, wanted.n, wanted)
        with ExitStack() as models:
            while waiting:
                self.stop.check()
                retries, distance, n, turn, probe = heappop(waiting)
                least = 0 if isinstance(probe, Wanted) else probe.least
                furthest = self._furthest(n)
                if least > furthest:
                    self.more |= least <= self.sketch.n
                elif isinstance(probe, Wanted):
                    sides = sides_of(probe)
                    self._draw(probe, sides)
                    for each in self._probes(probe, sides, models):
                        wait(0, each.least, n, each)
                else:
                    shift = next(probe.later, None) if probe.later else None
                    if shift is not None:
                        heappush(waiting, (0, distance, n, turn, replace(probe, shift=shift)))
                    probe.later = None
                    distance = min(distance, furthest)
                    progress(f"Finding within {distance} of it", len(self.best), self.limit)
                    search = probe.search
                    answer = search.attempt(probe.shift, self._max_gap(search.wanted), distance)
                    if isinstance(answer, Rhythm):
                        self._keep_answer(answer, probe.side, search.wanted)
                        wait(retries, distance, n, probe)
                    elif answer == "none":
                        probe.least = distance + 1
                        wait(0, distance + 1, n, probe)
                    elif distance < furthest:
                        wait(0, distance + 1, n, probe)
                    else:
                        wait(retries + 1, distance, n, probe)

    def _draw(self, wanted: Wanted, sides: Sequence[Motifs]) -> None:
        """Keep drawn motifs while they come nearer, first of the sizes as dense as the sketch."""
        n, sketch = wanted.n, self.sketch
        sizes = {side.size for side in sides if side.is_layered and n > LISTED_UP_TO}
        by_density = sorted(sizes, key=lambda k: abs(log(k * sketch.n / (n * sketch.size))))
        for size in by_density[:_SIZES_DRAWN]:
            draws = self._draws(n, size)
            for _ in range(self.limit):
                if self._furthest(n) < 0:
                    return
                canon = next(draws)
                A = nearest_rotation(sketch, canon.A, wanted)
                if A is None or len(differences(sketch, A)) > self._furthest(n):
                    break
                if self._new_gaps(A):
                    self._keep(A, canon.B, wanted)

    def _probes(
        self, wanted: Wanted, sides: Sequence[Motifs], models: ExitStack
    ) -> Iterator[_Probe]:
        for side, search in self._searches(wanted, sides, self.sketch):
            models.callback(search.close)
            least = min(least_distance(self.sketch, problem) for problem in search.problems)
            shifts = iter(search.position.shifts)
            yield _Probe(side, search, next(shifts), max(least, self._tied_at or 0), shifts)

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

    def _keep_answer(self, rhythm: Rhythm, side: Motifs, wanted: Wanted) -> None:
        """A solver often gives a translate of a known rhythm, which is not worth turning."""
        if self._new_gaps(rhythm):
            A = nearest_rotation(self.sketch, rhythm, wanted)
            if A is None:
                raise bug("A rhythm lacks the traits asked for.")
            self._keep(A, side.partner(A), wanted)

    def _keep(self, A: Rhythm, B: Rhythm, wanted: Wanted) -> None:
        found_canon(A, B, vuza=wanted.aperiodic)
        self._insert(NearCanon(A, B, len(differences(self.sketch, A))), self._rank)

    def _rank(self, canon: NearCanon) -> tuple[object, ...]:
        gap = canon.A.longest_gap if self.even else 0
        return canon.distance, gap, *_by_size(canon)
