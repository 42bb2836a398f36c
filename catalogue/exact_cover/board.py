"""Exact cover on bit sets: propagate, split into components, branch.

Tile x is the translate A + x, and the options of a pulse are the tiles that cover it. Two tiles
clash if their difference has an avoided gcd, as it does when they overlap. Bit x of `free` says
that tile x may still be placed, and bit i of `uncovered` that no placed tile covers pulse i.

The solutions of a set of tiles are the product of those of its components, and one component comes
up in many branches. So each recursion keeps its answer for a component, as exact model counters do:
a count, a list of solutions, or the cheapest one.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import prod
from typing import TypeVar

import numpy as np

from ..rhythm.arithmetic import divisors, factorisation
from ..rhythm.arrays import members, pack, times
from ..runtime.stop import Stop
from .problem import Problem, clashing

_FEW_SHIFTS = 32
"""So many shifts cost about as much as listing the members of a bit set."""

Move = tuple[int, int, int]
"""The tiles placed together, the tiles that they rule out (themselves too), the pulses covered."""
State = tuple[int, int, int]
"""The tiles placed, the tiles free and the pulses uncovered."""
_Key = TypeVar("_Key")
_Answer = TypeVar("_Answer")

CACHE_BYTES = 2**27
_ENTRY_BYTES = 120
"""A slot of a dictionary, and the headers of a key and of a small answer."""


class Board:
    """The moves of one problem.

    >>> board = Board(Problem.of(6, [0, 3]), Stop())
    >>> _, free, uncovered = board.place(0, board.everything, board.everything)
    >>> board.options(1, free), [f"{tiles:06b}" for tiles in board.components(free)]
    ([1, 4], ['010010', '100100'])
    """

    def __init__(self, problem: Problem, stop: Stop) -> None:
        n = self.n = problem.n
        self._stop = stop
        self.everything = (1 << n) - 1
        self.tile_size = len(problem.A)
        self.rigid = 1
        """The product of the prime powers whose trees `normal_form` must not permute."""
        self._shifts = [n - a for a in problem.A]
        self._tile = sum(1 << a for a in problem.A)
        self._options = sum(1 << (-a % n) for a in problem.A)
        self._clashes = 1 | pack(clashing(problem))
        self.move: Callable[[int], Move] = lru_cache(2**26 // n)(self._single_move)

    def rotate(self, bits: int, k: int) -> int:
        return ((bits << k) | (bits >> (self.n - k))) & self.everything

    def _single_move(self, x: int) -> Move:
        self._stop.check()  # every long loop of a large period comes through here
        return 1 << x, self.rotate(self._clashes, x), self.rotate(self._tile, x)

    def _sum_of(self, free: int) -> tuple[int, list[int]]:
        """A bit set twice round the cycle, and shifts of it that cover each pulse once an option.

        The tiles are free + A, and so also A + free. The shorter list of shifts is taken.
        """
        if (spare := self.tile_size - _FEW_SHIFTS) > 0 and free.bit_count() < spare:
            return self._tile | (self._tile << self.n), (self.n - members(free)).tolist()
        return free | (free << self.n), self._shifts

    def coverable(self, free: int) -> int:
        twice, shifts = self._sum_of(free)
        covered = 0
        for shift in shifts:
            covered |= twice >> shift
        return covered & self.everything

    def place(self, x: int, free: int, uncovered: int) -> State | None:
        tiles, ruled_out, covered = self.move(x)
        return self.propagate(tiles, free & ~ruled_out, uncovered & ~covered)

    def propagate(self, placed: int, free: int, uncovered: int) -> State | None:
        """Place each tile that is a pulse's only option. None if some pulse has no option."""
        while uncovered:
            twice, shifts = self._sum_of(free)
            one_way = two_ways = 0  # the pulses with at least one option, and with at least two
            for shift in shifts:
                covered = twice >> shift
                two_ways |= one_way & covered
                one_way |= covered
            if uncovered & ~one_way:
                return None
            forced = uncovered & ~two_ways
            if not forced:
                break
            while forced:
                option = self.rotate(self._options, forced.bit_length() - 1) & free
                if not option:
                    return None
                tiles, ruled_out, covered = self.move(option.bit_length() - 1)
                placed, free, uncovered = placed | tiles, free & ~ruled_out, uncovered & ~covered
                forced &= uncovered
        return placed, free, uncovered

    def components(self, free: int) -> Iterator[int]:
        """Split the free tiles into sets that do not clash with each other, so share no pulse."""
        while free:
            component = frontier = free & -free  # flood from the lowest tile
            while frontier and component != free:
                x = frontier.bit_length() - 1
                fresh = self.move(x)[1] & free & ~component
                component |= fresh
                frontier ^= fresh | (1 << x)
            yield component
            free ^= component

    def options(self, pulse: int, free: int) -> list[int]:
        tiles, found = self.rotate(self._options, pulse) & free, []
        while tiles:
            found.append(tiles.bit_length() - 1)
            tiles ^= 1 << found[-1]
        return found[::-1]

    def tightest(self, free: int, uncovered: int) -> int:
        """The first of the uncovered pulses that have the fewest options."""
        twice, shifts = self._sum_of(free)
        digits = [0] * len(shifts).bit_length()  # the counts of all pulses, in binary
        for shift in shifts:  # a bit-sliced adder
            carry, place = (twice >> shift) & uncovered, 0
            while carry:
                digits[place], carry = digits[place] ^ carry, digits[place] & carry
                place += 1
        for digit in reversed(digits):  # keep the pulses with a 0 there, if there are any
            uncovered = uncovered & ~digit or uncovered
        return (uncovered & -uncovered).bit_length() - 1

    def branches(self, component: int, moduli: Sequence[int] = ()) -> Iterator[tuple[int, int]]:
        """Branch on the options of one pulse. Yields the tiles placed and those left free.

        For each of the `moduli`, the pulse is taken from the residue class that is nearest to
        covered, because finishing a class lets the rest fall apart into components.
        """
        focus = uncovered = self.coverable(component)
        for m in moduli:
            begun = filter(None, (focus & pulses for pulses in residue_classes(self.n, m)))
            focus = min(begun, key=lambda some: (some.bit_count(), (some & component).bit_count()))
        for x in self.options(self.tightest(component, focus), component):
            if state := self.place(x, component, uncovered):
                yield state[0], state[1]


