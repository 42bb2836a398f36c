"""Texts with no period, and canons as one text."""

import random

import pytest
from support import ROOT

from vuza.catalogue import InputError, Rhythm
from vuza.catalogue.notation.reader import IntegerSet, Reader, read_canon, read_pulses, read_rhythm
from vuza.catalogue.notation.writers import as_boxes, as_intervals, as_onsets

A = Rhythm(72, [0, 8, 16, 18, 26, 34])
MOTIF, ENTRIES = Rhythm(16, [0, 1, 4, 5]), Rhythm(16, [0, 2, 8, 10])


def read(text, n=None, **options):
    return Reader(n, **options).read_text(text)


@pytest.mark.parametrize(
    "text",
    [
        "(8 8 2 8 8 38)",
        "[8, 8, 2, 8, 8, 38]",
        "8 8 2 8 8 38",
        "8+8+2+8+8+38",
        "8-8-2-8-8-38",
        "intervals: 8 8 2 8 8 38",
        "{0, 8, 16, 18, 26, 34} ⊂ Z_72",
        r"$\{0,8,16,18,26,34\} \subseteq \mathbb{Z}_{72}$",
        "8I_3 ⊕ 18I_2 in ℤ/72ℤ",
        "0,8,16,18,26,34 (mod 72)",
        "0,8,16,18,26,34, period 72",
        "1+x^8+x^16+x^18+x^26+x^34 mod x^72 - 1",
        "Z_72: {0,8,16,18,26,34}",
        "{0,8,16,18,26,34}, Z_72",
        "Z72 0,8,16,18,26,34",
        "n = 72, A = {0, 8, 16, 18, 26, 34}",
        "n=72\nA=[0,8,16,18,26,34]",
        "A = {0, 8, 16, 18, 26, 34}, n = 72",
        "72 0,8,16,18,26,34",
        "72 0 8 16 18 26 34",
        "72: 0, 8, 16, 18, 26, 34",
        "72 {0, 8, 16, 18, 26, 34}",
        "72 8I3+18I2",
        "(72, [0, 8, 16, 18, 26, 34])",
        "(72 (0 8 16 18 26 34))",
        "Rhythm(72, [0, 8, 16, 18, 26, 34])",
        repr(A),
        "{n: 72, onsets: [0, 8, 16, 18, 26, 34]}",
        '{"intervals": [8, 8, 2, 8, 8, 38]}',
        "(:n 72 :onsets (0 8 16 18 26 34))",
        as_boxes(A),
        as_boxes(A).replace("x", "1").replace(".", "0"),
        " ".join(as_boxes(A).replace("x", "1").replace(".", "0")),
    ],
)
def test_the_text_fixes_the_period(text):
    assert read_rhythm(None, text).rhythm == A
    assert (read(text).rhythm, read(text).partner) == (A, None)


@pytest.mark.parametrize(
    ("text", "onsets"),
    [
        ("0,1,4,5", (0, 1, 4, 5)),
        ("5 4 1 0", (0, 1, 4, 5)),
        ("{1, 2, 5, 6}", (1, 2, 5, 6)),
        ("-1, 0, 3, 4", (-1, 0, 3, 4)),
        ("1 + x + x^4 + x^5", (0, 1, 4, 5)),
        ("(1 + x)(1 + x^4)", (0, 1, 4, 5)),
        ("I_2 ⊕ 4I_2", (0, 1, 4, 5)),
        ("{0,1} + {0,4}", (0, 1, 4, 5)),
        ("(1 1 0 0 1 1)", (0, 1, 4, 5)),
        ("A = {0, 1, 4, 5} ⊂ Z", (0, 1, 4, 5)),
        ("[1..4]", (1, 2, 3, 4)),
        ("[0..1]", (0, 1)),
        ("[10..11]", (10, 11)),
        ("0 1 10 11", (0, 1, 10, 11)),
        ("{0, 1000000007}", (0, 1_000_000_007)),
        ("{7}", (7,)),
    ],
)
def test_else_it_is_a_set_of_integers(text, onsets):
    assert isinstance(found := read(text), IntegerSet) and found.onsets == onsets
    with pytest.raises(InputError, match="no period"):
        read_canon(None, text)


