"""The `cover` solver of `find`: the exact cover as clauses, on MiniSat. It needs no licence.

Once bounds on gaps tie distant pulses together, plain backtracking meets the same dead end again
and again. A solver that learns clauses meets it once. Glucose is about as fast here, but looks at
its budget only when it restarts, and so can overrun a stop by seconds.

Variable x + 1 says that pulse x is an onset. `Clauses` writes each condition on those variables.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice, pairwise
from math import prod

from ..errors import InputError
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.arithmetic import primes, units
from ..runtime.libraries import needing
from ..runtime.stop import Stop
from .searches import Answer
from .wanted import Position, Wanted

with needing("python-sat"):
    from pysat.solvers import Minisat22

Literals = Sequence[int]
MAX_LITERALS = 3 * 10**7
"""In the rows that cover the pulses: the fixed rhythm's size times its least period."""
_CLAUSE_BYTES, _LITERAL_BYTES = 70, 4
"""As measured: a short clause with its share of the variables, and a literal of a long one."""
_CONFLICTS_PER_ATTEMPT = 500
_PROPAGATIONS_PER_ATTEMPT = 250_000
"""A large model gets more, since one solution takes a propagation for each variable."""
_CUT_LITERALS = 2**16
"""Literals spent on cutting one solution's translates. The rest are cut when they are found."""
_PAIRWISE_PRIMES = 2, 3, 5
"""For these, each pair of classes gets a clause. For larger primes that would be too many."""
_CLAUSES_BETWEEN_CHECKS = 256


