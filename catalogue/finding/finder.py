"""The search by traits: find a rhythm outside the cuts, cut its translates, go on.

There is a search for each side of a block and each position. They get one short attempt each, in
rotation, so that a hard one does not hold up the rest. Even rhythms are found by branch and bound:
once enough are in hand, the searches look only for a shorter longest gap, and end by proving that
there is none. Periods are searched one after the other, the shorter first.
"""

from bisect import insort
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import accumulate

from ..errors import bug
from ..rhythm import Rhythm
from ..rhythm.canon import Canon, found_canon
from ..runtime.stop import Progress
from .drawing import random_canons
from .searches import BaseFinder, Search, SidesOf
from .sides import Complements, Side
from .wanted import Wanted

_ATTEMPTS_FOR_ONE_MORE = 16
"""With `limit` rhythms in hand, so many undecided attempts go to learning if there are more."""
_USELESS_DRAWS = 3


@dataclass
class Finder(BaseFinder[Canon]):
    """Any wanted rhythms, or the most even ones."""

    more: bool = False
    """Whether more than `limit` have been seen."""
    _ended: bool = False
    """Whether every search has ended in a proof."""

    @property
    def exhausted(self) -> bool:
        """Whether it is proved that `best` has all the wanted rhythms."""
        return self._ended and not self.more

    @property
    def final(self) -> bool:
        """Whether more time would leave `best` as it is."""
        return self._ended or (not self.even and len(self.best) == self.limit)

    def in_order(self) -> list[Canon]:
        """`best`, with the most even first if those are preferred, or else by period and size."""
        return self.best if self.even else sorted(self.best, key=_by_size)

    def run(self, periods: Sequence[Wanted], sides_of: SidesOf, progress: Progress) -> None:
        self._ended = all(self._search(wanted, sides_of(wanted), progress) for wanted in periods)

    def _take(self, wanted: Wanted, streams: Iterable[Iterator[Canon]]) -> None:
        """Keep the wanted motifs from each stream of draws in turn, until some are of no use."""
        waiting = deque((draws, _USELESS_DRAWS) for draws in streams)
        while waiting and not self.more:
            draws, spare = waiting.popleft()
            canon, before = next(draws), len(self._seen)
            if wanted.admits(canon.A):
                self._keep(canon.A, wanted, Complements(canon.B))
            if spare := spare - (len(self._seen) == before):
                waiting.append((draws, spare))

    def _search(self, wanted: Wanted, sides: Sequence[Side], progress: Progress) -> bool:
        """Look through one period. It is true if every search ends in a proof."""
        sizes = sorted({side.size for side in sides if side.is_layered})
        n, stop = wanted.n, self.stop
        self._take(wanted, (random_canons(n, voices=n // k, seed=0, stop=stop) for k in sizes))
        with ExitStack() as stack:
            waiting = deque(
                (search.side, stack.enter_context(closing(self._solutions(search))))
                for search in self._searches(wanted, sorted(sides, key=lambda side: -side.size))
            )
            attempts_left = _ATTEMPTS_FOR_ONE_MORE
            while waiting and (self.even or (not self.more and attempts_left)):
                progress(self._phase(wanted), len(self.best), self.limit)
                side, solutions = waiting[0]
                try:
                    rhythm = next(solutions)
                except StopIteration:
                    waiting.popleft()
                    continue
                if rhythm is not None:
                    self._keep(rhythm, wanted, side)
                elif len(self.best) == self.limit:
                    attempts_left -= 1
                # A search that lowers the bound goes again, since it may spare the others all work.
                if rhythm is None or not self.even:
                    waiting.rotate(-1)
            return not waiting

    def _phase(self, wanted: Wanted) -> str:
        gaps = f" gaps up to {self._max_gap(wanted)}" if self.even and self.more else ""
        return f"Finding{gaps} in Z_{wanted.n}"

    def _max_gap(self, wanted: Wanted) -> int:
        """The longest gap that a rhythm may have, to be of any use now."""
        return self.best[-1].A.longest_gap - 1 if self.even and self.more else wanted.max_gap

    def _solutions(self, search: Search) -> Generator[Rhythm | None, None, None]:
        """The solutions in a position, shifted back, and None for each undecided attempt."""
        with closing(search):
            for shift in search.position.shifts:
                while (answer := search.attempt(shift, self._max_gap(search.wanted))) != "none":
                    if isinstance(answer, Rhythm):
                        yield answer.rotated(-shift) if shift else answer
                    else:
                        yield None

    def _keep(self, rhythm: Rhythm, wanted: Wanted, side: Side) -> None:
        if not wanted.admits(rhythm):
            raise bug("A rhythm lacks the traits asked for.")
        if not (gaps := self._new_gaps(rhythm)):
            return
        if not (wanted.strike or wanted.rest):
            rhythm = Rhythm(rhythm.n, accumulate(gaps[:-1], initial=0))  # the least translate
        canon = found_canon(rhythm, side.partner(rhythm), vuza=wanted.aperiodic)
        if self.even:
            insort(self.best, canon, key=_by_evenness)
        else:
            self.best.append(canon)
        if len(self.best) > self.limit:
            self.best.pop()
            self.more = True


def _by_size(canon: Canon) -> tuple[int, int, tuple[int, ...]]:
    return canon.n, canon.A.size, canon.A.onsets


def _by_evenness(canon: Canon) -> tuple[int, int, list[int]]:
    return canon.A.longest_gap, canon.n, sorted(canon.A.gaps, reverse=True)