@pytest.mark.parametrize(
    ("n", "text", "onsets"),
    [
        (8, "(1 1 0 0 1 1)", (0, 1, 4, 5)),
        (8, "[1, 0, 1]", (0, 2)),
        (8, "1 1", (0, 1)),
        (8, "110011", (0, 1, 4, 5)),
        (8, "0 1", (0, 1)),
        (12, "[0..5]", (0, 1, 2, 3, 4, 5)),
        (12, "0..2", (0, 1, 2)),
        (12, "[0,3..9]", (0, 3, 6, 9)),
        (12, "[0, 3, .., 9]", (0, 3, 6, 9)),
        (12, "[0..1, 6..7]", (0, 1, 6, 7)),
        (12, "[0..1] ⊕ 6[0..1]", (0, 1, 6, 7)),
        (12, "1,2,4..6", (1, 2, 4, 5, 6)),
        (12, "range(3)", (0, 1, 2)),
        (12, "list(range(0, 12, 3))", (0, 3, 6, 9)),
        (6, "[1..3]", (1, 2, 3)),
        (6, "range(1, 4)", (1, 2, 3)),
        (12, "<0, 4>", (0, 4)),
        (9, "3Z_9", (0, 3, 6)),
        (None, "3Z_9", (0, 3, 6)),
        (16, "3 3 2 | 3 3 2", (0, 3, 6, 8, 11, 14)),
        (72, "0 8 16; 18 26 34", A.onsets),
        (None, "x..|x..", (0, 3)),
    ],
)
def test_ranges_coefficients_and_bars(n, text, onsets):
    assert (read(text, n).rhythm.onsets, read(text, n).partner) == (onsets, None)


@pytest.mark.parametrize("n", [16, None])
@pytest.mark.parametrize(
    "text",
    [
        "(0,1,4,5; 0,2,8,10)",
        "0 1 4 5 ; 0 2 8 10",
        "0,1,4,5 | 0,2,8,10",
        "<0,1,4,5 | 0,2,8,10>",
        "0 1 4 5 / 0 2 8 10",
        "0,1,4,5 0,2,8,10",
        "0 1 4 5, 0 2 8 10",
        "{0,1,4,5} {0,2,8,10}",
        "{0, 1, 4, 5} and {0, 2, 8, 10}",
        "({0,1,4,5}, {0,2,8,10})",
        "(A, B) = ({0,1,4,5}, {0,2,8,10}) in Z_16",
        "[[0,1,4,5],[0,2,8,10]]",
        "'((1 3 1 11) (2 6 2 6))",
        "(list '(0 1 4 5) '(0 2 8 10))",
        "(I_2 ⊕ 4I_2, 2I_2 ⊕ 8I_2)",
        "xx..xx..........; x.x.....x.x.....",
        "1+x+x^4+x^5; 1+x^2+x^8+x^10",
        "{0,1,4,5} ⊕ {0,2,8,10} = Z_16",
        r"\mathbb{Z}_{16} = \{0,1,4,5\} \oplus \{0,2,8,10\}",
        "A = {0,1,4,5}, B = {0,2,8,10}",
        "A=0,1,4,5 B=0,2,8,10",
        "B = {0,2,8,10}; A = I_2 ⊕ 4I_2",
        r"$A=\{0,1,4,5\}$ and $B=\{0,2,8,10\}$",
        "n = 16, A = {0,1,4,5}, B = {0,2,8,10}",
        "motif: 0 1 4 5\nentries: 0 2 8 10",
        "inner rhythm = (1 3 1 11), outer rhythm = (2 6 2 6)",
        "{A: [0,1,4,5], B: [0,2,8,10]}",
        '{"n": 16, "A": "I2+4I2", "B": [0, 2, 8, 10]}',
        "(16, [0,1,4,5], [0,2,8,10])",
    ],
)
def test_a_canon_in_many_spellings(n, text):
    reading = read_canon(n, text)
    assert (reading.rhythm, reading.partner) == (MOTIF, ENTRIES)


