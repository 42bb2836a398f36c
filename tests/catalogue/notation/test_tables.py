"""Tables, as text and as workbooks."""

import csv
import io
import zipfile
from datetime import date
from types import SimpleNamespace

import pytest
from openpyxl import Workbook
from python_calamine import MergedCellsNotSupported
from support import ROOT
from writings import workbook

from vuza.catalogue import InputError, Rhythm
from vuza.catalogue.notation.files import read_rhythm_file, workbooks

A, NINE = Rhythm(72, [0, 8, 16, 18, 26, 34]), Rhythm(9, [0, 3, 6])
RHYTHMS = [(A, None), (NINE, None)]
CANONS = [(Rhythm(8, [0, 1]), Rhythm(8, [0, 2, 4, 6])), (NINE, Rhythm(9, [0, 1, 2]))]
SIX = range(1, 7)
TABLES = {
    "a cell": ([["n", "onsets"], [72, "0,8,16,18,26,34"], [9.0, "0 3 6"]], RHYTHMS),
    "no header": ([[72, *A.onsets], [9, 0, 3, 6]], RHYTHMS),
    "numbered": ([["n", *(f"a{k}" for k in SIX)], [72, *A.onsets], [9, 0, 3, 6]], RHYTHMS),
    "numbered, then more": (
        [
            ["Name", *(f"Onset {k}" for k in SIX), "Period", "Remark"],
            ["Vuza", *A.onsets, 72, "of 1991"],
            ["easy", 0, 3, 6, None, None, None, 9, 2],
        ],
        RHYTHMS,
    ),
    "shown with thousands and a total": (
        [["", "n", "a1", "a2"], ["mine", "3,600", "1 200", "0,0"], ["Total", 3600, 1200, 0]],
        [(Rhythm(3600, [0, 1200]), None)],
    ),
    "coefficients": ([["n", "coefficients"], [9, "1 0 0 1 0 0 1"]], RHYTHMS[1:]),
    "bits alone": ([[1, 0, 0] * 3], RHYTHMS[1:]),
    "any stem": ([["n", *(f"x_{k - 1}" for k in SIX)], [72, *A.onsets], [9, 3, 3, 3]], RHYTHMS),
    "merged header": (
        [
            ["My rhythms"],
            [],
            [None, "n", "onsets", *[None] * 5, "remark"],
            [None, 72, *A.onsets, "fine"],
            [],
            [None, 9, 0, 3, 6],
        ],
        RHYTHMS,
    ),
    "a remark with no name": (
        [["n", "A", None, "id"], [72, "0,8,16,18,26,34", "fine"], [9, "0,3,6", 1]],
        RHYTHMS,
    ),
    "intervals alone": (
        [["Item: 2"], ["name", "intervals"], ["v", "8 8 2 8 8 38"], ["e", "3,3,3"]],
        RHYTHMS,
    ),
    "down a column": (
        [["n", "onset"], *([72, x] for x in A.onsets), [9, 0], [None, 3], [None, 6]],
        RHYTHMS,
    ),
    "one column": ([["Period 9"], ["onsets"], [0], [3], [6]], RHYTHMS[1:]),
    "a box a column": ([["n", *range(9)], [9, "x", None, None, "x", None, None, "x"]], RHYTHMS[1:]),
    "a bit a column": ([["n", *range(1, 10)], [9, 1, None, None, 1, 0, 0, 1]], RHYTHMS[1:]),
    "transposed": ([["n", 72], ["A", *A.onsets], [], ["n", 9], ["A", 0, 3, 6]], RHYTHMS),
    "canons": ([["n", "A", "B"], [8, "0,1", "0,2,4,6"], [9, "{0, 3, 6}", "I_3"]], CANONS),
    "canons alone": ([["Motif", "Entries"], ["0,1", "0,2,4,6"], ["3 3 3", "1 1 7"]], CANONS),
    "canons in a cell": ([["n", "canon"], [8, "(0,1; 0,2,4,6)"], [9, "3Z_9 ⊕ I_3"]], CANONS),
    "wide canons": (
        [
            ["n", "a1", "a2", "a3", "b1", "b2", "b3", "b4"],
            [8, 0, 1, None, 0, 2, 4, 6],
            [9, 0, 3, 6, 0, 1, 2],
        ],
        CANONS,
    ),
}


def sides(content):
    content = content.encode() if isinstance(content, str) else content
    return [(each.rhythm, each.partner) for each in read_rhythm_file(io.BytesIO(content))]


@pytest.mark.parametrize("name", TABLES)
def test_each_layout_as_a_workbook_and_as_text(name):
    rows, expected = TABLES[name]
    assert sides(workbook(mine=rows)) == expected
    width = max(map(len, rows))
    for delimiter in ",;\t":
        for saved in (rows, [[*row, *[None] * (width - len(row))] for row in rows]):
            csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(saved)
            assert sides(text.getvalue()) == expected, text.getvalue()


