"""`explain`, against the definitions of its steps, and the operations that undo them."""

import random
import re
from functools import cache
from itertools import islice
from math import gcd

import pytest
from oracles import complements, is_aperiodic, small_rhythms
from support import data

from vuza.catalogue import (
    Canon,
    Fault,
    InputError,
    Rhythm,
    Stop,
    Stopped,
    construct,
    explain,
    random_canons,
    read_rhythm,
)
from vuza.catalogue.structure import steps
from vuza.catalogue.structure.account import MOST_PARAGRAPHS, account_of

FULL_RANK = [
    Canon(*(Rhythm(each["n"], each[side]) for side in "AB"))
    for each in data("structure")["full_rank_examples"]
]
A = Rhythm(72, [0, 8, 16, 18, 26, 34])
B = Rhythm(72, [0, 4, 24, 28, 48, 52, 1, 7, 13, 37, 43, 49])


@cache
def canons():
    """Small tilings, drawn Vuza canons and those of full rank, each also moved and swapped."""
    rng = random.Random(1)
    found = [
        Canon(A, Rhythm(A.n, rng.choice(complements(A))))
        for A in small_rhythms(rng)
        if A.n % A.size == 0 and complements(A)
    ]
    found += [c for n in (72, 120, 180, 360, 432) for c in islice(random_canons(n, seed=1), 4)]
    found += [*FULL_RANK * 4, FULL_RANK[0].repeated(2), FULL_RANK[1].interleaved(FULL_RANK[1])]
    return found + [Canon(c.B + rng.randrange(c.n), -c.A + rng.randrange(c.n)) for c in found]


def index(n, side):
    return gcd(n, *(x - side[0] for x in side))


