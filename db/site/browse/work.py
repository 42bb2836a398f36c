"""Work for a page that may be long. It runs in other processes: a thread would hold the GIL.

Each job has a process to itself, so one that overruns or dies takes no other with it.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from typing import Any, TypeVar

from ....catalogue.errors import Stopped
from ....catalogue.runtime.processes import Processes
from ....catalogue.runtime.stop import TICK_SECONDS, Stop
from ....catalogue.runtime.waiting import in_background
from ..request import WORK_SECONDS, Unavailable

T = TypeVar("T")

GRACE_SECONDS = 5.0
"""A page waits so long past a job's time, since a new process has its imports to do first."""
KILL_SECONDS = 180.0
"""After this the process is ended."""
QUEUE_SECONDS = 0.05
MOST_PROCESSES = 8


class PageWorkers:
    """A few processes, started on first use. A job gets one at once, or is turned away."""

    def __init__(self, count: int) -> None:
        self._free = threading.BoundedSemaphore(count)
        self._idle: list[Processes] = []
        self._jobs: set[Future[Any]] = set()
        self._lock = threading.Lock()
        self._life = Stop()

    def run(self, job: Callable[..., T], seconds: float = WORK_SECONDS) -> T:
        """The result of `job(stop=…)`, or its error. Both must be picklable."""
        if not self._free.acquire(timeout=QUEUE_SECONDS):
            raise Unavailable("The site is busy with other searches. Try again in a few seconds.")
        with self._lock:
            answer: Future[T] = in_background(self._supervise, job, seconds, self._life)
            self._jobs = {answer, *(each for each in self._jobs if not each.done())}
        if wait([answer], seconds + GRACE_SECONDS).not_done:
            raise Stopped("The work for this page did not end in time. Try again in a minute.")
        return answer.result()

    def close(self) -> None:
        """End the processes, whatever they are doing. A later job starts a new one."""
        with self._lock:
            self._life.request("the server is closing")
            self._life, jobs = Stop(), self._jobs
        wait(jobs)
        while self._idle:
            self._idle.pop().close()

    def _supervise(self, job: Callable[..., T], seconds: float, life: Stop) -> T:
        """Run a job to its end, even after its page has given up, and then free its process."""
        try:
            with self._lock:
                process = self._idle.pop() if self._idle else Processes(1)
            try:
                result: Future[T] = process.submit(_timed, job, seconds)
                limit = life.within(KILL_SECONDS)
                while wait([result], TICK_SECONDS).not_done:
                    limit.check()
                    process.monitor()
            except BaseException:
                process.close()
                raise
            self._idle.append(process)
        finally:
            self._free.release()
        return result.result()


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
