import random

import pytest
from support import ROOT, data

from vuza.catalogue.errors import InputError
from vuza.catalogue.limits import MAX_PERIOD, MAX_TEXT
from vuza.catalogue.notation.forms import looks_like_label
from vuza.catalogue.notation.reader import read_rhythm
from vuza.catalogue.notation.writers import as_boxes, as_intervals, as_onsets
from vuza.catalogue.rhythm import Rhythm

A = Rhythm(72, [0, 8, 16, 18, 26, 34])
CASES = data("notations")["cases"]
MESSAGES = {
    "1,2,3": '`kind="onsets"` or `kind="intervals"`',
    "0,8,80": "8 and 80 are the same pulse",
    "": "no onsets",
    "0,8.5,16": "8.5 is not a whole number",
    "0,8,l6": "'l6'",
    "x..x..": "6 boxes, but the period is 9",
    "1+2x^3": "coefficient 2",
    "{0,1}+{0,1}": "not direct",
}
SPELLINGS = [
    r"A=\left\{0,\,8,\;16,\ 18,~26, 34\right\}\subset\mathbb{Z}_{72}",
    r"\[ A_1 := \bigl\lbrace 0, 8, 16, 18, 26, 34 \bigr\rbrace. \]",
    r"\begin{equation*}\mathcal{A} = \{0,8,16,$\\ & $18,26,34\} \pmod{72}\end{equation*}",
    r"$n = 72,A=\{0, 8, 16, 18, 26, 34\}$",
    "\ufeff｛０，８，１６，１８，２６，３４｝",
    "𝐴 = {0,\u00a08,\u200916,\n18,\u200b 26, −38}.",
    "“0, 8, 16, 18, 26, 34”",
    "⟨0, 8, 16, 18, 26, 34⟩ (mod 72)",
    "{0, 8, 16, 18, 26, 34} ⊂ ℤ₇₂",
    "{0, 8, 16, 18, 26, 34} in Z/72Z",
    "f0; 8; 16; 18; 26; 34g",
    "0, 8, 16, 18, 26, 34.",
    "0, 8, 16, 18, 26, - 38",
    "Phi_3Phi_4 Phi_6 Phi_12^2 Phi_24 Phi_36",
    "{n: 72, A: 8I_3 ⊕ 18I_2}",
    "0\t8\t16\t18\t26\t34\r\n",
    "0-8-16-18-26-34",
    "0 - 8 - 16 - 18 - 26 - 34",
    "8 – 8 – 2 – 8 – 8 – 38",
    "0.000e+00 8.000e+00 1.600e+01 1.8E+01 2.6E+01 3.4E+01",
    "8:8:2:8:8:38",
    "0/8/16/18/26/34",
    "0, 8, 16, 18, 26, and 34",
    "{0,8,16,18,26,34}_{72}",
    "A <- c(0,8,16,18,26,34)",
    "8I_3 (+) 18I_2",
    r"\set{\overline{0},\bar{8},16,18,26,34}",
    "{[0],[8],[16],[18],[26],[34]}",
    "{0\u0304, ٨, 16, 18, 26, 34}  # the smallest, of 6 onsets",
    "(8 8 2 8 8 38) ; the motif",
    "{'t': 1, 'n': 72, 'D': [24, 36], 'A': [0, 8, 16, 18, 26, 34]}",
    '{"intervals": [8, 8, 2, 8, 8, 38]}',
    "0 | 8 | 16 | 18 | 26 | 34",
    "(list 0 8 16 18 26 34)",
    "(setq motif '(8 8 2 8 8 38))",
    "(quote (0 8 16 18 26 34))",
    "#(0 8 16 18 26 34)",
    "((8 8 2 8 8 38))",
    "list 0 8 16 18 26 34",
    "0. 8. 16. 18. 26. 34.",
    "1, 0 8 16 18 26 34;",
    "array([ 0.0,  8.0, 16.0, 18.0, 26.0, 34.0])",
    "c(0, 8, 16, 18, 26, 34)",
    "{8, 8, 2, 8, 8, 38}",
    "8+8+2+8+8+38",
    "8–8–2–8–8–38",
    "intervals: 8 8 2 8 8 38",
    r"8\mathbb{I}_3 \oplus 18\mathbb{I}_{2}",
    r"8\,\mathbb I_3\oplus 18\cdot\mathbb I_2",
    "8𝕀₃ ⊕ 18𝕀₂",
    "8 I 3 ⊕ 18 I 2",
    "2(4I3 + 9I2)",
    "2·4·I_3 + I_2*18",
    "8{0,1,2} ⊕ 18{0,1}",
    "(0 8 16) + (0 18)",
    "({0,8,16} ⊕ {0,-18}) + 18",
    "{1,9,17,19,27,35} - 1",
    "-{0,8,16,18,26,34} + 34",
    r"8I_3 \cup (18 + 8I_3)",
    r"\{0,8,\dots,16\} \oplus \{0, 18\}",
    "A = 8I_3 ⊕ 18I_2 = {0, 8, 16, 18, 26, 34}",
    r"p_A(x) = 1 + x^{8} + x^{16} + x^{18} + x^{26} + x^{34}",
    "A(𝑥) = 1 + 𝑥⁸ + 𝑥¹⁶ + 𝑥¹⁸ + 𝑥²⁶ + 𝑥³⁴",
    "1 + x8 + x16 + x18 + x26 + x34",
    "X**34 + X**26 + X**18 + X**16 + 1*X**8 + 0*X**3 + 1",
    "(1+x^8+x^16)(1+x^18)",
    "(1+z^8+z^16)*(1+z^(-54)) mod z^72 - 1",
    r"\left(1+x^{18}\right)\frac{x^{24}-1}{x^8-1} \pmod{x^{72}-1}",
    r"\Delta_3(x^8)\Delta_2(x^{18})",
    r"\Phi_3(x)\Phi_4(x)\Phi_6(x)\Phi_{12}(x)^2\Phi_{24}(x)\Phi_{36}(x)",
    "Φ3(x8) · Φ2(x18)",
]


