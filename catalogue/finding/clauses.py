"""Clauses about a set of pulses, for a SAT solver. Variable x + 1 says that x is an onset."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import prod

from ..rhythm.arithmetic import primes, units
from ..runtime.stop import Stop

Literals = Sequence[int]
_PAIRWISE_PRIMES = 2, 3, 5
"""For these, each pair of classes gets a clause. For larger primes that would be too many."""
_CLAUSES_BETWEEN_CHECKS = 256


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
                self.require([[-literals[j], *([-rows[-1][j - 1]] if i else []), row[j]]])
            rows.append(row)
        return rows[k][-1]

    def _windows(self, length: int) -> Iterable[Literals]:
        """For each x, two overlapping runs that make up the `length` pulses from x."""
        power = 1 << length.bit_length() - 1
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
