"""What the tests of the solvers and the workers share."""

import sqlite3
import time
from contextlib import closing

import numpy as np

from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search.classify import classes_of
from vuza.catalogue.search.csa import cutting_sequential_algorithm
from vuza.catalogue.search.solvers import make_solver
from vuza.db.connection import connect
from vuza.db.search import Settings, run_search

ENDLESS = ["run", 900, "0,18,100,118,200,218", "--all", "--jobs", 2]


def listed(plan, name, cuts=()):
    """The rows that the algorithm gives, with no catalogue, theorem or count to help it."""
    with closing(make_solver(plan, name, Stop(), cuts)) as solver:
        solutions = [found.solutions for found in cutting_sequential_algorithm(solver, Stop())]
    return rows_of(classes_of(plan.problem, np.concatenate(solutions), Stop()))


def rows_of(found):
    return [row for classes in found for row in classes.rows]


def search(path, A, **settings):
    """The search, and the rows of its catalogue."""
    with closing(connect(path, "create")) as db:
        result = run_search(db, A, Settings(**settings))
        sql = "select label, onsets, translation_classes from rhythms order by label"
        return result, db.execute(sql).fetchall()


def endless(self, problem):
    """In the place of a count of `Tally`, one that never ends."""
    while True:
        yield (None for _ in ())


def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def stored(path):
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as db:
            return db.execute("select count(*) from rhythms").fetchone()[0]
    except sqlite3.OperationalError:
        return 0
