"""How long work is stopped, and how it reports on itself.

Stopping is cooperative: a long computation calls `Stop.check` every few milliseconds.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic, process_time

from ..errors import InputError, Stopped

TICK_SECONDS = 0.1


class Stop:
    """A deadline in `time_limit` seconds, or never, which another thread can bring forward.

    >>> stop = Stop(time_limit=60)
    >>> stop.due()
    False
    >>> stop.request("interrupted")
    >>> stop.due(), stop.reason
    (True, 'interrupted')
    """

    def __init__(self, time_limit: float | None = None) -> None:
        if time_limit is not None and not time_limit >= 0:
            raise InputError("The time limit must be a number of seconds, 0 or more.")
        self._reason = "time limit"
        self._listeners: list[Callable[[], None]] = []
        self._deadline = math.inf if time_limit is None else monotonic() + time_limit
        self._next_tick = 0.0
        self._parent: Stop | None = None

    @property
    def reason(self) -> str:
        """Why it is due. One made by `within` has its parent's reason, if the parent is due."""
        return self._parent.reason if self._parent and self._parent.expired() else self._reason

    @reason.setter
    def reason(self, reason: str) -> None:
        self._reason = reason

    def within(self, seconds: float) -> "Stop":
        """A stop that is due when this one is, or after `seconds` if that is sooner."""
        sooner = Stop(seconds)
        sooner._parent = self
        return sooner

    @contextmanager
    def ticking(self, listener: Callable[[], None]) -> Iterator[None]:
        """Have `due` call `listener` ten times a second, so that it can show progress."""
        self._listeners.append(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)

    def request(self, reason: str = "interrupted") -> None:
        """Make the stop due now. Messages give the `reason` in brackets."""
        self.reason = reason
        self._deadline = -math.inf

    def due(self) -> bool:
        """Whether the work should end."""
        now = monotonic()
        if self._listeners and now >= self._next_tick:
            self._next_tick = now + TICK_SECONDS
            for listener in self._listeners:
                listener()
        return now >= self._deadline or (self._parent is not None and self._parent.due())

    def expired(self) -> bool:
        """Like `due`, but it calls no listener, so a listener may call it."""
        return monotonic() >= self._deadline or bool(self._parent and self._parent.expired())

    def check(self) -> None:
        """Raise `Stopped` if the work should end."""
        if self.due():
            raise Stopped(f"Stopped before the answer was known ({self.reason}).")


class LateStop(Stop):
    """A stop that follows another, but not before this process has worked for some seconds."""

    def __init__(self, parent: Stop, seconds: float) -> None:
        super().__init__()
        self._parent, self._earliest = parent, process_time() + seconds

    def due(self) -> bool:
        return super().due() and process_time() > self._earliest


Progress = Callable[[str, int, int | None], None]
"""Called often with a phase, the work done and, where known, the work in all."""


def silent(phase: str, done: int, total: int | None) -> None:
    """The `Progress` that shows nothing."""
