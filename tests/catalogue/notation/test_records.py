"""Data as it sits in scripts and notes."""

import io

import pytest

from vuza.catalogue import InputError, Rhythm
from vuza.catalogue.notation.files import read_rhythm_file

A, NINE = Rhythm(72, [0, 8, 16, 18, 26, 34]), Rhythm(9, [0, 3, 6])
B = Rhythm(72, [0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 53])
SPELT = {
    "@A": "0, 8, 16, 18, 26, 34",
    "@a": "0 8 16 18 26 34",
    "@B": ", ".join(map(str, B.onsets)),
    "@b": " ".join(map(str, B.onsets)),
}

ONE = [
    "n = 72\nA = {@A}\n",
    "A = [@A]\n\nn = 72\n",
    "My first rhythm (it's Vuza's)\nPeriod: 72\nOnsets: @a\n",
    "n = 72\n@A\n",
    "Z_72\nA = {@A}\n",
    "72\n@a\n",
    "72\n0\n8\n16\n18\n26\n34\n",
    "n: 72\nrhythms:\n  - [@A]\n",
    "n = 72\nA = [@A]\nsizes = {'a': 1, 'b': 2}\npitches = [60, 72]\nmetre = (4, 4)\n",
    "Example: n = 72, A = {@A}\n",
    "Let n = 72 and A = {@A}.\n",
    "n = 72 (pulses)\nA = {@A}  [the motif]\n",
    "Vuza's rhythm, 3 May 1991, where n is 72\n@A\n",
    '{"n": 72, "A": [@A], "entries": 12, "complement": true}',
    "; rhythm\n(8 8 2 8 8 38)\n",
    ";; n, onsets\n(72 (@a))\n",
    "from mine import (\n    n, A\n)\nn = 72\nA = [@A]\n",
    "Rhythm\nn = 72\nA = @A\n",
    "Rhythms\n{@A} mod 72\n",
    "n = 72\np(x) = (1 + x^18)(1 + x^8 + x^16)\nV = 12 voices\n",
    "n = 72\nS = 8I_3 ⊕ 18I_2\n",
    "n = 72\n{2,10,18,20,28,36} - 2\n",
    "n = 72\nA = 8I_3 ⊕\n    18I_2\n",
    "n = 72\nA = 0, 8, 16,\n    18, 26, 34\n",
    "$n = 72$\n$A = \\{@A\\}$\n",
    "n,72,,,,,\nA,0,8,16,18,26,34\n",
    'n;72\nonsets;"@A"\n',
    "n\t72\nA\t0\t8\t16\t18\t26\t34\n",
    "[8,8,2,8,8,38]\n",
    "8 8 2 8 8 38\n",
    "8\n8\n2\n8\n8\n38\n",
    "{@A} in Z_72\n",
    "name: mine\nn: 72\nonsets:\n  - 0\n  - 8\n  - 16\n  - 18\n  - 26\n  - 34\n",
    '[[cases]]\nname = "mine"\nn = 72\nA = [@A]\n',
    '#!/usr/bin/env python3\n"""A = [0, 1] is no rhythm here.\n\nn, A\n"""\nimport numpy as np\n\n'
    "N: int = 72  # the period (in pulses\nMOTIF: list[int] = [\n    0, 8, 16,  # 8I_3\n"
    "    18, 26, 34,\n]\n",
    "import numpy as np\nn = 72\nA = np.array([@A], dtype=int)\n",
    "from vuza.catalogue import Rhythm, check\nmine = Rhythm(72, [@A])\n",
    "case = dict(n=72, A=[@A], title='(mine)', checked=True, by=None)\n",
    "PERIOD = 72\nvuza72 = (@A)\n",
    "/* n = 9\n A = [0] */\nconst n = 72 // pulses\nlet myRhythm = new Set([@A]);\n"
    "const url = 'http://x/(';\n",
    "mine <- list(n = 72, A = c(@A))\n",
    "(\nvar n = 72;\nvar motif = #[@A];\n)\n",
    "export default {\n  title: 'Vuza',\n  period: 72, // one cycle\n  onsets: [@A],\n};\n",
    ';;; mine\n(in-package :om)\n(defparameter *n* 72 "The period.")\n#| (setq n 9) |#\n'
    "(defparameter *motif* '(0 8 16 ; 8I_3\n  18 26 34))\n",
    "(setq n 72 a (list @a))\n",
    "(define rhythm '(8 8 2 8 8 38))\n",
    "(def mine {:n 72 :A [@a]})\n",
    "(8 8 2 8 8 38) ; 6 onsets\n",
    "n <- 72\nA <- c(@A)\n",
    "n := 72;; A := [@A];;\n",
    "% mine\nn = 72;\nA = [@a]; % onsets\n",
    "(* mine *)\nn = 72; A = {@A};\n",
]
TWO = [
    "n = 72\nA = {@A}\nn = 9\nA = {0, 3, 6}\n",
    "A = {@A}\nn = 72\n\nA = {0, 3, 6}\nn = 9\n",
    "n1 = 72\nn2 = 9\nA1 = [@A]\nA2 = [0, 3, 6]\n",
    "- n: 72\n  A: [@A]\n- n: 9\n  A: x..x..x..\n",
    "[8,8,2,8,8,38]\nx..x..x..\n",
    "[[8,8,2,8,8,38], [3,3,3]]\n",
    "CASES = [\n    (72, [@A]),\n    # (8, [0, 4]),\n    (9, [0, 3, 6]),\n]\n",
    "CASES = [('vuza', 72, {@A}), ('easy', 9, range(0, 9, 3))]\n",
    "RHYTHMS = {72: [@A], 9: [0, 3, 6]}\n",
    "RHYTHMS = {72: [[@A]], 9: [[0, 3, 6]]}\n",
    "known = {\n 'vuza': {'n': 72, 'A': [@A]},\n 'easy': {'n': 9, 'A': [0, 3, 6]},\n}\n",
    "'use strict';\nmodule.exports = [\n  { n: 72, A: [@A] },\n  { n: 9, A: [0, 3, 6] },\n];\n",
    "const cases: Case[] = [{ n: 72, A: [@A] }, { n: 9, A: [0, 3, 6] }] as const\n",
    "(defvar *cases*\n  '((72 (@a))\n    (9 (0 3 6))))\n",
    "(defparameter *cases* (list '(:n 72 :a (@a))\n '(:n 9 :a (0 3 6))))\n",
    "(setf rhythms '((8 8 2 8 8 38) (3 3 3)))\n",
    '{"rhythms": [{"n": 72, "A": "8I3 \\u2295 18I2"}, {"n": 9, "A": "3 3 3"}]}',
]
CANONS = [
    "n = 72\nA = {@A}\nB = {@B}\n",
    "B = [@B]\nA = [@A]\n",
    "72 {@A} {@B}\n",
    '72,"@A","@B"\n',
    "72\t@A\t@B\n",
    "@A; @B\n",
    "[[@A], [@B]]\n",
    "{@A} ⊕ {@B} = Z_72\n",
    "canon = ([@A], [@B])\n",
    "A = Rhythm(72, [@A])\nB = Rhythm(72, [@B])\n",
    "Canon(A=Rhythm(n=72, onsets=(@A)), B=Rhythm(n=72, onsets=(@B)))\n",
    "Let A = {@A} and B = {@B}. Then A ⊕ B = ℤ₇₂.\n",
    "A = {@A} (motif)\nB = {@B} (12 voices)\nZ/72Z = A + B\n",
    "A ⊕ B = Z_72, where A = {@A} and B = {@B}\n",
    "\\[\nA = \\{@A\\}, \\quad B = \\{@B\\},\n\\]\nwith $A, B \\subset \\mathbb{Z}_{72}$.\n",
    "const canon = { period: 72, motif: [@A], entries: [@B] };\n",
    "(defparameter *canon* '((8 8 2 8 8 38)\n (1 4 1 6 13 4 7 6 6 1 4 19)))\n",
    "(setq inner '(@a))\n(setq outer '(@b))\n",
    '{"canons": [{"n": 72, "A": [@A], "B": [@B]}], "exhaustive": false, "reason": "1, 2"}',
]


