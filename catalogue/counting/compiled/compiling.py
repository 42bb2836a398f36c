"""Loading the kernel from Numba's cache, and compiling it when the cache lacks it.

Compiling cannot be interrupted for seconds at a time, so a child process fills the cache. A stop
ends only the wait for it, so that a program which asks again, as the site does, loses no work.
Where no cache can be written, the kernel is compiled in this process.
"""

import atexit
import logging
import os
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...runtime.libraries import needing
from ...runtime.stop import TICK_SECONDS, Stop
from . import kernel

with needing("numba"):
    from numba.core import event

_log = logging.getLogger(__name__)  # with no handler, Python prints its warnings to stderr

# The input of the compiler closes when its parent ends, even one that is killed. It watches for
# that before its slow imports.
_COMPILER = """
import importlib, os, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
getattr(importlib.import_module(sys.argv[1]), sys.argv[2])()
os._exit(0)
"""


class Loader:
    """Loads the kernel once for all threads. `exercise` is a module's function that calls it."""

    def __init__(self, exercise: Callable[[], object]) -> None:
        self._exercise = exercise
        self._lock = threading.Lock()
        self._loaded = False
        self._compiler: subprocess.Popen[bytes] | None = None

    def load(self, stop: Stop) -> None:
        """Return when the kernel is ready to run. Raises `Stopped`."""
        while not self._lock.acquire(timeout=TICK_SECONDS):
            stop.check()
        try:
            if not (self._loaded or self._through_cache(stop)):
                kernel.forgo_cache()
                _log.warning("Compiling the census's counter, which cannot be cached here.")
                while not _completes(self._exercise, "numba:run_pass", unless=stop.due):
                    _check(stop)
            self._loaded = True
        finally:
            self._lock.release()

    def _through_cache(self, stop: Stop) -> bool:
        """Load from the cache, after filling it if need be. False if it cannot be filled."""
        if (folder := kernel.cache_folder()) is None:
            return False
        if self._compiler is None:
            if self._from_cache(folder):
                return True
            _log.warning(
                "Compiling the census's counter. This takes up to a minute, and only once."
            )
            self._compiler = _start_compiler(self._exercise)
        while self._compiler.poll() is None:
            _check(stop)
            with suppress(subprocess.TimeoutExpired):
                self._compiler.wait(TICK_SECONDS)
        return self._from_cache(folder)

    def _from_cache(self, folder: str) -> bool:
        """Load without compiling. A damaged cache is deleted, or it would fail at every start."""
        try:
            return _completes(self._exercise, "numba:compile", unless=lambda: True)
        except MemoryError:
            raise
        except Exception:  # unpickling a damaged file can raise any error
            for path in Path(folder).glob("kernel.*.nb[ic]"):
                with suppress(OSError):
                    path.unlink()
            return False


def _start_compiler(exercise: Callable[[], object]) -> "subprocess.Popen[bytes]":
    compiler = subprocess.Popen(
        [sys.executable, "-P", "-c", _COMPILER, exercise.__module__, exercise.__name__],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl-C is for this process to answer
    )

    @atexit.register
    def end() -> None:
        with compiler:
            compiler.kill()

    return compiler


def _check(stop: Stop) -> None:
    """Warn before stopping, since every later command with so short a limit would end here too."""
    if stop.due():
        if stop.reason == "time limit":
            warnings.warn(
                "The time ran out while the counter was being compiled. "
                "Allow one run a minute, so that it can finish.",
                RuntimeWarning,
                stacklevel=1,
            )
        stop.check()


class _BreakOff(BaseException):
    """Numba would take an ordinary exception for an error in the code that it is compiling."""


def _completes(exercise: Callable[[], object], kind: str, *, unless: Callable[[], bool]) -> bool:
    """Call `exercise`, and break it off if `unless` holds at one of Numba's events of a kind."""
    thread = threading.get_ident()

    class Listener(event.Listener):  # it hears the events of other threads too
        def on_start(self, started: object) -> None:
            if threading.get_ident() == thread and unless():
                raise _BreakOff

        def on_end(self, ended: object) -> None:
            pass

    with suppress(_BreakOff), event.install_listener(kind, Listener()):
        exercise()
        return True
    return False
