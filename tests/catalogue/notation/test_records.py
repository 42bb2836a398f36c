"""Data as it sits in scripts and notes."""

import io

import pytest

from vuza.catalogue import InputError, Rhythm
from vuza.catalogue.notation import read_rhythm_file, scripts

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
    "n = 72\nA = [@A]\nprint({'a': 1, 'b': 2})\n",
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
    "    18, 26, 34,\n]\n\ndef tile(x, n, A, y=(1, 2)):\n    a = 0\n    n = len(A) // 2\n"
    "    return [(a + 1) % n for a in A], {'n': n, 'A': A}\n\n"
    "if __name__ == '__main__':\n    print(f\"{N}: it's {tile(1, N, MOTIF)}\")\n",
    "import numpy as np\nn = 72\nA = np.array([@A], dtype=int)\nprint(A[0], max(1, 2))\n",
    "n, A = 72, [@A]\n",
    "from vuza.catalogue import Rhythm, check\nmine = Rhythm(72, [@A])\nprint(check(mine))\n",
    "N = 72\nvuza = [@A]\ncase = dict(n=N, A=vuza)\n",
    "PERIOD = 72\nvuza72 = (@A)\nprint(vuza72)\n",
    "/* n = 9\n A = [0] */\nconst n = 72 // pulses\nlet myRhythm = new Set([@A]);\n"
    "const open = s.split(/[(]/), url = 'http://x/(';\nconsole.log(`${n} (`);\n",
    "export default {\n  title: 'Vuza',\n  period: 72, // one cycle\n  onsets: [@A],\n};\n",
    ';;; mine\n(in-package :om)\n(defparameter *n* 72 "The period.")\n#| (setq n 9) |#\n'
    "(defparameter *motif* '(0 8 16 ; 8I_3\n  18 26 34))\n"
    "(defun shift (a n) (mapcar #'(lambda (x) (mod (+ x 1) (- n 0))) a))\n",
    "(setq n 72 a (list @a))\n",
    "(define rhythm '(8 8 2 8 8 38))\n(display rhythm)\n",
    "(let ((n 72)\n      (a '(@a)))\n  (print a))\n",
    "((n . 72) (onsets @a))\n",
    "(def mine {:n 72 :A [@a]})\n",
    "(8 8 2 8 8 38) ; 6 onsets\n",
    "n <- 72\nA <- c(@A)\n",
    "n := 72;; A := [@A];;\nPrint(A);\n",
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
    "CASES = [\n    (72, [@A]),\n    # (8, [0, 4]),\n    (9, [0, 3, 6]),\n]\n"
    "for n, A in CASES:\n    print(n, A)\n",
    "CASES = [('vuza', 72, {@A}), ('easy', 9, range(0, 9, 3))]\n",
    "RHYTHMS = {72: [@A], 9: [0, 3, 6]}\n",
    "RHYTHMS = {72: [[@A]], 9: [[0, 3, 6]]}\n",
    "known = {\n 'vuza': {'n': 72, 'A': [@A]},\n 'easy': {'n': 9, 'A': [0, 3, 6]},\n}\n",
    "cases = []\ncases.append({'n': 72, 'A': [@A]})\ncases.append(dict(n=9, A=[0, 3, 6]))\n",
    "solve(72, [@A])\nsolve(9, [0, 3, 6])\n",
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
    "n = 72\nA, B = [@A], [@B]\n",
    "canon = ([@A], [@B])\nprint(canon)\n",
    "A = Rhythm(72, [@A])\nB = Rhythm(72, [@B])\ncanon = Canon(A, B)\n",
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


def test_a_script_is_never_run(tmp_path):
    mark = tmp_path / "ran"
    assert sides(f"open({str(mark)!r}, 'w')\nn = 9\nA = [0, 3, 6]\n") == [(NINE, None)]
    assert not mark.exists()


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


def test_what_is_passed_over_or_guessed_is_said():
    assert "line 3: Skipped. Nothing names" in notes("n = 72\nA = [@A]\nprimes = [2, 3]\n")
    assert "line 3: Skipped. '[8 * k" in notes("n = 72\nA = [@A]\nB = [8 * k for k in A]\n")
    assert "line 2: Taken for a rhythm" in notes("n = 72\nmine = [@A]\n")
    assert "two rhythms" in notes("[[8,8,2,8,8,38], [3,3,3]]")
    assert notes("N = 72\nvuza = [@A]\ncase = dict(n=N, A=vuza)\n") == ""


