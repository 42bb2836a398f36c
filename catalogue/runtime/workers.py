"""Where independent pieces of work run: here, in local processes, or on a Dask cluster.

Workers only compute. They hold no catalogue, and they end when their coordinator does. A task may
be run twice, since that of a lost worker is started again.
"""

import os
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any, Protocol, TypeVar

from ..errors import Fault, InputError, Stopped, VuzaError
from .cluster import Cluster, out_of_reach, stop_with_task
from .stop import TICK_SECONDS, Stop

T = TypeVar("T")
WORTH_WORKERS_SECONDS = 1.5
"""Shorter work is done before new processes would have started."""


class _Pool(Protocol):
    def size(self) -> int: ...
    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]: ...
    def monitor(self) -> None: ...
    def close(self) -> None: ...


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 1:
        raise InputError("The number of jobs must be 1 or more.")


class Workers:
    """A pool of `jobs` processes, or the cluster at `scheduler`. Use it as a context manager.

    With `jobs=None` it takes all cores, once the work has lasted long enough. `stop` ends the wait
    for a scheduler, and there are then no workers.
    """

    def __init__(
        self, jobs: int | None = 1, scheduler: str | None = None, stop: Stop | None = None
    ) -> None:
        check_jobs(jobs)
        self._jobs, self._scheduler, self._stop = jobs, scheduler, stop or Stop()
        self._began = monotonic()
        self._pool: _Pool | None = None

    def __enter__(self) -> "Workers":
        if self._scheduler is not None:
            with suppress(Stopped):
                self._pool = Cluster(self._scheduler, self._stop)
        return self

    def __exit__(self, *exception: object) -> None:
        pool, self._pool = self._pool, None
        if pool:
            pool.close()

    def slots(self) -> int:
        """How many tasks to keep submitted now. 0 means: do the work here."""
        if self._pool is None:
            size = self._jobs or _cores()
            early = self._jobs is None and monotonic() - self._began < WORTH_WORKERS_SECONDS
            if early or size == 1 or self._scheduler is not None:
                return 0
            from .processes import Processes

            self._pool = Processes(size)
        return 2 * (self._jobs or self._pool.size())

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        """Start a task. Call it only when `slots` is positive."""
        assert self._pool is not None
        return self._pool.submit(function, *arguments)

    def finished(self, futures: Collection[Future[T]], stop: Stop) -> list[tuple[Future[T], T]]:
        """Wait a moment for tasks, and return those that ended, with their results."""
        done, _ = wait(futures, TICK_SECONDS, FIRST_COMPLETED)
        stop.check()
        if self._pool:
            self._pool.monitor()
        return [(future, self._result(future)) for future in done]

    def _result(self, future: Future[T]) -> T:
        try:
            return future.result()
        except VuzaError:
            raise
        except Exception as error:
            if self._scheduler is not None and isinstance(error, OSError | CancelledError):
                raise out_of_reach(error) from error
            raise Fault(
                f"A worker failed: {error!r:.200}. What was stored is kept. Check that the workers "
                "have enough memory and this version of vuza, then run the same command again."
            ) from error


@contextmanager
def task_stop(stop: Stop | None = None) -> Iterator[Stop]:
    """A stop for a long task, which is also due once its coordinator has left the cluster.

    A local worker needs none, since it is killed.
    """
    stop = stop or Stop()
    with stop.ticking(lambda: stop_with_task(stop)):
        yield stop


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
