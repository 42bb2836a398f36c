"""Each format in the program that it is for. `make test-programs` installs them, and skips none."""

import io
import os
import re
import shutil
import subprocess

import mido
import pytest

from vuza.catalogue import Canon, find, random_canons
from vuza.catalogue.render import render, render_list, render_piece, render_rhythm, render_torus
from vuza.catalogue.render.formats import find_format
from vuza.catalogue.rhythm.constructions import construct

(CANON,) = construct(72)
A, B = CANON.B.rotated(3), CANON.A.rotated(5)


@pytest.fixture
def run(tmp_path):
    def run(command, files):
        if shutil.which(program := command.split()[0]) is None:
            missing = pytest.fail if os.environ.get("VUZA_TEST_PROGRAMS") else pytest.skip
            missing(f"{program} is not on PATH")
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        headless = {"QT_QPA_PLATFORM": "offscreen", "QTWEBENGINE_DISABLE_SANDBOX": "1"}
        env = os.environ | headless | {"HOME": str(tmp_path)}
        options = {"cwd": tmp_path, "env": env, "stdin": subprocess.DEVNULL, "timeout": 300}
        return subprocess.check_output(command.split(), text=True, **options)

    return run


@pytest.mark.parametrize(
    ("extension", "command", "printing", "field"),
    [
        ("gp", "gp -q", "print([{}]);", 'mapget(canons[2], "A")'),
        ("g", "gap -q -A", r'Print([{}], "\n");', "canons[2].A"),
        ("sage", "sage", "print([{}])", 'canons[1]["A"]'),
    ],
)
def test_algebra_systems_agree_on_the_cyclotomic_factors(run, extension, command, printing, field):
    def shown(expression):
        return f"{printing.format(expression)}\n".encode()

    script = render_rhythm(B, extension) + shown("R_A")
    script += render(A, B, extension) + shown("tiles, R_A, R_B")
    script += render_list([(A, B), (B, A)], extension) + shown(field)
    output = run(f"{command} canon.{extension}", {f"canon.{extension}": script})
    numbers = re.findall(r"\w+", re.sub("[Tt]rue", "1", output))
    assert numbers == list(map(str, [*B.R, 1, *A.R, *B.R, *B.onsets]))


@pytest.mark.parametrize(
    ("extension", "command", "printing"),
    [
        ("gp", "gp -q", "print(#{});"),
        ("g", "gap -q -A", r'Print(Length({}), "\n");'),
        ("sage", "sage", "print(len({}))"),
    ],
)
def test_algebra_systems_read_lists_of_any_length(run, extension, command, printing):
    form, script = find_format(extension), b""
    for name, row in ("canons", (A, B)), ("rhythms", (A,)):
        for count in (0, 1, 3):
            script += form.of_list([row] * count, "A comment.", alone=name == "rhythms")
            script += f"{printing.format(name)}\n".encode()
    output = run(f"{command} list.{extension}", {f"list.{extension}": script})
    assert output.split() == ["0", "1", "3"] * 2


def test_latex_draws_the_torus_within_the_text(run):
    canons = Canon(A, B), next(random_canons(180, seed=1)), find(900, full_rank=True).canons[0]
    figures = b"\n\n".join(render_torus(canon, "tex") for canon in canons)
    document = rb"\documentclass{article}\usepackage{tikz}\parindent0pt\begin{document}"
    output = run(
        "pdflatex -halt-on-error a.tex", {"a.tex": document + figures + rb"\end{document}"}
    )
    assert "Output written" in output and "Overfull" not in output


def test_latex_draws_the_figures_within_the_text(run):
    document = rb"\documentclass{article}\usepackage{tikz}\parindent0pt\begin{document}"
    document += rb"\input canon \par\input rhythm \end{document}"
    files = {"canon.tex": render(A, B, "tex"), "rhythm.tex": render_rhythm(A, "tex")}
    output = run("pdflatex -halt-on-error paper.tex", files | {"paper.tex": document})
    assert "1 page" in output and "Overfull" not in output


def test_supercollider_plays_each_voice_from_its_entry(run):
    code = render(A, B, "scd", staggered=True, mute=2, melody="A0 A1", transpose="0 12 24 36 48 60")
    script = rb"""
        var code = File.readAllString("canon.scd"), events;
        code.replace("s.waitForBoot", "").interpret;
        events = Pdef(\vuza).asStream.nextN(144, Event.default);
        events.do { |event, pulse| if(event.isRest.not) { [pulse, event[\freq]].postln } };
        0.exit;
    """
    output = run("sclang test.scd", {"canon.scd": code, "test.scd": script})
    heard = {int(at): float(hertz) for at, hertz in re.findall(r"\[ ?(\d+), ([\d.]+) ?]", output)}
    hertz = {
        a + b + start: 27.5 * 2 ** (k + j % 2)
        for j, a in enumerate(A.onsets)
        for k, b in enumerate(B.onsets)
        for start in (0, 72)
        if k != 1 and a + b + start < 144
    }
    assert heard == hertz


def test_musescore_puts_thirty_voices_under_the_title(run):
    canon = next(canon for canon in construct(180) if canon.B.size == 30)
    score = render(canon.A, canon.B, "musicxml", cycles=1)
    run("musescore3 -o canon.pdf canon.musicxml", {"canon.musicxml": score})
    first_page = run("pdftotext -l 1 -layout canon.pdf -", {})
    assert "Vuza canon of period 180" in first_page
    assert re.findall(r"Voice (\d+)", first_page) == list(map(str, range(1, 31)))


def test_musescore_plays_a_piece_for_saxophones_as_its_midi_does(run, tmp_path):
    def heard(content):
        now, notes = 0, []
        for message in mido.MidiFile(file=io.BytesIO(content)):
            now += message.time
            notes += [(now, message.note)] if message.type == "note_on" and message.velocity else []
        return [value for note in notes for value in note]

    first = {"metre": "4/4", "cycles": 1, "melody": "C4 Eb4 G4", "transpose": "7,0,-5,-12"}
    sections = [(Canon(A, B), first), (CANON, {"tempo": 132, "pulse": 8, "staggered": True})]
    options = {"players": 4, "instrument": "soprano-sax,alto-sax,tenor-sax,baritone-sax"}
    score, midi = (render_piece(sections, end, **options) for end in ("musicxml", "mid"))
    run("musescore3 -o piece.mid piece.musicxml", {"piece.musicxml": score})
    assert heard((tmp_path / "piece.mid").read_bytes()) == pytest.approx(heard(midi), abs=0.01)
