"""A search that is stopped anywhere and resumed equals one that was never stopped."""

import itertools
import json
import random
import signal
import sqlite3
import time
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache

import pytest
from search_support import endless
from support import OFTEN, StopAfter, instance

from vuza.catalogue import Fault, Rhythm, Stop
from vuza.catalogue.counting.tally import Tally
from vuza.catalogue.runtime.workers import Workers
from vuza.db import search as loop
from vuza.db.connection import connect
from vuza.db.records.rhythms import stream_rhythms
from vuza.db.records.room import DiskWarning
from vuza.db.records.searches import load_search, update_search
from vuza.db.search import Settings, run_search

SOLVERS = ("cover", "gurobi")


@pytest.fixture
def db(tmp_path):
    with closing(connect(tmp_path / "vuza.db", "create")) as db:
        yield db


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    @cache
    def rows(id_):
        known = instance(id_)
        with closing(connect(tmp_path_factory.mktemp("whole") / "vuza.db", "create")) as db:
            search = run_search(db, known.rhythm, Settings())
            assert search.affine_classes == known.affine_classes
            assert search.translation_classes == known.translation_classes
            return list(stream_rhythms(db))

    return rows


@pytest.fixture
def no_count(monkeypatch):
    """The count never arrives, so nothing but the parts can vouch for the result."""
    monkeypatch.setattr(Tally, "translation_classes", endless)
    monkeypatch.setattr(loop, "HEAD_START_SECONDS", 0)
    monkeypatch.setattr(loop, "WEIGHING_SECONDS", 0)


@pytest.mark.parametrize(
    ("solvers", "step"),
    [(SOLVERS[:1], 1), (SOLVERS[1:], 8), (SOLVERS, 7), (SOLVERS, 29), (SOLVERS[::-1], 15)],
)
def test_max_classes_is_exact_across_solvers(db, uninterrupted, solvers, step):
    A, stored = instance(2).rhythm, 0
    for solver in itertools.cycle(solvers):
        search = run_search(db, A, Settings(solver, max_classes=step))
        assert (search.cuts_reloaded, search.new_classes) == (stored, min(step, 30 - stored))
        stored = search.affine_classes
        assert search.status == ("complete" if stored == 30 else "incomplete")
        if stored == 30:
            break
    assert list(stream_rhythms(db)) == uninterrupted(2)


@pytest.mark.parametrize("seed", range(6))
def test_stops_anywhere_with_a_commit_at_every_chance(db, uninterrupted, monkeypatch, seed):
    monkeypatch.setattr(loop, "COMMIT_SECONDS", 0)
    monkeypatch.setattr("vuza.catalogue.search.frontier.TASK_SECONDS", 0)
    monkeypatch.setattr("vuza.catalogue.runtime.stop.TICK_SECONDS", 0)
    rng, A, checks, stops = random.Random(seed), instance(2).rhythm, 2.0, 0
    while not stops or load_search(db, 1).status != "complete":
        stop = StopAfter(rng.randrange(int(checks)), rude=rng.random() < 0.5)
        most = rng.choice([None, 3, 11])
        with suppress(KeyboardInterrupt):
            run_search(db, A, Settings(rng.choice(SOLVERS), most, stop=stop))
        checks, stops = checks * 1.4, stops + 1
    assert stops > 3
    assert list(stream_rhythms(db)) == uninterrupted(2)


def test_gurobi_finishes_on_infeasibility_alone(db, uninterrupted, request):
    expected = uninterrupted(2)
    request.getfixturevalue("no_count")
    A = instance(2).rhythm
    search = run_search(db, A, Settings("gurobi", max_classes=9))
    assert (search.status, search.expected_translation_classes) == ("incomplete", None)
    search = run_search(db, A, Settings())
    assert search.status == "complete"
    assert "infeasible" in search.evidence
    assert "count" not in search.evidence
    assert list(stream_rhythms(db)) == expected


def test_cover_claims_nothing_without_the_count(db, no_count):
    stop = Stop()

    def stop_once_all_are_stored(phase, done, total):
        if done == 30:
            stop.request()

    search = run_search(
        db, instance(2).rhythm, Settings(stop=stop, progress=stop_once_all_are_stored)
    )
    assert (search.status, search.affine_classes) == ("incomplete", 30)


def test_workers_keep_max_classes_exact(db, uninterrupted):
    A = instance(6).rhythm
    with Workers(2) as workers:
        settings = Settings(max_classes=97, workers=workers)
        added = [run_search(db, A, settings).new_classes for _ in range(7)]
    assert added == [97] * 6 + [9]
    assert load_search(db, 1).status == "complete"
    assert list(stream_rhythms(db)) == uninterrupted(6)