@pytest.mark.parametrize(
    "text", ["[]", "canons = []\n", '{"canons": [], "exhaustive": true}', "", "n,onsets\n"]
)
def test_an_empty_result_is_no_error(text):
    assert read(text) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n = 8 * 9\nA = [@A]\n", r"line 2: The period '8 \* 9'"),
        ("import x\nn = 144 // 2\nA = [@A]\n", "line 3: The period '144 // 2'"),
        ("n = 72\nA = [8 * k for k in range(3)]\n", "line 2: .* never run"),
        ("import x\nn = 72\nA = [0, 8] + [16]\n", "line 3: .* never run"),
        ("n = 72\nA = to_onsets([8, 64])\nprint(A)", "line 2: .* never run"),
        ("n = 72\nA = {0, 8, l6}\n", "line 2: Cannot read 'l6'"),
        ("n = 72\nA = [0, 8.5]\nprint(A)", "line 2: 8.5 is not a whole number"),
        ("n = 72\nA = [0, 8\n", "line 2: A bracket is never closed"),
        ("A = [@A]\n", "line 1: There is no period"),
        ("import sys\nprint(sys.argv)\n", "no rhythm"),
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


@pytest.mark.parametrize("name", ["mine.py", "the standard input"])
@pytest.mark.parametrize(
    "code",
    [
        "A[2] = 5",
        "A += [7]",
        "A.append(7)",
        "del A[0]",
        "A = [x + 1 for x in A]",
        "A = [A, 4]\nprint(A)",
        "n *= 2",
        "B = [0, 1, 2]\nA, B = B, A",
        "if big:\n    n = 18",
        "for n in range(3):\n    pass",
        "C = A\nC[0] = 1",
        "for row in [A]:\n    row.pop()",
        "def shift(x):\n    x[0] += 1\nshift(A)",
        "def double():\n    global n\n    n = 18",
        "import random\nrandom.shuffle(A)",
    ],
)
def test_a_name_that_python_changes_has_no_value(code, name):
    with pytest.raises(InputError, match=r"Line \d changes it|changed on line"):
        read(PYTHON + code, name=name)


@pytest.mark.parametrize(
    "text",
    [
        SCRIPT + "A.push(7);",
        SCRIPT + "if (big) { n = 18 }",
        SCRIPT + "if (big) n = 18",
        SCRIPT + "for (let i = 0; i < 3; i++) { A[i]++; }",
        R + "A[3] <- 5",
        R + "A <- c(A, 7)",
        R + "c(0, 1) -> A",
        "n := 9;;\nA := [0, 3, 6];;\nAdd(A, 7);",
        "n = 9;\nA = [0 3 6];\nA(3) = 5;\n/* one more */",
        LISP + "(push 7 a)",
        LISP + "(setf (nth 2 a) 5)",
        LISP + "(setq a (mapcar #'1+ a))",
    ],
)
def test_nor_has_one_that_another_language_changes(text):
    with pytest.raises(InputError, match=r"Line \d changes it|changed on line"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        PYTHON + "C = A[:]\nC[0] = 1",
        PYTHON + "seen = set(A)\nseen.add(1)",
        PYTHON + "for a in A:\n    a += 1",
        PYTHON + "def other():\n    A = []\n    A.append(1)",
        PYTHON + "print(fft(A, n=16), euclid(pulses=3, steps=8))",
        PYTHON + "print([n for n in A])",
        "cases = [{'n': 9, 'A': [0, 3, 6]}]\nfor case in cases:\n    case['time'] = 2",
        "CASES = [(9, [0, 3, 6])]\nfor n, A in CASES:\n    pass\nfor n in range(3):\n    pass",
        SCRIPT + "for (const x of A) { console.log(x % n); }",
        LISP + "(print (append a '(7 8)))",
        "n = 9\nA = [0, 3..6]\nR.<x> = ZZ[]\nprint(A)",
    ],
)
def test_code_that_only_uses_a_name_leaves_its_value(text):
    assert sides(text) == [(NINE, None)]


def test_numbered_names_go_together():
    text = "n = 72\nA1 = [@A]\nA2 = [@B]\nB1 = [@B]\nB2 = [@A]\n"
    assert sides(text) == [(A, B), (B, A)]


def test_a_script_too_large_to_parse_in_one_step_is_refused(monkeypatch):
    monkeypatch.setattr(scripts, "MAX_PARTS", 100)
    assert len(read("import os\n" + "n, A = 72, [@A]\n" * 30)) == 30
    with pytest.raises(InputError, match=r"over 100 parts. Save its rhythms as JSON"):
        read("import os\n" + "n, A = 72, [@A]\n" * 40)
