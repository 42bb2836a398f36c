"""Work for a page that may be long. It runs in other processes: a thread would hold the GIL.

Each job has a pool of one process to itself, so one that overruns or dies takes no other with it.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from functools import cache
from typing import Any, TypeVar

from ....catalogue.errors import Stopped
from ....catalogue.runtime.processes import DEATHS, Pool
from ....catalogue.runtime.stop import Stop
from ..request import WORK_SECONDS, Unavailable

T = TypeVar("T")

GRACE_SECONDS = 5.0
"""A page waits so long past a job's time, since a new process has its imports to do first."""
KILL_SECONDS = 180.0
"""A job goes on after its page has given up. After this its process is ended."""
QUEUE_SECONDS = 0.05
MOST_PROCESSES = 8


class PageWorkers:
    """A few processes, started on first use. A job gets one at once, or is turned away."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._last_jobs: dict[Pool, Future[Any]] = {}
        self._lock = threading.Lock()

    def run(self, job: Callable[..., T], seconds: float = WORK_SECONDS) -> T:
        """The result of `job(stop=…)`, or its error. Both must be picklable."""
        if len(others := list(self._last_jobs.values())) == self._count:
            wait(others, QUEUE_SECONDS, FIRST_COMPLETED)
        with self._lock:
            pool = self._idle_pool()
            answer: Future[T] = pool.schedule(_timed, (job, seconds), timeout=KILL_SECONDS)
            self._last_jobs[pool] = answer
        try:
            return answer.result(seconds + GRACE_SECONDS)
        except (TimeoutError, CancelledError):
            late = "The work for this page did not end in time. Try again in a minute."
            raise Stopped(late) from None
        except DEATHS:
            killed = "This page's worker was killed, perhaps for lack of memory. Try again."
            raise Unavailable(killed) from None

    def close(self) -> None:
        """End the processes, whatever they are doing. A later job starts a new one."""
        with self._lock:
            while self._last_jobs:
                pool, job = self._last_jobs.popitem()
                job.cancel()
                pool.kill()

    def _idle_pool(self) -> Pool:
        for pool in [pool for pool, job in self._last_jobs.items() if job.done()]:
            if not pool.is_broken():
                return pool
            pool.kill()
            del self._last_jobs[pool]
        if len(self._last_jobs) == self._count:
            raise Unavailable("The site is busy with other searches. Try again in a few seconds.")
        return Pool(1)


def _timed(job: Callable[..., T], seconds: float) -> T:
    _lower_priority()
    return job(stop=Stop(seconds))


@cache
def _lower_priority() -> None:
    """Let the server have the processor first."""
    if hasattr(os, "nice"):
        os.nice(5)


workers = PageWorkers(min(max(2, (os.cpu_count() or 1) - 1), MOST_PROCESSES))
"""Those of this process, shared by all that it serves."""