class SatModel:
    """The `Model` of the union of some problems that share their rhythm A."""

    def __init__(
        self, problems: Sequence[Problem], wanted: Wanted, position: Position, stop: Stop
    ) -> None:
        n, A, size = wanted.n, problems[0].A, problems[0].size
        period = Rhythm(n, A).least_period
        if period * len(A) > MAX_LITERALS:
            raise InputError(
                f"The search is too large: the number of voices times the period of their entries "
                f"may be at most {MAX_LITERALS:,}. Ask for fewer voices. For one complement of a "
                "given rhythm, use `vuza check`."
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
        for p in primes(n) if wanted.generating else ():
            clauses.spread(p)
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
        self._solver.prop_budget(max(_PROPAGATIONS_PER_ATTEMPT, 2 * self._solver.nof_vars()))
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


class Clauses:
    """Writes conditions on a subset of Z_n as clauses, and hands each to `add_clause`."""

    def __init__(self, n: int, add_clause: Callable[[Literals], object], stop: Stop) -> None:
        self.n, self._add_clause, self._stop = n, add_clause, stop
        self._variables = self.written = 0
        self._onset = self.variables(n)
        self._occupied = {n: self._onset}
        self._runs = {1: self._onset}
        self._tallies: dict[tuple[int, ...], list[Literals]] = {}

    def variables(self, count: int) -> Literals:
        self._variables += count
        return list(range(self._variables - count + 1, self._variables + 1))

    def require(self, clauses: Iterable[Literals]) -> None:
        for clause in clauses:
            self._add_clause(clause)
            self.written += 1
            if self.written % _CLAUSES_BETWEEN_CHECKS == 0:
                self._stop.check()

    def cover(self, A: Sequence[int], period: int) -> None:
        """Each pulse is struck by A, which has this period, from some onset."""
        self.require([self._onset[pulse - a] for a in A] for pulse in range(period))

    def avoid(self, d: int, unless: Literals = ()) -> None:
        """No two onsets have gcd(x − y, n) = d, unless one of some literals holds.

        The gcd is d when x ≡ y mod d, but not mod dp for any prime p of n/d. So it depends only on
        the classes mod m = d·Πp, and is d when they differ by Σ k_p·m/p with no k_p ≡ 0 mod p.
        """
        ps = primes(self.n // d)
        m, small = d * prod(ps), prod(p for p in ps if p in _PAIRWISE_PRIMES)
        classes = rivals = self._occupied_classes(m)
        for p in ps:
            if small % p:
                rivals = self._others(rivals, m // p)
        for step in (u * m // small for u in units(small)):
            # Between two classes a clause is symmetric, and one of the two directions will do.
            starts = range(step if rivals is classes else 0, m)
            self.require([-classes[x], -rivals[x - step], *unless] for x in starts)

    def break_period(self, m: int) -> None:
        """Some class mod m is struck, but not at all its pulses."""
        witnesses, classes = self.variables(m), self._occupied_classes(m)
        self.require([witnesses])
        for r, witness in enumerate(witnesses):
            self.require([[-witness, classes[r]], [-witness, *(-x for x in self._onset[r::m])]])

    def spread(self, p: int) -> None:
        """The onsets do not all lie in one class mod p."""
        classes = self._occupied_classes(p)
        self.require([other] for other in self._others(classes, 1))

    def mirror(self, c: int) -> None:
        """x → c − x fixes the set."""
        self.require([-self._onset[x], self._onset[(c - x) % self.n]] for x in range(self.n))

    def gaps_at_most(self, G: int) -> None:
        """Each G pulses in a row hold an onset."""
        self.require(self._windows(G))

    def gaps_at_least(self, G: int) -> None:
        """The G − 1 pulses after an onset hold none."""
        for x, window in enumerate(self._windows(G - 1)):
            self.require([-self._onset[x - 1], -run] for run in window)

    def more_than(self, k: int, literals: tuple[int, ...]) -> int:
        """A variable that holds if more than k of the literals do. To limit them, deny it.

        Row i of the tally says for each j that more than i hold up to the jth.
        """
        rows = self._tallies.setdefault(literals, [])
        while len(rows) <= k:
            row, i = self.variables(len(literals)), len(rows)
            self.require([-earlier, later] for earlier, later in pairwise(row))
            for j in range(i, len(literals)):
                enough_before = [-rows[-1][j - 1]] if i else []
                self.require([[-literals[j], *enough_before, row[j]]])
            rows.append(row)
        return rows[k][-1]

    def _windows(self, length: int) -> Iterable[Literals]:
        """For each x, two overlapping runs that make up the `length` pulses from x."""
        power = 1 << (length.bit_length() - 1)  # the greatest power of 2 up to the length
        runs = self._struck_runs(power)
        return ([runs[x], runs[(x + length - power) % self.n]] for x in range(self.n))

    def _struck_runs(self, power: int) -> Literals:
        """For each x, whether the `power` pulses from x hold an onset. It is a power of 2."""
        if power not in self._runs:
            n, half = self.n, self._struck_runs(power // 2)
            self._runs[power] = [self._any([half[x], half[(x + power // 2) % n]]) for x in range(n)]
        return self._runs[power]

    def _occupied_classes(self, m: int) -> Literals:
        """For each class mod m, whether it holds an onset."""
        if m not in self._occupied:
            finer = self._occupied_classes(m * primes(self.n // m)[0])
            self._occupied[m] = [self._any(finer[r::m]) for r in range(m)]
        return self._occupied[m]

    def _others(self, literals: Literals, step: int) -> Literals:
        """For each literal, whether another one holds at a distance that `step` divides.

        Running disjunctions from both ends keep the number of clauses linear.
        """
        others = list(literals)
        for r in range(step):
            line = literals[r::step]
            before, after = [line[0]], [line[-1]]
            for k in range(1, len(line) - 1):
                before.append(self._any([before[-1], line[k]]))
                after.append(self._any([after[-1], line[-1 - k]]))
            between = map(self._any, zip(before[:-1], after[-2::-1], strict=True))
            others[r::step] = [after[-1], *between, before[-1]]
        return others

    def _any(self, literals: Literals) -> int:
        """A new variable that holds exactly when one of the literals does."""
        (some,) = self.variables(1)
        self.require([[-some, *literals], *([-literal, some] for literal in literals)])
        return some
