"""Stdout and stderr when their reader leaves early, as `head` does.

What is written after that is dropped. So a command goes on to its end, writes any file that it was
asked for, and exits with the status of its work.
"""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TextIO, TypeVar

T = TypeVar("T")


class Outlet(io.BufferedWriter):
    """A file or pipe that drops all that comes after a failed write.

    The failure is raised unless it only says that the reader has left. It is raised once, so that
    Python does not report it again when it flushes the stream at exit.
    """

    dropping = False

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            self._drop_the_rest(error)
            return memoryview(data).nbytes

    def flush(self) -> None:
        try:
            super().flush()
        except OSError as error:
            self._drop_the_rest(error)

    def _drop_the_rest(self, error: OSError) -> None:
        harmless, self.dropping = reader_has_left(error, self.fileno()), True
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), self.fileno())
        if not harmless:
            raise error


def reader_has_left(error: OSError, descriptor: int) -> bool:
    """Whether a write failed because nobody reads. Windows gives EINVAL for a closed pipe."""
    if error.errno == errno.EINVAL:
        return stat.S_ISFIFO(os.fstat(descriptor).st_mode)
    return isinstance(error, ConnectionError)


def outlast_readers() -> None:
    sys.stdout = _through_outlet(sys.stdout, sys.__stdout__)
    sys.stderr = _through_outlet(sys.stderr, sys.__stderr__)


def _through_outlet(stream: TextIO | None, original: io.TextIOWrapper | None) -> TextIO:
    if stream is None:  # it was closed before the command began
        return open(os.devnull, "w")
    if stream is not original or original is None:  # a caller's own stream
        return stream
    original.reconfigure(errors="backslashreplace")  # for a sign that its encoding lacks
    if original.isatty():
        return original
    return io.TextIOWrapper(
        Outlet(io.FileIO(original.fileno(), "w", closefd=False)),
        encoding=original.encoding,
        errors=original.errors,
        line_buffering=original.line_buffering or original.write_through,
    )


def while_read(items: Iterable[T]) -> Iterator[T]:
    """Items that are made only to be printed, until the reader of stdout has left."""
    outlet = getattr(sys.stdout, "buffer", None)
    for item in items:
        yield item
        if isinstance(outlet, Outlet) and outlet.dropping:
            return
