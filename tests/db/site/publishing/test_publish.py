"""`vuza publish`, and its folder as a reader without JavaScript finds it."""

import csv
import html
import json
import os
import posixpath
import re
import shutil
import signal
import subprocess
import sys
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit

import publishing_support
import pytest
from publishing_support import SAMPLE, SMALL_ATLAS, catalogue, pages_only, published
from search_support import until
from site_support import MANY_PARTNERS, PERIODIC, SHORT, facts, search, sql, words

from vuza.catalogue import Stop, Stopped, atlas, vuza_periods
from vuza.catalogue.census.formula.record import shipped_cofactors
from vuza.catalogue.census.tables import FIGURES
from vuza.db import publish
from vuza.db.site.publishing import fetching


def files(site):
    return {p.relative_to(site).as_posix(): p for p in site.rglob("*") if p.is_file()}


def page(site, path):
    return SimpleNamespace(text=(site / path / "index.html").read_text("utf-8"))


@pytest.mark.parametrize("build", [published, pages_only])
def test_no_link_is_broken_or_leaves_the_folder(build):
    written = files(build())
    texts = {name: path.read_text("utf-8") for name, path in written.items() if ".html" in name}
    anchors = {name: set(re.findall(r' id="([^"]+)"', text)) for name, text in texts.items()}
    broken, reached = [], {"index.html", "404.html"}
    for name, text in texts.items():
        for attribute, link in set(re.findall(r' (href|src|action)="([^"]*)"', text)):
            url = urlsplit(html.unescape(link))
            if url.netloc in ("arxiv.org", "doi.org") and attribute == "href":
                continue
            path = url.path + "index.html" * url.path.endswith("/") or posixpath.basename(name)
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(path)))
            reached.add(target)
            is_there = not url.netloc and target in written
            if not is_there or (url.fragment and url.fragment not in anchors[target]):
                broken.append((name, link))
    assert broken == []
    assert {name for name in texts if name.startswith(("about", "period", "family"))} <= reached


@pytest.mark.parametrize("build", [published, pages_only])
def test_the_record_counts_what_was_written_and_all_is_light(build):
    written = files(site := build())
    record = json.loads((site.parents[1] / "record.json").read_text())
    pages = [path.stat().st_size for name, path in written.items() if name.endswith(".html")]
    assert record["pages"] == len(pages) and record["files"] == len(written)
    assert record["bytes"] == sum(path.stat().st_size for path in written.values()) < 10**8
    static = sum(path.stat().st_size for path in site.glob("-/static-*/*s"))  # .js and .css
    assert max(pages) + static < 500_000
    assert any("runtime" in name for name in written) == (build is published)


def test_every_period_has_its_totals_and_an_example_for_each_number_of_voices():
    site = published()
    home = page(site, "").text
    for entry in atlas():
        shown = page(site, f"period/{entry.n}")
        assert f'href="./period/{entry.n}/"' in home
        assert facts(shown).items() >= {k: f"{entry.figures[k]:,}" for k in FIGURES}.items()
        sizes = sorted({k for table in entry.tables for k in table.block.sizes})
        assert list(map(int, re.findall(r"<b>(\d+) voices of", shown.text))) == sizes
    assert [entry.n for entry in atlas()] == vuza_periods(1799)


def test_every_formula_has_a_page():
    for m in shipped_cofactors():
        assert "formula_canons" in facts(page(published(), f"about/formulas/{m}"))


def test_a_catalogue_adds_its_rhythms_and_their_data():
    site, labels = (
        published(),
        {label for (label,) in sql(catalogue(), "select label from rhythms")},
    )
    with (site / "catalogue/rhythms.csv").open() as file:
        assert {row["label"] for row in csv.DictReader(file)} == labels
    assert set(sql(site / "catalogue/vuza.db", "select label from rhythms")) == {*zip(labels)}
    for label in labels:
        assert json.loads((site / f"rhythm/{label}.json").read_text())["label"] == label
    listed = "".join(path.read_text("utf-8") for path in site.glob("family/**/index.html"))
    assert set(re.findall(r'href="[./]*rhythm/([^/"]+)/"', listed)) == labels
    assert facts(page(site, f"rhythm/{MANY_PARTNERS.label}"))["R"] == "{3, 6, 8, 12, 24, 48, 72}"
    assert "SQL does not work on this copy" in words(page(site, "about/data").text)


