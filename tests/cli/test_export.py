import json
import subprocess
import sys
from contextlib import closing

import pytest

from vuza.catalogue.render import render, render_list, render_piece, render_rhythm
from vuza.catalogue.render.arrangement import OPTIONS, SWITCHES
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.affine import class_of
from vuza.catalogue.rhythm.canon import Canon
from vuza.catalogue.rhythm.constructions import construct
from vuza.db.connection import connect, transaction
from vuza.db.records.rhythms import add_classes

(CANON,) = construct(72)
A, B = CANON.A.canonical, CANON.B.canonical
LONELY = Rhythm(72, [0, 1, 3])


@pytest.fixture
def stocked(quick):
    with closing(connect(quick.db, "create")) as db, transaction(db):
        add_classes(db, map(class_of, (A, B, LONELY)), None)
    return quick


@pytest.mark.parametrize("extension", ["mid", "svg"])
def test_one_label_finds_a_partner(stocked, extension):
    result = stocked("export", "72.6", "-o", f"canon.{extension}")
    assert B.label in result.stderr
    assert (stocked.folder / f"canon.{extension}").read_bytes() == render(A, B, extension)


def test_options(stocked):
    options = "--voices", "A", "--tempo", 150, "--cycles", 3, "--staggered"
    result = stocked.json("export", A.label, B.label, "-o", "Canon.MIDI", *options)
    assert (result["motif"], result["entries"]) == (list(B.onsets), list(A.onsets))
    expected = render(B, A, "mid", tempo=150, cycles=3, staggered=True)
    assert (stocked.folder / "Canon.MIDI").read_bytes() == expected


def test_written_rhythms_need_no_catalogue(vuza):
    vuza("export", "--n", 12, "-7,0,1", "3I_4", "-o", "canon.lisp")
    assert "((1 4 7)\n (3 3 3 3))" in (vuza.folder / "canon.lisp").read_text()
    assert [path.name for path in vuza.folder.iterdir()] == ["canon.lisp"]


def test_one_written_rhythm_gets_an_aperiodic_partner(vuza):
    result = vuza.json("export", "--n", 72, "8I3+18I2", "-o", "canon.mid")
    entries = Rhythm(72, result["entries"])
    assert CANON.A.tiles_with(entries) and entries.aperiodic and not vuza.db.exists()


@pytest.mark.parametrize("words", ["72 8I3+18I2", "72 0 8 16 18 26 34", "72 8I3 + 18I2"])
def test_the_period_may_come_first(quick, words):
    assert quick.json("export", *words.split(), "-o", "x.mid")["motif"] == list(CANON.A.onsets)


def test_every_option_of_the_site_is_one_here(stocked):
    options = {"tempo": 61.5, "cycles": 1, "pulse": "1/8", "metre": "9/8", "scale": "dorian"}
    options |= {"root": "Eb", "pitches": "C4,G5", "instrument": "harp", "drums": "kick"}
    options |= {"solo": "1,2", "mute": 3, "melody": "D4,F4", "transpose": "-12,7"}
    options |= {"players": 5, "title": "-1 & more"}
    assert {*options, *SWITCHES} == set(OPTIONS)
    words = [word for name, value in options.items() for word in (f"--{name}", value)]
    varied = "--vary-a", "rotate -1", "--vary-b", "reverse,even"
    result = stocked("export", "72.6", "72.12", "--format", "json", *words, *varied)
    assert result.stdout.encode() == render(
        A.rotated(-1), B.reversed().most_even(), "json", **options
    )


SMALL = Canon(Rhythm(12, [0, 1, 5]), Rhythm(12, [0, 3, 6, 9]))
SAVED = {"tempo": 61.5, "melody": "D4,F4", "metre": "2+3/8", "solo": 2, "instrument": "harp"}


@pytest.fixture
def saved(quick):
    words = [word for name, value in SAVED.items() for word in (f"--{name}", value)]
    quick("export", 12, "0,1,5", "0,3,6,9", "-o", "a.json", "--staggered", *words)
    return quick


