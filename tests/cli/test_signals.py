"""Signals that come at an awkward moment."""

import signal
import sys

import pytest
import typer
from search_support import until

from vuza.cli import signals


class InterruptedAsItIsFreed:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")
def test_an_interrupt_in_a_finaliser_prints_no_trace_and_is_not_lost(monkeypatch):
    monkeypatch.setattr(signals, "GRACE_SECONDS", 60)
    monkeypatch.setattr(sys, "unraisablehook", (printed := []).append)
    with pytest.raises(typer.Exit) as ended, signals.stoppable():
        signal.raise_signal(signal.SIGTERM)
        monkeypatch.setattr(signals, "GRACE_SECONDS", 0.2)
        InterruptedAsItIsFreed()
        until(lambda: printed)
    assert (ended.value.exit_code, printed) == (128 + signal.SIGTERM, [])