class SymmetricBoard(Board):
    """The solutions that f(x) = ux + c fixes, which Burnside's lemma asks for.

    A solution B is fixed exactly when it is a union of orbits of f. So this is again an exact
    cover, in which a move places a whole orbit of tiles: the method of Kramer and Mesner
    ("t-designs on hypergraphs", 1976). An orbit is usable if no two of its own tiles clash. Since f
    keeps gcds, it is enough to compare x with its images.

    In Z_8 with the tile {0, 1}, the map x → −x pairs 1 with 7, and 2 with 6. With the tile {0, 2}
    it can use neither 1 and 7 nor 3 and 5, which overlap.

    >>> board = SymmetricBoard(Problem.of(8, [0, 1]), Stop(), 7, 0)
    >>> [f"{board.move(x)[0]:08b}" for x in (1, 2)]
    ['10000010', '01000100']
    >>> f"{SymmetricBoard(Problem.of(8, [0, 2]), Stop(), 7, 0).usable:08b}"
    '01010101'
    """

    def __init__(self, problem: Problem, stop: Stop, u: int, c: int) -> None:
        super().__init__(problem, stop)
        n, self._u, self._c = self.n, u, c
        self.move = lru_cache(2**26 // n)(self._orbit_move)
        # The gcd of f^k(x) − x with n depends only on the gcd of k with the order of f.
        pulses, unusable, cycle = np.arange(n), np.zeros(n, bool), list(powers(n, u, c))
        for k in divisors(len(cycle)):
            uk, ck = cycle[k - 1]
            unusable |= clashing(problem)[(times(uk - 1, pulses, n) + ck) % n]
        # Permuting only the trees that f leaves alone commutes with f, so it keeps the counts.
        self.rigid = prod(p**k for p, k in factorisation(n) if (u - 1) % p**k or c % p**k)
        self.usable = pack(~unusable)
        """The tiles whose orbit does not clash with itself."""
        self.fixed = pack((times(u, pulses, n) + c) % n == pulses)

    def _orbit_move(self, x: int) -> Move:
        self._stop.check()
        n, mask = self.n, self.everything
        tiles = ruled_out = covered = 0
        while not (tiles >> x) & 1:
            tiles |= 1 << x
            ruled_out |= self._clashes << x
            covered |= self._tile << x
            x = (self._u * x + self._c) % n
        return tiles, (ruled_out | (ruled_out >> n)) & mask, (covered | (covered >> n)) & mask


@lru_cache(maxsize=64)
def residue_classes(n: int, m: int) -> list[int]:
    multiples = ((1 << n) - 1) // ((1 << m) - 1)  # the geometric series 1 + 2^m + 2^2m + …
    return [multiples << r for r in range(m)]


def powers(n: int, u: int, c: int) -> Iterator[tuple[int, int]]:
    """The maps f, f², … as far as the identity, for f(x) = ux + c on Z_n.

    >>> list(powers(8, 3, 1))
    [(3, 1), (1, 4), (3, 5), (1, 0)]
    """
    uk, ck = u, c
    yield u, c
    while (uk, ck) != (1 % n, 0):
        uk, ck = uk * u % n, (ck * u + c) % n
        yield uk, ck


class ComponentCache(dict[_Key, _Answer]):
    """Answers by component of Z_n. Read it as a dictionary, and write with `keep`.

    When it is full it forgets everything, which costs time and never correctness. So an entry may
    be gone after any later `keep`: hold on to the answer, not to its key.

    >>> cache = ComponentCache(72, most_bytes=1000)
    >>> cache.keep(0b1011, "small"), cache.get(0b1011)
    ('small', 'small')
    >>> cache.keep(0b111, "large", answer_bytes=800), cache.get(0b1011)
    ('large', None)
    """

    def __init__(self, n: int, most_bytes: int = CACHE_BYTES) -> None:
        super().__init__()
        self._entry_bytes = _ENTRY_BYTES + n // 4
        self._most_bytes = most_bytes
        self._bytes = 0

    def keep(self, key: _Key, answer: _Answer, answer_bytes: int = 0) -> _Answer:
        """Remember an answer, and return it. Give the size of one that is larger than a bit set."""
        self._bytes += self._entry_bytes + answer_bytes
        if self._bytes > self._most_bytes:
            self.clear()
            self._bytes = self._entry_bytes + answer_bytes
        self[key] = answer
        return answer