@pytest.mark.parametrize(
    ("words", "changes", "note"),
    [
        ([], {}, ""),
        (["--tempo", 90, "--cycles", 3], {"tempo": 90, "cycles": 3}, ""),
        (["--no-staggered", "--tempo", ""], {"staggered": None, "tempo": None}, ""),
        (["--end-together"], {"end_together": True}, ""),
        (["--scale", "minor"], {"scale": "minor", "melody": None}, "of the saved melody"),
        (["--mute", 1], {"mute": 1, "solo": None}, "of the saved solo"),
        (["--drums", "rim"], {"drums": "rim", "instrument": None}, "of the saved instrument"),
    ],
)
def test_saved_options_are_kept_under_typed_ones(saved, words, changes, note):
    result = saved("export", "--from", "a.json", "--format", "json", *words)
    assert result.stdout.encode() == render(SMALL, "json", **SAVED | {"staggered": 1} | changes)
    assert note in result.stderr and bool(note) == bool(result.stderr)


def test_an_edit_of_a_saved_canon_is_followed_or_named(saved):
    def edited(status=0, **changes):
        record = json.loads((saved.folder / "a.json").read_text()) | changes
        return saved("export", "-", "--json", stdin=json.dumps(record, indent=2), status=status)

    assert "Passed over: 'tempo'" in edited(tempo=120).stderr
    assert "Passed over: 'colour'" in edited(colour="red").stderr
    result = edited(options={"tempo": 72, "pitches": [60, "G4"], "end-together": False})
    assert json.loads(result.stdout)["options"] == {"tempo": "72", "pitches": "C4,G4"}
    assert "saved options: There is no option 'temp'" in edited(2, options={"temp": 72}).stderr


def test_sections_come_from_saved_files_put_together_or_from_yaml(saved):
    second = saved("export", A.n, *(",".join(map(str, s)) for s in (A, B)), "--json", "--cycles", 1)
    joined = (saved.folder / "a.json").read_text() + second.stdout
    typed = (
        "- {n: 12, A: [0, 1, 5], B: [0, 3, 6, 9], options: {staggered: yes, tempo: 61.5,\n"
        "    melody: [D4, F4], metre: 2+3/8, solo: 2, instrument: harp}}\n"
        f"- n: 72\n  A: {list(A)}\n  B: {list(B)}\n  options:\n    cycles: 1\n"
    )
    listed = saved("export", "-", "--format", "jsonl", stdin=joined).stdout
    sections = [(SMALL, SAVED | {"staggered": True}), (Canon(A, B), {"cycles": 1})]
    for name, text in ("p.json", joined), ("p.yaml", typed), ("p.jsonl", listed):
        (saved.folder / name).write_text(text)
        words = "--sections", "--players", 3, "--title", "Trio", "-o", "p.mid", "--force"
        assert "2 sections, 19 s, 3 players" in saved("export", "--from", name, *words).stdout
        expected = render_piece(sections, "mid", players=3, title="Trio")
        assert (saved.folder / "p.mid").read_bytes() == expected
    assert "--sections" in saved("export", "--from", "p.json", "-o", "first.mid").stderr


def test_sound_goes_through_a_pipe(vuza):
    with vuza.start("export", 4, "0,1", "0,2", "--format", "midi") as process:
        assert process.stdout.buffer.read() == render(Rhythm(4, [0, 1]), Rhythm(4, [0, 2]), "mid")
    assert process.returncode == 0 and not list(vuza.folder.iterdir())


