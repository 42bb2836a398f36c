"""Local processes give the rows of a single process, and leave no one behind."""

import multiprocessing
import os
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path

import pytest
from oracles import naive_classes
from search_support import ENDLESS, search, stored, until
from support import OFTEN, instance

from vuza.catalogue.errors import Fault, InputError
from vuza.catalogue.rhythm import Rhythm
from vuza.catalogue.runtime import processes
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.runtime.workers import Workers

A = instance(6).rhythm
ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture(scope="module")
def rows_of_one_process(tmp_path_factory):
    return search(tmp_path_factory.mktemp("alone") / "vuza.db", A)[1]


def children(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(child) for each in lists for child in each.read_text().split()]


def workers_of(pid):
    return [c for c in children(pid) if b"spawn_main" in Path(f"/proc/{c}/cmdline").read_bytes()]


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.parametrize("solver", ["cover", "gurobi"])
def test_two_jobs_equal_one_process_when_stopped_and_resumed(solver, tmp_path, rows_of_one_process):
    path = tmp_path / "vuza.db"
    with Workers(2) as workers:
        begun, _ = search(path, A, solver=solver, workers=workers, max_classes=100)
        assert (begun.status, begun.affine_classes) == ("incomplete", 100)
        result, rows = search(path, A, workers=workers)
    assert result.status == "complete"
    assert rows == rows_of_one_process


def test_two_jobs_equal_brute_force_on_the_smallest_trees(tmp_path):
    cases = [(4, (0, 2)), (6, (0, 1, 2, 3, 4, 5)), (9, (0, 3, 6)), (16, (0, 1, 8, 9))]
    with Workers(2) as workers:
        for n, onsets in cases:
            result, _ = search(tmp_path / "vuza.db", Rhythm(n, onsets), workers=workers)
            assert result.status == "complete"
            assert result.affine_classes == len(naive_classes(n, onsets))


def test_work_runs_in_other_processes_only_when_it_pays():
    with Workers(1) as alone, Workers(2) as two:
        assert alone.slots() == 0
        assert two.slots() > 0
        future = two.submit(os.getpid)
        ((_, pid),) = until(lambda: two.finished([future], Stop()))
    assert pid != os.getpid()
    with pytest.raises(InputError, match="1 or more"):
        Workers(0)


