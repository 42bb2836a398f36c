"""A normal form of sets of tiles under the maps that keep every gcd(x − y, n).

Write Z_n as the product of its Z_{p^α}, and each of those as the leaves of a p-ary tree whose
levels are the residues mod p, p², …. Permuting the children of any node keeps all gcds, so by
Sands's theorem it takes tilings to tilings. This group is far larger than the affine one: it has
about 3·10¹⁶ elements at n = 900, against 216,000.

Sorting children by how many tiles lie below them gives an image of the set, so equal shapes have
equal counts. Equivalent sets need not get equal shapes, which costs time and never correctness.
"""

from functools import lru_cache

import numpy as np

from .arithmetic import factorisation
from .problem import unpack


def shape(n: int, tiles: int) -> bytes:
    """An image of the set, as a dictionary key.

    >>> shape(12, 0b11) == shape(12, 1 << 4 | 1 << 9) != shape(12, 0b101)
    True
    """
    grid = unpack(tiles, n)[_grid(n)]
    for axis, (p, exponent) in enumerate(factorisation(n)):
        weights = grid.sum(tuple(other for other in range(grid.ndim) if other != axis), np.uint64)
        keys = [weights]
        for level in range(1, exponent):
            weights = _scramble(weights).reshape(-1, p).sum(axis=1)
            keys += [np.arange(p**exponent) // p**level, weights.repeat(p**level)]
        grid = grid.take(np.lexsort(keys), axis)
    return np.packbits(grid).tobytes()


def _scramble(values: np.ndarray) -> np.ndarray:
    """Mix the bits, so that a sum tells apart most sets of values."""
    mixed = (values + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    scrambled: np.ndarray = mixed ^ mixed >> np.uint64(29)
    return scrambled


@lru_cache(maxsize=64)
def _grid(n: int) -> np.ndarray:
    """The pulses, with an axis for each prime on which every subtree is a run of neighbours."""
    pulses = np.arange(n)
    coordinates = [
        sum(pulses // p**k % p * p ** (exponent - 1 - k) for k in range(exponent))
        for p, exponent in factorisation(n)
    ]
    grid = np.zeros([p**exponent for p, exponent in factorisation(n)], np.intp)
    grid[tuple(coordinates)] = pulses
    return grid
