"""The pages as functions, with no host."""

import json
import re
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
from site_support import facts, words
from support import ROOT

from vuza.catalogue.checking import tiling
from vuza.db.connection import empty_catalogue
from vuza.db.site.kept import Kept
from vuza.db.site.links import Links
from vuza.db.site.request import Request
from vuza.db.site.routes import respond

WITH_NO_HOST = """
import sys
sys.modules.update(datasette=None, pebble=None, uvicorn=None)
from vuza.db.connection import empty_catalogue
from vuza.db.site.request import Request
from vuza.db.site.routes import respond

for path, args in [
    ("/", {}),
    ("/about", {}),
    ("/runs", {}),
    ("/period/120", {}),
    ("/search", {"n": "108", "size": "6"}),
    ("/find", {"n": "72", "q": "0,8,16,18,26,34"}),
    ("/play.mid", {}),
    ("/random", {"n": "72"}),
    ("/rhythm/72.6", {}),
    ("/nowhere", {}),
]:
    print(respond(Request(path, args, empty_catalogue())).status)
"""


def page(path, kept=None, **args):
    with closing(empty_catalogue()) as db:
        response = respond(Request(path, args, db, Links("/canons/"), kept=kept or Kept()))
    return SimpleNamespace(**response._asdict(), text=response.body.decode())


def test_every_kind_of_page_answers_without_datasette_or_pebble():
    done = subprocess.run([sys.executable, "-c", WITH_NO_HOST], capture_output=True, text=True)
    assert done.stdout.split() == [*["200"] * 7, "302", "404", "404"], done.stderr


def test_the_about_page_has_the_manual_s_terms():
    manual = (ROOT / "docs" / "terms.md").read_text("utf-8").partition("\n## ")[2]
    about = page("/about").text
    assert "ℤ<sub>12</sub>" in about and "x<sup>4</sup>" in about and "<em>(T2)</em>" in about
    shown = re.sub(r"\W", "", words(about).replace("ℤ", "Z"))
    assert re.sub(r"[\W_]", "", manual) in shown


def test_addresses_lie_under_the_base():
    assert page("/find", n="72").headers["location"] == "/canons/period/72"


@pytest.mark.parametrize("A", ["0,8,16,18,26,34", "0,1,2,3", "0,1,3", "0,24,48"])
def test_a_look_up_says_what_check_says(quick, A):
    record = json.loads(page("/find.json", n="72", q=A).text)
    assert record == {**quick.json("check", 72, A), "size": A.count(",") + 1}


def test_a_look_up_reports_a_counterexample(monkeypatch):
    assert "counterexample" not in facts(page("/find", n="72", q="0,1,2,3"))
    monkeypatch.setattr(tiling, "is_counterexample", lambda A: True)
    assert "COUNTEREXAMPLE" in facts(page("/find", n="72", q="0,1,2,3"))["counterexample"]
    assert json.loads(page("/find.json", n="72", q="0,1,2,3").text)["counterexample"]


@pytest.mark.parametrize(
    ("path", "args", "remedy"),
    [
        ("/find", {"n": "9", "q": "1 3 5"}, "the prefix “onsets:”"),
        ("/play", {"n": "9", "a": "1 3 5"}, "the prefix “intervals:”"),
        ("/search", {"n": "72", "min_gap": "5", "max_gap": "2"}, "“Shortest gap” 5 is more"),
        ("/play", {"a": "0,8,16"}, "There is no period. Give the period first"),
        ("/play", {"melody": "G9", "transpose": "5"}, "Give a smaller “Transpositions”"),
        ("/play", {"n": "6000", "a": "0", "b": "I6000"}, "to a file with vuza export."),
        ("/search.json", {"n": "72", "min_gap": "5", "max_gap": "2"}, "min_gap 5 is more"),
    ],
)
def test_an_error_names_what_the_reader_can_change(path, args, remedy):
    refusal = page(path, **args)
    assert refusal.status == 400 and remedy in words(refusal.text) and "`" not in refusal.text


@pytest.mark.parametrize(("prefix", "onsets"), [("onsets", [1, 3, 5]), ("intervals", [0, 1, 4])])
def test_the_prefixes_that_an_error_offers_are_read(prefix, onsets):
    assert json.loads(page("/find.json", n="9", q=f"{prefix}: 1 3 5").text)["onsets"] == onsets


def test_a_look_up_says_why_a_rhythm_does_not_tile():
    assert "It does not tile: it fails (T1)" in words(page("/find", n="72", q="0,1,3").text)


def test_a_file_is_of_the_answer_that_its_address_names_or_is_refused(monkeypatch):
    def stopped_search(**args):
        with monkeypatch.context() as hurried:
            hurried.setattr("vuza.db.site.request.WORK_SECONDS", 0)
            return re.search(r"found=(\w+)", page("/search", kept, **args).text)[1]

    kept, asked = Kept(), {"n": "108", "near": "x..x"}
    key = stopped_search(**asked)
    assert json.loads(page("/search.json", kept, **asked, found=key).text)["stopped"]
    assert page("/search.json", kept, n="72", found=key).status == 410  # another question
    monkeypatch.setattr("vuza.db.site.kept.MOST_ANSWERS", 1)
    whole = page("/search", kept, **asked).text
    assert page("/search.json", kept, **asked, found=key).status == 410

    key = re.search(r"found=(\w+)", whole)[1]
    for host in kept, Kept():  # a search that has ended gives the same again
        assert page("/search", host, **asked, found=key).text == whole
        assert (
            page("/search.json", host, **asked, found=key).text
            == page("/search.json", **asked).text
        )


def test_the_pages_give_expressions_indexes_and_totals_of_full_rank():
    found = facts(page("/find", n="72", q="0,8,16,18,26,34"))
    assert "8I_3 ⊕ 18I_2" in found["expression"] and found["subgroup_index"] == "2"
    assert "expression" not in facts(page("/find", n="12", q="0,1,5"))
    assert "2,853,000 canons" in facts(page("/period/900"))["full_rank"]
    assert "No canon has full rank" in facts(page("/period/72"))["full_rank"]


def test_a_picture_that_there_is_not_is_refused():
    assert page("/play.svg", picture="other").status == page("/play.mid", picture="torus").status
    assert page("/play.svg", picture="other").status == 400
