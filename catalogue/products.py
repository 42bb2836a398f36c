"""Products mod n in arrays."""

import numpy as np
from numpy.typing import ArrayLike


def times(u: ArrayLike, x: ArrayLike, n: int) -> np.ndarray:
    """u·x mod n, element by element, as indices.

    In a browser NumPy's own integers have 32 bits, and u * x wraps round from n = 46,342 on.

    >>> times(np.array([99_999, 2], np.int32), np.int32(99_999), 100_000).tolist()
    [1, 99998]
    """
    product: np.ndarray = np.multiply(u, x, dtype=np.int64) % n
    return product.astype(np.intp, copy=False)