def spelt(text):
    for mark, numbers in SPELT.items():
        text = text.replace(mark, numbers)
    return text


def read(text, encoding="utf-8", **options):
    return read_rhythm_file(io.BytesIO(spelt(text).encode(encoding)), **options)


def sides(text, *more, **options):
    return [(each.rhythm, each.partner) for each in read(text, *more, **options)]


def notes(text):
    return " ".join(note for each in read(text) for note in each.notes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [(text, [(A, None)]) for text in ONE]
    + [(text, [(A, None), (NINE, None)]) for text in TWO]
    + [(text, [(A, B)]) for text in CANONS],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_data_as_people_keep_it(text, expected):
    assert sides(text) == expected
    assert sides(text.replace("\n", " \r\n"), "utf-16") == expected


def test_one_motif_takes_each_of_its_partners():
    assert sides('{"n": 72, "A": [@A], "B": [[@B], [@A]]}') == [(A, B), (A, A)]
    assert sides("n = 72\nA = [@A]\nB1 = [@B]\nB2 = [@A]") == [(A, B), (A, A)]


def test_a_period_that_is_given_holds_for_the_whole_file():
    assert sides("@A\n2 10 18\n72 0,8", n=72)[1:] == [
        (Rhythm(72, [2, 10, 18]), None),
        (Rhythm(72, [0, 8]), None),
    ]
    with pytest.raises(InputError, match="period 9, not 72"):
        read('{"n": 9, "A": [0, 3, 6]}', n=72)


def test_one_note_names_what_was_passed_over():
    text = "My canon\n# first\nn = 72\nA = {@A} (motif)\ntempo = 90\npitches = 60 72\nBy: me\n"
    (reading,) = read(text)
    (note,) = reading.notes
    assert note.startswith("Passed over: ")
    for name in ("comments", "'My canon'", "'(motif)'", "'tempo'", "'pitches'", "'By: me'"):
        assert name in note
    assert notes("import os\nn = 72\nA = [@A]") == "Passed over: imports."
    assert notes('{"n": 72, "A": [@A], "D": [24], "ok": 1}') == "Passed over: 'D' and 'ok'."
    assert notes("Mine\nid,n,A\n1,72,@a\n") == "Passed over: 'Mine' and 'id'."
    assert notes("n = 72\n\nA = [@A]\n") == notes("n,A\n72,@a") == ""


def test_what_is_guessed_is_said():
    assert "line 2: Taken for a rhythm" in notes("n = 72\nmine = [@A]\n")
    assert "two rhythms" in notes("[[8,8,2,8,8,38], [3,3,3]]")


@pytest.mark.parametrize(
    "text", ["[]", "canons = []\n", '{"canons": [], "exhaustive": true}', "", "n,onsets\n"]
)
def test_an_empty_result_is_no_error(text):
    assert read(text) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n = 8 * 9\nA = [@A]\n", r"line 2: The period '8 \* 9'"),
        ("n = 72\nA = [@A]\nC = [2, 3]\n", "line 3: 'C' may be a rhythm too"),
        ("n: 72\npattern: @a\n\nsnare: 4 12\n", "line 4: 'snare' may be a rhythm too"),
        ("n = 72\nA = [@A]\n\nsnare 4 12\n", "line 4: It is no rhythm"),
        ("n = 72\nA = [@A]\nnote: or 8I3+18I2\n", "line 3: It is no rhythm"),
        ("n = 8\nA = 1 2 5 (as intervals)\n", "line 2: "),
        ("n = 72\n/* A = [0]\n", "line 2: A comment is never closed"),
        ("n = 72\nA = {0, 8, l6}\n", "line 2: Cannot read 'l6'"),
        ("n = 72\nA = [0, 8.5]\n", "line 2: 8.5 is not a whole number"),
        ("n = 72\nA = [0, 8\n", "line 2: A bracket has no partner"),
        ("A = [@A]\n", "line 1: There is no period"),
        ("import sys\n", "no rhythm"),
        ("n = 72\n", "no rhythm"),
        ("# x", "no rhythm"),
        ("steps = 8\npulses = 3\nA = [0, 1, 5]\n", "pulses or steps"),
        ("n = 72\nA = []\n", "no rhythm"),
        ("[[72, [0, 8]], [9, []]]", "no onsets"),
        ("Mine\nn: 72\nonsets:\n  - 0\n  - 8\n", "bullet or a minus"),
        ("voice,onset\nkick,0\nkick,4\nsnare,2\n", "several rhythms"),
        ("Only a title\n", "no rhythm"),
        ("n = 72\nA = [@A]\nor else 0, 8, 16\n", "line 3: It is no rhythm"),
        ("n = 72\nA = 0 8 16\n18 26 34\n", "line 3: It may go on"),
        ("n = 72\nA = [@A]\nn = 36\n", "line 3: No rhythm goes with this period"),
        ("X:1\nT:Reel\nK:C\nCDEF|", "tune in ABC. Save it as MIDI"),
        ("<?xml version='1.0'?><score-partwise/>", "MusicXML score that vuza did not write"),
        ("[(1, 72, [0, 8])]", "Numbers and lists are mixed"),
        ("{'n': 72, 'D': [24, 36]}", "no rhythm"),
        ("<svg></svg>", "picture"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


PYTHON, SCRIPT = "n = 9\nA = [0, 3, 6]\n", "let n = 9;\nconst A = [0, 3, 6];\n"
R, LISP = "n <- 9\nA <- c(0, 3, 6)\n", "(setq n 9 a '(0 3 6))\n"


PYTHON_CODE = [
    *("A[2] = 5", "A += [7]", "A.append(7)", "del A[0]", "del A", "print(A)", "n *= 2"),
    *("A = [x + 1 for x in A]", "B = sorted(A)", "_ = A.pop()", "A, B = B, A", "x = 1; A.pop()"),
    *("if big:\n    n = 18", "else:", "for n in range(3):\n    pass", "def f(x):\n    x[0] += 1"),
    *("solve(9, [0, 1])", "case = {'n': 9}; case['n'] = 18", "with open('f') as f:", "try:"),
]
PROGRAMS = [
    *(("py", PYTHON, code) for code in PYTHON_CODE),
    *(("js", SCRIPT, code) for code in ("A.push(7);", "if (big) n = 18", "A.length = 2", "n++")),
    *(("js", SCRIPT, code) for code in ("  .map(x => x + 1)", "const B = A", "function f(x) {}")),
    *(("r", R, code) for code in ("A[3] <- 5", "A <- c(A, 7)", "c(0, 1) -> A", "B <- A %% n")),
    *(("lisp", LISP, code) for code in ("(push 7 a)", "(pop a)", "(setf (nth 2 a) 5)", "(f) (g)")),
    ("g", "n := 9;;\nA := [0, 3, 6];;\n", "Add(A, 7);"),
    ("m", "n = 9;\nA = [0 3 6];\n", "A(3) = 5;"),
    ("scd", "var n = 9;\nvar A = [0, 3, 6];\n", "A.reverse;"),
    ("py", "import os\nhalf = 2\n", "n = 18 // half\nA = [0, 3, 6]"),
    ("py", "import os\nn = 9\n", "A = [0, 1] + [0, 3]"),
    ("py", "import numpy as np\nperiod = 9\n", "A = np.array([0, 12]) % period"),
]


@pytest.mark.parametrize(("suffix", "data", "code"), PROGRAMS)
def test_the_first_statement_that_is_not_data_is_refused(suffix, data, code):
    line = data.count("\n") + 1
    for name in (f"mine.{suffix}", "the standard input"):
        with pytest.raises(InputError, match=f"these:\n  line {line}: .* not data.*print JSON.$"):
            read(f"{data}{code}\nprint(2)\n", name=name)


@pytest.mark.parametrize("name", ["mine.py", "the standard input"])
def test_a_script_is_never_run(tmp_path, name):
    mark = tmp_path / "ran"
    with pytest.raises(InputError, match="not data"):
        read(f"open({str(mark)!r}, 'w')\n{PYTHON}", name=name)
    assert not mark.exists()


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("py", "n = 9#1\nA = [0, 3,  # 2, 4\n     6]\n"),
        ("js", "const n = 9 // n / 2\nconst A = [0, 3, 6] // -> 1, 2\n"),
        ("m", "n = 9 % (1, 2)\nA = [0 3 6] % 12\n"),
        ("gp", "n = 9; \\\\1, 2\nA = [0, 3, /* 4, */ 6];\n"),
        ("lisp", "(9 (0 3 ; 4\n 6))\n"),
    ],
)
def test_the_name_of_a_script_tells_its_comments(suffix, text):
    assert sides(text, name=f"mine.{suffix}") == [(NINE, None)]


