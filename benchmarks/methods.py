"""One method on benchmark instances: timed without its imports, and its answer checked."""

import json
import tempfile
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from vuza.catalogue.rhythm import Rhythm
from vuza.db.connection import connect
from vuza.db.records.searches import Search
from vuza.db.search import Settings, run_search

from .baselines import BASELINES, Onsets
from .measuring import Report, Timing, cap_cpu, check, isolated, timed


def data(name: str) -> Any:
    """The right values in tests/data/NAME.json."""
    path = Path(__file__).parent.parent / "tests" / "data" / f"{name}.json"
    return json.loads(path.read_text("utf-8"))


INSTANCES = {each["id"]: each for each in data("benchmark")["instances"]}
LISTABLE = [id_ for id_, each in INSTANCES.items() if each["affine_classes"] < 10**6]
_LIBRARIES = {"gurobi": "gurobipy", "csa": "gurobipy", "sat": "pysat.solvers"}


@dataclass
class Result:
    """A timing, or None if the method reached its cap."""

    timing: Timing | None
    cap: float
    moments: Sequence[float] = ()
    """The CPU seconds at which a baseline found each class."""

    def __str__(self) -> str:
        return str(self.timing or f"cap of {self.cap:g} s")


def search(path: Path, A: Rhythm, **settings: Any) -> tuple[Search, Timing]:
    """A search on one core, timed from opening the catalogue to closing it."""
    with timed() as timing, closing(connect(path, "create")) as db:
        result = run_search(db, A, Settings(**settings))
    return result, timing


def check_counts(id_: int, affine: int, translation: int) -> None:
    expected = INSTANCES[id_]["affine_classes"], INSTANCES[id_]["translation_classes"]
    check(f"classes of instance {id_}", (affine, translation), expected)


def check_rhythms(id_: int, found: list[Onsets]) -> None:
    """That these are aperiodic complements, one from each class."""
    n = INSTANCES[id_]["n"]
    A, rhythms = Rhythm(n, INSTANCES[id_]["A"]), [Rhythm(n, B) for B in found]
    check("complements", all(B.aperiodic and B.tiles_with(A) for B in rhythms), True)
    check("different classes", len({B.label for B in rhythms}), len(found))
    check_counts(id_, len(found), sum(B.translation_classes for B in rhythms))


def run_solver(report: Report, solver: str, ids: list[int], cap: float) -> None:
    """Report a timing for each instance. Each gets a new catalogue."""
    import_module(_LIBRARIES.get(solver, "numpy"))
    for id_ in ids:
        A = Rhythm(INSTANCES[id_]["n"], INSTANCES[id_]["A"])
        with tempfile.TemporaryDirectory() as folder:
            cap_cpu(cap)
            result, timing = search(Path(folder, "vuza.db"), A, solver=solver)
        check(f"status of instance {id_}", result.status, "complete")
        check_counts(id_, result.affine_classes, result.translation_classes)
        report(timing)


def run_baseline(report: Report, name: str, id_: int, cap: float) -> None:
    """Report the moment of each class and the class, then a timing."""
    import_module(_LIBRARIES.get(name, "numpy"))
    began = time.process_time()
    cap_cpu(cap)
    with timed() as timing:
        instance = INSTANCES[id_]
        BASELINES[name](
            instance["n"], instance["A"], lambda B: report((time.process_time() - began, B))
        )
    cap_cpu(0)
    report(timing)


def measure(method: str, id_: int, cap: float) -> Result:
    """A solver or a baseline on one instance, in a new process."""
    if method not in BASELINES:
        reports, capped = isolated(run_solver, method, [id_], cap)
        return Result(None if capped else reports[0], cap)
    reports, capped = isolated(run_baseline, method, id_, cap)
    timing = None if capped else reports.pop()
    if timing:
        check_rhythms(id_, [B for _, B in reports])
    return Result(timing, cap, [moment for moment, _ in reports])
