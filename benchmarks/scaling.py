"""Large searches: the cost of a class, the rate of storing, and resuming near the end."""

import tempfile
from argparse import Namespace
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np
from sqlite_utils import Database

from vuza.catalogue.checking.counts import count
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.affine import Classes
from vuza.catalogue.rhythm.arithmetic import totient
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search.classify import classes_of
from vuza.catalogue.search.csa import cutting_sequential_algorithm, make_plan
from vuza.catalogue.search.solvers import make_solver
from vuza.db.connection import close_writer, connect, transaction
from vuza.db.records.families import stored_families
from vuza.db.records.rhythms import add_classes
from vuza.db.schema import migrate

from .measuring import Report, Timing, check, figure, isolated, peak_megabytes, table, timed
from .methods import INSTANCES, search

SMALL = Rhythm(216, [0, 24, 48, 54, 78, 102])
LARGE = Rhythm(252, [0, 28, 56, 63, 91, 119])
UNLISTABLE = Rhythm(900, INSTANCES[29]["A"])
HARD = Rhythm(
    900, [a + b + c for a in range(0, 180, 36) for b in range(0, 300, 100) for c in (0, 225)]
)
LEFT_TO_RESUME = 1000
BATCH = 50_000
"""About what a search finds between two commits."""


@dataclass
class Cost:
    timing: Timing
    megabytes: float


def _search(report: Report, path: Path, A: Rhythm, most: int, stored: int) -> None:
    result, timing = search(path, A, max_classes=most)
    check("classes stored", result.affine_classes, stored)
    check("complete", result.status == "complete", stored == result.expected_affine_classes)
    report(Cost(timing, peak_megabytes()))


def _cost(path: Path, A: Rhythm, most: int, stored: int) -> Cost:
    """Add `most` classes in a new process, after which the catalogue must hold `stored`."""
    (cost,), _ = isolated(_search, path, A, most, stored)
    assert isinstance(cost, Cost)
    return cost


def scaling(options: Namespace) -> None:
    """229,653 classes against 7.6 million, stopped 1,000 short and resumed. Needs 3 GB of disk."""

    def row(A: Rhythm) -> list[object]:
        classes = count(A).affine_classes
        with tempfile.TemporaryDirectory() as folder:
            path, first = Path(folder, "vuza.db"), classes - LEFT_TO_RESUME
            most = _cost(path, A, first, first)
            rest = _cost(path, A, LEFT_TO_RESUME, classes)
            disk = path.stat().st_size / classes
        each = Timing(most.timing.cpu / first * 1e6, most.timing.wall / first * 1e6)
        return [
            A.n,
            f"{classes:,}",
            most.timing,
            each,
            *map(figure, [most.megabytes, disk]),
            rest.timing,
        ]

    header = ["n", "classes", "seconds", "µs a class", "memory, MB", "bytes a class", "resuming"]
    table(header, map(row, [SMALL, LARGE]))


