"""Canons that are shown unasked: an even one for any voices, and all those of a period with few.

A multiple uA tiles with whatever A tiles with (Tijdeman). So the even example is the most even
multiple of a few known motifs. `find(prefer="even")` may do better, and takes far longer.

For a whole period the search lists each side of each block, and two rhythms tile when their
profiles are disjoint (Sands). What is listed must add up to the atlas's totals, which were counted.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product

from ..census.atlas import Entry, atlas_entry, atlas_periods
from ..census.tables import Table
from ..errors import InputError, bug
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.affine import translation_forms
from ..rhythm.canon import Canon, found_canon
from ..rhythm.constructions import build, parameter_choices
from ..runtime.stop import Stop
from ..search.csa import whole_search

_MOST_MOTIFS = 24
_MOST_WORK = 2_000_000
"""Of n times the size, over the motifs whose multiples are compared: some 20 ms."""
FEW_CANONS = 50_000
"""Up to translation. The 30,312 of period 144 take about 3 MB, and the next period has 367,632."""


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


def has_few_canons(n: int) -> bool:
    return (entry := atlas_entry(n)) is not None and entry.canons <= FEW_CANONS


def periods_with_few_canons() -> list[int]:
    """The periods of the atlas's list that can be had whole.

    >>> periods_with_few_canons()
    [72, 108, 120, 144, 168, 200]
    """
    return list(filter(has_few_canons, atlas_periods()))


def all_canons(n: int) -> list[Canon]:
    """Each canon once, up to the translation of each side. A is the smaller side.

    >>> len(all_canons(72))
    18
    """
    canons = [
        Canon(A, B)
        for sides in _blocks(n)
        for a, b in product(*sides)
        if set(a.profile).isdisjoint(b.profile)
        for A, B in product(_translation_classes(a), _translation_classes(b))
    ]
    if len(canons) != _entry(n).canons:
        raise bug(f"The canons listed for Z_{n} do not add up to its total.")
    return sorted(canons, key=lambda canon: (canon.A.size, canon.A.onsets, canon.B.onsets))


@cache
def labelled_rhythms(n: int) -> dict[str, Rhythm]:
    """The canonical form of each affine class of Vuza rhythms, by its label."""
    rhythms = {A.label: A for sides in _blocks(n) for side in sides for A in side}
    if len(rhythms) != _entry(n).affine_rhythms:
        raise bug(f"The rhythms listed for Z_{n} do not add up to its total.")
    return rhythms


def _entry(n: int) -> Entry:
    entry = atlas_entry(n)
    if not (entry and has_few_canons(n)):
        raise InputError(
            f"Only a period of the atlas with at most {FEW_CANONS:,} Vuza canons comes whole, and "
            f"{n} is not one. `vuza census {n}` lists its rhythms into a catalogue."
        )
    return entry


@cache
def _blocks(n: int) -> list[list[list[Rhythm]]]:
    """For each block and side, a canonical form for each affine class."""
    return [[_classes(table.problems(side)) for side in (0, 1)] for table in _entry(n).tables]


def _classes(problems: Iterable[Problem]) -> list[Rhythm]:
    forms = {
        Rhythm(problem.n, onsets).canonical
        for problem in problems
        for found in whole_search(problem, "cover", Stop())
        for onsets in found.solutions.tolist()
    }
    return sorted(forms, key=lambda A: A.onsets)


@cache
def _translation_classes(A: Rhythm) -> list[Rhythm]:
    return [Rhythm(A.n, onsets) for onsets in translation_forms(A.n, A.onsets)]
