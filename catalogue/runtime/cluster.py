"""Workers on a Dask cluster. No call here waits for the scheduler past a stop."""

import logging
import pickle
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, suppress
from importlib import import_module, metadata
from time import monotonic
from typing import Any, TypeVar

from ..errors import Fault, InputError, Stopped
from ..version import installed_version
from .stop import Stop
from .waiting import in_background, result_of

T = TypeVar("T")
CONNECT_SECONDS = 5.0
SILENCE_SECONDS = 60.0
"""A scheduler that leaves a question unanswered for this long is lost."""
_POLL_SECONDS = 0.5
_CLOSE_SECONDS = 0.5


class Cluster:
    """A connection to the scheduler at `address`. Raises `Stopped` if `stop` comes before it."""

    def __init__(self, address: str, stop: Stop) -> None:
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise InputError("`scheduler` needs Dask. Run `pip install distributed`.") from None
        self._address, self._call = address, _checked_call()
        self._threads = 1
        with ExitStack() as cleanup:
            # These print tracebacks of a lost link. The client's has a level of its own.
            for log in map(logging.getLogger, ("distributed", "distributed.client")):
                cleanup.callback(log.setLevel, log.level)
                log.setLevel(logging.CRITICAL + 1)
            self._client = self._connect(distributed.Client, stop)
            cleanup.callback(self._disconnect)
            self._check_versions(stop)
            self._executor = self._client.get_executor(pure=False)
            self._ask()
            self._cleanup = cleanup.pop_all()

    def size(self) -> int:
        """The cluster's threads when it last answered, or 1 if it has none."""
        return max(1, self._threads)

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        try:
            future: Future[T] = self._executor.submit(
                self._call, pickle.dumps((function, arguments))
            )
        except Exception as error:
            if self._client.status == "running":
                raise
            raise out_of_reach(error) from error
        return future

    def monitor(self) -> None:
        """Follow the cluster's size, and say when it has no workers."""
        waited = monotonic() - self._asked
        if not self._answer.done():
            if waited > SILENCE_SECONDS:
                raise out_of_reach(TimeoutError())
            return
        if error := self._answer.exception():
            raise out_of_reach(error) from error
        before, self._threads = self._threads, sum(self._answer.result().values())
        if before and not self._threads:
            warnings.warn(
                f"The cluster at {self._address} has no workers. Waiting for one: start it with "
                "`dask worker`, or stop with Ctrl-C.",
                RuntimeWarning,
                stacklevel=1,
            )
        if waited > _POLL_SECONDS:
            self._ask()

    def close(self) -> None:
        """Leave the cluster, which cancels this coordinator's tasks."""
        self._cleanup.close()

    def _ask(self) -> None:
        self._asked = monotonic()
        self._answer: Future[dict[str, int]] = in_background(self._client.nthreads)

    def _connect(self, client: Any, stop: Stop) -> Any:
        options = {"timeout": CONNECT_SECONDS, "set_as_default": False}
        connecting = in_background(lambda: client(self._address, **options))
        try:
            return result_of(connecting, stop.within(2 * CONNECT_SECONDS))
        except (OSError, ValueError, Stopped):
            stop.check()
            raise InputError(
                f"No Dask scheduler answers at {self._address!r:.80}. "
                "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
            ) from None

    def _check_versions(self, stop: Stop) -> None:
        """Refuse the workers that are here now. Those that come later fail their first task."""
        nothing = pickle.dumps((int, ()))
        asking = in_background(lambda: self._client.run(self._call, nothing, on_error="return"))
        try:
            answers = result_of(asking, stop.within(SILENCE_SECONDS))
        except (OSError, CancelledError, Stopped) as error:
            stop.check()
            raise out_of_reach(error) from error
        for worker, answer in answers.items():
            if isinstance(answer, Exception) and not isinstance(answer, OSError):
                raise Fault(f"The Dask worker at {worker} cannot be used. {answer}")

    def _disconnect(self) -> None:
        with suppress(Exception):  # closing fails if the scheduler is lost or silent
            result_of(in_background(self._client.close), Stop(_CLOSE_SECONDS))


def out_of_reach(error: BaseException) -> Fault:
    return Fault(
        f"The workers are out of reach ({type(error).__name__}). What was stored is kept. "
        "Check the scheduler, or use `jobs=1`, and run the command again."
    )


def stop_with_task(stop: Stop) -> None:
    """In a Dask worker, request `stop` once the task in hand is cancelled. Dask lets it run on."""
    if distributed := sys.modules.get("distributed"):
        with suppress(ValueError, AttributeError):  # this thread is no Dask worker's
            key = distributed.worker.thread_state.key
            task = distributed.get_worker().state.tasks.get(key)
            if task is None or task.state == "cancelled":
                stop.request()


def _checked_call() -> Callable[[bytes], Any]:
    """What a worker runs: a check of its vuza, then a pickled call.

    A Dask worker that cannot unpickle a task shuts down, and the task waits for another. So this
    function is nested, so that Dask sends its code rather than its name, and it imports no vuza.
    """
    wanted = installed_version()

    def vuza_task(call: bytes) -> Any:
        try:
            found = f"vuza {metadata.version('vuza-catalogue')}"
        except metadata.PackageNotFoundError:
            found = "no vuza"
        if found != f"vuza {wanted}":
            raise ImportError(f"It has {found}. Install vuza {wanted} on every machine.")
        function, arguments = pickle.loads(call)
        return function(*arguments)

    return vuza_task
