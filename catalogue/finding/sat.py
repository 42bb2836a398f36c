"""The `cover` solver of `find`: the exact cover as clauses, on MiniSat. It needs no licence.

Once bounds on gaps tie distant pulses together, plain backtracking meets the same dead end again
and again. A solver that learns clauses meets it once. Glucose is about as fast here, but looks at
its budget only when it restarts, and so can overrun a stop by seconds.
"""

from collections.abc import Sequence
from itertools import islice

from ..errors import InputError
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.arithmetic import primes
from ..runtime.libraries import needing
from ..runtime.stop import Stop
from .clauses import Clauses
from .model import Answer
from .positions import Position
from .wanted import Wanted

with needing("python-sat"):
    from pysat.solvers import Minisat22

MAX_LITERALS = 3 * 10**7
"""In the rows that cover the pulses: the fixed rhythm's size times its least period."""
_CLAUSE_BYTES, _LITERAL_BYTES = 70, 4
"""As measured: a short clause with its share of the variables, and a literal of a long one."""
_CONFLICTS_PER_ATTEMPT = 500
_PROPAGATIONS_PER_ATTEMPT = 250_000
_CUT_LITERALS = 2**16
"""Literals spent on cutting one solution's translates. The rest are cut when they are found."""


class SatModel:
    """The `Model` of the union of some problems that share their rhythm A."""

    def __init__(
        self, problems: Sequence[Problem], wanted: Wanted, position: Position, stop: Stop
    ) -> None:
        n, A, size = wanted.n, problems[0].A, problems[0].size
        period = Rhythm(n, A).least_period
        if period * len(A) > MAX_LITERALS:
            raise InputError(
                f"The rhythm is too large for `find`: its size times its period may be at most "
                f"{MAX_LITERALS:,}. `vuza check` gives one complement."
            )
        self._position, self._solver, self._covering = position, Minisat22(), period * len(A)
        clauses = self._clauses = Clauses(n, self._solver.add_clause, stop)
        clauses.cover(A, period)
        common = frozenset.intersection(*(problem.avoided for problem in problems))
        for d in sorted(common):
            clauses.avoid(d)
        self._choose_among([problem.avoided - common for problem in problems])
        for p in primes(size) if wanted.aperiodic else ():
            if n // p not in common:
                clauses.break_period(n // p)
        if wanted.min_gap > 1:
            clauses.gaps_at_least(wanted.min_gap)
        if position.mirror is not None:
            clauses.mirror(position.mirror)

    @property
    def memory(self) -> int:
        return _CLAUSE_BYTES * self._clauses.written + _LITERAL_BYTES * self._covering

    def _choose_among(self, choices: list[frozenset[int]]) -> None:
        """All the gcds of at least one choice are avoided."""
        clauses, gcds = self._clauses, sorted(frozenset().union(*choices))
        avoided = dict(zip(gcds, clauses.variables(len(gcds)), strict=True))
        for d in gcds:
            clauses.avoid(d, unless=[-avoided[d]])
        chosen = clauses.variables(len(choices))
        clauses.require([chosen])
        for choice, its_gcds in zip(chosen, choices, strict=True):
            clauses.require([-choice, avoided[d]] for d in sorted(its_gcds))

    def solve(self, shift: int, distance: int | None = None) -> Answer:
        """See `Model`. The budget counts steps and not seconds, so that results repeat."""
        n, (struck, silent) = self._position.n, self._position.pinned(shift)
        assumed = [x + 1 for x in struck] + [-x - 1 for x in silent]
        if distance is not None:
            sketched = self._position.sketched(shift).items()
            differing = tuple(-x - 1 if is_struck else x + 1 for x, is_struck in sketched)
            assumed.append(-self._clauses.more_than(distance, differing))
        self._solver.conf_budget(_CONFLICTS_PER_ATTEMPT)
        self._solver.prop_budget(_PROPAGATIONS_PER_ATTEMPT)
        # With `expect_interrupt`, PySAT releases the GIL and leaves Ctrl-C to Python.
        satisfiable = self._solver.solve_limited(assumed, expect_interrupt=True)
        if not satisfiable:
            return "undecided" if satisfiable is None else "none"
        rhythm = Rhythm(n, [literal - 1 for literal in self._solver.get_model()[:n] if literal > 0])
        translates = islice(self._position.translates(rhythm), 1 + _CUT_LITERALS // rhythm.size)
        self._clauses.require([-x - 1 for x in onsets] for onsets in translates)
        return rhythm

    def limit_gaps(self, max_gap: int) -> None:
        self._clauses.gaps_at_most(max_gap)

    def close(self) -> None:
        self._solver.delete()