def test_columns_lined_up_with_spaces():
    table = (
        " n  max gap  A          B\n 8        7  {0, 1}     0 2 4 6\n 9        3  {0, 3, 6}  I_3\n"
    )
    assert sides(table) == CANONS
    assert sides("n A B\n8 {0, 1} {0, 2, 4, 6}\n9 0,3,6 0,1,2 \n") == CANONS


def test_a_lone_onset_beside_a_number_is_ambiguous():
    with pytest.raises(InputError, match=r"line 2: .* \{0\}, or \{0, 4\}"):
        sides("n,onsets,comment\n8,0,4\n")
    for row in ('8,"0",4', "8,{0},4", "8,0,nice"):
        assert sides(f"n,onsets,comment\n{row}") == [(Rhythm(8, [0]), None)]


def test_every_sheet_is_read_and_one_of_prose_is_passed_over():
    book = workbook(about=[["Item in May"]], a=TABLES["a cell"][0], b=TABLES["canons"][0])
    assert sides(book) == RHYTHMS + CANONS
    assert "the sheet 'about'" in read_rhythm_file(io.BytesIO(book))[0].notes[0]


@pytest.mark.parametrize(
    ("cell", "message"),
    [(date(2024, 1, 8), "date"), ("=B3+8", "formula"), (0.8, "not a whole"), ("#REF!", "#REF!")],
)
def test_what_a_spreadsheet_has_made_of_a_cell_is_refused(cell, message):
    with pytest.raises(InputError, match=f"sheet 'mine', row 3: .*{message}"):
        sides(workbook(mine=[["n", "a1", "a2"], [], [72, 0, cell]]))


def test_other_archives_are_refused(monkeypatch):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "<office/>")
    book = workbook(mine=TABLES["a cell"][0])
    for content in (file.getvalue(), book[: len(book) // 2]):
        with pytest.raises(InputError, match="Save the sheet as"):
            sides(content)
    monkeypatch.setattr(workbooks, "MAX_FILE", len(book))
    with pytest.raises(InputError, match="unpacks to over"):
        sides(book)


def test_a_cell_far_from_the_rest_is_refused_before_the_sheet_is_loaded():
    book, file = Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(file)
    with pytest.raises(InputError, match="too many cells"):
        sides(file.getvalue())


def test_a_grid_with_no_numbers_does_not_show_where_it_ends():
    with pytest.raises(InputError, match="Number its columns"):
        sides(workbook(mine=[["Kick", "x", None, None, "x", None, None]]))


@pytest.mark.parametrize(
    ("member", "message"),
    [("META-INF/container.xml", r"\(.mxl\). Save it as MIDI"), ("score.musicxml", "Unpack it")],
)
def test_a_compressed_score_is_named(member, message):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(member, "<xml/>")
    with pytest.raises(InputError, match=message):
        sides(file.getvalue())


@pytest.mark.parametrize(
    ("sample", "part", "cell", "changed", "message"),
    [
        (
            "sheet.ods",
            "content.xml",
            b'office:value-type="float" office:value="16"',
            b'office:value-type="string" office:string-value="" x:value-type="error" xmlns:x="x"',
            "The period '#N/A'",
        ),
        (
            "sheet.ods",
            "content.xml",
            b'office:value="16"',
            b'office:value="16" table:number-columns-repeated="99999999"',
            "too many cells",
        ),
        ("merged.xlsx", "xl/worksheets/sheet1.xml", b"<v>16", b"<f>2*8</f><v>0", "uncomputed"),
    ],
)
def test_cells_as_other_programs_write_them(sample, part, cell, changed, message):
    with (
        zipfile.ZipFile(ROOT / "tests" / "data" / "readings" / sample) as archive,
        zipfile.ZipFile(file := io.BytesIO(), "w") as copy,
    ):
        assert cell in archive.read(part)
        for name in archive.namelist():
            copy.writestr(name, archive.read(name).replace(cell, changed))
    with pytest.raises(InputError, match=message):
        sides(file.getvalue())


@pytest.mark.parametrize("error", [TypeError, MergedCellsNotSupported])
def test_an_error_in_a_call_is_not_blamed_on_the_workbook(monkeypatch, error):
    def fail(*_):
        raise error("a change in the library")

    monkeypatch.setattr(workbooks, "CalamineWorkbook", SimpleNamespace(from_filelike=fail))
    with pytest.raises(error, match="a change in the library"):
        sides((ROOT / "tests" / "data" / "readings" / "sheet.ods").read_bytes())
