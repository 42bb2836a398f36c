"""`vuza census`: every Vuza canon of a period."""

from typing import Annotated

import typer

from ...catalogue.errors import InputError
from ...catalogue.limits import CASE_LIMIT_SECONDS
from ..opening import catalogue_at, command_for
from ..options import DEFAULT_DB, Db, Jobs, Json, Scheduler, TimeLimit, argument, option, switch
from ..output import STOPPED, note
from ..signals import stoppable
from ..waiting import progress_bar
from .status import note_censuses, print_states, showing_the_rest


def census(
    periods: Annotated[list[int] | None, argument("[N]...", "The periods to classify.")] = None,
    up_to: Annotated[int | None, option("N", "Every period up to N that has Vuza canons.")] = None,
    count_only: Annotated[
        bool, switch("--count-only", "Store the totals and a few examples only.")
    ] = False,
    list_all: Annotated[
        bool, switch("--all", "List even the searches of over a million classes.")
    ] = False,
    time_limit: TimeLimit = None,
    case_limit: Annotated[
        float,
        option(
            "SECONDS", "Leave a case unknown if one of its searches or counts takes longer.", min=0
        ),
    ] = CASE_LIMIT_SECONDS,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Find every Vuza canon of some periods, with no rhythm given.

    The totals are exact whether or not all rhythms are listed. Running again is resuming.

    \b
    Example:
      vuza census --up-to 200
    """
    with stoppable(time_limit) as stop:
        wanted = _wanted(periods or [], up_to)
        with (
            showing_the_rest(as_json),
            catalogue_at(db, jobs, scheduler) as catalogue,
            progress_bar() as bar,
        ):
            results = catalogue.census_many(
                wanted,
                count_only=count_only,
                list_all=list_all,
                case_limit=case_limit,
                stop=stop,
                progress=bar,
            )
        print_states(results, as_json)
        if as_json:
            note_censuses(results)
        if not all(result.finished for result in results):
            note(f"Not finished. What was found is kept: go on with {command_for('resume', db)}.")
            raise typer.Exit(STOPPED)


def _wanted(periods: list[int], up_to: int | None) -> list[int]:
    from ...catalogue.rhythm.constructions import vuza_periods

    if not periods and up_to is None:
        raise InputError("Name the periods, as in `vuza census 72 108`, or give --up-to N.")
    wanted = [*periods, *([] if up_to is None else vuza_periods(up_to))]
    if not wanted:
        note(f"No period up to {up_to} has a Vuza canon. The first is 72.")
    return wanted