def test_a_sum_that_fills_the_cycle_is_a_canon_only_where_one_is_wanted():
    assert read_canon(16, "{0,1,4,5} ⊕ {0,2,8,10}").partner == ENTRIES
    assert read_rhythm(16, "{0,1,4,5} ⊕ {0,2,8,10}").rhythm.size == 16
    assert read_canon(72, "8I_3 ⊕ 18I_2").partner is None
    assert read_rhythm(16, "A = {0,1,4,5}, B = {0,2,8,10}").notes == ("B is ignored.",)


def test_the_sides_need_not_tile():
    for text in ("(0,1; 0,1,2)", "{0,1} {0,1,2}", "{0,1} ⊕ {0,1,2} = Z_8"):
        assert read_canon(8, text).partner == Rhythm(8, [0, 1, 2])


def test_any_two_sides_read_back():
    rng = random.Random(1)
    for _ in range(400):
        n = rng.choice([2, 4, 6, 12, 72])
        sides = [Rhythm(n, {0, *rng.sample(range(n), rng.randint(1, min(n, 5)))}) for _ in "AB"]
        if sides[0].size == sides[1].size == 1:
            continue  # ((4) (4)) has the onset 4 as well as the interval
        for period, write in ((n, as_onsets), (None, as_intervals)):
            reading = read_canon(period, "({} {})".format(*map(write, sides)))
            assert [reading.rhythm, reading.partner] == sides, sides


@pytest.mark.parametrize(
    ("n", "text", "message"),
    [
        (None, "1, 2, 5", 'With no period.*`kind="onsets"` or `kind="intervals"`'),
        (None, "0, 4, 4", "4 stands twice"),
        (None, "", "no onsets"),
        (None, "(60000 60000)", "out of range"),
        (16, '{"n": 55555555555555555555555555, "A": [0]}', "is not a plain whole number"),
        (None, "((2 2) (3 3))", "B has the period 6, not 4"),
        (8, "(0,1; 0,2,l6)", "^B: .*'l6'"),
        (8, "{0,1} {0,2} {0,4}", "several lists"),
        (8, "{0,1} ⊕ {0,2} = Z_4", "period 4, not 8"),
        (8, "{0,1} + {0,1}", "not direct"),
        (4, "(1 1 0 0 1 1)", "6 boxes"),
        (12, "{4j + c : j < 3, c ∈ {0, 1}}", "A set that is given by a condition"),
        (12, r"\{3k \mid 0 \le k < 4\}", "by a condition"),
        (12, "[4*j for j in range(3)]", "by a condition"),
        (12, "range(10**9)", "Cannot read"),
        (12, "[5..0]", "empty"),
        (12, "[0,4..9]", "even steps"),
        (12, "[0..99999999999]", "more than 12"),
    ],
)
def test_what_is_unclear_is_refused(n, text, message):
    with pytest.raises(InputError, match=message):
        read(text, n)


@pytest.mark.parametrize(
    "text", ["0,1,2,5", "5 2 1 0 0", "0..2, 5", "0-2, 5", "{0-2, 17}", "xxx..x", "I_3 ∪ {5}"]
)
def test_pulses(text):
    assert read_pulses(12, text) == (0, 1, 2, 5)
    assert read_pulses(12, "4 8") == (4, 8)


def test_the_examples_of_the_manual():
    manual = (ROOT / "docs" / "notation.md").read_text("utf-8")

    def examples(start, end):
        return manual.partition(start)[2].partition(end)[0].split("`")[1::2]

    nines = set(examples("| The period is |", "Any other")) - {"72.6"}
    assert {read(text).rhythm for text in nines} == {Rhythm(9, [0, 3, 6])}
    canons = map(read, examples("same canon of period 16.", "## Files"))
    assert {(each.rhythm, each.partner) for each in canons} == {(MOTIF, ENTRIES)}
