"""Printing: results go to stdout, and notes and progress to stderr."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

STOPPED = 3
"""The exit status of a command that stopped at a limit and can be resumed."""


def note(text: str) -> None:
    """Tell the user something that is not the result."""
    print(text, file=sys.stderr)


def print_json(value: object) -> None:
    """Print the one JSON value of a command."""
    print(json.dumps(value))


@contextmanager
def quiet_on_closed_pipe() -> Iterator[None]:
    """End the block without a word when the reader has had enough, as `head` does."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def braces(numbers: Iterable[int]) -> str:
    """A set as a paper prints it."""
    return "{" + ", ".join(map(str, numbers)) + "}"


def number(count: int | None) -> str:
    """A count with thousands separators, or "?" where it is unknown."""
    return "?" if count is None else f"{count:,}"


def roughly(count: int | None) -> str:
    """As `number`, but three figures of a count too long to read. JSON has every digit.

    >>> roughly(847_342_320), roughly(2**20_000)
    ('847,342,320', 'about 3.98e+6020')
    """
    return number(count) if count is None or count < 10**24 else f"about {Decimal(count):.2e}"


def yes_no(answer: bool | None) -> str:
    """A verdict in a word."""
    return "unknown" if answer is None else "yes" if answer else "no"


def print_fields(fields: Sequence[tuple[str, object]]) -> None:
    """Print names and values in two columns."""
    width = max(len(name) for name, _ in fields)
    for name, value in fields:
        print(f"{name:<{width}}  {value}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], align: str) -> None:
    """Print a small table. `align` has a "<" or ">" for each column."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = zip(line, align, widths, strict=True)
        print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """A function of (phase, done, total) that draws a bar, if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield lambda phase, done, total: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=24),
        progress.TextColumn("{task.fields[tally]}"),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        tasks: dict[tuple[str, int | None], progress.TaskID] = {}

        def draw(phase: str, done: int, total: int | None) -> None:
            if total is not None and total > 10**15:
                total = None
            if (phase, total) not in tasks:
                while tasks:
                    bar.remove_task(tasks.popitem()[1])
                tasks[phase, total] = bar.add_task(phase, total=total, completed=done, tally="")
            tally = f"{done:,} of {total:,}" if total else f"{done:,}" if done else ""
            bar.update(tasks[phase, total], completed=done, tally=tally)

        yield draw
