"""The processes that do a page's long work."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest
from page_jobs import deaf, die, nap, own_id, refuse
from search_support import until

from vuza.catalogue.errors import InputError, Stopped
from vuza.db.site.browse import work
from vuza.db.site.browse.work import PageWorkers
from vuza.db.site.request import Unavailable


@pytest.fixture
def workers(monkeypatch):
    monkeypatch.setattr(work, "GRACE_SECONDS", 120)
    workers = PageWorkers(1)
    yield workers
    workers.close()


def test_a_job_runs_elsewhere_until_its_stop_and_the_process_is_kept(workers):
    first = workers.run(own_id)
    assert workers.run(nap, seconds=0.1) == "time limit"
    with pytest.raises(InputError, match="refused"):
        workers.run(refuse)
    assert workers.run(own_id) == first != os.getpid()


def test_the_surplus_is_turned_away_and_closing_ends_a_job(workers, tmp_path):
    with ThreadPoolExecutor() as threads:
        begun = tmp_path / "begun"
        job = threads.submit(workers.run, partial(deaf, begun))
        until(lambda: begun.exists() and begun.read_text())
        with pytest.raises(Unavailable):
            workers.run(own_id)
        workers.close()
        assert isinstance(job.exception(), Stopped)
    with pytest.raises(ProcessLookupError):
        os.kill(int(begun.read_text()), 0)


def test_a_job_that_ignores_its_stop_costs_its_process_only(workers, tmp_path, monkeypatch):
    first = workers.run(own_id)
    with monkeypatch.context() as patched, pytest.raises(Stopped):
        patched.setattr(work, "KILL_SECONDS", 0.2)
        workers.run(partial(deaf, tmp_path / "begun"))
    assert workers.run(own_id) != first


def test_a_page_gives_up_on_a_late_job_whose_process_stays_busy(workers, tmp_path, monkeypatch):
    monkeypatch.setattr(work, "GRACE_SECONDS", 0)
    with pytest.raises(Stopped, match="did not end in time"):
        workers.run(partial(deaf, tmp_path / "begun"), seconds=0)
    with pytest.raises(Unavailable, match="busy"):
        workers.run(own_id)


def test_a_killed_process_is_replaced_and_fails_only_the_job_that_it_had(workers):
    with pytest.raises(Unavailable, match="was killed"):
        workers.run(die)
    os.kill(idle := workers.run(own_id), signal.SIGKILL)
    until(lambda: not psutil.pid_exists(idle))
    assert workers.run(own_id) != idle
