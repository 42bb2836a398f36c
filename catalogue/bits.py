"""Bit sets: a subset of Z_n as one Python integer, with bit x set for each member x.

>>> members(0b1011).tolist(), unpack(0b1011, 5).tolist(), pack(unpack(0b1011, 5)) == 0b1011
([0, 1, 3], [1, 1, 0, 1, 0], True)
"""

import numpy as np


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