@ON_LINUX
@pytest.mark.parametrize("signum", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_its_coordinator(vuza, signum):
    with vuza.start(*ENDLESS, start_new_session=True, constants=OFTEN) as process:
        try:
            until(lambda: stored(vuza.db) > 1)
            assert len(workers_of(process.pid)) == 2
            started = children(process.pid)
            # A terminal sends Ctrl-C to the whole group.
            (os.killpg if signum == signal.SIGINT else os.kill)(process.pid, signum)
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    until(lambda: not any(map(alive, started)))
    assert process.returncode == (-signum if signum == signal.SIGKILL else 128 + signum)
    assert "Traceback" not in errors


def results(workers, futures):
    until(lambda: len(workers.finished(futures, Stop())) == len(futures))
    return [future.result() for future in futures]


def as_task(source):
    """A task that needs no import of this module."""
    return eval, "exec(source, names) or names['result']", {"source": source, "names": {}}


def test_a_task_that_always_kills_its_worker_is_a_fault_that_names_the_remedy():
    with Workers(2) as workers, pytest.warns(RuntimeWarning, match="starts again"):
        workers.slots()
        with pytest.raises(Fault, match=r"killed.*same command"):
            results(workers, [workers.submit(os._exit, 1)])


def test_an_error_in_a_task_comes_back_and_the_workers_live_on():
    with Workers(2) as workers:
        workers.slots()
        with pytest.raises(Fault, match="ZeroDivisionError"):
            results(workers, [workers.submit(divmod, 1, 0)])
        with pytest.raises(InputError, match="1 or more"):
            results(workers, [workers.submit(Workers, 0)])
        assert len(set(results(workers, [workers.submit(os.getpid) for _ in range(20)]))) <= 2


DIES_IN_ITS_REPLY = """
import os, signal
from multiprocessing.connection import Connection

def half(self, octets, *rest, whole=Connection._send):
    whole(self, octets[: len(octets) // 2] if len(octets) > 1000 else octets)
    if len(octets) > 1000:
        os.kill(os.getpid(), signal.SIGKILL)

if not os.path.exists({mark!r}):
    os.mkdir({mark!r})
    Connection._send = half
result = bytes(10**6)
"""


@ON_LINUX
def test_a_worker_killed_halfway_through_its_reply_loses_nothing(tmp_path):
    task = as_task(DIES_IN_ITS_REPLY.format(mark=str(tmp_path / "died")))
    with Workers(2) as workers, pytest.warns(RuntimeWarning, match="starts again"):
        workers.slots()
        futures = [workers.submit(*task), *(workers.submit(pow, 2, k) for k in range(3))]
        assert results(workers, futures) == [bytes(10**6), 1, 2, 4]


@ON_LINUX
def test_a_worker_killed_while_idle_is_replaced():
    with Workers(2) as workers, pytest.warns(RuntimeWarning, match="starts again"):
        workers.slots()
        (pid,) = results(workers, [workers.submit(os.getpid)])
        os.kill(pid, signal.SIGKILL)
        until(lambda: not alive(pid))
        assert results(workers, [workers.submit(pow, 2, 5)]) == [32]


@ON_LINUX
def test_closing_waits_for_no_task_and_no_reply(tmp_path):
    """One worker never leaves compiled code, the other is frozen, and the pipe to them is full."""
    endless = "import os; os.mkdir(f'{}/{{os.getpid()}}'); result = sum(range(10**15))"
    with Workers(2) as workers:
        workers.slots()
        for _ in range(2):
            workers.submit(*as_task(endless.format(tmp_path)))
        workers.submit(len, bytes(10**7))
        until(lambda: len(list(tmp_path.iterdir())) == 2)
        pids = [int(each.name) for each in tmp_path.iterdir()]
        os.kill(pids[0], signal.SIGSTOP)
    assert not any(map(alive, pids))


@ON_LINUX
def test_a_run_goes_on_after_a_worker_is_killed(vuza):
    with vuza.start(*ENDLESS, constants=OFTEN) as process:
        try:
            until(lambda: stored(vuza.db) > 1)
            first = workers_of(process.pid)
            os.kill(first[0], signal.SIGKILL)
            until(lambda: not any(map(alive, first)))
            before = stored(vuza.db)
            until(lambda: len(workers_of(process.pid)) == 2 and stored(vuza.db) > before)
            process.terminate()
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 128 + signal.SIGTERM
    assert "A worker was killed" in errors
    assert "Traceback" not in errors


@ON_LINUX
def test_ctrl_c_does_not_reach_a_worker_that_is_still_starting():
    pool = processes.Pool(1)
    try:
        answer = pool.schedule(os.getpid)
        (worker,) = pool._spawner.made
        os.kill(worker.pid, signal.SIGINT)
        assert answer.result(120) == worker.pid
    finally:
        pool.kill()


def test_closing_does_not_wait_for_a_lock_that_an_interrupt_left_held(monkeypatch):
    monkeypatch.setattr(processes, "CLOSING_SECONDS", 0.1)
    pool = processes.Processes(1)
    result = pool.submit(os.getpid)
    with result._condition:  # as `wait` leaves it, if it is broken off
        until(lambda: not pool._pool._context.task_queue.qsize())
        until(lambda: not pool._pool._pool_manager.task_manager.tasks)
        closing = threading.Thread(target=pool.close, daemon=True)
        closing.start()
        until(lambda: not closing.is_alive())
    until(lambda: not any(worker.is_alive() for worker in pool._pool._spawner.made))


def close_and_be_interrupted():
    pool = processes.Processes(1)
    pool.submit(os.getpid).result()
    with suppress(KeyboardInterrupt):
        pool._pool._spawner.made[0].kill = lambda: signal.default_int_handler(signal.SIGINT, None)
        pool.close()


@ON_LINUX
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_process_can_exit_after_its_closing_was_broken_off():
    process = multiprocessing.get_context("fork").Process(target=close_and_be_interrupted)
    process.start()
    try:
        until(lambda: not process.is_alive())
    finally:
        process.kill()
    assert process.exitcode == 0
