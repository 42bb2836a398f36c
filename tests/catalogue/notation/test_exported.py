"""Whatever `export` writes, or has written in any release, reads back."""

import io

import pytest
from support import ROOT

from vuza.catalogue import InputError, Rhythm, read_rhythm_file
from vuza.catalogue.render import render, render_list, render_rhythm
from vuza.catalogue.render.formats import FORMATS

A = Rhythm(72, [0, 8, 16, 18, 26, 34])
B = Rhythm(72, [0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 53])
CANONS = [
    (A, B),
    (B.rotated(30), A.rotated(5)),
    (Rhythm(12, [0, 3, 6, 9]), Rhythm(12, [0, 4, 11])),
    (Rhythm(6, [1, 2, 3]), Rhythm(6, [1, 4])),
    (Rhythm(4, [0]), Rhythm(4, [0, 1, 2, 3])),
    (Rhythm(2, [0, 1]), Rhythm(2, [0])),
    (Rhythm(1, [0]), Rhythm(1, [0])),
]
PROGRAMS = ["strudel", "scd", "sage", "g", "gp"]
MOTIF, ENTRIES = Rhythm(8, [1, 2]), Rhythm(8, [0, 2, 4, 6])


def read(content, name="-"):
    return [(each.rhythm, each.partner) for each in read_rhythm_file(io.BytesIO(content), name)]


@pytest.mark.parametrize("extension", sorted(set(FORMATS) - {"wav", "pdf", "zip"}))
def test_what_export_writes_reads_back(extension):
    for name in ("-", f"canon.{extension}"):
        for canon in CANONS:
            assert read(render(*canon, extension), name) == [canon]
        assert read(render(A, B, extension, cycles=1, staggered=True), name) == [(A, B)]
        if FORMATS[extension].write_rhythm:
            assert read(render_rhythm(A, extension), name) == [(A, None)]
        if FORMATS[extension].holds_list:
            assert read(render_list(CANONS, extension, "n = 3; so: 1, 2"), name) == CANONS
            assert read(render_list([A, B], extension), name) == [(A, None), (B, None)]
            assert read(render_list([], extension), name) == []


@pytest.mark.parametrize("extension", PROGRAMS)
def test_a_program_of_vuzas_reads_with_any_sounds_and_beside_another(extension):
    first = render(A, B, extension, tempo=72.5, pulse=8, instrument="flute", mute="2")
    both = first + render(MOTIF, ENTRIES, extension).replace(b"\n", b" \r\n")
    assert read(both, f"both.{extension}") == [(A, B), (MOTIF, ENTRIES)]


@pytest.mark.parametrize("extension", PROGRAMS)
def test_its_data_may_be_edited_but_not_its_code(extension):
    written = render(MOTIF, ENTRIES, extension)
    for name in ("-", f"canon.{extension}"):
        assert read(written.replace(b"[1, 2]", b"[0, 3]"), name) == [(Rhythm(8, [0, 3]), ENTRIES)]
        with pytest.raises(InputError):
            read(written + b"A[1] = 4;\n", name)


def test_edited_intervals_outrank_the_comment_that_says_where_they_start():
    lisp = render(MOTIF, ENTRIES, "lisp").replace(b"(1 7)", b"(3 5)")
    assert read(lisp) == [(Rhythm(8, [0, 3]), ENTRIES)]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/data/releases/exports").iterdir()), ids=lambda path: path.name
)
def test_what_a_release_wrote_reads_back(path):
    expected = [(MOTIF, ENTRIES if "canon" in path.name else None)]
    assert read(path.read_bytes(), path.name) == read(path.read_bytes()) == expected
