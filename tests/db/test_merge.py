import shutil
import sqlite3
from contextlib import closing
from itertools import permutations

import pytest

from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.runtime.stop import Stop
from vuza.db.census import resume_censuses, run_census
from vuza.db.connection import connect
from vuza.db.merge import merge, sources
from vuza.db.outcomes import Failures
from vuza.db.records.censuses import load_census
from vuza.db.records.searches import search_of
from vuza.db.search import Settings, run_search
from vuza.db.verify import verify

A = Rhythm(108, [0, 12, 24, 27, 39, 51])
COUNTED = Rhythm(360, [0, 40, 80, 90, 130, 170])
LAST = "id = (select max(id) from rhythms)"


def build(path, *searches, censuses=(), then=""):
    with closing(connect(path, "create")) as db:
        for rhythm, settings in searches:
            run_search(db, rhythm, settings)
        for n in censuses:
            run_census(db, n, Settings())
    with closing(sqlite3.connect(path)) as conn:
        conn.executescript(then)
    return path


def content(db):
    queries = [
        "select label, onsets, translation_classes, uid from rhythms"
        " left join runs on runs.id = run_id",
        "select * from canons",
        "select label, solver, status, evidence, expected_affine_classes, progress from searches",
        "select uid, label, runs.solver, versions, started, seconds, outcome from runs"
        " left join searches on searches.id = search_id",
    ]
    return [sorted(db.execute(query), key=repr) for query in queries]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def db(tmp_path):
    with closing(connect(tmp_path / "all.db", "create")) as db:
        yield db


def test_order_and_repetition_do_not_matter(tmp_path):
    first = build(tmp_path / "a.db", (A, Settings(max_classes=9)), (COUNTED, Settings()))
    with closing(connect(first, "read")) as db:
        onsets = [onsets for (onsets,) in db.execute("select onsets from rhythms where size = 18")]
    B1, B2 = (Rhythm(108, map(int, text[1:-1].split(","))) for text in onsets[:2])
    assert B1.family == B2.family
    paths = [
        first,
        build(tmp_path / "b.db", (A, Settings("gurobi", max_classes=5)), (B1, Settings())),
        build(tmp_path / "c.db", (COUNTED, Settings(max_classes=3)), (B2, Settings())),
    ]
    results = []
    for k, order in enumerate(permutations(paths)):
        with closing(connect(tmp_path / f"{k}.db", "create")) as db:
            assert all(merge(db, [source]).ok for source in order)
            results.append(content(db))
            again = merge(db, paths)
            assert again.ok and again.new_rhythms == again.new_runs == again.new_searches == 0
            assert content(db) == results[-1] == results[0]
            assert search_of(db, COUNTED.family).status == "counted"
            assert k or verify(db).ok
    rhythms, _, _, runs = results[0]
    assert len(runs) == 6 and all(uid for *_, uid in rhythms)


def test_two_partial_runs_become_one_that_resumes(tmp_path, db):
    run_search(db, A, Settings(max_classes=10))
    merge(db, [build(tmp_path / "b.db", (A, Settings("gurobi", max_classes=10)))])
    united = search_of(db, A.family)
    assert united.status == "incomplete" and 10 <= united.affine_classes <= 20
    resumed = run_search(db, A, Settings())
    assert resumed.cuts_reloaded == united.affine_classes
    assert (resumed.status, resumed.translation_classes) == ("complete", 252)


def test_halves_that_add_up_are_complete(tmp_path, db):
    halves = [
        build(tmp_path / f"{k}.db", (A, Settings()), then=script)
        for k in (0, 1)
        for script in [
            f"delete from rhythms where size = 18 and id % 2 = {k};"
            "update searches set status = 'incomplete'"
        ]
    ]
    assert merge(db, halves).ok
    assert search_of(db, A.family).status == "complete"


def test_a_forged_complete_is_not_believed(tmp_path, db):
    forgery = """update searches set status = 'complete', expected_affine_classes = 7,
        progress = json_set(progress, '$.open', json('[]')), expected_translation_classes =
        (select sum(translation_classes) from rhythms where size = 18)"""
    result = merge(db, [build(tmp_path / "a.db", (A, Settings(max_classes=7)), then=forgery)])
    assert "marked complete" in result.problems[0]
    search = search_of(db, A.family)
    assert (search.status, search.expected_translation_classes) == ("incomplete", 252)
    assert run_search(db, A, Settings()).affine_classes == 30


@pytest.mark.parametrize(
    "change", ["translation_classes = 99", "onsets = '[0,1]'", "family_id = 1", "family_id = 99"]
)
def test_a_bad_row_is_named_and_left_behind(tmp_path, db, change):
    script = f"update rhythms set {change} where {LAST}"
    source = build(tmp_path / "a.db", (A, Settings()), then=script)
    with closing(sqlite3.connect(source)) as conn:
        (label,) = conn.execute(f"select label from rhythms where {LAST}").fetchone()
    result = merge(db, [source])
    assert not result.ok and label in result.problems[0] and result.new_rhythms == 30
    assert search_of(db, A.family).status == "incomplete"
    assert verify(db).ok


