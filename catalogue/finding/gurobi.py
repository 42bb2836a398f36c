"""The `gurobi` solver of `find`: the paper's Master Problem, with rows for the traits.

    Σ_{k<G} b_{x+k} ≥ 1      for each x, if no gap is longer than G
    Σ_{k<G} b_{x+k} ≤ 1      for each x, if no gap is shorter than G
    b_x = b_{c−x}            for each x, if c is the position's mirror
    Σ_{x≢r mod p} b_x ≥ 1    for each prime p and r < p, if the rhythm must generate Z_n
    Σ_rests b_x + Σ_onsets (1 − b_x) ≤ d    over a sketch, if the distance is at most d

Cuts are lazy, so that a small licence is not outgrown. The Master Problem is built anew for each
attempt, so that a search holds one licence at a time.
"""

from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.affine import least_rotation
from ..rhythm.arithmetic import primes
from ..runtime.stop import Stop
from ..search.master_problem import MasterProblem
from .searches import Answer
from .wanted import Position, Wanted

_FIRST_ATTEMPT_WORK = 0.25
"""In Gurobi's work units. An attempt starts afresh, so after an undecided one the work doubles."""
_Question = tuple[int, int | None]
"""A shift, and a distance."""


class GurobiModel:
    memory = 0  # it gives up its Master Problem before another search has a turn

    def __init__(self, problem: Problem, wanted: Wanted, position: Position, stop: Stop) -> None:
        self._problem, self._wanted, self._position, self._stop = problem, wanted, position, stop
        self._max_gap, self._work = problem.n, _FIRST_ATTEMPT_WORK
        self._master: MasterProblem | None = None
        self._known: set[tuple[int, ...]] = set()
        self._ready: list[Rhythm] = []
        self._finished: set[_Question] = set()
        """The questions whose solutions have all been found."""

    def solve(self, shift: int, distance: int | None = None) -> Answer:
        """See `Model`. Solutions that were gathered for an earlier question come first."""
        question = shift, distance
        if not self._ready and question not in self._finished:
            self._gather(question)
        is_none = not self._ready and question in self._finished
        if not is_none or distance is not None:
            self.close()  # otherwise the Master Problem stays open, for the next shift
        if self._ready:
            return self._ready.pop(0)
        return "none" if is_none else "undecided"

    def _gather(self, question: _Question) -> None:
        """Find up to as many new solutions as are known, since the old ones must be cut again."""
        shift, distance = question
        n, most = self._problem.n, max(1, len(self._known))

        def cuts_for(onsets: list[int]) -> list[list[int]] | None:
            rhythm = Rhythm(n, onsets)
            if (gaps := least_rotation(rhythm.gaps)) not in self._known:
                self._known.add(gaps)
                self._ready.append(rhythm)
            if len(self._ready) >= most:
                return None
            return [list(translate) for translate in self._position.translates(rhythm)]

        struck, silent = (sum(1 << x for x in pulses) for pulses in self._position.pinned(shift))
        master = self._master = self._master or self._build()
        if distance is not None:
            sketched = self._position.sketched(shift)
            signs = {x: -1 if is_struck else 1 for x, is_struck in sketched.items()}
            master.add_row(signs, "<=", distance - sum(sketched.values()))
        master.restrict(struck, (1 << n) - 1 - silent)
        if master.enumerate(cuts_for, self._work):
            self._finished.add(question)
        elif len(self._ready) < most:
            self._work *= 2

    def _build(self) -> MasterProblem:
        n, wanted, c = self._problem.n, self._wanted, self._position.mirror
        master = MasterProblem(self._problem, None, self._stop, aperiodic=wanted.aperiodic)
        for x in range(n):
            self._stop.check()
            if self._max_gap < n:
                master.add_row((y % n for y in range(x, x + self._max_gap)), ">=", 1)
            if wanted.min_gap > 1:
                master.add_row((y % n for y in range(x, x + wanted.min_gap)), "<=", 1)
            if c is not None and x < (c - x) % n:
                master.add_row({x: 1, (c - x) % n: -1}, "=", 0)
        for p in primes(n) if wanted.generating else ():
            for r in range(p):
                master.add_row((x for x in range(n) if x % p != r), ">=", 1)
        return master

    def limit_gaps(self, max_gap: int) -> None:
        self.close()
        self._max_gap = max_gap
        self._ready = [rhythm for rhythm in self._ready if rhythm.longest_gap <= max_gap]

    def close(self) -> None:
        if self._master:
            self._master.close()
            self._master = None
