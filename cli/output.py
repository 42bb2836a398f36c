"""Printing: results go to stdout, and notes to stderr."""

import json
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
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


def screen_width() -> int:
    """The columns of the terminal, or $COLUMNS. Output to a file or a pipe is not wrapped."""
    return shutil.get_terminal_size((sys.maxsize, 0)).columns


def print_fields(fields: Sequence[tuple[str, object]]) -> None:
    """Print names and values in two columns. A long value is wrapped in its column."""
    width = max(len(name) for name, _ in fields) + 2
    for name, value in fields:
        print(name.ljust(width) + _wrapped(str(value), width))


def columns(rows: Sequence[Sequence[object]], align: str) -> list[str]:
    """The lines of a table. `align` has a "<" or ">" for each column.

    >>> columns([("n", "A"), (72, "{0, 8}")], "><")
    [' n  A', '72  {0, 8}']
    """
    from tabulate import tabulate

    sides = ["left" if side == "<" else "right" for side in align]
    return tabulate(rows, tablefmt="plain", colalign=sides, disable_numparse=True).splitlines()


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], align: str) -> None:
    """Print a report. To fit the terminal it folds the header, or gives each cell a line."""
    body = list(rows)
    folded = zip(*(name.rpartition(" ")[::2] for name in header), strict=True)
    for head in ([header], folded):
        lines = columns([*head, *body], align)
        if max(map(len, lines)) <= screen_width():
            print("\n".join(lines))
            return
    for row in body:
        cells = (f"{name}: {cell}" for name, cell in zip(header, row, strict=True) if cell != "")
        print(*(_wrapped(cell, 2) for cell in cells), "", sep="\n")


def _wrapped(text: str, indent: int) -> str:
    """A text in lines that leave room for the `indent` of all but the first."""
    room = max(screen_width() - indent, _LEAST_ROOM)
    lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
    return ("\n" + " " * indent).join(lines)
