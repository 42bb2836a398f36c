"""The files of the Master Problem, read by other people's solvers, against brute force."""

import random
import shutil
import subprocess
import sys
from pathlib import Path

import gurobipy as gp
import highspy
import pytest
from oracles import aperiodic_complements, images, small_rhythms
from pysat.formula import CNF
from pysat.solvers import Minisat22
from support import sample

from vuza.catalogue import InputError, Rhythm, model
from vuza.catalogue.search import model_files

SIX = Rhythm(72, [0, 8, 16, 18, 26, 34])
RHYTHMS = [A for A in small_rhythms(random.Random(1)) if len(aperiodic_complements(A)) <= 100]


def by_minisat(path, n):
    """Every model, so that a set with two settings of the other variables would come twice."""
    with Minisat22(bootstrap_with=CNF(from_file=path).clauses) as solver:
        return [tuple(x - 1 for x in found[:n] if x > 0) for found in solver.enum_models()]


def by_gurobi(path, n):
    with gp.Env(params={"OutputFlag": 0}) as env, gp.read(str(path), env) as solver:
        assert solver.NumBinVars == solver.NumVars
        b, found = [solver.getVarByName(f"b_{x}") for x in range(n)], []
        while solver.optimize() or solver.Status == gp.GRB.OPTIMAL:
            found.append(tuple(x for x in range(n) if b[x].X > 0.5))
            solver.addConstr(sum(1 - v if v.X > 0.5 else v for v in b) >= 1)
        assert solver.Status in (gp.GRB.INFEASIBLE, gp.GRB.INF_OR_UNBD)
        return found


READERS = {"cnf": by_minisat, "lp": by_gurobi, "mps": by_gurobi}


def solutions(folder, A, extension, cuts=()):
    (path := folder / f"a.{extension}").write_bytes(model(A, extension, cuts=cuts))
    return sorted(READERS[extension](path, A.n))


@pytest.mark.parametrize("extension", READERS)
def test_the_solutions_are_the_aperiodic_complements_that_are_not_cut(tmp_path, extension):
    rng, with_some = random.Random(1), 0
    for A in [SIX, *(RHYTHMS if extension == "cnf" else sample(RHYTHMS, 3, len(extension)))]:
        every = sorted(aperiodic_complements(A))
        assert solutions(tmp_path, A, extension) == every
        if every:
            B, with_some = rng.choice(every), with_some + 1
            cut = {tuple(sorted(image)) for image in images(A.n, B)}
            left = solutions(tmp_path, A, extension, [Rhythm(A.n, B) + 1, -Rhythm(A.n, B)])
            assert left == [each for each in every if each not in cut]
    assert with_some > 5


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_highs_reads_the_same_model(tmp_path, extension):
    classes = {Rhythm(72, B).canonical for B in aperiodic_complements(SIX)}
    for cuts, status in (classes, "kInfeasible"), (list(classes)[1:], "kOptimal"):
        (path := tmp_path / f"a.{extension}").write_bytes(model(SIX, extension, cuts=cuts))
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
        solver.run()
        assert solver.getModelStatus().name == status


def test_the_comments_are_ascii_and_name_the_right_clauses():
    B = Rhythm(72, aperiodic_complements(SIX)[0])
    lines = model(SIX, "cnf", cuts=[B]).decode("ascii").splitlines()
    start = next(k for k, line in enumerate(lines) if line.startswith("p cnf"))
    assert all(line.startswith("c") for line in lines[:start])
    assert int(lines[start].split()[-1]) == len(lines) - start - 1
    assert "c Clause 577: 0 is in B" in "\n".join(lines) and lines[start + 577] == "1 0"
    long = Rhythm(3000, range(0, 3000, 10))
    for extension in "lp", "mps":
        assert max(map(len, model(long, extension).decode("ascii").splitlines())) < 255


def test_what_is_too_large_or_wrong_is_refused(monkeypatch):
    with pytest.raises(InputError, match="shorter period"):
        model(Rhythm(100_000, range(50_000)), "lp")
    with pytest.raises(InputError, match=r"Choose \.lp"):
        model(Rhythm(100_000, [x * x for x in range(100)]), "cnf")
    with pytest.raises(InputError, match="no aperiodic complement"):
        model(Rhythm(4, [0, 1]), "lp", cuts=[Rhythm(4, [0, 2])])
    with pytest.raises(InputError, match="three formats"):
        model(SIX, "mid")
    monkeypatch.setattr(model_files, "MAX_ENTRIES", 1000)
    with pytest.raises(InputError, match="Leave out `cuts`"):
        model(SIX, "lp", cuts=(Rhythm(72, B) for B in aperiodic_complements(SIX)))


def test_the_command_cuts_what_is_stored(quick):
    assert (
        "no catalogue" in quick("model", 72, "8I3+18I2", "--cuts", "-o", "a.cnf", status=2).stderr
    )
    quick("run", 72, "8I3+18I2", "--max-classes", 1, status=3)
    done = quick("model", 72, "8I3+18I2", "--cuts", "-o", "a.cnf")
    assert "1 class cut" in done.stdout and "may have a solution" in done.stderr
    assert by_minisat(quick.folder / "a.cnf", 72)
    quick("resume")
    assert "exists" in quick("model", 72, "8I3+18I2", "--cuts", "-o", "a.cnf", status=2).stderr
    record = quick.json("model", "72.6", "--cuts", "-o", "a.cnf", "--force")
    assert record["classes_cut"] == 2 and not by_minisat(quick.folder / "a.cnf", 72)
    assert quick("model", 72, "8I3+18I2", "--format", "lp").stdout.encode() == model(SIX, "lp")
    for words in [], [72, "8I3+18I2"], [72, "8I3+18I2", "-o", "a.txt"]:
        quick("model", *words, status=2)


@pytest.mark.skipif(not shutil.which("cadical"), reason="cadical is not on PATH")
def test_a_checked_proof_needs_every_class(tmp_path):
    def run(*words):
        return subprocess.run(
            words, cwd=tmp_path, capture_output=True, text=True
        ).stdout.splitlines()

    def is_verified(name):
        return "s VERIFIED" in run(
            Path(sys.executable).with_name("cdclkit"), "check", name, "a.drat"
        )

    classes = list({Rhythm(72, B).canonical for B in aperiodic_complements(SIX)})
    (tmp_path / "all.cnf").write_bytes(model(SIX, "cnf", cuts=classes))
    assert "s UNSATISFIABLE" in run("cadical", "--no-binary", "all.cnf", "a.drat")
    assert is_verified("all.cnf")
    for left_out in classes:
        (tmp_path / "less.cnf").write_bytes(model(SIX, "cnf", cuts=set(classes) - {left_out}))
        assert not is_verified("less.cnf")
        values = [line.split()[1:] for line in run("cadical", "less.cnf") if line.startswith("v ")]
        B = Rhythm(72, [int(x) - 1 for line in values for x in line if 0 < int(x) <= 72])
        assert B.canonical == left_out
