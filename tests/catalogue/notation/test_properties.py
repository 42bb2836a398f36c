"""Whatever is written reads back, and no token in a rhythm goes unnoticed."""

import io
import random
import re

import pytest
from fuzzing import fuzz
from writings import LISTS, NOTATIONS, TEXTS, any_rhythm, workbook

from vuza.catalogue import InputError, Rhythm, read_canon, read_rhythm_file

TOKENS = [*"7kx+-*/^|&\\~!?@<>⟨()[]{}'\"$.,;:=_#%²′⊕∪∩", "//", "...", "mod", "not", "[7]", " 7 "]
NO_EFFECT = [
    r"[\d)\]}$] ?[,;|.] ?(?:[)\]}\\]|$)",  # a separator or a full stop at the end of a list
    r"\d ?[,;|] ?\d|\\[, ]",  # a separator in the place of a space, and LaTeX's spaces
    r"\d\.(?![\d.])|\.0\b|\d_\d",  # numbers as Max and Python may write them
    r"^\||[x.01]\|",  # a bar line among boxes
    r"[x.01][,;]$|^[,;]",  # an empty cell, or an empty statement, at either end
    r"(?:^|[\[({ ,])[-+] ?0\b|^\+|[\[({,] ?\+|^-\{0\}|1 ?²",  # arithmetic that changes nothing
    r"^[$c ]?[:=;]|^#[(\[{]|['\"′][(\[{]|\)['\"′]$",  # a name, Lisp's vector, and quotes
    r"\d,? ?\.\.\.,? ?\d",  # dots that stand for nothing
    r"[)\]}$] ?(?:[#%]|//)|[\d x.] #",  # a comment after the rhythm
]
"""Where the grammar gives a token no effect. Each is tried on the token and its neighbours."""
NO_EFFECT_IN = {
    "latex": r"[&~]|\\[\\_$]|\\math\w++|[.,;]\$",  # a table's marks, spaces, fonts and stops
    "union": r"^ ?7 ?\{0\}",  # 7·0 is 0
    "grid.csv": r",+$|(?<=,)(?:[,.-]|#$|//$)",  # empty cells at the end, a rest, a comment
    "voices.txt": r"^ 7 ",  # the name is Kick 7
    "wide.csv": r",,",  # an empty cell
    "record.yaml": r"! ",  # an empty tag
    "script.lisp": r",",  # white space, in Clojure
}


def typed(n, text):
    return [read_canon(n, text)]


def saved(name, content):
    content = content.encode() if isinstance(content, str) else content
    return read_rhythm_file(io.BytesIO(content), name)


def sides(readings):
    return [(each.rhythm, each.partner) for each in readings]


def ways_to_read(name, A):
    """The text of a rhythm, and a function that reads such a text in its place."""
    if name in NOTATIONS:
        return NOTATIONS[name](A), lambda text: typed(A.n, text)
    before, written, after = TEXTS[name](A)
    return written, lambda text: saved(name, before + text + after)


@pytest.mark.parametrize("name", [*NOTATIONS, *TEXTS])
def test_a_rhythm_reads_back(name):
    rng = random.Random(name)
    for A in (any_rhythm(rng) for _ in range(15)):
        text, read = ways_to_read(name, A)
        assert sides(read(text)) == [(A, None)], text
        if name in TEXTS:
            assert sides(saved("-", "".join(TEXTS[name](A)))) == [(A, None)], text


@pytest.mark.parametrize("name", NOTATIONS)
def test_each_notation_reads_back_from_a_workbook(name):
    rng = random.Random(name)
    rhythms = [any_rhythm(rng) for _ in range(10)]
    book = workbook(mine=[["n", "A"], *([A.n, NOTATIONS[name](A)] for A in rhythms)])
    assert sides(saved("mine.xlsx", book)) == [(A, None) for A in rhythms]


@pytest.mark.parametrize("name", [*NOTATIONS, *TEXTS])
def test_an_inserted_token_changes_the_result_or_is_refused(name):
    rng, unnoticed = random.Random(name), []
    while (A := any_rhythm(rng)).n > 30:
        pass
    text, read = ways_to_read(name, A)
    clean = read(text)
    places = [(at, token) for at in range(len(text) + 1) for token in TOKENS]
    for at, token in rng.sample(places, min(len(places), 500)):
        changed = text[:at] + token + text[at:]
        try:
            is_same = read(changed) == clean
        except InputError:
            continue
        patterns = [*NO_EFFECT, NO_EFFECT_IN.get(name, "^$")]
        spans = (found.span() for pattern in patterns for found in re.finditer(pattern, changed))
        if is_same and not any(start <= at < end for start, end in spans):
            unnoticed.append(changed)
    assert unnoticed == []


@pytest.mark.parametrize("name", LISTS)
def test_a_line_with_a_rhythm_is_never_lost(name):
    """Delete each such line, or add one in any style at any place: the result is never the same."""
    rng, (head, write, foot) = random.Random(name), LISTS[name]

    def outcome(lines, file):
        try:
            return sides(saved(file, head + "".join(f"{line}\n" for line in lines) + foot))
        except InputError:
            return None

    def new():
        return Rhythm(12, {0, 2, 4, *rng.sample(range(5, 12), rng.randint(0, 3))})

    rhythms = [new() for _ in range(3)]
    lines = list(map(write, rhythms))
    for file in (name, "-"):
        clean = outcome(lines, file)
        assert clean == [(A, None) for A in rhythms]
        for at in range(3):
            assert outcome(lines[:at] + lines[at + 1 :], file) != clean
        for _, other, _ in LISTS.values():
            for at in (0, rng.randint(1, 2), 3):
                for gap in ([], [""]):
                    changed = [*lines[:at], *gap, other(new()), *gap, *lines[at:]]
                    assert outcome(changed, file) != clean, changed


def test_damaged_input_is_read_or_refused():
    outcomes = fuzz(seed=1, rounds=4000)
    assert outcomes["read"] > 200 and outcomes["refused"] > 200
