"""The solvers on the standard instances, alone and beside the baselines."""

from argparse import Namespace

from .measuring import Timing, figure, isolated, table
from .methods import INSTANCES, LISTABLE, Result, measure, run_solver


def cover(options: Namespace) -> None:
    """`cover` on the 35 listable instances, in one process."""
    _in_one_process("cover", options.instances or LISTABLE, options.cap)


def gurobi(options: Namespace) -> None:
    """`gurobi` on the instances of the paper's runtime table, and on 6 and 16."""
    _in_one_process("gurobi", options.instances or [*range(1, 15), 16], options.cap)


def _in_one_process(solver: str, ids: list[int], cap: float) -> None:
    results: list[Result] = []
    while len(results) < len(ids):
        timings, capped = isolated(run_solver, solver, ids[len(results) :], cap)
        results += [Result(timing, cap) for timing in [*timings, *[None] * capped]]
    rows = [
        (id_, INSTANCES[id_]["n"], f"{INSTANCES[id_]['affine_classes']:,}", result)
        for id_, result in zip(ids, results, strict=True)
    ]
    timings = [result.timing or Timing(cap, cap) for result in results]
    total = Timing(sum(each.cpu for each in timings), sum(each.wall for each in timings))
    over = "" if all(result.timing for result in results) else "over "
    table(["instance", "n", "affine classes", solver], [*rows, ("all", "", "", f"{over}{total}")])


def baselines(options: Namespace) -> None:
    """Both solvers and the three baselines, each instance in a new process."""

    def row(id_: int) -> list[object]:
        results = {method: measure(method, id_, options.cap) for method in options.methods}
        ratios = [_ratio(results[slow], results[fast]) for slow, fast in pairs]
        return [id_, *results.values(), *ratios]

    pairs = [p for p in [("sat", "cover"), ("csa", "gurobi")] if set(p) <= set(options.methods)]
    header = ["instance", *options.methods, *(" ÷ ".join(pair) for pair in pairs)]
    table(header, map(row, options.instances or [1, 2, 6, 24]))


def _ratio(slow: Result, fast: Result) -> str:
    if fast.timing is None:
        return "unknown"
    if slow.timing is None:
        return f"over {figure(slow.cap / fast.timing.cpu)}"
    return figure(slow.timing.cpu / fast.timing.cpu)
