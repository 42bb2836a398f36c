"""Every Vuza canon of a period that has few, with no catalogue.

The search lists each side of each block, and two rhythms tile when their profiles are disjoint
(Sands). What is listed must then add up to the totals of the atlas, which were counted.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import cache
from itertools import product

from ..census.atlas import Entry, atlas_entry, atlas_periods
from ..errors import InputError, bug
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.affine import translation_forms
from ..rhythm.canon import Canon
from ..runtime.stop import Stop
from ..search.csa import cutting_sequential_algorithm
from ..search.planning import make_plan
from ..search.solvers import make_solver

FEW_CANONS = 50_000
"""Up to translation. The 30,312 of period 144 take about 3 MB, and the next period has 367,632."""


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
    if not (has_few_canons(n) and (entry := atlas_entry(n))):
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
    forms = {A.canonical for problem in problems for A in _solutions(problem)}
    return sorted(forms, key=lambda A: A.onsets)


def _solutions(problem: Problem) -> Iterator[Rhythm]:
    stop = Stop()
    with closing(make_solver(make_plan(problem, stop), "cover", stop)) as solver:
        for found in cutting_sequential_algorithm(solver, stop):
            yield from (Rhythm(problem.n, onsets) for onsets in found.solutions.tolist())


@cache
def _translation_classes(A: Rhythm) -> list[Rhythm]:
    return [Rhythm(A.n, onsets) for onsets in translation_forms(A.n, A.onsets)]