def test_the_rows_behind_a_broken_index_are_saved(tmp_path, db):
    source = build(tmp_path / "a.db", (A, Settings()))
    with closing(sqlite3.connect(source)) as conn:
        query = "select rootpage from sqlite_master where name = 'rhythms_by_family'"
        (page,) = conn.execute(query).fetchone()
    with source.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 4096)
    result = merge(db, [source])
    assert result.new_rhythms == 31 and search_of(db, A.family).status == "complete"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """A catalogue of many pages: its bytes, its rows, and the first page of each table."""
    rhythms = Rhythm(144, [0, 16, 32, 36, 52, 68]), Rhythm(2400, range(1200))
    path = build(tmp_path_factory.mktemp("whole") / "a.db", *((A, Settings()) for A in rhythms))
    with closing(sqlite3.connect(path)) as conn:
        rows = conn.execute("select label, onsets, translation_classes from rhythms").fetchall()
        roots = dict(conn.execute("select name, rootpage from sqlite_master"))
    return path.read_bytes(), rows, roots


@pytest.mark.parametrize("damage", ["last page", "half", "mid-page", "hole", "rhythms", "families"])
def test_all_that_can_be_read_of_a_damaged_file_is_saved(tmp_path, db, whole, damage):
    octets, rows, roots = whole
    ends = {"last page": -4096, "half": len(octets) // 8192 * 4096, "mid-page": -9000}
    if damage in ends:
        octets = octets[: ends[damage]]
    else:
        page = roots[damage] - 1 if damage in roots else octets.index(rows[200][1].encode()) // 4096
        octets = octets[: page * 4096] + bytes(4096) + octets[(page + 1) * 4096 :]
    (source := tmp_path / "a.db").write_bytes(octets)
    result = merge(db, [source])
    saved = set(db.execute("select label, onsets, translation_classes from rhythms"))
    readable = {row for row in rows if row[1].encode() in octets}
    assert len(readable) > 100 and readable <= saved <= set(rows)
    assert damage not in ("hole", "families") or rows[-1] in saved  # it spans two pages
    assert result.finished and result.problems and verify(db).ok
    assert source.read_bytes() == octets


def test_a_census_is_derived_again(tmp_path, db):
    honest = build(tmp_path / "a.db", censuses=[72, 73])
    forged = build(tmp_path / "b.db", censuses=[108], then="update censuses set canons = 1")
    (problem,) = merge(db, [honest, forged]).problems
    assert "census of Z_108" in problem
    censuses = [load_census(db, n) for n in (72, 73, 108)]
    assert [(c.status, c.canons) for c in censuses] == [("complete", k) for k in (18, 0, 756)]
    before = list(db.conn.iterdump())
    assert merge(db, [honest]).ok and list(db.conn.iterdump()) == before
    assert verify(db).ok


def test_a_census_that_lacks_rows_is_left_to_resume(tmp_path, db):
    source = build(tmp_path / "a.db", censuses=[108], then="delete from rhythms where id % 3 = 0")
    assert not merge(db, [source]).ok
    assert load_census(db, 108).status == "incomplete" and verify(db).ok
    assert resume_censuses(db, Settings(), Failures(), 108)[0].status == "complete"


@pytest.mark.parametrize("kept", [("-wal", "-shm"), ("-wal",), ()])
def test_sources_are_untouched_and_their_logs_are_read(vuza, kept):
    live, folder = vuza.folder / "live.db", vuza.folder / "sources"
    folder.mkdir()
    with closing(connect(live, "create")) as db:
        run_search(db, A, Settings())
        if not kept:
            db.execute("pragma wal_checkpoint(truncate)")
        for suffix in ("", *kept):
            shutil.copy(f"{live}{suffix}", folder / f"a.db{suffix}")
    before = files(folder)
    assert vuza.json("merge", "sources/a.db")["new_rhythms"] == 31
    assert files(folder) == before


def test_a_live_source_and_its_later_state(vuza):
    with closing(connect(vuza.folder / "live.db", "create")) as live:
        run_search(live, A, Settings())
        live.execute("update runs set outcome = 'running'")
        vuza("merge", "live.db")
        assert vuza.json("status")[0]["outcome"] == "unfinished"
        live.execute("update runs set outcome = 'complete'")
        assert vuza.json("merge", "live.db", "vuza.db")["new_runs"] == 0
        assert vuza.json("status")[0]["outcome"] == "complete"


@pytest.mark.parametrize("frozen", [False, True])
def test_a_run_that_starts_on_a_source_loses_it_nothing(tmp_path, db, monkeypatch, frozen):
    """A frozen source is one that only another user may write to."""
    monkeypatch.setattr(sources, "is_frozen", lambda path: frozen)
    other = Rhythm(144, [0, 16, 32, 36, 52, 68])
    source = build(tmp_path / "a.db", (A, Settings()), (other, Settings(max_classes=500)))
    runs = [(other, Settings()), (Rhythm(180, [0, 12, 24, 45, 57, 69]), Settings())]

    def start_a_run(phase, done, total):
        if runs:
            build(source, runs.pop(), runs.pop(), then="vacuum")

    result = merge(db, [source], progress=start_a_run)
    assert not runs and result.problems == [] and result.new_rhythms >= 532
    assert search_of(db, A.family).status == "complete" and verify(db).ok


def test_a_stopped_merge_goes_on(tmp_path, db):
    source = build(tmp_path / "a.db", (A, Settings()))
    assert not merge(db, [source], stop=Stop(0)).finished
    assert merge(db, [source]).ok and search_of(db, A.family).status == "complete"


def test_a_bad_path_is_refused_before_anything_is_made(vuza):
    build(vuza.folder / "a.db", (A, Settings()))
    (vuza.folder / "notes.txt").write_text("These are not the rhythms.\n" * 40)
    for name, cause in [("gone.db", "no catalogue"), ("notes.txt", "not an SQLite file")]:
        assert cause in vuza("merge", "a.db", name, status=2).stderr
    assert not vuza.db.exists()
