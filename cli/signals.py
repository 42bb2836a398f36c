"""Ctrl-C and SIGTERM: stop at the next safe point, and exit with 128 + the signal."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

import typer

from ..catalogue.errors import Stopped
from ..catalogue.runtime.stop import Stop
from .output import note

GRACE_SECONDS = 1.5


@contextmanager
def stoppable(time_limit: float | None = None) -> Iterator[Stop]:
    """A `Stop` that signals make due. Print the results inside the block.

    A second signal, or `GRACE_SECONDS` without a safe point, breaks off whatever is going on.
    That loses nothing committed: an open transaction rolls back.
    """
    stop = Stop(time_limit)
    received: list[int] = []

    def break_off(signum: int, frame: FrameType | None) -> None:
        raise KeyboardInterrupt

    def break_off_soon() -> None:
        if hasattr(signal, "setitimer"):
            signal.signal(signal.SIGALRM, break_off)
            signal.setitimer(signal.ITIMER_REAL, GRACE_SECONDS)

    def on_unraisable(event: "sys.UnraisableHookArgs") -> None:
        """Python would print an interrupt that lands in a finaliser, and go on as before."""
        if event.exc_type is KeyboardInterrupt:
            break_off_soon()
        else:
            usual_hook(event)

    def on_signal(signum: int, frame: FrameType | None) -> None:
        received.append(signum)
        if len(received) > 1:
            break_off(signum, frame)
        stop.request("interrupted")
        break_off_soon()

    usual_hook, sys.unraisablehook = sys.unraisablehook, on_unraisable
    before = {each: signal.signal(each, on_signal) for each in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    except (KeyboardInterrupt, Stopped):
        if not received:
            raise
        note("Interrupted. Anything already stored is kept, and the same command goes on from it.")
    except typer.Exit:
        if not received:
            raise
    finally:
        if received and hasattr(signal, "setitimer"):
            signal.setitimer(signal.ITIMER_REAL, 0)
        sys.unraisablehook = usual_hook
        for each, handler in before.items():
            signal.signal(each, handler)
    if received:
        raise typer.Exit(128 + received[0])