@pytest.mark.parametrize("case", CASES, ids=[case["text"] for case in CASES])
def test_the_samples(case):
    if "onsets" in case:
        assert list(read_rhythm(case["n"], case["text"]).rhythm.onsets) == case["onsets"]
    else:
        with pytest.raises(InputError, match=MESSAGES[case["text"]]):
            read_rhythm(case["n"], case["text"])


@pytest.mark.parametrize("text", SPELLINGS)
def test_one_rhythm_in_many_spellings(text):
    assert read_rhythm(72, text).rhythm == A


@pytest.mark.parametrize(
    "text",
    [
        "X--X--X--",
        "[x..][x..][x..]",
        "●○○ ●○○ ●○○",
        "■□□■□□■□□",
        "x··x··x··",
        "(1 0 0 1 0 0 1 0 0)",
        "[1,0,0,1,0,0,1,0,0]",
        "100 100 100",
        "1..1..1..",
        "3Z_9",
        "0, 3, …, 6",
        "0, 3, . . . , 6",
        r"1 + x^3 + \cdots + x^6",
        "1 + x3 + · · · + x6",
    ],
)
def test_boxes_subgroups_and_dots(text):
    assert read_rhythm(9, text).rhythm.onsets == (0, 3, 6)


@pytest.mark.parametrize(
    ("n", "text", "onsets"),
    [
        (72, "0 1 10 11", (0, 1, 10, 11)),
        (72, "10", (10,)),
        (12, "⟨4⟩", (0, 4, 8)),
        (12, r"1 + \langle 8 \rangle", (1, 5, 9)),
        (72, "00 08 16", (0, 8, 16)),
        (72, "x", (1,)),
        (72, "{1, ..., 4}", (1, 2, 3, 4)),
        (72, "0, 2, ..., 6, 20, 25, ..., 35", (0, 2, 4, 6, 20, 25, 30, 35)),
        (6, "{1, 2, 3}", (1, 2, 3)),
        (8, "x…x…", (0, 4)),
        (27225, r"\{0, 9, 3\,025, 3{,}034\}", (0, 9, 3025, 3034)),
        (27225, "0,9,25,302", (0, 9, 25, 302)),
    ],
)
def test_lookalikes_are_told_apart(n, text, onsets):
    assert read_rhythm(n, text).rhythm.onsets == onsets


