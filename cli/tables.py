"""Where a command gets the tables of a period that is outside the atlas."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..catalogue.limits import MAX_CENSUS_PERIOD
from .opening import catalogue_at
from .output import note

if TYPE_CHECKING:
    from ..catalogue.census.tables import Table

COMPUTING_SECONDS = 300.0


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
