"""A Dask cluster on loopback gives the rows of a single process, and no wait on it is silent."""

import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest
from search_support import ENDLESS, search, stored, until
from support import OFTEN, instance

from vuza.catalogue.errors import Fault
from vuza.catalogue.runtime import cluster as cluster_module
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.runtime.workers import Workers

distributed = pytest.importorskip("distributed")
A = instance(6).rhythm
SOON = {"vuza.catalogue.runtime.cluster.CONNECT_SECONDS": 1}
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
WITHOUT_VUZA = """
import sys
from importlib import metadata

sys.modules["vuza"] = None
real = metadata.version
metadata.version = lambda name: real("not-installed" if name == "vuza-catalogue" else name)
"""


@pytest.fixture
def cluster(tmp_path):
    """A scheduler, and `add_worker`, which may run some code in the worker first."""
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    processes = []

    def add_worker(first=""):
        main = f"{first}\nfrom distributed.cli.dask_worker import main; main()"
        command = [sys.executable, "-c", main, local.scheduler_address, *LOOPBACK]
        command += ["--no-nanny", "--nthreads", "1", "--local-directory", str(tmp_path)]
        processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        until(lambda: len(local.scheduler.workers) == len(processes))
        return processes[-1]

    with distributed.LocalCluster(
        n_workers=0, scheduler_kwargs={"dashboard": False}, **options
    ) as local:
        try:
            yield SimpleNamespace(
                local=local, address=local.scheduler_address, add_worker=add_worker
            )
        finally:
            for process in processes:
                process.kill()
                process.wait()


def test_a_cluster_that_loses_a_worker_equals_one_process(cluster, tmp_path):
    local, victim, _ = cluster.local, cluster.add_worker(), cluster.add_worker()
    killed_at = []

    def kill_one(phase, done, total):
        busy = all(worker.processing for worker in list(local.scheduler.workers.values()))
        if done and busy and not killed_at:
            victim.kill()
            killed_at.append(done)

    with Workers(None, local.scheduler_address) as workers:
        result, rows = search(
            tmp_path / "vuza.db", A, solver="gurobi", workers=workers, progress=kill_one
        )
    assert 0 < killed_at[0] < result.affine_classes
    assert result.status == "complete"
    assert rows == search(tmp_path / "alone.db", A)[1]


def test_a_lost_scheduler_ends_the_run_and_keeps_its_classes(cluster, vuza):
    local = cluster.local
    cluster.add_worker()
    with vuza.start(*ENDLESS, "--scheduler", local.scheduler_address, constants=OFTEN) as process:
        try:
            until(lambda: stored(vuza.db) > 1)
            local.close()
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 1
    assert "What was stored is kept" in errors
    assert "Traceback" not in errors
    assert vuza.json("status")[0]["status"] == "incomplete"


def test_an_address_with_no_scheduler_is_bad_input(vuza):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        failed = vuza(
            "run", 72, "0,8,16,18,26,34", "--scheduler", address, status=2, constants=SOON
        )
    assert "No Dask scheduler" in failed.stderr


def test_a_stop_ends_the_wait_for_a_silent_scheduler(monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 10**4)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with Workers(2, address, Stop(0.3)) as workers:
            assert workers.slots() == 0


def test_no_workers_are_announced_and_one_without_vuza_is_refused(cluster):
    with Workers(None, cluster.address) as workers:
        future = workers.submit(Stop)
        with pytest.warns(RuntimeWarning, match="has no workers") as said:
            until(lambda: workers.finished([future], Stop()) or len(said))
        worker = cluster.add_worker(WITHOUT_VUZA)
        with pytest.raises(Fault, match="has no vuza"):
            until(lambda: workers.finished([future], Stop()))
    with pytest.raises(Fault, match=r"worker at tcp://127.* has no vuza"):
        Workers(None, cluster.address).__enter__()
    assert worker.poll() is None


LONG_TASK = """
import os, time
from vuza.catalogue.runtime.workers import task_stop

with task_stop() as stop:
    for _ in range(3):
        time.sleep(0.1)
        stop.check()
    os.mkdir(folder / "began")
    while not stop.due():
        time.sleep(0.01)
os.mkdir(folder / "ended")
"""


def test_a_long_task_ends_when_its_coordinator_leaves(cluster, tmp_path):
    cluster.add_worker()
    with Workers(None, cluster.address) as workers:
        workers.submit(exec, LONG_TASK, {"folder": tmp_path})
        until((tmp_path / "began").exists)
    until((tmp_path / "ended").exists)


def test_a_worker_with_another_version_is_refused(cluster, monkeypatch):
    cluster.add_worker()
    monkeypatch.setattr(cluster_module.metadata, "version", lambda name: "0.1")
    with pytest.raises(Fault, match=r"It has vuza .* Install vuza 0.1 on"):
        Workers(None, cluster.address).__enter__()
