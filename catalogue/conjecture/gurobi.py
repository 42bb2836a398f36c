"""The `gurobi` solver of `candidates`: the same integer program, on Gurobi."""

from collections.abc import Collection, Sequence
from concurrent.futures import Executor

from ..runtime.libraries import needing
from ..runtime.stop import Stop
from ..runtime.waiting import result_or_end
from ..search.licence import licence_errors
from .program import ProgramRow

with needing("gurobipy"):
    import gurobipy as gp

_MOST_WORK = 0.5
"""For one solve, in Gurobi's work units, each about a second."""


def solve(
    environment: gp.Env,
    thread: Executor,
    stop: Stop,
    window: Sequence[int],
    rows: Collection[ProgramRow],
) -> frozenset[int] | None:
    stop.check()
    with licence_errors(), gp.Model(env=environment) as model:
        b = {x: model.addVar(vtype=gp.GRB.BINARY) for x in window}
        for plus, minus, least, most in rows:
            signs = [1.0] * len(plus) + [-1.0] * len(minus)
            total = gp.LinExpr(signs, [b[x] for x in plus + minus])
            # `addRange` would add a variable, which counts against the licence.
            bounds = [("=", least)] if least == most else [(">", least), ("<", most)]
            for sense, bound in bounds:
                model.addLConstr(total, sense, bound)
        model.Params.WorkLimit = _MOST_WORK
        result_or_end(thread.submit(model.optimize), model.terminate, stop)
        return frozenset(x for x in window if b[x].X > 0.5) if model.SolCount else None