@pytest.mark.parametrize(
    "text",
    [
        "title,length,onsets\nmine,16,0 1 5",
        "Beats\tMotif\tEntries\n8\t0 1\t0 2",
        '{"cycle": 16, "onsets": [0, 1, 5]}',
        '{"size": "16", "voices": [{"A": [0, 1, 5]}]}',
        '{"meta": {"steps": 16}, "rhythms": [[0, 1, 5]]}',
        "---\nlength: 16\nonsets: [0, 1, 5]",
        "A = {0, 1, 5}\nL = 16",
        "PIECE_N = 16\nPIECE_A = [0, 1, 5]",
        "length: 16 steps\nA: 0 1 5",
        "length 16\n\n0 1 5",
        "A = {0, 1, 5} (of 16 steps)",
        "In 16 steps\nonsets\n0 1 5",
    ],
)
def test_a_period_under_another_name_is_not_taken_for_none(quick, text):
    assert "Call the period n" in quick("check", "-", stdin=text, status=2).stderr
    assert quick.json("check", 16, "-", stdin=text)[0]["n"] == 16


def test_words_that_can_give_no_period_leave_a_set_of_integers(quick):
    text = "Table 2, of 1991\nA = {0, 1, 4, 5} (4 notes)\nname: mine\n"
    assert quick.json("check", "-", stdin=text)[0]["residues"] == [0, 1, 4, 5]


