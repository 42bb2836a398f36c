"""Formulas as users get them: first compared with the atlas, which the other method computed."""

from concurrent.futures import Future
from dataclasses import replace
from numbers import Integral
from pathlib import Path

from ..errors import Fault, InputError
from ..rhythm.arithmetic import primes
from ..rhythm.family import T2_PROVED_BELOW
from ..runtime.stop import Progress, Stop
from ..runtime.workers import Workers, task_stop
from .atlas import census_entry, census_periods, recounts
from .formula import derivation
from .formula.record import Formula, Share, cofactors_of, ship, shipped_formula
from .references import formula_agrees

_REPORT = "One of them is wrong: please report this."


def formula(
    m: int, *, derive: bool = False, stop: Stop | None = None, progress: Progress | None = None
) -> Formula:
    """The numbers of Vuza rhythms and canons of period m·r, for each prime r not dividing m.

    A formula that does not ship is computed. It raises `Fault` if that disagrees with the shipped
    formula or with a period of the atlas.

    >>> formula(24).at(7)
    Value(r=7, n=168, rhythms=216, canons=5232)

    Args:
        m: The period without its prime r.
        derive: Compute it even if it ships.
        stop: If it comes before the answer, `Stopped` is raised.
        progress: Called with a phase, the work done, and the work in all or None.
    """
    if isinstance(m, bool) or not isinstance(m, Integral) or not 1 <= m < T2_PROVED_BELOW:
        raise InputError(
            f"M must be a whole number from 1 to {T2_PROVED_BELOW - 1}, where (T2) is proved. "
            "It is the period without its prime r: 24 for 120, 168, 264 and so on."
        )
    shipped = shipped_formula(m)
    found = shipped if shipped and not derive else derivation.derive(int(m), stop, progress)
    if shipped and found != shipped:
        raise Fault(f"The formula derived for {m}·r disagrees with the shipped one. {_REPORT}")
    return _compared(found)


def fresh_formula(m: int, workers: Workers, stop: Stop, progress: Progress) -> Formula:
    """Derive a formula, with its blocks shared out among the workers."""
    if not workers.slots():
        return derivation.derive(m, stop, progress)
    tasks = [workers.submit(_share_in_worker, m, S) for S in derivation.blocks_of(m)]
    shares: dict[Future[Share], Share] = {}
    while busy := [task for task in tasks if task not in shares]:
        shares.update(workers.finished(busy, stop))
        progress(f"Blocks of {m}·r", len(shares), len(tasks))
    return derivation.formula_of(m, map(shares.__getitem__, tasks))


def _share_in_worker(m: int, S: tuple[int, ...]) -> Share:
    with task_stop() as stop:
        return derivation.share_of(m, S, stop)


def ship_formula(found: Formula) -> Path:
    """Write the file of a formula, unless it disagrees with a census of the atlas."""
    return ship(_compared(found))


def _compared(found: Formula) -> Formula:
    """Compare each census of a period m·r in the atlas, block by block.

    Note those periods, and the ones in which the formula has been recounted.
    """
    m = found.m
    periods = [n for n in census_periods() if n % m == 0 and primes(n // m) == (n // m,)]
    periods = [n for n in periods if m % (n // m)]
    for entry in filter(None, map(census_entry, periods)):
        if not formula_agrees(found, entry):
            raise Fault(f"The formula for {m}·r disagrees with the census of {entry.n}. {_REPORT}")
    recounted = (n for n, affine in recounts().items() if affine and cofactors_of(n)[:1] == [m])
    return replace(found, agrees_at=tuple(sorted({*periods, *recounted})))
