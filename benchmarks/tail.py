"""The paper's figure of the tail effect: the time to each next class, with and without parts."""

import time
from argparse import Namespace
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search import master_problem
from vuza.catalogue.search.csa import cutting_sequential_algorithm, make_plan
from vuza.catalogue.search.solvers import make_solver

from .measuring import Report, isolated, table, timed
from .methods import INSTANCES, Result, check_rhythms, measure

PAPERS_INSTANCES = [11, 13]


def _in_parts(report: Report, id_: int) -> None:
    """Report the moment at which Gurobi first presents each class, then a timing."""
    n, classify = INSTANCES[id_]["n"], master_problem.affine_class
    moments: dict[tuple[int, ...], float] = {}

    def noting(n: int, B: Sequence[int]) -> object:
        found = classify(n, B)
        moments.setdefault(found.onsets, time.process_time() - began)
        return found

    master_problem.affine_class = noting  # this process does nothing else
    began = time.process_time()
    with timed() as timing:
        A = Rhythm(n, INSTANCES[id_]["A"]).canonical
        solver = make_solver(make_plan(Problem.of(n, A.onsets), Stop()), "gurobi", Stop())
        for _ in cutting_sequential_algorithm(solver, Stop()):
            pass
    check_rhythms(id_, list(moments))
    report(Result(timing, 0, list(moments.values())))


def tail(options: Namespace) -> None:
    """The tail effect on the paper's two rhythms of Z_180. Draws the file named by --figure."""
    results = {
        id_: {
            "one model": measure("csa", id_, options.cap),
            "in parts": isolated(_in_parts, id_)[0][0],
        }
        for id_ in PAPERS_INSTANCES
    }
    rows = (
        (id_, name, f"{len(result.moments)} of {INSTANCES[id_]['affine_classes']}", result)
        for id_, both in results.items()
        for name, result in both.items()
    )
    table(["instance", "method", "classes found", "seconds"], rows)
    _draw(results, options.figure)


def _draw(results: dict[int, dict[str, Result]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 6.5), layout="constrained")
    grid = figure.subplots(2, len(results), sharex="col", sharey="row", height_ratios=[3, 2])
    for (each, so_far), (id_, both) in zip(grid.T, results.items(), strict=True):
        for (name, result), colour, marker in zip(
            both.items(), ["#d55e00", "#0072b2"], "xo", strict=True
        ):
            numbers = range(1, len(result.moments) + 1)
            waits = [later - earlier for earlier, later in pairwise([0, *result.moments])]
            ending = (
                f"complete in {result.timing.cpu:.1f} s"
                if result.timing
                else f"stopped at {result.cap:g} s"
            )
            each.plot(numbers, waits, marker, color=colour, markersize=3.5)
            so_far.plot(numbers, result.moments, color=colour, label=f"{name},\n{ending}")
        each.set(yscale="log", title=f"A = {{{', '.join(map(str, INSTANCES[id_]['A']))}}}")
        so_far.set(xlabel=f"affine class, of {INSTANCES[id_]['affine_classes']}")
        so_far.legend(loc="upper left", frameon=False)
    grid[0, 0].set_ylabel("CPU seconds to the next class")
    grid[1, 0].set_ylabel("CPU seconds so far")
    for axes in grid.flat:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle("The Cutting Sequential Algorithm on Gurobi, n = 180")
    figure.savefig(path, dpi=100)
