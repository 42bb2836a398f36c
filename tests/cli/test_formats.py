"""`list`, `find`, `random` and `export` share one table of formats."""

import pytest

from vuza.catalogue import InputError, Rhythm, find, read_rhythm_file
from vuza.catalogue.render import render_list
from vuza.catalogue.render.formats import FORMATS, LIST_FORMATS

FIND = "find", 72, "--limit", 3
RANDOM = "random", 72, "--count", 3, "--seed", 1


def canons_in(path):
    with path.open("rb") as file:
        return [(read.rhythm, read.partner) for read in read_rhythm_file(file, name=path.name)]


@pytest.mark.parametrize("extension", LIST_FORMATS)
def test_each_format_of_a_list_is_printed_and_written(quick, extension):
    canons = find(72, limit=3).canons
    printed = quick(*FIND, "-o", f"found.{extension}", "--format", extension).stdout
    assert canons_in(quick.folder / f"found.{extension}") == [(each.A, each.B) for each in canons]
    expected = render_list(canons, extension).decode()
    assert (quick.folder / f"found.{extension}").read_text() == expected
    assert quick("export", "-", "--format", extension, stdin=printed).stdout == expected

    printed = quick(*RANDOM, "-o", f"drawn.{extension}", "--format", extension).stdout
    assert printed == (quick.folder / f"drawn.{extension}").read_text()


@pytest.mark.parametrize("extension", LIST_FORMATS)
@pytest.mark.parametrize("limit", [1, 3])
def test_stored_rhythms_are_listed_in_each(quick, extension, limit):
    quick("run", 72, "0,8,16,18,26,34", "--jobs", 1)
    printed = quick("list", "--limit", limit, "--format", extension).stdout
    stored = quick.json("list", "--limit", limit)
    checked = quick.json("check", "--from", "-", stdin=printed)
    assert [each["label"] for each in checked] == [each["label"] for each in stored]


def test_a_search_says_in_a_comment_whether_those_are_all(quick):
    assert quick(*FIND, "--format", "GAP").stdout.startswith("# There are more")


def test_txt_is_a_line_for_each_canon_in_a_listing_and_in_a_file(quick):
    listed = quick(*FIND, "--format", "txt", "-o", "canons.txt").stdout
    assert listed.startswith("72 {0,") and listed.count("\n") > 1
    assert (quick.folder / "canons.txt").read_text() == listed
    assert quick("export", "--from", "canons.txt", "--format", "txt").stdout == listed
    assert quick("export", 12, "0,1,5", "--alone", "--format", "txt").stdout == "12 0,1,5\n"


def test_voices_is_a_number_everywhere_and_a_side_only_in_export(quick):
    def entries(voices):
        return quick.json("export", 12, "0,1,5", "0,3,6,9", "--voices", voices)["B"]

    assert entries(3) == entries("a") == [0, 1, 5]
    assert entries(4) == entries("b") == [0, 3, 6, 9]
    refused = quick("export", 12, "0,1,5", "0,3,6,9", "--voices", 6, "--json", status=2)
    assert "has 4 voices, or 3 with its sides swapped" in refused.stderr
    for words in (FIND, RANDOM):
        assert "vuza export --voices a" in quick(*words, "--voices", "a", status=2).stderr


@pytest.mark.parametrize("extension", [*LIST_FORMATS, "txt"])
def test_a_list_of_canons_holds_no_pair_that_does_not_tile(extension):
    A = Rhythm(4, [0, 1])
    with pytest.raises(InputError, match="do not tile Z_4"):
        render_list([(A, Rhythm(4, [0, 2])), (A, A)], extension)


def test_a_rhythm_alone_is_a_list_of_one(quick):
    assert (
        quick("export", 12, "0,1,5", "--alone", "--format", "csv").stdout == 'n,A\n12,"[0,1,5]"\n'
    )


@pytest.mark.parametrize("words", [FIND, RANDOM, ["list"]])
@pytest.mark.parametrize("name", ["mid", "xls", ""])
def test_any_other_format_is_refused_with_the_choice(quick, words, name):
    error = quick(*words, "--format", name, status=2).stderr
    assert f"Use one of table, txt, {', '.join(LIST_FORMATS)}." in error


def test_help_names_every_format(quick):
    for command, formats in (("export", FORMATS), ("list", LIST_FORMATS)):
        words = quick(command, "--help").stdout.replace(",", " ").replace(".", " ").split()
        assert set(formats) <= set(words)