@pytest.fixture
def small_atlas(monkeypatch):
    for name, value in SMALL_ATLAS.items():
        monkeypatch.setattr(name, value)


def test_a_site_with_a_part_of_its_catalogue_says_so(quick, small_atlas):
    said = quick("publish", "site", "--pages-only", "--db", catalogue(), "--limit", 12, "--json")
    (left_out,) = sql(catalogue(), "select count(*) - 12 from rhythms")[0]
    assert json.loads(said.stdout).items() >= {"rhythms": 12, "rhythms_left_out": left_out}.items()
    assert f"left out: {left_out}. Raise --limit" in said.stderr
    period = page(quick.folder / "site", "period/144")
    assert f"{left_out} stored rhythms did not fit" in facts(period)["left_out"]
    assert "badge complete" not in period.text.partition('id="families"')[2]


def test_a_catalogue_is_published_only_when_it_is_named(quick, small_atlas, monkeypatch):
    search(quick.db, SHORT)
    monkeypatch.setenv("VUZA_DB", "vuza.db")
    said = quick("publish", "site", "--pages-only").stderr
    assert "the atlas alone. To publish vuza.db too, name it with --db" in said
    assert not {"catalogue", "runs", "runs.json"} & set(os.listdir(quick.folder / "site"))
    said = quick("publish", "site", "--pages-only", "--db", "vuza.db").stderr
    assert "from vuza.db 3 rhythms, 0 censuses and 1 run, with the date and time" in said


def test_a_published_catalogue_is_lost_only_by_force(quick, small_atlas):
    def again(*options, status=0):
        return quick("publish", "site", "--pages-only", *options, status=status).stderr

    search(quick.db, SHORT)
    search(other := quick.folder / "other.db", PERIODIC)
    again("--db", quick.db)
    before = (file := quick.folder / "site/catalogue/vuza.db").read_bytes()
    assert "its catalogue, site/catalogue/vuza.db. Name its source with --db" in again(status=2)
    assert "would lose 3 rhythms" in again("--db", other, status=2)
    assert "would lose 2 rhythms" in again("--db", file, "--limit", 1, status=2)
    assert file.read_bytes() == before
    quick("merge", file, "--db", other)
    again("--db", other, "--limit", 1)  # the others are still in that file
    (quick.folder / "site/index.html").write_text("mine")
    assert "edits to index.html" in again("--db", other, status=2)
    for said in again(status=2), again("--force"):
        assert "edits to index.html" in said and "its catalogue" in said
    assert not file.exists()


def test_a_result_that_is_taken_less_far_is_a_loss_too(quick, small_atlas):
    search(quick.db, SHORT)
    quick("publish", "site", "--pages-only", "--db", quick.db)
    sql(quick.db, "update searches set status = 'incomplete'")
    said = quick("publish", "site", "--pages-only", "--db", quick.db, status=2).stderr
    assert "would lose 1 search that" in said
    for content in b"", b"no catalogue":
        (quick.folder / "site/catalogue/vuza.db").write_bytes(content)
        said = quick("publish", "site", "--pages-only", "--db", quick.db, status=2).stderr
        assert "edits to catalogue/vuza.db" in said


def test_a_damaged_label_is_reported_and_names_no_file(quick, small_atlas):
    search(quick.db, SHORT)
    sql(quick.db, "update rhythms set label = '72.6./../../../../out' where label = ?", SHORT.label)
    said = quick("publish", "site", "--pages-only", "--db", quick.db, status=1)
    assert "vuza verify" in said.stderr
    assert list(files(quick.folder)) == ["vuza.db"]