@pytest.mark.parametrize(
    ("fields", "agree"),
    [
        ('"intervals": [3, 1, 5]', True),
        ('"gaps": "5 3 1"', True),
        ('"intervals": [3, 1]', True),
        ('"boxes": ".x..xx...", "polynomial": "x + x^4 + x^5"', True),
        ('"rhythm": "mine", "pattern": 7, "label": "1.2"', True),
        ('"durations": [0.5, 1, 1]', True),
        (f'"label": "{Rhythm(9, [1, 4, 5]).label}"', True),
        ('"B": [0, 3], "B intervals": [3, 6], "canon": "{1,4,5} {0,3}"', True),
        ('"intervals": [1, 3, 5]', False),
        ('"intervals": [3, 1, 4]', False),
        ('"durations": [3, 3, 3]', False),
        ('"A": [1, 4, 6]', False),
        ('"boxes": "x..xx...."', False),
        ('"polynomial": "1 + x"', False),
        (f'"label": "{NINE.label}"', False),
        ('"B": [0, 3], "B intervals": [4, 5]', False),
        ('"B": [0, 3], "canon": "{1,4,5} {0,4}"', False),
    ],
)
def test_two_fields_that_give_one_rhythm_must_agree(fields, agree):
    text = f'{{"n": 9, "onsets": [1, 4, 5], {fields}}}'
    if agree:
        assert read(text)[0].rhythm == Rhythm(9, [1, 4, 5])
    else:
        with pytest.raises(InputError, match="give different rhythms"):
            read(text)


def test_numbered_names_go_together():
    text = "n = 72\nA1 = [@A]\nA2 = [@B]\nB1 = [@B]\nB2 = [@A]\n"
    assert sides(text) == [(A, B), (B, A)]
