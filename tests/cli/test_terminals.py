"""Narrow terminals, and those that lack mathematical signs."""

import re
import shutil

import pytest
from support import instance

from vuza.cli.main import app
from vuza.db import Catalogue


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("terminals") / "vuza.db"
    with Catalogue(path) as catalogue:
        catalogue.census(72)
        catalogue.run(instance(29).rhythm)
    return path


@pytest.mark.parametrize("columns", [40, 60, 80, 120])
@pytest.mark.parametrize("words", ["status", "show 72.6 --limit 0"])
def test_output_fits_and_loses_nothing(quick, template, monkeypatch, words, columns):
    shutil.copy(template, quick.db)
    monkeypatch.setenv("COLUMNS", "10000")
    wide = quick(*words.split()).stdout
    monkeypatch.setenv("COLUMNS", str(columns))
    narrow = quick(*words.split()).stdout
    assert all(len(line) <= columns or "72.6." in line for line in narrow.splitlines())
    assert columns < 60 or max(map(len, narrow.splitlines())) <= columns
    assert set(wide.replace(":", "").split()) <= set(narrow.replace(":", "").split())


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_sign_that_the_encoding_lacks_is_escaped(vuza, encoding):
    vuza.env["PYTHONIOENCODING"] = encoding
    assert "8I_3 \\u2295 18I_2" in vuza("construct", 72, encoding=encoding).stdout


@pytest.mark.parametrize("words", [(3600, "0,18,100,118,200,218"), (3600, "6I600")])
def test_a_long_list_is_cut_short_and_json_has_it_whole(quick, words):
    text, record = quick("check", *words).stdout, quick.json("check", *words)
    assert max(line.count(",") for line in text.splitlines()) < 40
    assert 600 in (len(record["onsets"]), len(record["complement"]))
    shown = re.search(r"\{[^{]*and 594 more in --json\}", text)[0]
    assert quick("check", 3600, shown, status=2).stderr.startswith("Error: ")


def test_help_has_each_summary_whole(quick, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    jobs = quick("--help").stdout.partition("Search and browse:\n")[2]
    summaries = [line for line in jobs.splitlines() if line.startswith(" ")]
    assert [line.split()[0] for line in summaries[:3]] == ["run", "resume", "serve"]
    assert len(summaries) == len(app.registered_commands)
    assert all(line.endswith(".") and not line.endswith("...") for line in summaries)
