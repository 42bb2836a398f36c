"""Recursion that can be paused, and that has no limit on its depth.

A recursive function is written as a generator: `value = yield f(x)` stands for `value = f(x)`.
"""

from collections.abc import Generator
from itertools import cycle
from typing import Any, Generic, TypeVar, cast

from .stop import Stop

T = TypeVar("T")
Steps = Generator[Any, Any, T]
_SECONDS_EACH = 0.05


class Job(Generic[T]):
    """A computation in progress.

    >>> def triangle(k):
    ...     return k and k + (yield triangle(k - 1))
    >>> Job(triangle(10_000)).finish(Stop())
    50005000
    """

    def __init__(self, steps: Steps[T]) -> None:
        self._stack = [steps]
        self._value: Any = None

    def advance(self, pause: Stop) -> bool:
        """Work until the job is done, and then return True, or until `pause` is due."""
        stack = self._stack
        while stack:
            if pause.due():
                return False
            try:
                stack.append(stack[-1].send(self._value))
                self._value = None
            except StopIteration as returned:
                stack.pop()
                self._value = returned.value
        return True

    def finish(self, stop: Stop) -> T:
        """The result. Raises `Stopped` if `stop` comes first."""
        while not self.advance(stop):
            stop.check()
        return cast(T, self._value)


def pause_point() -> Steps[None]:
    """A step that does nothing: `yield pause_point()` lets a long loop be paused."""
    yield from ()


def first_done(*ways: Steps[T]) -> Steps[T]:
    """Work on several ways to one answer, a moment of each at a time, until any of them has it."""
    jobs = cycle(map(Job, ways))
    while not (job := next(jobs)).advance(Stop(_SECONDS_EACH)):
        yield pause_point()
    return job.finish(Stop())
