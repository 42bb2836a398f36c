"""Both solvers against brute force, and against the benchmark's counts."""

import json
import random
from contextlib import closing
from itertools import combinations
from math import gcd

import numpy as np
import pytest
from oracles import images, naive_classes, naive_complements
from search_support import listed, rows_of, search
from support import data

from vuza.catalogue.errors import Fault
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.rhythm import Rhythm, affine
from vuza.catalogue.rhythm.affine import affine_class
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.runtime.workers import Workers
from vuza.catalogue.search import bit_matrix, classify, cover, master_problem, tree
from vuza.catalogue.search import frontier as tasks
from vuza.catalogue.search.csa import make_plan
from vuza.catalogue.search.frontier import Frontier
from vuza.catalogue.search.solvers import make_solver
from vuza.catalogue.search.tree import WHOLE, Plan
from vuza.db.connection import connect
from vuza.db.search import Settings, run_search

SOLVERS = ["cover", "gurobi"]
INSTANCES = {instance["id"]: instance for instance in data("benchmark")["instances"]}


def as_classes(rows):
    return {tuple(json.loads(onsets)): orbit for _, onsets, orbit in rows}


def plan_of(n, A):
    return make_plan(Problem.of(n, A), Stop())


def small_rhythms():
    """Every family up to n = 16, tiles or not, then samples of larger periods."""
    chance, found = random.Random(1), {}
    for n in [*range(1, 17), 18, 20, 24, 27, 28, 30, 32, 36]:
        for size in (size for size in range(1, n + 1) if n % size == 0):
            if n <= 16:
                choices = [(0, *rest) for rest in combinations(range(1, n), size - 1)]
            elif size ** (n // size) < 10**5:
                choices = [sum_of_progressions(chance, n, size) for _ in range(25)]
            else:
                choices = []
            for A in choices:
                if len(A) == size:
                    found.setdefault(Rhythm(n, A).family, (n, A))
    return list(found.values())


def sum_of_progressions(chance, n, size):
    A = {0}
    while size > 1:
        p = next(p for p in range(2, size + 1) if size % p == 0)
        step, size = chance.randrange(1, n), size // p
        A = {(a + k * step) % n for a in A for k in range(p)}
    return tuple(sorted(A))


@pytest.fixture(scope="module")
def small():
    return small_rhythms()


def test_the_small_cases_are_of_every_kind(small):
    kinds = {(Rhythm(n, A).aperiodic, gcd(n, *A) == 1, bool(naive_classes(n, A))) for n, A in small}
    assert {(False, True, True), (False, False, True), (True, True, False)} <= kinds
    assert any(not any(naive_complements(n, A)) for n, A in small)


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_small_case_equals_brute_force(small, solver):
    for n, A in small:
        rows = listed(plan_of(n, A), solver)
        assert as_classes(rows) == naive_classes(n, A), (n, A)
        assert all(label == Rhythm(n, json.loads(onsets)).label for label, onsets, _ in rows)
        assert solver == "gurobi" or len(rows) == len(set(rows))


@pytest.mark.parametrize("solver", SOLVERS)
def test_small_cases_are_stored_complete_even_when_the_answer_is_none(small, solver, tmp_path):
    with closing(connect(tmp_path / "vuza.db", "create")) as db:
        for n, A in (case for case in small if case[0] <= 12):
            result = run_search(db, Rhythm(n, A), Settings(solver=solver))
            expected = naive_classes(n, A)
            assert result.status == "complete"
            assert result.affine_classes == len(expected), (n, A)
            assert result.translation_classes == sum(expected.values()), (n, A)


@pytest.mark.parametrize(
    ("solver", "module", "name", "value"),
    [
        ("cover", cover, "MOST_SOLUTIONS", 3),
        ("cover", cover, "_MOST_NEW_COMPONENTS", 1),
        ("cover", cover, "_CACHE_BYTES", 2000),
        ("cover", cover, "_MOST_COMPONENTS", 1),
        ("cover", bit_matrix, "_MOST_MAPS", 32),
        ("cover", tree, "_MOST_MAPS", 12),
        ("gurobi", master_problem, "MOST_HITS", 1),
        ("gurobi", master_problem, "MOST_WORK", 0),
    ],
)
def test_the_answer_does_not_depend_on_tuning(small, monkeypatch, solver, module, name, value):
    monkeypatch.setattr(module, name, value)
    for n, A in [case for case in small if 0 < len(naive_classes(*case)) < 60][::3]:
        assert as_classes(listed(plan_of(n, A), solver)) == naive_classes(n, A), (n, A)


def test_nodes_below_the_last_cut_lose_nothing(small, monkeypatch):
    monkeypatch.setattr(cover, "MOST_SOLUTIONS", 4)
    monkeypatch.setattr(tree, "_CUT_DEPTH", 2)
    monkeypatch.setattr(tree, "_KEEP_EVERY", 2)
    for n, A in [case for case in small if 0 < len(naive_classes(*case)) < 60][::2]:
        assert as_classes(listed(plan_of(n, A), "cover")) == naive_classes(n, A), (n, A)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("prime", [2, 3, 5])
def test_any_prime_may_be_broken(solver, prime):
    A = (0, 5, 10, 15, 20, 25)
    assert as_classes(listed(Plan(Problem.of(30, A), prime), solver)) == naive_classes(30, A)


def test_solvers_may_alternate_on_split_parts(monkeypatch):
    monkeypatch.setattr(tasks, "TASK_SECONDS", 0)
    monkeypatch.setattr(cover, "MOST_SOLUTIONS", 8)
    monkeypatch.setattr(master_problem, "MOST_HITS", 3)
    plan, chance = plan_of(108, INSTANCES[2]["A"]), random.Random(2)
    solvers = [make_solver(plan, solver, Stop()) for solver in SOLVERS]
    waiting, rows, splits = [WHOLE], [], 0
    while waiting:
        part = waiting.pop(chance.randrange(len(waiting)))
        if part.divisible and chance.random() < 0.5:
            waiting += part.halves()
            splits += 1
            continue
        result = tasks.run_task(chance.choice(solvers), part, None, Stop())
        rows += rows_of(result.classes)
        waiting += [] if result.rest is None else [result.rest]
    classes = as_classes(rows)
    assert splits
    assert (len(classes), sum(classes.values())) == (30, 252)


def test_a_frontier_survives_a_snapshot_after_every_task(monkeypatch):
    monkeypatch.setattr(tasks, "TASK_SECONDS", 0)
    monkeypatch.setattr(cover, "MOST_SOLUTIONS", 8)
    plan = plan_of(108, INSTANCES[2]["A"])
    frontier, rows = Frontier(plan), []
    while frontier.parts:
        for part, result in frontier.work("cover", None, Workers(), Stop()):
            rows += rows_of(result.classes)
            frontier.advance(part, result, "cover")
        frontier = Frontier.restore(plan.problem, frontier.snapshot())
    assert sorted(rows) == sorted(listed(plan, "cover"))


@pytest.mark.parametrize(
    "change",
    [
        {"tree": -1},
        {"prime": 5},
        {"prime": "2"},
        {"open": 3},
        {"open": [[[0], 2]]},
        {"open": [[[-1], 0]]},
        {"open": [[[[0]], 0]]},
        {"open": [[[0], 0], [[0], 0]]},
        {"nodes": {"cover": 1}},
        {"nodes": {"cover": 0, "gurobi": None}},
    ],
    ids=json.dumps,
)
def test_a_malformed_snapshot_is_no_frontier(change):
    plan = plan_of(108, INSTANCES[2]["A"])
    state = json.loads(Frontier(plan).snapshot())
    assert Frontier.restore(plan.problem, json.dumps(state)).parts == [WHOLE]
    for text in (json.dumps(state | change), "[]", "{", "7", None):
        assert Frontier.restore(plan.problem, text) is None


@pytest.mark.parametrize("id_", [1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14])
def test_both_solvers_store_the_same_rows_in_both_directions(id_, tmp_path):
    instance = INSTANCES[id_]
    A = Rhythm(instance["n"], instance["A"])
    (result, rows), (by_gurobi, same) = (search(tmp_path / s, A, solver=s) for s in SOLVERS)
    assert result.status == by_gurobi.status == "complete"
    assert result.affine_classes == instance["affine_classes"]
    assert result.translation_classes == instance["translation_classes"]
    assert rows == same

    B = Rhythm(A.n, next(json.loads(row[1]) for row in rows if row[0] != A.label))
    (back, rows), (_, same) = (search(tmp_path / f"{s}-back", B, solver=s) for s in SOLVERS)
    assert back.status == "complete"
    assert A.label in {row[0] for row in rows}
    assert rows == same


@pytest.mark.parametrize("id_", [6, *range(15, 29), 30, 32, 34, 36])
def test_cover_lists_each_class_of_the_larger_instances_once(id_):
    instance = INSTANCES[id_]
    rows = listed(plan_of(instance["n"], instance["A"]), "cover")
    assert len(rows) == len(set(rows)) == instance["affine_classes"]
    assert sum(row[2] for row in rows) == instance["translation_classes"]


@pytest.mark.parametrize(
    "A", [Rhythm(900, INSTANCES[29]["A"]), Rhythm(3600, [0, 400, 800, 900, 1300, 1700])]
)
def test_a_search_too_large_to_list_streams_its_first_classes(tmp_path, A):
    result, rows = search(tmp_path / "vuza.db", A, max_classes=1000)
    assert (result.status, result.affine_classes) == ("incomplete", 1000)
    for label, onsets, _ in rows[::200]:
        B = Rhythm(A.n, json.loads(onsets))
        assert label == A.label or (B.label == label and B.aperiodic and B.tiles_with(A))


@pytest.mark.parametrize("most", [2**10, bit_matrix._MOST_MAPS])
def test_bulk_canonical_forms_equal_single_ones(monkeypatch, most):
    monkeypatch.setattr(bit_matrix, "_MOST_MAPS", most)
    n, A = 144, INSTANCES[6]["A"]
    plan, chance = plan_of(n, A), random.Random(3)
    moved = []
    for _, onsets, _ in listed(plan, "cover"):
        u, c = chance.choice([1, 5, 7, 71, 143]), chance.randrange(n)
        moved.append([(u * x + c) % n for x in json.loads(onsets)])
    found = classify.classes_of(plan.problem, np.array(moved), Stop())
    assert {(tuple(json.loads(row[1])), row[2], c.family) for c in found for row in c.rows} == {
        (one.onsets, one.translation_classes, Rhythm(n, B).family)
        for B in moved
        for one in [affine_class(n, B)]
    }


@pytest.mark.parametrize("copies", [1, 70])
@pytest.mark.parametrize(
    "wrong",
    [(0, 6, 12, 17, 23, 29, 36, 42, 48, 53, 59, 65), (0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 52)],
    ids=["periodic", "no tiling"],
)
def test_a_wrong_solution_is_never_passed_on(wrong, copies):
    right = (0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 53)
    solutions = np.array([right] * copies + [wrong] + [right] * copies)
    with pytest.raises(Fault, match="not an aperiodic complement"):
        classify.classes_of(Problem.of(72, INSTANCES[1]["A"]), solutions, Stop())


@pytest.mark.parametrize("chunk", [4, affine._CHUNK])
def test_canonical_forms_equal_brute_force(monkeypatch, chunk):
    monkeypatch.setattr(affine, "_CHUNK", chunk)
    chance = random.Random(4)
    for n in range(1, 50):
        for m in (m for m in range(1, n + 1) if n % m == 0):
            cycle = chance.sample(range(m), chance.randint(1, m))
            B = sorted(x + k for x in cycle for k in range(0, n, m))
            found, orbit = affine_class(n, B), images(n, B)
            assert found.onsets == min(orbit)
            assert found.onsets == tuple(sorted((found.u * x + found.c) % n for x in B))
            assert gcd(found.u, n) == 1
            translates = {tuple(sorted((x - b) % n for x in B)) for b in B}
            assert found.translation_classes * len(translates) == len(orbit)


def test_a_plan_from_another_version_is_refused():
    plan = Plan(Problem.of(9, [0, 3, 6]), 3, tree.VERSION + 1)
    with pytest.raises(Fault, match="another version"):
        tasks.run_task_in_worker(plan, "cover", WHOLE, None)
