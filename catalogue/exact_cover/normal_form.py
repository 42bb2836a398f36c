"""A normal form of sets of tiles under the maps that keep every gcd(x − y, n).

Write Z_n as the product of its Z_{p^α}, and each of those as the leaves of a p-ary tree whose
levels are the residues mod p, p², …. Permuting the children of any node keeps all gcds, so by
Sands's theorem it takes tilings to tilings. This group is far larger than the affine one: it has
about 3·10¹⁶ elements at n = 900, against 216,000.

Each leaf is coloured by a hash of where its tiles lie in the other trees, and children are sorted
by colour. That is such a permutation whatever the colours are, so sets with equal forms are
equivalent. Equivalent sets may get different forms, which only costs time.
"""

from functools import lru_cache

import numpy as np

from ..rhythm.arithmetic import factorisation
from ..rhythm.arrays import unpack

_ROUNDS = 2


def normal_form(n: int, tiles: int, rigid: int = 1) -> bytes:
    """An image of the set, as a dictionary key. It leaves the trees of `rigid`'s primes alone.

    >>> normal_form(12, 0b1011) == normal_form(12, 0b1010010000) != normal_form(12, 0b111)
    True
    """
    grid, trees = unpack(tiles, n)[_grid(n)], factorisation(n)
    weights = grid.astype(np.uint64)
    loose = [axis for axis, (p, _) in enumerate(trees) if rigid % p]
    colours = [
        np.ones(length, np.uint64)
        if axis in loose
        else _scramble(np.arange(length, dtype=np.uint64))
        for axis, length in enumerate(grid.shape)
    ]
    keys: dict[int, list[np.ndarray]] = {}
    for axis in loose * min(_ROUNDS, len(loose)):
        seen = weights
        for other in range(grid.ndim - 1, axis, -1):
            seen = seen @ colours[other]
        for other in range(axis - 1, -1, -1):
            seen = colours[other] @ seen
        keys[axis] = _ancestry(seen + colours[axis], *trees[axis])
        colours[axis] = _scramble(sum(keys[axis][1:], keys[axis][0])) | np.uint64(1)
    for axis in loose:
        p, order = trees[axis][0], keys[axis][:1]
        for level, subtrees in enumerate(keys[axis][1:], 1):
            order += [np.arange(len(subtrees)) // p**level, subtrees]
        grid = grid.take(np.lexsort(order), axis)
    return np.packbits(grid).tobytes()


def _ancestry(colours: np.ndarray, p: int, exponent: int) -> list[np.ndarray]:
    """For each leaf its own colour, then that of each subtree that it lies in."""
    found = [colours]
    for level in range(1, exponent):
        colours = _scramble(colours).reshape(-1, p).sum(axis=1)
        found.append(colours.repeat(p**level))
    return found


def _scramble(values: np.ndarray) -> np.ndarray:
    """Mix the bits, so that a sum tells apart most sets of values."""
    mixed = (values + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    scrambled: np.ndarray = mixed ^ (mixed >> np.uint64(29))
    return scrambled


def leaves(n: int, p: int, exponent: int) -> np.ndarray:
    """For each pulse, its leaf in the tree of p: its last digits in base p, read backwards."""
    pulses, leaf = np.arange(n), np.zeros(n, np.int64)
    for k in range(exponent):
        leaf = leaf * p + pulses // p**k % p
    return leaf


@lru_cache(maxsize=64)
def _grid(n: int) -> np.ndarray:
    """The pulses, with an axis for each prime on which every subtree is a run of neighbours."""
    pulses = np.arange(n)
    coordinates = [leaves(n, p, exponent) for p, exponent in factorisation(n)]
    grid = np.zeros([p**exponent for p, exponent in factorisation(n)], np.intp)
    grid[tuple(coordinates)] = pulses
    return grid