def periods(options: Namespace) -> None:
    """The first 1,000 classes of {0, 4, 8, 9, 13, 17}·n/36, against their size × φ(n)."""
    costs = {}
    for n in (1800, 3600, 9000):
        A = Rhythm(n, [x * n // 36 for x in (0, 4, 8, 9, 13, 17)])
        with tempfile.TemporaryDirectory() as folder:
            costs[n] = n // A.size * totient(n), _cost(Path(folder, "vuza.db"), A, 1000, 1000)
    rows = []
    for n, (maps, cost) in costs.items():
        ratios = cost.timing.cpu / costs[1800][1].timing.cpu, maps / costs[1800][0]
        rows.append([f"{n:,}", cost.timing, figure(cost.megabytes), *map(figure, ratios)])
    table(["n", "seconds", "memory, MB", "ratio of times", "ratio of size × φ(n)"], rows)


def storing(options: Namespace) -> None:
    """A search of 229,653 classes, and its storing alone, against bare inserts of its rows."""
    classes = count(SMALL).affine_classes
    with tempfile.TemporaryDirectory() as folder:
        searched = Path(folder, "searched.db")
        searching = _cost(searched, SMALL, classes, classes).timing
        stored, inserted = (
            _store(searched, Path(folder, "a.db")),
            _insert(searched, Path(folder, "b.db")),
        )
    ratio = Timing(stored.cpu / inserted.cpu, stored.wall / inserted.wall)
    header = ["searching and storing", "storing", "inserting", "storing against inserting"]
    table(header, [[searching, stored, inserted, ratio]])


def migrating(options: Namespace) -> None:
    """A million rhythms from format 2 to the present one."""
    with tempfile.TemporaryDirectory() as folder:
        new, old = Path(folder, "new.db"), Path(folder, "old.db")
        _cost(new, LARGE, 10**6, 10**6)
        with closing(Database(old)) as db:
            migrate(db, 2)
            db.attach("new", new)
            with db.atomic():
                for each in db.tables:
                    if each.name != "_sqlite_migrations":
                        columns = ", ".join(each.columns_dict)
                        db.execute(f"insert into {each.name} select {columns} from new.{each.name}")
            db.enable_wal()
        with timed() as timing:
            close_writer(connect(old, "write"))
        with closing(connect(old, "read")) as db:
            check("indexes", db["rhythms"].count_where("subgroup_index > 0"), 10**6 + 1)
    table(["seconds"], [[timing]])


def _store(source: Path, target: Path) -> Timing:
    """As a search does it: in a transaction for each batch of classes."""
    with closing(connect(source, "read")) as db:
        families = {each.id: each.family for each in stored_families(db, SMALL.n)}
        sql = "select family_id, label, onsets, translation_classes from rhythms"
        batches = []
        for rows in iter(partial(db.execute(sql).fetchmany, BATCH), []):
            groups = groupby(rows, itemgetter(0))
            batches.append([Classes(families[k], [row[1:] for row in some]) for k, some in groups])
    with timed() as timing, closing(connect(target, "create")) as db:
        for batch in batches:
            with transaction(db):
                add_classes(db, batch, None)
    return timing


def _insert(source: Path, target: Path) -> Timing:
    """Rows that are ready in memory, in their order, with one statement a table, in one commit."""
    with closing(connect(source, "read")) as db:
        names = ["families", "searches", "runs", "rhythms"]
        tables = {name: db.execute(f"select * from {name}").fetchall() for name in names}
    with timed() as timing, closing(connect(target, "create")) as db, transaction(db):
        for name, rows in tables.items():
            marks = ", ".join("?" * len(rows[0]))
            db.conn.executemany(f"insert into {name} values ({marks})", rows)
    return timing


def hard(options: Namespace) -> None:
    """The first classes of instance 29, and a rhythm of Z_900 that lies in no subgroup."""
    with tempfile.TemporaryDirectory() as folder:
        cost = _cost(Path(folder, "vuza.db"), UNLISTABLE, 1000, 1000)
    with timed() as counting:
        counted = count(HARD)
    with timed() as listing:
        orbits = _orbits(HARD)
    listed = len(orbits), sum(orbits.values())
    check("listing against count", listed, (counted.affine_classes, counted.translation_classes))
    answer = "{:,} affine and {:,} translation classes".format(*listed)
    table(
        ["work", "result", "seconds"],
        [
            ["instance 29", f"1,000 classes stored, in {cost.megabytes:.0f} MB", cost.timing],
            ["no subgroup: count", answer, counting],
            ["no subgroup: list, with no help from the count", "the same", listing],
        ],
    )


def _orbits(A: Rhythm) -> dict[str, int]:
    """The translation classes in each affine class, from a walk of the whole tree."""
    problem, stop = Problem.of(A.n, A.onsets), Stop()
    solver = make_solver(make_plan(problem, stop), "cover", stop)
    solutions = [found.solutions for found in cutting_sequential_algorithm(solver, stop)]
    every = classes_of(problem, np.concatenate(solutions), stop)
    return {label: orbit for classes in every for label, _, orbit in classes.rows}
