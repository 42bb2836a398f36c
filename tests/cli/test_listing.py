"""`vuza list` and `vuza show`."""

import csv
import io
import json
import shutil

import pytest
from support import instance

from vuza.catalogue import Rhythm
from vuza.db import Catalogue
from vuza.db.records import rhythms

KEYS = [
    "label", "n", "size", "onsets", "intervals", "R", "S", "t1", "t2", "aperiodic",
    "translation_classes",
]  # fmt: skip


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("listing") / "vuza.db"
    with Catalogue(path) as catalogue:
        for A in (instance(6).rhythm, instance(1).rhythm, Rhythm(72, range(0, 72, 12))):
            catalogue.run(A, max_classes=0 if A.least_period == 12 else None)
    return path


@pytest.fixture
def filled(quick, template):
    shutil.copy(template, quick.db)
    return quick


def test_records_are_ordered_and_true(filled):
    records = filled.json("list")
    assert len(records) == 592 + 3 + 1
    assert records == sorted(records, key=lambda r: (r["n"], r["size"], r["label"]))
    for record in records[::20]:
        A = Rhythm(record["n"], record["onsets"])
        assert A.canonical == A
        assert record == json.loads(json.dumps({key: getattr(A, key) for key in KEYS}))


def test_both_query_plans_give_one_order(template, monkeypatch):
    with Catalogue(template, read_only=True) as catalogue:
        few = list(catalogue.rhythms())
        monkeypatch.setattr(rhythms, "_SORTABLE_ROWS", 0)
        assert list(catalogue.rhythms()) == few


def test_filters(filled):
    assert len(filled.json("list", "--n", 72, "--size", 12)) == 2
    assert len(filled.json("list", "--limit", 5)) == 5
    assert filled.json("list", "--n", 73) == []
    assert "No stored rhythm" in filled("list", "--n", 73).stderr


def test_a_filter_by_R(filled):
    every = filled.json("list")
    for words, wanted in (["6,9"], {6, 9}), (["{8, 9}", "--R", "72"], {8, 9, 72}), (["5"], {5}):
        assert filled.json("list", "--R", *words) == [r for r in every if wanted <= {*r["R"]}]
    table = filled("list", "--R", "8,9,72").stdout
    assert " ".join(table.split()).count("{2, 8, 9, 18, 72} {2, 8, 9} yes") == 2
    (filled.folder / "table.txt").write_text(table)
    labels = [each["label"] for each in filled.json("check", "--from", "table.txt")]
    assert labels == [line.split()[0] for line in table.splitlines()[1:]]
    for wrong in ("six", "1", ""):
        assert "--R takes divisors" in filled("list", "--R", wrong, status=2).stderr


@pytest.mark.parametrize("extension", ["sage", "g"])
def test_an_empty_list_is_still_one_of_rhythms(filled, extension):
    assert filled("list", 73, "--format", extension).stdout.startswith("rhythms ")


def test_complements_up_to_translation(filled):
    known = instance(1)
    words = ("list", "--up-to", "translation", "--complements-of")
    records = filled.json(*words, known.words[1], "--n", 72)
    assert records == filled.json(*words, known.rhythm.label[:10])
    found = [Rhythm(72, record["onsets"]) for record in records]
    assert all(known.rhythm.tiles_with(B) and B.aperiodic for B in found)
    translates = {frozenset((b + k) % 72 for b in B.onsets) for B in found for k in range(72)}
    assert len(found) == known.translation_classes == len(translates) // 72


def test_an_unfinished_list_of_complements_says_so(filled):
    words = ("list", "--n", 72, "--complements-of")
    assert "may be more" in filled(*words, "0,12,24,36,48,60").stderr
    assert filled(*words, instance(1).words[1]).stderr == ""


@pytest.mark.parametrize("form", ["json", "jsonl", "csv", "txt"])
def test_each_format_reads_back(filled, form):
    words = ("list", "--n", 72, "--size", 12)
    (filled.folder / f"out.{form}").write_text(filled(*words, "--format", form).stdout)
    again = filled.json("run", "--from", f"out.{form}", "--db", "again.db")
    wanted = filled.json(*words)
    assert [(r["label"], r["onsets"]) for r in again] == [(r["label"], r["onsets"]) for r in wanted]


def test_csv_holds_the_json_records(filled):
    rows = list(csv.DictReader(io.StringIO(filled("list", "--format", "csv").stdout)))
    parsed = [{k: v if k == "label" else json.loads(v) for k, v in row.items()} for row in rows]
    assert list(rows[0]) == KEYS
    assert parsed == filled.json("list")


def test_a_closed_pipe_is_quiet(filled):
    with filled.start("list", "--up-to", "translation") as process:
        assert process.stdout.readline().startswith("label")
        process.stdout.close()
        assert process.stderr.read() == ""
    assert process.returncode == 0


def test_show(filled):
    A = instance(6).rhythm
    record = filled.json("show", "144.6", "--limit", 3)
    assert (record["label"], record["stored_partners"]) == (A.label, 591)
    assert [A.tiles_with(Rhythm(144, B["onsets"])) for B in record["partners"]] == [True] * 3
    assert record["partners"][0]["label"] in filled("show", A.label).stdout


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("show 144.24", "Give more"),
        ("show 100.4", "vuza list"),
        ("show %", "not a label"),
        ("list --complements-of 0,8,16", "period"),
        ("list --json --format csv", "Give one"),
        (f"list --n {10**30}", "100000"),
    ],
)
def test_bad_input(filled, words, remedy):
    assert remedy in filled(*words.split(), status=2).stderr


@pytest.mark.parametrize("command", ["list", "status", "verify", "resume"])
def test_the_period_may_come_first(filled, command):
    assert filled.json(command, 144) == filled.json(command, "--n", 144)
    assert "Give one" in filled(command, 144, "--n", 72, status=2).stderr


def test_a_size_is_not_the_start_of_a_larger_one(quick):
    quick("run", 360, "0,40,80,90,130,170", "--max-classes", 3, status=3)
    assert quick.json("show", "360.6")["size"] == 6
    assert "Several labels" in quick("show", "360.60", status=2).stderr


def test_show_gives_the_traits(filled):
    record = filled.json("show", "72.6.7")
    assert (record["profile"], record["vuza"]["partners"]) == ([2, 8, 18], 6)
    assert "6 up to translation" in filled("show", "72.6.7").stdout
    assert "{2, 8, 18}" in filled("show", "72.6.7").stdout
