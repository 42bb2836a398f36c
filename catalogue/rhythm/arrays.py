"""Subsets of Z_n as arrays and as bit sets, and products mod n.

A bit set is one Python integer, with bit x set for each member x.

>>> members(0b1011).tolist(), unpack(0b1011, 5).tolist(), pack(unpack(0b1011, 5)) == 0b1011
([0, 1, 3], [1, 1, 0, 1, 0], True)
"""

import numpy as np
from numpy.typing import ArrayLike


def members(bits: int) -> np.ndarray:
    """The positions of the ones in a bit set, in increasing order."""
    return unpack(bits, bits.bit_length()).view(bool).nonzero()[0]


def unpack(bits: int, n: int) -> np.ndarray:
    """A bit set as n zeros and ones."""
    octets = np.frombuffer(bits.to_bytes((n + 7) // 8, "little"), np.uint8)
    return np.unpackbits(octets, count=n, bitorder="little")


def pack(flags: np.ndarray) -> int:
    """The bit set of an array of zeros and ones."""
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def times(u: ArrayLike, x: ArrayLike, n: int) -> np.ndarray:
    """u·x mod n, element by element, as indices.

    In a browser NumPy's own integers have 32 bits, and u * x wraps round from n = 46,342 on.

    >>> times(np.array([99_999, 2], np.int32), np.int32(99_999), 100_000).tolist()
    [1, 99998]
    """
    product: np.ndarray = np.multiply(u, x, dtype=np.int64) % n
    return product.astype(np.intp, copy=False)
