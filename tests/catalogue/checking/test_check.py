import json
import random
from math import gcd

import pytest
from oracles import aperiodic_complements, complements, is_aperiodic, small_rhythms
from support import data
from typer.testing import CliRunner

from vuza.catalogue.checking import cyclotomic, tiling
from vuza.catalogue.checking.tiling import Verdict, check, check_pair
from vuza.catalogue.errors import Fault, InputError
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.rhythm.family import Family
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search import witness
from vuza.cli.main import app

ROWS = data("rhythms")["rhythms"]
SOLVERS = ["cover", "gurobi"]
SHORT = Rhythm(72, [0, 8, 16, 18, 26, 34])
LONG = Rhythm(72, [0, 1, 5, 6, 12, 25, 29, 36, 42, 48, 49, 53])
PERIODIC = Rhythm(72, [0, 6, 12, 17, 23, 29, 36, 42, 48, 53, 59, 65])


def strikes_each_pulse_once(n, A, B):
    return sorted((a + b) % n for a in A for b in B) == list(range(n))


def output(*words, status=0):
    """What the command prints, without the cost of starting a process."""
    result = CliRunner().invoke(app, list(map(str, words)))
    assert result.exit_code == status, result.exception
    return result.stdout


def assert_right(A, verdict):
    assert verdict.tiles is bool(complements(A)), A
    assert verdict.has_aperiodic_complement is bool(aperiodic_complements(A)), A
    if verdict.tiles:
        assert strikes_each_pulse_once(A.n, A.onsets, verdict.complement.onsets)
    if verdict.has_aperiodic_complement:
        B = verdict.aperiodic_complement.onsets
        assert strikes_each_pulse_once(A.n, A.onsets, B) and is_aperiodic(A.n, B)
    assert not verdict.counterexample


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["note"])
def test_the_known_rhythms(row):
    n = row["n"]
    result = json.loads(output("check", n, *row["A"], "--json"))
    keys = "R", "S", "t1", "t2", "aperiodic", "tiles"
    assert {key: result[key] for key in keys} == {key: row[key] for key in keys}
    assert result["onsets"] == row["A"] and bool(result["missing_products"]) != row["t2"]
    assert result["canonical"] == list(Rhythm(n, row["A"]).canonical.onsets)
    B = result["aperiodic_complement"]
    assert result["has_aperiodic_complement"] is (row.get("affine_classes") != 0) is (B is not None)
    assert B is None or (strikes_each_pulse_once(n, row["A"], B) and is_aperiodic(n, B))


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_benchmark_rhythm_has_an_aperiodic_complement(solver):
    for row in data("benchmark")["instances"]:
        if solver == "cover" or row["n"] <= 180:
            B = check(Rhythm(row["n"], row["A"]), solver=solver).aperiodic_complement.onsets
            assert strikes_each_pulse_once(row["n"], row["A"], B) and is_aperiodic(row["n"], B)


@pytest.mark.parametrize("solver", SOLVERS)
def test_against_brute_force(solver):
    kinds = set()
    for A in small_rhythms(random.Random(1)):
        assert_right(A, verdict := check(A, solver=solver))
        kinds.add((verdict.tiles, verdict.has_aperiodic_complement))
    assert kinds == {(False, False), (True, False), (True, True)}


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_searches_need_no_theorem(solver, monkeypatch):
    """This is the way of a rhythm that fails (T2) where no theorem forbids it to tile."""
    monkeypatch.setattr(witness, "forced_period", lambda problem, stop: None)
    for A in small_rhythms(random.Random(3)):
        if A.n % A.size == 0:
            B, reason = witness.aperiodic_solution(Problem.of(A.n, A.onsets), solver, Stop())
            verdict = tiling._found(Verdict(), B and Rhythm(A.n, B), reason)
            assert_right(A, tiling._without_t2(A, verdict, solver, Stop()))
            early = witness.aperiodic_solution(Problem.of(A.n, A.onsets), solver, Stop(), True)
            assert (early[0] is None) == (B is None), A


@pytest.mark.parametrize("solver", SOLVERS)
def test_early_is_the_least_sum_of_squares(solver):
    compared = 0
    for A in small_rhythms(random.Random(4)):
        assert_right(A, verdict := check(A, solver=solver, prefer="early"))
        if costs := {sum(x * x for x in B) for B in aperiodic_complements(A)}:
            assert sum(x * x for x in verdict.aperiodic_complement.onsets) == min(costs), A
            compared += len(costs) > 1
    assert compared > 20


def test_the_solvers_agree_on_the_earliest_complement():
    for row in data("benchmark")["instances"][:15]:
        found = (check(Rhythm(row["n"], row["A"]), solver=each, prefer="early") for each in SOLVERS)
        costs = {sum(x * x for x in verdict.aperiodic_complement.onsets) for verdict in found}
        assert len(costs) == 1, row


def test_a_failure_of_t2_that_no_theorem_covers_is_searched():
    A = Rhythm(1800, [36, 55, *range(2, 30)])  # 0 and 1 of I_30, with their residues mod 5 swapped
    assert A.t1 and not A.t2 and not complements(A)
    verdict = check(A)
    assert verdict.tiles is False and "exhaustive search" in verdict.tiles_reason