@pytest.mark.parametrize(
    ("n", "text", "message"),
    [
        (72, "{0, 8, 16", "bracket"),
        (72, "{0, 8} {0, 18}", "several lists"),
        (72, "((8 64) (18 54))", "several lists"),
        (72, "0; 8,5; 16", "comma"),
        (72, "0, 8, 16, ...", "dots"),
        (72, "0, 8, 18, ..., 38", "dots"),
        (72, "8 8 2 8 8", "add up to 34"),
        (72, "8+8+2", "add up to 18"),
        (72, "(1/16 1/8)", "not a whole number"),
        (72, "0-5", "'0-5'"),
        (72, "{0, 8} mod 144", "period 144"),
        (72, "8I_3 = {0, 8}", "different rhythms"),
        (72, "8I_3 ⊕", "ends too soon"),
        (72, "8I_3 ⊕ 18J_2", "'J'"),
        (72, "1 + x + x", "coefficient 2"),
        (72, "1 + x^72", "same pulse"),
        (72, "(1 + x^3)/(1 + x^2)", "not a polynomial"),
        (72, "x/0", "divides by 0"),
        (72, "0,1\u200b8", "invisible"),
        (72, "0,8,\x1b[2J", "bracket"),
        (72, "__import__('os').getcwd()", "beside the brackets"),
        (72, "{0, 8, 16} // 2", "beside the brackets"),
        (72, "0, 1E+01", "rounded"),
        (72, "0, 1.25E+01", "1.25E"),
        (72, "0 - 8", "dashes"),
        (72, "0 8 16 18 26 - 38", "dashes"),
        (12, "0:3:9", "range or three numbers"),
        (12, "{0,1,2,3} - {1}", "two meanings"),
        (12, "{0,1,2,3}\\{1}", "Cannot read"),
        (12, "{0,1,2} & {1,2}", "'&'"),
        (12, "\\overline{0,1}", "overline"),
        (12, "[0] + [1,4,5]", "two meanings"),
        (12, "[1,0,0]*4", "repeat it"),
        (12, "3*4", "arithmetic"),
        (12, "[047]", "one number or several"),
        (12, "[147]", "one number or several"),
        (12, "⟨4, 6⟩", "generators or a list"),
        (12, "0'4", "Cannot read"),
        (12, "0,,4", "separators"),
        (12, "c4", "'c4'"),
        (12, "0,4 mod 12 - 1", "dashes"),
        (12, "x^2 + y", "several variables"),
        (5, "x [~ x] ~ x", "divide a step"),
        (8, "x..o..x.", "unclear which are struck"),
        (72, "0 - 8 -16", "dashes"),
        (72, '{"n": 36, "A": [0, 8]}', "period 36"),
        (72, '{"A": [0, 8]} {"A": [0, 9]}', "is not data"),
        (9, "100100", "6 boxes"),
        (3, "...", "no onsets"),
        (27225, "0, 9, 3,125", "one number or two"),
        (27225, "0 9 3.000", "two ways"),
        (0, "0", "out of range"),
        (10**12, "0", "out of range"),
    ],
)
def test_what_is_unclear_is_refused(n, text, message):
    with pytest.raises(InputError, match=message):
        read_rhythm(n, text)