def check_node(node):
    """Follow the definitions, in plain lists. Gives the kinds of all the steps."""
    n, A, B = node["n"], node["A"], node["B"]
    assert sorted((a + b) % n for a in A for b in B) == list(range(n))
    if 1 in (len(A), len(B)):
        assert node["parts"] == [] and "kind" not in node
        return []
    p, m = node["p"], n // node["p"]
    assert n % p == 0 and all(p % d for d in range(2, p))
    X, Y = (A, B) if node["side"] == "A" else (B, A)
    if node["kind"] == "repeat":
        assert {(x + m) % n for x in X} == set(X)
        sides = [({x % m for x in X}, {y % m for y in Y})]
    else:
        assert is_aperiodic(n, A) and is_aperiodic(n, B)
        assert (node["kind"] == "colour") == (index(n, A) == index(n, B) == 1)
        assert node["kind"] == "colour" or index(n, X) % p == 0
        R = max(d for d in range(1, m + 1) if m % d == 0 and d % p)
        rho = next(r for r in range(R) if r * p % R == 1 % R)
        flat = {(x // p + rho * (x % p)) % m for x in X}
        sides = [(flat, {(y - j) // p for y in Y if y % p == j}) for j in range(p)]
    order = 1 if node["side"] == "A" else -1
    assert [(part["n"], (set(part["A"]), set(part["B"]))[::order]) for part in node["parts"]] == [
        (m, pair) for pair in sides
    ]
    return [node["kind"], *(kind for part in node["parts"] for kind in check_node(part))]


def test_every_step_is_as_defined_and_ends_in_trivial_tilings():
    seen = set()
    for canon in canons():
        tree = explain(canon)
        kinds = check_node(tree.as_dict())
        assert (tree.n, tree.A, tree.B, tree.steps) == (canon.n, canon.A, canon.B, len(kinds))
        seen.update(kinds)
    assert seen == {"repeat", "interleave", "colour"}


def nodes(tree):
    return [tree, *(node for part in tree.parts for node in nodes(part))]


def test_repeating_and_interleaving_undo_the_steps():
    for node in (node for canon in canons() for node in nodes(explain(canon))):
        parts = [part.canon for part in node.parts]
        if node.kind == "repeat":
            assert parts[0].repeated(node.p, node.side, node.delays) == node.canon
        elif node.kind == "interleave":
            again, other = Canon.interleaved(*parts, side=node.side), "AB".replace(node.side, "")
            assert getattr(again, other) == getattr(node, other)
            assert getattr(again, node.side) in set(getattr(node, node.side).rotations())
            assert node.delays is None


def test_the_canon_of_the_tutorial_is_built_from_its_halves():
    brick = Rhythm(36, [0, 4, 8, 9, 13, 17])
    rows = Canon(brick, Rhythm(36, [0, 2, 12, 14, 24, 26]))
    columns = Canon(brick, Rhythm(36, [0, 3, 6, 18, 21, 24]))
    assert rows.interleaved(columns) == Canon(A, B)
    assert Canon(rows.B, brick).interleaved(Canon(columns.B, brick)) == Canon(B, A)
    text = " ".join(str(explain(A, B)).split())
    for words in (
        "every onset of A is even",
        "24 pulses fixes the even layer. One by 36 fixes the odd",
        "A = 4I_3 ⊕ 9I_2",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda c: c.repeated(0), "1 or more"),
        (lambda c: c.repeated(10**9), "out of range"),
        (lambda c: c.repeated(1.5), "not a whole number"),
        (lambda c: c.repeated(2, "C"), "no side 'C'"),
        (lambda c: c.repeated(2, delays=[0]), "Give 6 `delays`"),
        (lambda c: c.interleaved([c]), "argument of its own"),
        (lambda c: c.interleaved(Canon(c.B, c.A)), "do not share a side"),
        (lambda c: c.interleaved(*[c] * 2000), "out of range"),
        (lambda c: explain(c.A, c.A), "pulse 8 is struck twice"),
        (lambda c: explain(Rhythm(12, [0, 1, 3])), "does not tile"),
        (lambda c: explain([0, 1]), "not a Rhythm"),
    ],
)
def test_bad_input(work, words):
    with pytest.raises(InputError, match=words):
        work(Canon(A, B))


def test_a_stop_raises():
    stop = Stop()
    stop.request()
    with pytest.raises(Stopped):
        explain(A, B, stop=stop)


def test_a_colour_step_that_fails_is_a_counterexample(monkeypatch, quick):
    monkeypatch.setattr(steps, "colour_shift", lambda n, p: 0)
    canon = FULL_RANK[0]
    with pytest.raises(Fault, match="COUNTEREXAMPLE"):
        explain(canon)
    done = quick("explain", 900, canon.A.expression, canon.B.expression, "--json", status=1)
    assert "COUNTEREXAMPLE" in done.stderr and "n = 900; A = {0, 1, 28," in done.stderr
    assert done.stdout == ""


def test_the_account_tells_the_truth():
    for canon in canons():
        paragraphs = account_of(canon)
        assert paragraphs[0].canon == canon
        assert len({paragraph.canon for paragraph in paragraphs}) == len(paragraphs)
        for own, text, parts, _ in paragraphs:
            sides = {"A": own.A, "B": own.B}
            if said := re.match(r"(.) repeats after (\d+)", text):
                assert sides[said[1]] + int(said[2]) == sides[said[1]]
            if said := re.search(r"every onset of (.) is (even|odd|a multiple of (\d+))", text):
                assert {x % int(said[3] or 2) for x in sides[said[1]]} == {said[2] == "odd"}
            assert ("full rank" in text) == (own.is_vuza and own.full_rank)
            assert all(paragraphs[k - 1].canon == part for _, part, k in parts if k)
        if written := re.search(r"A = (.*?)\n +B = ", str(explain(canon)), re.DOTALL):
            assert "…" in written[1] or read_rhythm(canon.n, written[1]).rhythm == canon.A


def test_the_account_of_a_long_canon_is_short():
    canon = construct(99_792)[5]
    drawn = next(random_canons(24 * 401, voices=6, seed=1))
    for tree in explain(canon.A, canon.B), explain(drawn):
        assert len(account_of(tree.canon)) <= MOST_PARAGRAPHS
        assert len(str(tree).splitlines()) < 150