def test_several_canons_make_a_list_or_give_one(quick):
    rows = [(A, B), (B, A)]
    piped = render_list(rows, "json").decode()
    assert quick("export", "-", "--format", "gap", stdin=piped).stdout.encode() == render_list(
        rows, "g"
    )
    assert "first of 2" in quick("export", "-", "-o", "1.mid", stdin=piped).stderr
    quick("export", "-", "-o", "2.mid", "--pick", 2, stdin=piped)
    files = [(quick.folder / f"{k}.mid").read_bytes() for k in (1, 2)]
    assert files == [render(*row, "mid") for row in rows]
    assert (
        "from 1 to 2" in quick("export", "-", "--json", "--pick", 3, stdin=piped, status=2).stderr
    )
    wrong = json.dumps([{"n": 4, "A": [0, 1], "B": B} for B in ([0, 2], [0, 1])])
    assert not quick("export", "-", "--format", "gp", stdin=wrong, status=2).stdout


@pytest.mark.parametrize("command", ["random 72 --seed 1", "find 72 --limit 1"])
def test_what_is_drawn_or_found_is_written_alike_by_both_ways(quick, command):
    printed = quick(*command.split(), "-o", "direct.mid").stdout
    quick("export", "-", "-o", "piped.mid", stdin=printed)
    assert (quick.folder / "piped.mid").read_bytes() == (quick.folder / "direct.mid").read_bytes()


def test_rhythms_without_partners(stocked):
    result = stocked("export", "72.3", "--alone", "--format", "tikz")
    assert result.stdout.encode() == render_rhythm(LONELY.canonical, "tex")
    listed = stocked("list", "--format", "csv").stdout
    result = stocked("export", "-", "--format", "sage", stdin=listed)
    assert result.stdout.startswith("rhythms = ") and result.stdout.count('"A"') == 3


def test_openmusic_says_that_it_has_no_place_for_a_start(quick):
    result = quick("export", 12, "2,3,7", "1,4,7,10", "--onsets", "--format", "lisp")
    assert "starts at pulse 2" in result.stderr and "A = {2, 3, 7}" in result.stdout


def test_a_label_can_stand_for_period_and_rhythm(stocked):
    assert stocked.json("check", "72.6", "--with", B.label)["is_vuza"]


def test_only_force_overwrites(stocked):
    file = stocked.folder / "canon.svg"
    file.write_text("mine")
    assert "--force" in stocked("export", "72.6", "-o", file, status=2).stderr
    assert file.read_text() == "mine"
    stocked("export", "72.6", "-o", file, "--force")
    assert file.read_bytes() == render(A, B, "svg")


def test_a_full_disk_leaves_the_old_file(vuza):
    resource = pytest.importorskip("resource")
    file = vuza.folder / "canon.wav"
    file.write_text("mine")
    vuza.env["PYTHONDONTWRITEBYTECODE"] = "1"  # or the limit would cut Python's own files short
    result = vuza(
        *("export", "--n", 4, "0,1", "0,2", "-o", file, "--force"),
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert "Cannot write" in result.stderr
    assert list(vuza.folder.iterdir()) == [file] and file.read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("72.6 -o out.mp3", "no format"),
        ("72.6", "Name a file"),
        ("72.6 --alone -o out.mid", "not a rhythm alone"),
        ("72.6 --vary-a spin -o out.mid", "not a variation"),
        ("72.6 --sections --pick 1 -o out.mid", "contradict"),
        ("72.6 --sections -o out.svg", "not sections"),
        ("72.6 --players 0 -o out.mid", "number of players"),
        ("72.6 -o out", "no extension"),
        ("72.6 -o nowhere/out.mid", "does not exist"),
        ("72.3 -o out.mid", "does not tile"),
        ("72.6 72.3 -o out.mid", "do not tile"),
        ("--n 72 0,1,3 -o out.mid", "fails (T1)"),
        ("72.9 -o out.mid", "No stored label"),
        ("0,8,16 -o out.mid", "no period"),
        ("72.6 -o out.wav --cycles 999", "limit"),
    ],
)
def test_bad_input_writes_nothing(stocked, words, message):
    assert message in stocked("export", *words.split(), status=2).stderr
    assert not list(stocked.folder.glob("*out*"))


def test_the_commands_import_the_library_late():
    code = "import sys, vuza.cli.commands.export; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "mido", "sqlite_utils"} & set(modules)
