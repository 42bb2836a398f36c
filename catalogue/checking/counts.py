"""How many complements a rhythm has. Theorems answer where they can, and `counting` the rest."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf

from ..counting.tally import Count, Tally
from ..errors import Stopped
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm, check_rhythm
from ..rhythm.family import cannot_tile, no_aperiodic_complement
from ..runtime.recursion import Job
from ..runtime.stop import Stop
from ..search.tree import forced_period


def count(A: Rhythm, *, stop: Stop | None = None) -> Count:
    """Count the aperiodic complements of `A` exactly. Raises `Stopped` if `stop` comes first.

    >>> count(Rhythm(900, [0, 18, 100, 118, 200, 218]))
    Count(translation_classes=67783088736, affine_classes=847342320)
    """
    return Count(**dict(_counts(check_rhythm(A), stop or Stop())))


def count_in_time(A: Rhythm, stop: Stop, affine_seconds: float = inf) -> dict[str, int | None]:
    """The fields of `Count`, with None for those that the stop or their own limit cut off."""
    known: dict[str, int | None] = dict.fromkeys(Count.__dataclass_fields__)
    with suppress(Stopped):
        for name, value in _counts(A, stop, affine_seconds):
            known[name] = value
    return known


def _counts(A: Rhythm, stop: Stop, affine_seconds: float = inf) -> Iterator[tuple[str, int]]:
    """Each field of `Count` with its value, the quickest first."""
    if cannot_tile(A.family):
        yield from vars(Count(0, 0, 0)).items()
        return
    problem, tally, classes = Problem.of(A.n, A.onsets), Tally(stop), 0
    if not (no_aperiodic_complement(A.family) or forced_period(problem, stop)):
        classes = Job(tally.translation_classes(problem)).finish(stop)
    yield "translation_classes", classes
    if not classes:
        yield "affine_classes", 0
    yield "complements", classes * A.n + Job(tally.periodic(problem)).finish(stop)
    if classes:
        affine = Job(tally.affine_classes(problem))
        yield "affine_classes", affine.finish(stop.within(affine_seconds))
