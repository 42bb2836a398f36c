"""The commands' one way to the data: a `Catalogue`, and from it labels and a period's tables."""

import os
import shlex
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from ..catalogue.limits import MAX_CENSUS_PERIOD
from .options import DEFAULT_DB
from .output import note

if TYPE_CHECKING:
    from ..catalogue.census.tables import Table
    from ..catalogue.rhythm import Rhythm
    from ..db import Catalogue

COMPUTING_SECONDS = 300.0


@contextmanager
def catalogue_at(
    path: Path, jobs: int | None = None, scheduler: str | None = None
) -> "Iterator[Catalogue]":
    from ..db import Catalogue

    with Catalogue(path, jobs=jobs, scheduler=scheduler, lazy=True) as it:
        yield it


@contextmanager
def stored_labels(path: Path) -> "Iterator[Callable[[str], Rhythm]]":
    """A look-up of labels. Nothing is imported or opened until it meets the first."""
    with ExitStack() as stack:
        catalogue = cache(lambda: stack.enter_context(catalogue_at(path)))
        yield lambda label: catalogue().show(label).rhythm


def command_for(words: str, path: Path) -> str:
    """A command to advise, with --db where the catalogue is not the usual one."""
    usual = path == Path(os.environ.get("VUZA_DB") or DEFAULT_DB)
    return f"`vuza {words}`" if usual else f"`vuza {words} --db {shlex.quote(str(path))}`"


def stored_tables(n: int, db: Path) -> "Sequence[Table] | None":
    """Those of the catalogue's census. It opens the file only if the atlas lacks the period."""
    from ..catalogue.census.periods import known_tables

    if known_tables(n) is not None or not db.is_file():
        return None
    with catalogue_at(db) as catalogue:
        return catalogue.tables(n)


def limit_for_computing(
    n: int, tables: "Sequence[Table] | None", time_limit: float | None
) -> float | None:
    """The time limit of a command that needs the tables. If it must compute them, it says so."""
    from ..catalogue.census.periods import known_tables

    if known_tables(n, tables) is not None or n > MAX_CENSUS_PERIOD:
        return time_limit
    seconds = COMPUTING_SECONDS if time_limit is None else time_limit
    note(
        f"Period {n} is outside the atlas: computing its profiles, within {seconds:g} s. "
        f"`vuza census {n} --count-only` would keep them for next time, and can be resumed."
    )
    return seconds
