"""The entry point. It imports nothing of ours until it is ready for Ctrl-C."""

import os
import signal
import sys

_INTERRUPTED = 128 + signal.SIGINT


def start() -> None:
    """Run the command. After Ctrl-C it exits quietly, whatever error that has turned into.

    An import that is interrupted may raise another error, or print the interrupt and go on.
    """
    received: list[int] = []

    def on_interrupt(signum: int, frame: object) -> None:
        received.append(signum)
        raise KeyboardInterrupt

    def on_unraisable(event: "sys.UnraisableHookArgs") -> None:
        if event.exc_type is KeyboardInterrupt:
            os._exit(_INTERRUPTED)
        sys.__unraisablehook__(event)

    try:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, on_interrupt)
        sys.unraisablehook = on_unraisable
        from .main import main

        main()
    except BaseException:
        if not received:
            raise
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # only Python's own exit is left
    sys.exit(_INTERRUPTED)
