"""Worker processes on this machine, in a Pebble pool.

A pool's workers share one pipe. One that dies while it reads or writes spoils the pipe for all, so
after any death the whole pool is replaced, and its tasks are started again.
"""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from dataclasses import dataclass, field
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


@dataclass
class _Task:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    result: Future[Any] = field(default_factory=Future)
    tries: int = 0


class Processes:
    """`size` processes, which live until `close` and so keep what they have loaded."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._tasks: list[_Task] = []
        self._open()

    def size(self) -> int:
        return self._size

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        task = _Task(function, arguments)
        task.result.set_running_or_notify_cancel()
        self._tasks.append(task)
        self._schedule(task)
        return task.result

    def monitor(self) -> None:
        """Replace the pool if a worker has died."""
        broken = self._broken or any(each.exitcode is not None for each in self._context.made)
        if broken:
            self.close()
        self._tasks = [task for task in self._tasks if not task.result.done()]
        if not broken:
            return
        if any(task.tries >= MOST_TRIES for task in self._tasks):
            raise Fault(
                f"A worker was killed {MOST_TRIES} times over. What was stored is kept. Check that "
                "there is enough memory, or use fewer `jobs`, and run the same command again."
            )
        warnings.warn("A worker was killed. Its work starts again.", RuntimeWarning, stacklevel=1)
        self._open()
        for task in self._tasks:
            self._schedule(task)

    def close(self) -> None:
        """End the processes at once, even inside compiled code."""
        self._pool.stop()  # type: ignore[no-untyped-call]
        for process in self._context.made:
            if process.pid is not None:
                process.kill()
        with suppress(TimeoutError):
            in_background(self._pool.join).result(CLOSING_SECONDS)

    def _open(self) -> None:
        self._context: Any = _Context()
        self._pool = ProcessPool(
            self._size, initializer=_end_with_coordinator, context=self._context
        )
        self._broken = False

    def _schedule(self, task: _Task) -> None:
        def pass_on(attempt: Future[Any]) -> None:
            error = attempt.exception()
            if isinstance(error, ProcessExpired | BrokenExecutor):
                self._broken = True
            elif error is None:
                task.result.set_result(attempt.result())
            else:
                task.result.set_exception(error)

        task.tries += 1
        try:
            self._pool.schedule(task.function, task.arguments).add_done_callback(pass_on)
        except RuntimeError:  # Pebble raises this if the pool has broken
            self._broken = True


class _Context(SpawnContext):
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
