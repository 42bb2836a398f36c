"""Does a finite set tile Z? Theorems decide most sets, and a search in some Z_n the others."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ..errors import InputError, Stopped
from ..limits import MAX_PERIOD
from ..rhythm import Rhythm, check_list, whole_number
from ..runtime.stop import Stop
from ..search.solvers import SolverName, check_solver
from .cyclotomic import IntegerVerdict, by_theorems, possible_periods
from .tiling import STOPPED, check


def check_integers(
    onsets: Iterable[int], *, solver: SolverName = "cover", stop: Stop | None = None
) -> IntegerVerdict:
    """Decide whether translates of a finite set tile Z, and with what least period.

    >>> check_integers([0, 1, 4, 5]).n, check_integers([0, 1, 3]).tiles
    (8, False)

    Args:
        onsets: Distinct integers, which may be negative.
        solver: "cover" or "gurobi", for a set that no theorem decides.
        stop: If it comes before the answer, `tiles` is None.
    """
    points = [whole_number(x, "onset") for x in check_list(onsets, "onsets")]
    if not points or len(set(points)) < len(points):
        raise InputError("Give one onset or more, and each once.")
    solver, stop = check_solver(solver), stop or Stop()
    known = by_theorems(points, stop)
    if known.tiles is not None:
        return known
    with suppress(Stopped):
        for n in possible_periods(points, known.S, stop):
            if n > MAX_PERIOD:
                raise InputError(
                    f"The set fails (T2), and only a search in Z_{n} can say whether it tiles. "
                    f"Periods end at {MAX_PERIOD:,}."
                )
            if len({x % n for x in points}) == len(points):
                verdict = check(Rhythm(n, points), solver=solver, stop=stop)
                if verdict.tiles is None:
                    break
                if verdict.tiles:
                    return replace(known, tiles=True, reason=verdict.tiles_reason, n=n)
        else:
            reason = "it fails (T2), and tiles none of the periods that its polynomial allows"
            return replace(known, tiles=False, reason=reason)
    return replace(known, reason=STOPPED)
