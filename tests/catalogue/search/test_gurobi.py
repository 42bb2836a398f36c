"""What is special to Gurobi: its proofs and its callback."""

import json
from contextlib import closing

import pytest
from search_support import listed

from vuza.catalogue.counting.tally import Tally
from vuza.catalogue.errors import Fault
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search import master_problem
from vuza.catalogue.search.csa import make_plan
from vuza.catalogue.search.master_problem import MasterProblem
from vuza.db.connection import connect
from vuza.db.search import Settings, run_search

A = Rhythm(108, [0, 12, 24, 27, 39, 51])


@pytest.fixture
def db(tmp_path):
    with closing(connect(tmp_path / "vuza.db", "create")) as db:
        yield db


def status(db):
    return db.execute("select status from searches").fetchone()[0]


def without_a_count(monkeypatch):
    def endless(*arguments):
        def step():
            yield from ()

        while True:
            yield step()

    monkeypatch.setattr(Tally, "translation_classes", endless)
    for wait in ("HEAD_START_SECONDS", "WEIGHING_SECONDS"):
        monkeypatch.setattr(f"vuza.db.search.{wait}", 0.01)


def test_it_finishes_on_infeasibility_alone(db, monkeypatch):
    without_a_count(monkeypatch)
    result = run_search(db, A, Settings(solver="gurobi"))
    assert result.status == "complete"
    assert (result.affine_classes, result.translation_classes) == (30, 252)
    assert "infeasible" in result.evidence
    assert "count" not in result.evidence


@pytest.mark.parametrize("failing_call", [1, 7, 30])
def test_a_failure_in_the_callback_never_ends_as_complete(db, monkeypatch, failing_call):
    calls = []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == failing_call:
            raise MemoryError
        return working(*arguments)

    working = master_problem.affine_class
    with monkeypatch.context() as patch:
        without_a_count(patch)
        patch.setattr(master_problem, "affine_class", failing)
        with pytest.raises(MemoryError):
            run_search(db, A, Settings(solver="gurobi"))
    assert status(db) == "incomplete"
    result = run_search(db, A, Settings())
    assert (result.status, result.solver, result.affine_classes) == ("complete", "gurobi", 30)


def test_a_solution_that_is_not_cut_is_no_proof():
    master = MasterProblem(Problem.of(72, [0, 8, 16, 18, 26, 34]), None, Stop())
    master.restrict(1, 2**72 - 2)
    with pytest.raises(Fault, match="no proof"):
        master.enumerate(lambda B: [])


def test_giving_up_is_no_proof():
    master = MasterProblem(Problem.of(A.n, A.onsets), None, Stop())
    master.restrict(1, 2**A.n - 2)
    assert not master.enumerate(lambda B: None)
    master.restrict(1, 2**A.n - 2)
    assert not master.enumerate(lambda B: [B], most_work=0.001)


def test_stored_classes_come_back_as_cuts():
    plan = make_plan(Problem.of(A.n, A.onsets), Stop())

    def labels(cuts):
        return {label for label, _, _ in listed(plan, "gurobi", cuts)}

    everything = sorted(labels(()))
    assert len(everything) == 30
    assert labels(set(everything[:20])) == set(everything[20:])


def test_the_inequality_of_the_paper_would_lose_classes(db):
    run_search(db, A, Settings(solver="gurobi"))
    rows = db.execute("select onsets from rhythms where size = 18").fetchall()
    classes = [B for (row,) in rows for B in Rhythm(108, json.loads(row)).images()]
    lost = [
        B
        for B in classes
        if all(sum((x - b) % 108 < 54 for x in B.onsets) > 18 // 2 - 1 for b in B.onsets)
    ]
    assert (len(lost), len(classes)) == (10, 252)
