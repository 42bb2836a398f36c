"""Gurobi's licence: getting one without hanging, and saying why there is none.

`gurobipy.Env()` ignores signals for a minute or more when a token server is silent, so it runs in
another thread.
"""

import os
import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from time import monotonic

from ..errors import Fault, Stopped
from ..runtime.libraries import needing
from ..runtime.stop import Stop
from ..runtime.waiting import in_background, result_of

with needing("gurobipy"):
    import gurobipy as gp

FREE_LICENCE_SIZE = 2000
"""The variables, and the constraints, that the licence in the gurobipy package allows."""
NOTICE_SECONDS = 3.0
REFUSAL_SECONDS = 300.0
"""How long a refusal stands before the same licence is tried again."""

_refusals: dict[str | None, tuple[float, str]] = {}
"""By licence file, when a refusal lapses and what it said."""


class GurobiUnavailable(Fault):
    """Gurobi has no licence, or none for a model of this size."""


def open_environment(stop: Stop) -> gp.Env:
    """A new environment, which may hold a token until its `dispose` is called."""
    licence = os.environ.get("GRB_LICENSE_FILE")
    lapses, refusal = _refusals.get(licence, (0.0, ""))
    if refusal and monotonic() < lapses:
        raise GurobiUnavailable(refusal)
    starting = in_background(_start, licence)
    try:
        return _with_notice(starting, stop)
    except BaseException:
        starting.add_done_callback(_give_back)
        raise


def _start(licence: str | None) -> gp.Env:
    """No output, and one core, since it is parts that run in parallel."""
    try:
        with licence_errors():
            return gp.Env(params={"OutputFlag": 0, "Threads": 1})
    except GurobiUnavailable as error:
        _refusals[licence] = monotonic() + REFUSAL_SECONDS, str(error)
        raise


def _give_back(late: Future[gp.Env]) -> None:
    if late.exception() is None:
        late.result().dispose()


def _with_notice(starting: Future[gp.Env], stop: Stop) -> gp.Env:
    try:
        return result_of(starting, stop.within(NOTICE_SECONDS))
    except Stopped:
        stop.check()
    warnings.warn(
        'Waiting for Gurobi\'s licence server. `solver="cover"` needs no licence.',
        RuntimeWarning,
        stacklevel=1,
    )
    return result_of(starting, stop)


@contextmanager
def licence_errors() -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        said = str(error).strip().rstrip(".")
        if error.errno == gp.GRB.Error.SIZE_LIMIT_EXCEEDED:
            message = (
                "The model is too large for this Gurobi licence (the one that comes with gurobipy "
                f"allows {FREE_LICENCE_SIZE:,} variables and constraints). Use"
            )
        elif error.errno == gp.GRB.Error.NO_LICENSE and "expired" in said:
            message = (
                f"Gurobi could not run: {said}. If that is the licence that comes with gurobipy, "
                "upgrade gurobipy: pip install --upgrade gurobipy. Or use"
            )
        else:
            message = f"Gurobi could not run: {said}. Check its licence, or use"
        raise GurobiUnavailable(f'{message} `solver="cover"`, which needs no licence.') from None
