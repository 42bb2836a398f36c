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


@pytest.mark.parametrize("module", ["typer", "sqlite_utils"])
@pytest.mark.parametrize("turns_into", ["raise", "raise ImportError"])
def test_ctrl_c_during_an_import_prints_no_trace(vuza, module, turns_into):
    (vuza.folder / f"{module}.py").write_text(
        "import signal\n"
        "try: signal.raise_signal(signal.SIGINT); __import__('time').sleep(60)\n"
        f"except KeyboardInterrupt: {turns_into}\n"
    )
    vuza.env["PYTHONPATH"] = str(vuza.folder)
    vuza("list", status=130)
