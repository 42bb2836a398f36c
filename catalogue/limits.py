"""The stated limits. Input past one of them is refused before any work is done."""

from numbers import Integral

from .errors import InputError

MAX_PERIOD = 100_000
MAX_CENSUS_PERIOD = 50_000
"""The census's counter takes n²/8 bytes for one stack, and as much for the table of one map."""
MAX_CANDIDATE_SIZE = 2_000
"""Onsets of a candidate against (T2). Its integer program has twice as many variables."""
MAX_TEXT = 2_000_000
"""Characters in one rhythm: room for every pulse of the largest period, as a polynomial."""
MAX_FILE = 64 * 2**20
"""Bytes in a file of rhythms."""
LISTING_LIMIT = 1_000_000
"""Affine classes that a search lists without being asked for all of them."""
EXAMPLES = 100
"""Affine classes that a search stores if it has more than that."""
PUBLISHED_RHYTHMS, PUBLISHED_ONSETS = 500, 12_000
"""The stored rhythms that are published by default, and their onsets together: about 15 MB."""
MAX_PUBLISHED_RHYTHMS = 20_000
CASE_LIMIT_SECONDS = 300.0
"""The time for one count of a census, after which its case is left unknown."""


def check_period(n: int) -> int:
    if isinstance(n, bool) or not isinstance(n, Integral):
        raise InputError(f"The period must be a whole number, such as 72, not {n!r:.40}.")
    if not 1 <= n <= MAX_PERIOD:
        shown = f"{n:,}" if abs(n) < 10**24 else "given"
        raise InputError(f"The period {shown} is out of range. Use one from 1 to {MAX_PERIOD:,}.")
    return int(n)