def test_a_periodic_tile_needs_no_search():
    verdict = check(Rhythm(99_792, [0, 1, 49_896, 49_897]), stop=Stop(0))
    assert verdict.aperiodic_complement.onsets == tuple(range(0, 49_896, 2))


def test_pairs_against_brute_force():
    rng = random.Random(5)
    for A in small_rhythms(rng):
        n = A.n
        for B in [rng.sample(range(n), max(1, n // A.size)), *complements(A)[:3]]:
            pair = check_pair(A, Rhythm(n, B))
            assert pair.is_canon == strikes_each_pulse_once(n, A.onsets, B)
            aperiodic = n > 1 and is_aperiodic(n, A.onsets) and is_aperiodic(n, B)
            assert pair.is_vuza == (pair.is_canon and aperiodic)
            assert_right(A, check(A, hint=Rhythm(n, B)))


@pytest.mark.parametrize(
    ("B", "is_canon", "is_vuza", "reason"),
    [
        (LONG.onsets, True, True, "neither side is periodic"),
        (PERIODIC.onsets, True, False, "B has period 36"),
        ((0, 8), False, False, "pulse 8 is struck twice, as 0 + 8 and as 8 + 0"),
        ((0, 1), False, False, "pulse 2 is never struck"),
    ],
)
def test_a_pair_comes_with_its_reason(B, is_canon, is_vuza, reason):
    words = "check", 72, *SHORT.onsets, "--with", *B
    result = json.loads(output(*words, "--json"))
    assert (result["onsets"], result["with"]) == (list(SHORT.onsets), list(B))
    assert (result["is_canon"], result["is_vuza"]) == (is_canon, is_vuza)
    assert reason in output(*words)


@pytest.mark.parametrize(
    "words",
    [
        "4 0 1 --with 0 -2 --json",
        "4 0 1 --json --with=0 --with=2",
        "4 A=0 A=1 --with B=0 B=2 --json",
        "4 --with 0,2 0 -3 --json",
        "--json --with 0,2 4 xx..",
    ],
)
def test_words_go_to_the_right_rhythm(words):
    assert '"with": [0, 2], "is_canon": true' in CliRunner().invoke(app, f"check {words}").stdout


@pytest.mark.parametrize("solver", SOLVERS)
def test_at_the_time_limit_the_answer_is_unknown(vuza, solver):
    words = "check", 72, *SHORT.onsets, "--solver", solver, "--time-limit", 0
    result = vuza.json(*words, status=3)
    assert result["tiles"] is True and result["has_aperiodic_complement"] is None
    assert "aperiodic complement  unknown" in output(*words, status=3)


def test_the_second_test_of_divisibility_agrees_with_the_first():
    for A in (Rhythm(row["n"], row["A"]) for row in ROWS):
        divisors = [d for d in range(2, A.n + 1) if gcd(d, A.n) == d]
        assert tuple(d for d in divisors if cyclotomic.cyclotomic_divides(A.onsets, d)) == A.R


def test_a_counterexample_is_verified_and_then_announced(monkeypatch):
    """None is known, so R is made to lack 12."""
    monkeypatch.setattr(Family, "missing_products", (12,))
    monkeypatch.setattr(Family, "t2", property(lambda family: False))  # past any cached value
    with pytest.raises(Fault, match="disagree"):
        check(SHORT, hint=LONG)
    monkeypatch.setattr(cyclotomic, "cyclotomic_divides", lambda A, d: d != 12)
    monkeypatch.setattr(tiling, "cannot_tile", lambda family: None)
    monkeypatch.setattr(tiling, "no_aperiodic_complement", lambda family: None)
    for words in ("72 8I3+18I2", "4 0,1 --with 0,2"):
        assert CliRunner().invoke(app, f"check {words}").stdout.startswith("COUNTEREXAMPLE")


def test_a_false_witness_is_a_fault(monkeypatch):
    monkeypatch.setattr(tiling, "aperiodic_solution", lambda *_: (PERIODIC.onsets, "found"))
    with pytest.raises(Fault, match="final check"):
        check(SHORT)


def test_bad_arguments():
    for options in ({"solver": "sat"}, {"prefer": "late"}):
        with pytest.raises(InputError):
            check(SHORT, **options)
    with pytest.raises(InputError, match="periods"):
        check_pair(SHORT, Rhythm(4, [0]))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("check 1000000000000 0,1", "out of range"),
        ("count 1000000000000 I_1000000000000", "out of range"),
        ("check 72 0,1 --with 0,8,80", "B: 8 and 80 are the same pulse"),
        ("check 72 0,1 --time-limit nan", "--time-limit"),
        ("count 0,8,16", "period first"),
        ("count 6 1,2,3", "--intervals"),
    ],
)
def test_bad_input(vuza, words, message):
    result = vuza(*words.split(), status=2)
    assert message in result.stderr and not result.stdout
