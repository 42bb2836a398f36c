"""Worker processes on this machine, in a Pebble pool.

The pools of `concurrent.futures`, `multiprocessing` and loky hang for ever if a worker is killed
halfway through its reply. Pebble's does not. `Pool` mends what it still gets wrong.
"""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import partial
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool

from ..errors import Fault
from .waiting import in_background

T = TypeVar("T")
MOST_TRIES = 3
"""How often a task is started. If a worker dies each time, the task is the likely cause."""
CLOSING_SECONDS = 3.0
"""The wait for the pool's threads. One never ends if an interrupt has left a lock held."""
DEATHS = ProcessExpired, BrokenExecutor
"""The errors of a task whose worker has died."""


class Processes:
    """`size` processes, which live until `close` and so keep what they have loaded."""

    def __init__(self, size: int) -> None:
        self._size, self._pool = size, Pool(size)
        self._tasks: dict[Future[Any], tuple[Callable[[], Any], int]] = {}
        """The call for each result that is awaited, and how often it has been started."""

    def size(self) -> int:
        return self._size

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        result: Future[T] = Future()
        self._start(result, partial(function, *arguments), tries=1)
        return result

    def monitor(self) -> None:
        """If a worker has died, start the tasks again in a new pool."""
        if is_broken := self._pool.is_broken():
            self._pool.kill()
        self._tasks = {result: task for result, task in self._tasks.items() if not result.done()}
        if not is_broken:
            return
        if any(tries >= MOST_TRIES for _, tries in self._tasks.values()):
            raise Fault(
                f"A worker was killed {MOST_TRIES} times over. What was stored is kept. Check that "
                "there is enough memory, or use fewer `jobs`, and run the same command again. "
                'A script must keep its work under if __name__ == "__main__".'
            )
        warnings.warn("A worker was killed. Its work starts again.", RuntimeWarning, stacklevel=1)
        self._pool = Pool(self._size)
        for result, (call, tries) in self._tasks.items():
            self._start(result, call, tries + 1)

    def close(self) -> None:
        self._pool.kill()

    def _start(self, result: Future[T], call: Callable[[], T], tries: int) -> None:
        def pass_on(attempt: Future[T]) -> None:
            if (error := attempt.exception()) is None:
                result.set_result(attempt.result())
            elif not isinstance(error, DEATHS):
                result.set_exception(error)

        self._tasks[result] = call, tries
        with suppress(RuntimeError):  # the pool has broken, as `monitor` will see
            self._pool.schedule(call).add_done_callback(pass_on)


class Pool(ProcessPool):
    """A pool whose workers ignore Ctrl-C, and end when this process does."""

    def __init__(self, size: int) -> None:
        self._spawner: Any = _Spawner()
        super().__init__(size, initializer=_end_with_coordinator, context=self._spawner)

    def is_broken(self) -> bool:
        """Pebble replaces a dead worker, but it may have spoilt the pipe that all of them share."""
        return not (all(worker.is_alive() for worker in self._spawner.made) and self.active)

    def kill(self) -> None:
        """End the workers at once. Pebble alone would wait for each, and for its own threads."""
        self.stop()  # type: ignore[no-untyped-call]
        for worker in self._spawner.made:
            if worker.pid is not None:
                worker.kill()
        with suppress(TimeoutError):
            in_background(self.join).result(CLOSING_SECONDS)


class _Spawner(SpawnContext):
    def __init__(self) -> None:
        self.made: list[SpawnProcess] = []

    def Process(self, **options: Any) -> SpawnProcess:  # type: ignore[override]
        self.made.append(process := _IgnoringCtrlC(**options))
        return process


class _IgnoringCtrlC(SpawnProcess):
    """A terminal sends Ctrl-C to workers too. One that was still importing would print a trace."""

    def start(self) -> None:
        self.daemon = True  # or exiting would wait for it, if an interrupt broke `close` off
        if not hasattr(signal, "pthread_sigmask"):
            return super().start()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            super().start()  # the new process inherits the block
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _end_with_coordinator() -> None:
    """Have this worker end when its coordinator does, even one that is killed."""

    def watch() -> None:
        if coordinator := multiprocessing.parent_process():
            with suppress(OSError):
                coordinator.join()
            os._exit(0)

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    warnings.formatwarning = lambda message, *where: f"Warning: {message}\n"
    threading.Thread(target=watch, daemon=True).start()