def test_a_citation_has_the_address_that_was_given():
    shown = html.unescape(page(pages_only(), f"rhythm/{SHORT.label}").text)
    assert "url = {https://example.org/vuza/find/?n=72&q=0,2,10,18,56,64}" in shown


def test_a_folder_keeps_its_address(quick, small_atlas):
    def cites(*words):
        quick("publish", "site", "--pages-only", *words)
        return "example.org/mine/" in (quick.folder / "site/period/72/index.html").read_text(
            "utf-8"
        )

    assert cites("--url", "https://example.org/mine") and cites() and not cites("--url", "")


def test_the_same_input_gives_the_same_bytes(vuza):
    published()  # for the runtime
    vuza("publish", "first", "--db", catalogue(), "--limit", 60, constants=SAMPLE)
    shutil.copy(catalogue(), vuza.db)
    env = vuza.env | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "PATH": ""}
    command = [sys.executable, publishing_support.__file__, "publish", "again", "--limit", "60"]
    command += ["--runtime", fetching.cache_folder(), "--db", "vuza.db"]
    subprocess.run(command, cwd=vuza.folder, env=env, check=True, capture_output=True)
    first, again = files(vuza.folder / "first"), files(vuza.folder / "again")
    assert again.keys() == first.keys()
    assert [name for name in first if first[name].read_bytes() != again[name].read_bytes()] == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--pages-only", "--runtime", "x"], "Give that or --runtime"),
        (["--runtime", "nowhere"], f"lacks {len(fetching.PINNED)} of the runtime's"),
        (["--limit", "20001"], "--limit must be from 1 to 20,000"),
        (["--limit", "5"], "--limit is for the rhythms of a catalogue"),
        (["--url", "example.org"], "Give --url in full"),
        (["--db", "missing.db"], "There is no catalogue"),
    ],
)
def test_bad_input_writes_nothing(quick, options, message):
    assert message in quick("publish", "new/site", *options, status=2).stderr
    assert os.listdir(quick.folder) == []


def test_a_folder_of_the_user_is_refused_before_anything_is_fetched(quick, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(quick.folder / "cache"))
    (quick.folder / "thesis").mkdir()
    (quick.folder / "thesis/index.html").write_text("mine")
    assert "did not write it" in quick("publish", "thesis", status=2).stderr
    assert list(files(quick.folder)) == ["thesis/index.html"]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (None, "needs npm"),
        (
            "echo 'npm error code ENOTFOUND'; exit 1",
            "could not be had (npm error code ENOTFOUND)",
        ),
        ("echo altered > pyodide-314.0.8.tgz", "not the pinned file"),
    ],
)
def test_a_runtime_that_cannot_be_had_names_the_remedies(quick, monkeypatch, script, message):
    monkeypatch.setenv("XDG_CACHE_HOME", str(quick.folder / "cache"))
    monkeypatch.setenv("PATH", str(quick.folder))
    if script:
        (quick.folder / "npm").write_text(f"#!/bin/sh\n{script}\n")
        (quick.folder / "npm").chmod(0o755)
    said = quick("publish", "site", status=1).stderr
    assert message in said and "--runtime" in said and "--pages-only" in said
    assert set(files(quick.folder)) <= {"npm"}


def test_an_altered_runtime_is_refused(quick):
    published()
    shutil.copytree(fetching.cache_folder(), runtime := quick.folder / "runtime")
    (altered,) = runtime.glob("jinja2*")
    altered.write_bytes(altered.read_bytes() + b" ")
    assert altered.name in quick("publish", "site", "--runtime", runtime, status=2).stderr


def test_a_stop_leaves_nothing(tmp_path, small_atlas):
    stop = Stop()
    with pytest.raises(Stopped):
        publish(tmp_path / "site", pages_only=True, stop=stop, progress=lambda *_: stop.request())
    assert os.listdir(tmp_path) == []


def test_ctrl_c_leaves_nothing(vuza):
    with vuza.start("publish", "site", "--pages-only") as process:
        until(lambda: list(vuza.folder.glob(".site*/new/about")) or process.poll() is not None)
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert process.returncode == 130 and os.listdir(vuza.folder) == []
