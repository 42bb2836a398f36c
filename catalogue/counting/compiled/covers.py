"""The exact covers of one problem, counted or searched by the compiled kernel."""

from functools import lru_cache
from math import gcd

import numpy as np

from ...exact_cover.normal_form import leaves
from ...exact_cover.problem import Problem, at_gcd
from ...rhythm.arithmetic import factorisation
from ...rhythm.arrays import pack
from ...runtime.stop import Stop
from ..burnside import Map
from ..tally import orders
from . import kernel
from .compiling import Loader
from .kernel import Array, Memo, Stack, Tables

MEMO_BYTES = 2**29
STACK_BYTES = 2**29
"""For the stacks of one count together. Fewer orders are tried where not all of theirs fit."""
_FIRST_ENTRIES = 256
_FIRST_DIGITS = 6
_WORK_PER_CALL = 2**21
"""Steps in one call of the kernel, times n: a few hundredths of a second."""

State = tuple[int, int]
"""The free tiles and the uncovered pulses, as bit sets."""


class CompiledCovers:
    """The solutions of a problem. Use an object for `solution` or for counts, never for both.

    A search needs tiles, and so cannot use a positive count that it finds in the memo.

    >>> covers = CompiledCovers(Problem.of(6, [0, 3]))
    >>> covers.count(covers.start, Stop()), covers.fixed_by((5, 0), Stop())
    (8, 4)
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        n = self.n = problem.n
        self._words, self._nodes = (n + 63) // 64, problem.size + 2
        self._tables = t = _plain_tables(problem)
        self._key_words = int(t.trees[-1, 2] + t.trees[-1, 1] * t.leaf_bits + 63) // 64 + 1
        self.start: State = (1 << n) - 1, (1 << n) - 1
        self._orders = list(_orders(gcd(n, *problem.A)))
        self._scratch = np.empty((2, self._words), np.int64)
        self._memo = self._new_memo(_FIRST_ENTRIES, _FIRST_DIGITS)

    def place(self, state: State, x: int) -> State:
        """The state after tile x, which must be free, is placed."""
        t = self._tables
        clashing, covered = (self._row(each, t.start[x]) for each in (t.clashes, t.covered))
        return state[0] & ~clashing & ~(1 << x), state[1] & ~covered

    def propagated(self, state: State) -> State | None:
        """The state less the tiles that propagation rules out, or None at a dead end."""
        return self._propagated(self._tables, state)

    def count(self, state: State, stop: Stop) -> int:
        """The ways to cover each uncovered pulse once with free tiles."""
        return self._count(self._tables, state, stop)

    def fixed_by(self, f: Map, stop: Stop) -> int:
        if f == (1 % self.n, 0):
            return self.count(self.start, stop)
        tables, usable = _symmetric(self._tables, f)
        return self._count(tables, (usable, self.start[1]), stop)

    def solution(self, state: State, stop: Stop) -> int | None:
        """The tiles of one way to go on from a propagated state, if there is any."""
        stack = self._run(self._tables, state, stop, first=True)
        found = stack.sums[0, kernel.PRODUCT, 0]
        return _integer(stack.sets[0, kernel.CHOSEN]) if found else None

    def _propagated(self, tables: Tables, state: State) -> State | None:
        free, gone = self._array(state[0]), np.full(self._words, -1)
        alive = kernel.propagate(tables, free, self._array(state[1]), gone, self._scratch)
        return (_integer(free), state[1]) if alive else None

    def _count(self, tables: Tables, state: State, stop: Stop) -> int:
        if (narrowed := self._propagated(tables, state)) is None:
            return 0
        digits = self._run(tables, narrowed, stop, first=False).sums[0, kernel.PRODUCT].tolist()
        return sum(digit << (kernel.DIGIT_BITS * i) for i, digit in enumerate(digits))

    def _run(self, tables: Tables, state: State, stop: Stop, first: bool) -> Stack:
        """Alternate between the `orders`, each on its own stack, until one is done."""
        stacks: dict[int, Stack] = {}
        i, steps = 0, _WORK_PER_CALL // self.n
        while True:
            stop.check()
            if i not in stacks:
                stacks[i] = self._new_stack(state)
            status = kernel.advance(tables, stacks[i], self._memo, self._orders[i], first, steps)
            if status == kernel.DONE:
                self._orders.insert(0, self._orders.pop(i))  # to be tried first next time
                return stacks[i]
            if status == kernel.PAUSED:
                fitting = max(1, STACK_BYTES // sum(array.nbytes for array in stacks[i]))
                i = (i + 1) % min(len(self._orders), fitting)
            elif status == kernel.MEMO_FULL:
                self._make_room()
            else:  # a count overflowed, so start again with twice the digits
                self._memo = self._new_memo(_FIRST_ENTRIES, 2 * self._memo.counts.shape[1])
                stacks.clear()

    def _new_stack(self, state: State) -> Stack:
        nodes = self._nodes
        stack = Stack(
            np.zeros(1, np.int64),
            np.zeros((nodes, 5, self._words), np.int64),
            np.zeros((nodes, self._key_words), np.int64),
            np.zeros((nodes, 2, self._memo.counts.shape[1]), np.int64),
        )
        stack.sets[0, kernel.REST], stack.sets[0, kernel.UNCOVERED] = map(self._array, state)
        stack.sums[0, kernel.PRODUCT, 0] = 1
        return stack

    def _new_memo(self, entries: int, digits: int) -> Memo:
        keys = np.empty((entries, self._key_words), np.int64)
        counts = np.empty((entries, digits), np.int32)
        return Memo(np.zeros(1, np.int64), np.zeros(2 * entries + 1, np.int32), keys, counts)

    def _make_room(self) -> None:
        """Grow the memo or, at its limit, empty it."""
        old = self._memo
        entries, digits = old.counts.shape
        most = MEMO_BYTES // (old.keys[0].nbytes + old.counts[0].nbytes)
        memo = self._memo = self._new_memo(min(4 * entries, most), digits)
        if entries < most:
            memo.used[0], memo.keys[:entries], memo.counts[:entries] = entries, old.keys, old.counts
            kernel.index(memo)

    def _array(self, bits: int) -> Array:
        return np.frombuffer(bytearray(bits.to_bytes(8 * self._words, "little")), "<i8")

    def _row(self, table: Array, start: int) -> int:
        return _integer(table[start : start + self._words])


def call_every_entry() -> None:
    """Make Numba compile, or load from its cache, each function of the kernel that Python calls."""
    covers = CompiledCovers(Problem.of(4, [0, 1]))
    covers.fixed_by((3, 0), Stop())
    covers._make_room()


load_kernel = Loader(call_every_entry).load
"""Call this first, or else the first count may compile, which no stop can interrupt."""


def _integer(words: Array) -> int:
    return int.from_bytes(words.tobytes(), "little")


@lru_cache(maxsize=64)
def _orders(g: int) -> list[Array]:
    return [np.array(each, np.int64) for each in orders(g)]


def _plain_tables(problem: Problem) -> Tables:
    n = problem.n
    clashes = sum((_rotations(n, at_gcd(n, d)) for d in problem.avoided), _rotations(n, 0))
    return _tile_tables(n, problem.A)._replace(clashes=clashes)


@lru_cache(maxsize=64)
def _tile_tables(n: int, A: tuple[int, ...]) -> Tables:
    """The tables of a tile, with no map, and with no clashes yet."""
    pulses, shift = np.arange(n), n - np.arange(n)
    start = shift % 64 * (n // 32 + 2) + shift // 64
    covered, options = (_rotations(n, sum(1 << (sign * a % n) for a in A)) for sign in (1, -1))
    powers = sorted(factorisation(n) or [(2, 0)], key=lambda power: power[0] ** power[1])
    widths = np.array([p**k for p, k in powers])
    needed = int(widths[-1] - 1).bit_length()
    leaf_bits = 1 << (needed - 1).bit_length()  # a power of 2, so that no leaf spans two words
    begins = (n + 63) // 64 * 64 + (widths.cumsum() - widths) * leaf_bits
    same_leaves = np.tile(np.arange(widths[-1]), (len(powers), 1))
    return Tables(
        tile_size=len(A),
        start=start,
        covered=covered,
        options=options,
        clash_start=start,
        clashes=covered,
        image=pulses,
        leaf=np.array([leaves(n, p, k) for p, k in powers]),
        trees=np.column_stack([[p for p, _ in powers], widths, begins]),
        leaf_image=same_leaves,
        leaf_cycle=np.ones_like(same_leaves),
        leaf_bits=leaf_bits,
    )


@lru_cache(maxsize=256)
def _rotations(n: int, bits: int) -> Array:
    """A bit set, written twice, at each of 64 shifts, so that each rotation is a run of words."""
    twice = bits | (bits << n)
    octets = b"".join((twice >> k).to_bytes(8 * (n // 32 + 2), "little") for k in range(64))
    return np.frombuffer(bytearray(octets), "<i8")


def _symmetric(t: Tables, f: Map) -> tuple[Tables, int]:
    """The tables in which a move places an orbit, and the tiles whose orbit can be placed."""
    n = len(t.image)
    words, (image, leaf_image, leaf_cycle) = (n + 63) // 64, _action(n, f)
    clashes, usable = kernel.orbit_clashes(image, t.start, t.clashes, words)
    t = t._replace(image=image, leaf_image=leaf_image, leaf_cycle=leaf_cycle)
    return t._replace(clash_start=words * np.arange(n), clashes=clashes), pack(usable)


@lru_cache(maxsize=1024)
def _action(n: int, f: Map) -> tuple[Array, Array, Array]:
    """Where a map takes each tile and each leaf, and the length of each leaf's cycle."""
    t = _tile_tables(n, (0,))
    image, leaf_image = (f[0] * t.image + f[1]) % n, t.leaf_image.copy()
    np.put_along_axis(leaf_image, t.leaf, t.leaf[:, image], axis=1)
    leaf_cycle, power, away = t.leaf_cycle.copy(), leaf_image, leaf_image != t.leaf_image
    while away.any():
        leaf_cycle += away
        power = np.take_along_axis(leaf_image, power, axis=1)
        away &= power != t.leaf_image
    return image, leaf_image, leaf_cycle
