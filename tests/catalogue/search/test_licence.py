"""A licence that is too small, damaged, expired or silent: a short error, and no hang."""

import gc
import json
import signal
import socket
import threading
from contextlib import suppress

import gurobipy as gp
import pytest
from search_support import search, until

from vuza.catalogue import Rhythm, check
from vuza.catalogue.errors import Stopped
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search import frontier, licence
from vuza.catalogue.search.licence import GurobiUnavailable, licence_errors, open_environment
from vuza.catalogue.search.master_problem import MasterProblem
from vuza.catalogue.search.tree import WHOLE, Plan

A = Rhythm(72, [0, 8, 16, 18, 26, 34])
RUN = ["run", 72, "0,8,16,18,26,34", "--solver", "gurobi"]


def licence_is_limited():
    with gp.Env(params={"OutputFlag": 0}) as environment, gp.Model(env=environment) as model:
        model.addVars(2001)
        try:
            model.optimize()
        except gp.GurobiError:
            return True
    return False


@pytest.mark.parametrize(("n", "onsets"), [(1800, "0,900"), (2048, "0,1024")])
def test_a_model_too_large_for_the_licence_names_the_other_solver(vuza, n, onsets):
    if not licence_is_limited():
        pytest.skip("this licence has no size limit")
    words = ["run", n, onsets, "--max-classes", 2]
    error = vuza(*words, "--solver", "gurobi", status=1).stderr
    assert "too large" in error
    assert "--solver cover" in " ".join(error.split())
    assert vuza.json(*words, "--solver", "cover", status=3)["new_classes"] == 2


@pytest.mark.parametrize("text", ["This is no licence.\n", None], ids=["damaged", "missing"])
def test_a_bad_licence_names_the_other_solver(vuza, text):
    licence = vuza.folder / "gurobi.lic"
    if text:
        licence.write_text(text)
    vuza.env["GRB_LICENSE_FILE"] = str(licence)
    words = ["run", 72, "0,8,16,18,26,34", "--json"]
    failed = vuza(*words, "--solver", "gurobi", status=1)
    assert "--solver cover" in " ".join(failed.stderr.split())
    assert json.loads(vuza(*words, "--solver", "cover").stdout)["affine_classes"] == 2


def test_an_expired_licence_says_to_upgrade():
    expired = gp.GurobiError(10009, "License expired 2026-11-23")  # the words of gurobipy 12
    with pytest.raises(GurobiUnavailable, match="upgrade gurobipy"), licence_errors():
        raise expired


@pytest.fixture
def token_server(tmp_path, vuza, monkeypatch):
    """A licence that names a token server on loopback, which never answers."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(120)
        path = tmp_path / "gurobi.lic"
        path.write_text(f"TOKENSERVER=127.0.0.1\nPORT={server.getsockname()[1]}\n")
        monkeypatch.setenv("GRB_LICENSE_FILE", str(path))
        vuza.env["GRB_LICENSE_FILE"] = str(path)
        yield server


def test_a_time_limit_ends_the_wait_for_a_silent_server(vuza, token_server):
    assert vuza.json(*RUN, "--time-limit", 2, status=3)["outcome"] == "time limit"


def test_sigterm_ends_the_wait_for_a_silent_server(vuza, token_server):
    with vuza.start(*RUN) as process:
        try:
            with token_server.accept()[0]:
                assert process.stderr.readline().startswith("Warning: Waiting for Gurobi's licence")
                process.terminate()
                _, errors = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == 128 + signal.SIGTERM
    assert "Traceback" not in errors


@pytest.fixture
def environments(monkeypatch):
    """Each attempt to start an environment, and the environments that are not given back."""
    attempts, held = [], []

    class Watched(gp.Env):
        def __init__(self, **options):
            attempts.append(options)
            super().__init__(**options)
            held.append(id(self))

        def dispose(self):
            with suppress(ValueError):
                held.remove(id(self))
            super().dispose()

    monkeypatch.setattr(gp, "Env", Watched)
    return attempts, held


def test_a_refusal_is_remembered_for_a_while(environments, tmp_path, monkeypatch):
    attempts, _ = environments
    for name, seconds, tried in [("remembered.lic", 10**4, 1), ("lapsed.lic", 0, 3)]:
        attempts.clear()
        monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / name))
        monkeypatch.setattr(licence, "REFUSAL_SECONDS", seconds)
        for _ in range(3):
            with pytest.raises(GurobiUnavailable, match="Check its licence"):
                open_environment(Stop())
        assert len(attempts) == tried


def test_every_use_gives_its_environment_back(environments, tmp_path, monkeypatch):
    attempts, held = environments
    problem = Problem.of(A.n, A.onsets)
    search(tmp_path / "vuza.db", A, solver="gurobi", max_classes=1)
    check(A, solver="gurobi")
    with pytest.raises(Stopped):
        MasterProblem(problem, None, Stop(0))
    until(lambda: len(attempts) >= 3 and not held)
    dropped = MasterProblem(problem, None, Stop())
    assert held
    del dropped
    gc.collect()
    assert not held
    monkeypatch.setattr(frontier, "IDLE_SECONDS", 0)
    frontier.run_task_in_worker(Plan(problem, 2), "gurobi", WHOLE, None)
    until(lambda: not held)


def test_an_environment_that_comes_after_the_stop_is_given_back(environments, monkeypatch):
    (attempts, held), answer, start = environments, threading.Event(), licence._start
    started = []

    def slow_start(path):
        answer.wait()
        started.append(start(path))
        return started[0]

    monkeypatch.setattr(licence, "_start", slow_start)
    with pytest.raises(Stopped):
        open_environment(Stop(0))
    answer.set()
    until(lambda: attempts and started and not held)
