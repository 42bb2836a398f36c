"""Timing one piece of work in a process of its own, and printing the results."""

import multiprocessing
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

Report = Callable[[Any], None]


class WrongAnswer(Exception):
    """A method that was timed did not give the right result."""


def check(what: str, got: object, expected: object) -> None:
    if got != expected:
        raise WrongAnswer(f"{what}: got {got}, expected {expected}")


@dataclass
class Timing:
    cpu: float = 0.0
    wall: float = 0.0

    def __str__(self) -> str:
        return f"{figure(self.cpu)} ({figure(self.wall)})"


@contextmanager
def timed() -> Iterator[Timing]:
    """The seconds that a block takes, on all threads of this process and on the clock."""
    timing, cpu, wall = Timing(), time.process_time(), time.perf_counter()
    yield timing
    timing.cpu, timing.wall = time.process_time() - cpu, time.perf_counter() - wall


def peak_megabytes() -> float:
    if sys.platform == "linux":  # there, getrusage includes the peak of the parent process
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def cap_cpu(seconds: float) -> None:
    """End this process after that much more CPU time, even inside compiled code."""
    signal.setitimer(signal.ITIMER_PROF, seconds)


def isolated(work: Callable[..., None], *arguments: Any) -> tuple[list[Any], bool]:
    """What `work(report, *arguments)` reports in a new process, and whether its cap ended it."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(theirs, work, arguments), daemon=True)
    process.start()
    theirs.close()
    reports = []
    while True:
        try:
            reports.append(ours.recv())
        except (EOFError, OSError):
            break
    ours.close()
    process.join()
    capped = process.exitcode == -signal.SIGPROF
    if process.exitcode and not capped:
        raise WrongAnswer(f"{work.__name__} failed")
    return reports, capped


def _child(pipe: Connection, work: Callable[..., None], arguments: tuple[Any, ...]) -> None:
    work(pipe.send, *arguments)


def figure(value: float) -> str:
    """A number to about three digits."""
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2 if value >= 0.2 else 3}f}"


def table(header: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    names = list(map(str, header))
    print(f"| {' | '.join(names)} |\n{'| --- ' * len(names)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
