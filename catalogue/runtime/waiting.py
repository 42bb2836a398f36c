"""Calls that block where no signal reaches, such as those to a server that has gone silent."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from .stop import TICK_SECONDS, Stop

T = TypeVar("T")
_POLL_SECONDS = 0.05


def in_background(function: Callable[..., T], *arguments: Any) -> Future[T]:
    """Start a call on a thread that can be abandoned. (An executor's would hold up the exit.)"""
    future: Future[T] = Future()

    def call() -> None:
        try:
            future.set_result(function(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=call, daemon=True).start()
    return future


def result_of(future: Future[T], stop: Stop) -> T:
    """The result of a call, or its error. Raises `Stopped` if `stop` comes first.

    >>> result_of(in_background(pow, 2, 10), Stop())
    1024
    """
    while wait([future], TICK_SECONDS).not_done:
        stop.check()
    return future.result()


def result_or_end(future: Future[T], end: Callable[[], object], stop: Stop) -> T:
    """As `result_of`, for a call that must not outlive its caller. `end` asks it to return."""
    try:
        while wait([future], _POLL_SECONDS).not_done:
            stop.check()
    finally:
        while not future.done():
            end()
            wait([future], _POLL_SECONDS)
    return future.result()