@pytest.mark.parametrize(
    "text",
    [
        "I_999999999999",
        "I_99999 + I_99999",
        "I_99999" + "+0" * 10_000,
        "0, 1, ..., 999999999999",
        "(1+x)^999999999",
        "((((9^99)^99)^99)^99)x",
        "(x^999999999999 - 1)/(x - 1)",
        "Δ_99999(x)Δ_99999(x)",
        "(" * 5000 + "1+x" + ")" * 5000,
        "9" * 5000,
        "0," * (MAX_TEXT // 2) + "0",
    ],
    ids=lambda text: text[:20],
)
def test_huge_expressions_are_refused(text):
    with pytest.raises(InputError) as error:
        read_rhythm(MAX_PERIOD, text)
    assert len(str(error.value)) < 200


def test_the_largest_rhythm_reads_back():
    everything = Rhythm(MAX_PERIOD, range(MAX_PERIOD))
    assert read_rhythm(MAX_PERIOD, everything.polynomial()).rhythm == everything


def test_the_kind_settles_a_list():
    assert read_rhythm(6, "1,2,3", kind="onsets").rhythm.onsets == (1, 2, 3)
    assert read_rhythm(6, "1,2,3", kind="intervals").rhythm.onsets == (0, 1, 3)
    assert read_rhythm(6, "Intervals = 1,2,3").rhythm.onsets == (0, 1, 3)
    with pytest.raises(InputError, match="0 cannot be an interval"):
        read_rhythm(6, "0,2,4", kind="intervals")
    with pytest.raises(InputError, match="same pulse"):
        read_rhythm(6, "3,3", kind="onsets")


def test_notes_say_what_was_changed():
    assert read_rhythm(72, "0,8").notes == ()
    assert read_rhythm(72, "0,80,-1").notes == ("Reduced mod 72: 80 is 8, -1 is 71.",)
    assert read_rhythm(72, "36 36").notes == ("Read as intervals: they add up to 72.",)


def test_labels():
    lookup = {A.label: A, "72.6": A}.__getitem__
    assert read_rhythm(72, f" {A.label.upper()} ", lookup=lookup).rhythm == A
    assert read_rhythm(72, "72.6", lookup=lookup).rhythm == A
    with pytest.raises(InputError, match="period 72, not 144"):
        read_rhythm(144, A.label, lookup=lookup)
    with pytest.raises(InputError, match="no catalogue"):
        read_rhythm(72, A.label)
    assert looks_like_label(A.label)
    assert not any(map(looks_like_label, ["72", "0.5", "0,8", "72.6.xyz", ""]))


def test_every_writer_reads_back():
    rng = random.Random(1)
    for _ in range(1500):
        n = rng.choice([1, 2, 3, 4, 5, 6, 8, 12, 72, 1200])
        rhythm = Rhythm(n, rng.sample(range(n), rng.randint(1, min(n, 9))))
        for write in (as_onsets, as_boxes, Rhythm.polynomial):
            assert read_rhythm(n, write(rhythm)).rhythm == rhythm, write(rhythm)
        moved = Rhythm(n, (x - rhythm.onsets[0] for x in rhythm.onsets))
        assert read_rhythm(n, as_intervals(rhythm), kind="intervals").rhythm == moved


def test_the_examples_of_the_manual():
    manual = (ROOT / "docs" / "notation.md").read_text("utf-8")
    table = manual.partition("same rhythm of period 72.")[2].partition("**Boxes**")[0]
    assert {read_rhythm(72, text).rhythm for text in table.split("`")[1::2]} == {A}
    unclear = manual.partition("| Text | May mean |")[2].partition("## The period")[0]
    for row in unclear.strip().splitlines()[2:]:
        with pytest.raises(InputError):
            read_rhythm(12, row.split("`")[1])
        assert all(read_rhythm(12, text) for text in row.split("`")[3::2])
