"""An even canon for each number of voices, found with no search.

A multiple uA tiles with whatever A tiles with (Tijdeman). So the example is the most even multiple
of a few known motifs. `find(prefer="even")` may do better, and takes far longer.
"""

from collections.abc import Iterator, Sequence

from ..census.tables import Table
from ..rhythm import Rhythm
from ..rhythm.canon import Canon, found_canon
from ..rhythm.constructions import build, parameter_choices

_MOST_MOTIFS = 24
_MOST_WORK = 2_000_000
"""Of n times the size, over the motifs whose multiples are compared: some 20 ms."""


def even_example(n: int, voices: int, tables: Sequence[Table] = ()) -> Canon:
    """From the examples of some tables, or else from the standard construction.

    `voices` must be one of `vuza_sizes(n)`.

    >>> even_example(72, 12).A.gaps
    (8, 10, 8, 14, 18, 14)
    """
    known = list(_of_tables(voices, tables)) or [_constructed(n, voices)]
    known.sort(key=_unevenness)
    affordable = known[: min(_MOST_MOTIFS, 1 + _MOST_WORK // (n * (n // voices)))]
    multiples = ((A.most_even(), B) for A, B in affordable)
    return found_canon(*min(multiples, key=_unevenness))


def _of_tables(voices: int, tables: Sequence[Table]) -> Iterator[tuple[Rhythm, Rhythm]]:
    for table in tables:
        for row in table.profiles:
            for A, B in (row.A, row.B), (row.B, row.A):
                if len(B) == voices:
                    yield Rhythm(table.block.n, A), Rhythm(table.block.n, B)


def _constructed(n: int, voices: int) -> tuple[Rhythm, Rhythm]:
    canon = build(next(each for each in parameter_choices(n) if each.size in (voices, n // voices)))
    return (canon.A, canon.B) if canon.B.size == voices else (canon.B, canon.A)


def _unevenness(sides: tuple[Rhythm, Rhythm]) -> list[int]:
    return sorted(sides[0].gaps, reverse=True)
