"""Printing: results go to stdout, and notes and progress to stderr."""

import json
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from time import monotonic
from typing import TYPE_CHECKING

from ..catalogue.runtime.stop import Stop
from ..catalogue.wording import braces
from .flags import with_flags

if TYPE_CHECKING:
    from ..catalogue.render.records import Record

Fields = list[tuple[str, object]]
"""Names and values, for `print_fields`."""
STOPPED = 3
"""The exit status of a command that stopped at a limit and can be resumed."""
LOG_EVERY_SECONDS = 30.0
_YEAR_SECONDS = 365 * 86_400
_LEAST_ROOM = 16
_LONGEST_LIST = 40


def note(text: str) -> None:
    """Tell the user something that is not the result."""
    sys.stdout.flush()  # so that the two stay in order where they share a file
    print(with_flags(text), file=sys.stderr)


def note_outcome(reason: str, stopped: bool, stop: Stop) -> None:
    """Tell what a search has proved, with the remedy if its time ran out."""
    timed_out = stopped and stop.expired() and stop.reason == "time limit"
    note(f"{reason} Allow more time with --time-limit." if timed_out else reason)


def print_json(value: object) -> None:
    print(json.dumps(value))


def print_json_list(items: "Iterable[Record]") -> None:
    """Print one JSON list as its items come. If they end in an error, what was printed is whole."""
    from ..catalogue.render.records import write_json_list

    write_json_list(items, (), sys.stdout)


def brief(numbers: Sequence[int], written: Callable[[Iterable[object]], str] = braces) -> str:
    """A list for a report, cut short if it would fill several lines.

    >>> brief(range(3)), brief(range(600))
    ('{0, 1, 2}', '{0, 1, 2, 3, 4, 5, and 594 more in --json}')
    """
    if len(numbers) <= _LONGEST_LIST:
        return written(numbers)
    return written([*numbers[:6], f"and {len(numbers) - 6:,} more in --json"])


def number(count: int | None) -> str:
    return "?" if count is None else f"{count:,}"


def roughly(count: int | None, digits: int = 24) -> str:
    """As `number`, but three figures of a count with more `digits`. JSON has every digit.

    >>> roughly(847_342_320), roughly(2**20_000)
    ('847,342,320', 'about 3.98e+6020')
    """
    return number(count) if count is None or count < 10**digits else f"about {Decimal(count):.2e}"


def yes_no(answer: bool | None) -> str:
    return "unknown" if answer is None else "yes" if answer else "no"


def _screen_width() -> int:
    """The columns of the terminal, or $COLUMNS. Output to a file or a pipe is not wrapped."""
    return shutil.get_terminal_size((sys.maxsize, 0)).columns


def print_fields(fields: Sequence[tuple[str, object]]) -> None:
    """Print names and values in two columns. A long value is wrapped in its column."""
    width = max(len(name) for name, _ in fields) + 2
    room = max(_screen_width() - width, _LEAST_ROOM)
    for name, value in fields:
        print(name.ljust(width) + f"\n{' ' * width}".join(_wrapped(str(value), room)))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], align: str) -> None:
    """Print a small table. `align` has a "<" or ">" for each column.

    To fit the terminal it folds the header, and failing that gives each row a paragraph.
    """
    body = [[str(cell) for cell in row] for row in rows]
    folded = list(zip(*(name.rpartition(" ")[::2] for name in header), strict=True))
    for lines in ([header, *body], [*folded, *body]):
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        if sum(widths) + 2 * (len(widths) - 1) <= _screen_width():
            for line in lines:
                cells = zip(line, align, widths, strict=True)
                print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())
            return
    for row in body:
        _print_paragraph(
            [f"{name}: {cell}" for name, cell in zip(header, row, strict=True) if cell]
        )


def _print_paragraph(items: list[str]) -> None:
    """Print items in a row, with a hanging indent where the lines break between them."""
    lines = items[:1]
    for item in items[1:]:
        if len(lines[-1]) + 3 + len(item) <= _screen_width():
            lines[-1] += f"   {item}"
        else:
            lines += [f"  {line}" for line in _wrapped(item, max(_screen_width() - 2, _LEAST_ROOM))]
    print("\n".join(lines))


def _wrapped(text: str, width: int) -> list[str]:
    if len(text) <= width:
        return [text]
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """A function of (phase, done, total) that draws a bar, or now and then a line in a log."""
    began = logged = monotonic()

    def log(phase: str, done: int, total: int | None) -> None:
        nonlocal logged
        if monotonic() - logged >= LOG_EVERY_SECONDS:
            logged = monotonic()
            note(f"{phase} {_figures(done, total, monotonic() - began)}")

    if not sys.stderr.isatty():
        yield log
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=None),
        progress.TextColumn("{task.fields[figures]}"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        tasks: dict[tuple[str, int | None], progress.TaskID] = {}

        def draw(phase: str, done: int, total: int | None) -> None:
            if total is not None and total > 10**15:
                total = None
            left = bar.tasks[0].time_remaining if (phase, total) in tasks else None
            figures = _figures(done, total, monotonic() - began, left)
            if (phase, total) not in tasks:
                while tasks:
                    bar.remove_task(tasks.popitem()[1])
                task = bar.add_task(phase, total=total, completed=done, figures=figures)
                tasks[phase, total] = task
            bar.update(tasks[phase, total], completed=done, figures=figures)

        yield draw


def _figures(done: int, total: int | None, spent: float, left: float | None = None) -> str:
    """The work done, and the time in seconds.

    >>> _figures(3, 8, 61.2), _figures(0, None, 2), _figures(1, 2, 5, 5)
    ('3 of 8 (0:01:01 spent)', '(0:00:02 spent)', '1 of 2 (0:00:05 spent, 0:00:05 left)')
    """
    tally = f"{done:,} of {roughly(total)} " if total else f"{done:,} " if done else ""
    ahead = f", {timedelta(seconds=round(left))} left" if left and left < _YEAR_SECONDS else ""
    return f"{tally}({timedelta(seconds=round(spent))} spent{ahead})"
