"""A search that is too large to list ends soon, and with examples."""

from contextlib import closing
from itertools import count

import pytest
from search_support import endless, search
from support import instance

from vuza.catalogue import Rhythm, Stop
from vuza.catalogue.counting.sampling import Sampler
from vuza.catalogue.counting.tally import Tally
from vuza.db import Catalogue
from vuza.db import search as loop
from vuza.db.connection import connect
from vuza.db.records.searches import update_search

LARGE = Rhythm(360, [0, 40, 80, 90, 130, 170])


@pytest.fixture(scope="module", autouse=True)
def patient():
    """On a busy machine, a class could otherwise be listed before the count is done."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(loop, "HEAD_START_SECONDS", 60)
        yield


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    result, rows = search(tmp_path_factory.mktemp("examples") / "vuza.db", LARGE)
    assert (result.status, result.affine_classes, len(rows)) == ("counted", 100, 101)
    return {row for row in rows if row[0].startswith("360.60.")}


def test_they_are_the_same_in_every_catalogue(tmp_path, examples):
    ours, theirs = (Rhythm(240, [0, 120, *more]) for more in ([1, 2, 121, 122], [1, 5, 121, 125]))
    stored = [search(tmp_path / f"{A.label}.db", A)[1] for A in (ours, theirs)]
    assert ours.family == theirs.family and len(set(stored[0]) & set(stored[1])) == 100
    search(tmp_path / "begun.db", LARGE, max_classes=7)
    result, rows = search(tmp_path / "begun.db", LARGE)
    assert examples < set(rows) and result.affine_classes == 107


def test_a_stop_among_them_is_resumed(tmp_path, examples, monkeypatch):
    stop, draws, draw = Stop(), count(), Sampler.draw

    def stopping_at_the_tenth(*given):
        if next(draws) == 10:
            stop.request()
        return draw(*given)

    monkeypatch.setattr(Sampler, "draw", stopping_at_the_tenth)
    stopped, _ = search(tmp_path / "vuza.db", LARGE, stop=stop)
    assert (stopped.status, stopped.affine_classes) == ("incomplete", 10)
    result, rows = search(tmp_path / "vuza.db", LARGE)
    assert (result.status, result.affine_classes) == ("counted", 100) and examples < set(rows)


def test_a_search_that_was_counted_without_them_gains_them(tmp_path, examples):
    search(tmp_path / "vuza.db", LARGE, max_classes=0)
    with closing(connect(tmp_path / "vuza.db", "write")) as db:
        update_search(db, 1, status="counted")
    assert examples < set(search(tmp_path / "vuza.db", LARGE)[1])


@pytest.mark.parametrize("solver", ["cover", "gurobi"])
def test_the_listing_goes_on_from_them(tmp_path, solver):
    A = instance(11).rhythm
    counted, _ = search(tmp_path / "vuza.db", A, listing_limit=110)
    assert (counted.status, counted.affine_classes) == ("counted", 100)
    result, rows = search(tmp_path / "vuza.db", A, list_all=True, solver=solver)
    assert (result.status, result.new_classes) == ("complete", 36)
    assert rows == search(tmp_path / "whole.db", A)[1]


def test_a_slow_affine_count_is_left_out_and_holds_up_no_later_job(tmp_path, monkeypatch, examples):
    monkeypatch.setattr(Tally, "affine_classes", endless)
    monkeypatch.setattr(loop, "AFFINE_SECONDS", 0.1)
    result, rows = search(tmp_path / "a.db", LARGE)
    assert (result.status, result.expected_affine_classes) == ("counted", None)
    assert examples < set(rows)
    with Catalogue(tmp_path / "b.db") as catalogue:
        assert catalogue.merge(tmp_path / "a.db").ok and catalogue.verify().ok
        (merged,) = catalogue.status()
    assert (merged.status, merged.affine_classes) == ("counted", 100)
    assert merged.expected_translation_classes == result.expected_translation_classes


def test_with_no_count_at_all_it_ends_too_and_claims_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(Tally, "translation_classes", endless)
    monkeypatch.setattr(loop, "HEAD_START_SECONDS", 0)
    monkeypatch.setattr(loop._Loop, "count_until", lambda *_: None)
    result, _ = search(tmp_path / "vuza.db", LARGE)
    assert (result.status, result.outcome) == ("incomplete", "listing limit")
    assert (result.affine_classes, result.expected_translation_classes) == (100, None)