@pytest.mark.parametrize("solver", SOLVERS)
def test_another_rhythm_of_the_family_resumes_the_search(db, solver):
    known = instance(2)
    run_search(db, known.rhythm, Settings())
    complements = [stored.rhythm for stored in stream_rhythms(db, size=18)]
    B, other = next(p for p in itertools.combinations(complements, 2) if p[0].R == p[1].R)
    db.execute("delete from rhythms where size = 6")
    assert run_search(db, B, Settings(solver, max_classes=0)).status == "incomplete"
    search = run_search(db, other, Settings())
    assert (search.status, search.solver, search.label) == ("complete", solver, other.label)
    assert db["searches"].count == 2
    assert known.rhythm.label in {stored.label for stored in stream_rhythms(db, tiling=B.family)}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("n", "onsets", "classes"),
    [(10, [0, 1, 3], 0), (12, [0, 1, 3], 0), (12, [0, 1, 5], 0), (6, [0, 3], 1), (1, [0], 1)],
)
def test_edge_cases_are_stored_as_complete(db, solver, n, onsets, classes):
    search = run_search(db, Rhythm(n, onsets), Settings(solver))
    assert (search.status, search.translation_classes) == ("complete", classes)
    assert load_search(db, 1).evidence


def test_the_listing_limit_yields_to_list_all(db, uninterrupted):
    A, settings = instance(2).rhythm, Settings(listing_limit=29)
    search = run_search(db, A, settings)
    assert (search.status, search.expected_affine_classes) == ("counted", 30)
    assert run_search(db, A, replace(settings, list_all=True, stop=Stop(0))).status == "incomplete"
    assert run_search(db, A, settings).status == "complete"
    assert list(stream_rhythms(db)) == uninterrupted(2)


def test_listing_all_of_a_huge_search_warns_once_before_it_starts(db):
    stop, A = Stop(), Rhythm(360, [0, 40, 80, 90, 130, 170])

    def stop_after_some(phase, done, total):
        if done:
            stop.request()

    with pytest.warns(DiskWarning, match="would take about") as said:
        run_search(db, A, Settings(list_all=True, stop=stop, progress=stop_after_some))
    assert len(said) == 1


def test_deleted_rows_are_found_again(db, uninterrupted):
    A = instance(2).rhythm
    run_search(db, A, Settings())
    db.execute("delete from rhythms where size = 18 and id % 3 = 0")
    assert load_search(db, 1).status == "incomplete"
    assert run_search(db, A, Settings()).new_classes == 10
    assert list(stream_rhythms(db)) == uninterrupted(2)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_count_that_disagrees_is_a_fault(db, uninterrupted, solver):
    A = instance(2).rhythm
    run_search(db, A, Settings(max_classes=1))
    update_search(db, 1, expected_translation_classes=253)
    with pytest.raises(Fault, match="disagrees"):
        run_search(db, A, Settings(solver))
    assert load_search(db, 1).status == "incomplete"
    assert run_search(db, A, Settings()).status == "complete"


def stored_classes(path):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as db,
    ):
        return db.execute("select count(*) - 1 from rhythms").fetchone()[0]
    return 0


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("signum", [signal.SIGINT, signal.SIGTERM], ids=lambda each: each.name)
def test_a_signal_keeps_everything(vuza, quick, solver, signum):
    words = ("run", *instance(29).words, "--all", "--solver", solver, "--jobs", 1, "--json")
    with vuza.start(*words, constants=OFTEN) as process:
        try:
            while stored_classes(vuza.db) < 1:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.05)
            process.send_signal(signum)
            out, err = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 128 + signum, err
    assert "Traceback" not in err
    assert "vuza resume" in err or "same command" in err
    (record,) = quick.json("status")
    assert (record["status"], record["outcome"]) == ("incomplete", "interrupted")
    assert record["affine_classes"] == record["new_classes"] == stored_classes(vuza.db)
    if out:  # a machine too busy to reach a safe point in time is broken off without a report
        assert json.loads(out)["affine_classes"] == record["affine_classes"]


def test_a_time_limit_stops_a_long_run(vuza):
    record = vuza.json("run", *instance(29).words, "--all", "--time-limit", 0.7, status=3)
    assert (record["status"], record["outcome"]) == ("incomplete", "time limit")
    assert record["affine_classes"] == stored_classes(vuza.db)
