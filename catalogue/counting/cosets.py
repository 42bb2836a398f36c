"""Counting coset by coset, for a tile that lies in pZ_n.

Such a tile never leaves its coset, so a solution is p *slices*, one in each coset of pZ_n, and each
a solution by itself. What ties them is only Sands's condition on the further avoided gcds.

1. Let m be the part of n that is prime to p. For x and y in different cosets, p does not divide
   x − y, so gcd(x − y, n) = gcd(x − y, m): they clash according to their residues mod m alone.
2. So the other slices see only which residues mod m a slice excludes for them. Slices that exclude
   the same residues are of one *kind*, and only their number is kept.
3. The count is the sum, over the p-tuples of compatible kinds, of the product of those numbers.
   This is the transfer-matrix method (Stanley, "Enumerative Combinatorics" 1), with the set of
   kinds still allowed as its state.

Where solutions must be fixed by a map, a cycle of slices under that map takes the place of a slice.

In Z_6 the tile {0, 3} gives each of the three cosets the two slices {x} and {x + 3}. If the gcd 1
is avoided too, all must have one parity:

>>> from vuza.catalogue.runtime.recursion import Job, Stop
>>> for further in ([], [1]):
...     board = Board(problem := Problem.of(6, [0, 3], further), Stop())
...     Job(count_by_slices(problem, 3, board, board.everything, True)).finish(Stop())
8
2
"""

from math import gcd, prod

import numpy as np

from ..exact_cover.board import Board, residue_classes
from ..exact_cover.normal_form import normal_form
from ..exact_cover.problem import Problem
from ..rhythm.arithmetic import prime_to
from ..rhythm.arrays import members, pack, unpack
from ..runtime.recursion import Steps, pause_point

_MOST_KINDS = 3000
_ROWS = 64
_MOST_STATES = 300_000

Kinds = dict[int, tuple[int, int]]
"""For each set of excluded residues, its number of slices and the residues of one of them."""
States = dict[int, tuple[int, int]]
"""For each set of kinds still allowed, the tuples that lead to it and what one of them excludes."""


class TooManyKinds(Exception):
    """The slices differ too much for this method to pay."""


def count_by_slices(problem: Problem, p: int, board: Board, free: int, whole: bool) -> Steps[int]:
    """The exact covers by the free tiles, which are propagated. Raises `TooManyKinds`.

    `whole` says that nothing restricts the solutions, so that all cosets have the same slices.
    """
    slices = _Slices(problem, p, board)
    cycles: list[Kinds] = []
    for tiles in slices.cycles():
        cycles.append(cycles[0] if whole and cycles else (yield slices.kinds(0, free & tiles)))
    if not all(cycles):
        return 0
    cycles = [{0: (1, 0)}] * (3 - len(cycles)) + sorted(cycles, key=len)
    residues = {excluded: some for kinds in cycles for excluded, (_, some) in kinds.items()}
    # No number in the last step passes this product, and up to 2⁵³ floats are exact. Past that it
    # multiplies Python's integers, and can afford fewer kinds.
    exact_in_floats = prod(sum(ways for ways, _ in k.values()) for k in cycles[-3:]) <= 2**53
    if len(residues) > (_MOST_KINDS if exact_in_floats else _MOST_KINDS // 10):
        raise TooManyKinds
    exclusions, compatible = list(residues), []
    for excluded in exclusions:
        compatible.append(pack(np.array([not some & excluded for some in residues.values()], bool)))
        yield pause_point()
    table = [[kinds.get(excluded, (0, 0))[0] for excluded in exclusions] for kinds in cycles]
    states: States = {(1 << len(exclusions)) - 1: (1, 0)}
    for weights in table[:-3]:
        before, states, own = states, {}, pack(np.array(weights, bool))
        for allowed, (tuples, excluded) in before.items():
            for i in members(allowed & own).tolist():
                _add(states, allowed & compatible[i], tuples * weights[i], excluded | exclusions[i])
            if len(states) > _MOST_STATES:
                raise TooManyKinds
            yield pause_point()
        if board.rigid % slices.m:
            states = yield _by_normal_form(slices.m, states, board.rigid)
    dtype = float if exact_in_floats else object
    return int((yield _with_three_more(states, compatible, table[-3:], dtype)))


def _by_normal_form(m: int, states: States, rigid: int) -> Steps[States]:
    """Merge states whose excluded residues are equivalent: they have equally many completions."""
    first: dict[bytes, int] = {}
    pooled: States = {}
    for allowed, (tuples, excluded) in states.items():
        like = first.setdefault(normal_form(m, excluded, rigid), allowed)
        _add(pooled, like, tuples, states[like][1])
        yield pause_point()
    return pooled


def _with_three_more(
    states: States, compatible: list[int], last: list[list[int]], dtype: type
) -> Steps[int]:
    """The ways to add the last three slices, given the weights of their kinds: a matrix product."""
    arrays: list[np.ndarray] = [np.array(weights, dtype) for weights in last]
    u, v, w = arrays
    fits = np.array([unpack(bits, len(compatible)) for bits in compatible], bool)
    total, owns = 0, [pack(np.array(weights, bool)) for weights in last]
    for allowed, (tuples, _) in states.items():
        rows, j, k = (members(allowed & own) for own in owns)
        later = fits[j][:, k] * w[k]
        for start in range(0, len(rows), _ROWS):
            i = rows[start : start + _ROWS]
            pairs = (fits[i][:, j] * v[j]) @ later * fits[i][:, k]
            total += tuples * int(u[i] @ pairs.sum(axis=1))
            yield pause_point()
    return total


class _Slices:
    """The solutions of a slice, or of a cycle of slices, by kind."""

    def __init__(self, problem: Problem, p: int, board: Board) -> None:
        self._p, self._board = p, board
        m = self.m = prime_to(p, problem.n)
        self._clashes = sum(1 << x for x in range(m) if gcd(x, m) in problem.avoided)
        self._memo: dict[int, Kinds] = {}

    def cycles(self) -> list[int]:
        p, board = self._p, self._board
        slices = residue_classes(board.n, p)
        orbits = ({x % p for x in members(board.move(r)[0]).tolist()} for r in range(p))
        return sorted({sum(slices[r] for r in orbit) for orbit in orbits})

    def kinds(self, placed: int, free: int) -> Steps[Kinds]:
        """The slices that have the tiles placed, and otherwise free ones."""
        m, excluded, residues = self.m, 0, 0
        for x in members(placed).tolist():
            r = x % m
            residues |= 1 << r
            rotated = (self._clashes << r) | (self._clashes >> (m - r))
            excluded |= rotated & ((1 << m) - 1)
        found = {excluded: (1, residues)}
        for component in self._board.components(free):
            if component not in self._memo:
                found_here: Kinds = {}
                for branch in self._board.branches(component):
                    for more, (ways, some) in (yield self.kinds(*branch)).items():
                        _add(found_here, more, ways, some)
                if len(self._memo) > _MOST_KINDS:
                    self._memo.clear()
                self._memo[component] = found_here
            so_far, found = found, {}
            for excluded, (before, residues) in so_far.items():
                for more, (ways, some) in self._memo[component].items():
                    _add(found, excluded | more, before * ways, residues | some)
                if len(found) > _MOST_KINDS:
                    raise TooManyKinds
                yield pause_point()
        return found


def _add(tally: dict[int, tuple[int, int]], key: int, ways: int, example: int) -> None:
    tally[key] = ways + tally.get(key, (0, 0))[0], example
