"""`vuza merge`: unite catalogues that were built apart."""

from pathlib import Path
from typing import Annotated

import typer

from ..opening import catalogue_at, command_for
from ..options import DEFAULT_DB, Db, Json, TimeLimit, argument
from ..output import STOPPED, note, print_json
from ..signals import stoppable
from ..waiting import progress_bar


def merge(
    sources: Annotated[list[Path], argument("OTHER.db...", "The catalogues to take in.")],
    time_limit: TimeLimit = None,
    path: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Take other catalogues into this one.

    Every rhythm is checked on the way in, and what is complete is derived again here. A bad row
    is named and left behind, and the exit status is then 1. The sources are never changed.

    \b
    Example:
      vuza merge laptop.db cluster.db --db all.db
    """
    with stoppable(time_limit) as stop:
        with catalogue_at(path) as catalogue, progress_bar() as bar:
            result = catalogue.merge(*sources, stop=stop, progress=bar)
            unfinished = sum(state.status == "incomplete" for state in catalogue.status())
        if as_json:
            print_json(result.as_dict())
        else:
            for problem in result.problems:
                print(problem)
            print(
                f"Rhythms added: {result.new_rhythms:,}; searches: {result.new_searches:,}; "
                f"runs: {result.new_runs:,}; censuses: {result.new_censuses:,}."
            )
        if result.problems:
            note(f"Problems in the sources: {len(result.problems):,}. None of them was taken in.")
        if not result.finished:
            note("Stopped before the end. What was taken in is kept: run the same merge to go on.")
        elif unfinished:
            resume = command_for("resume", path)
            note(f"Incomplete searches and censuses: {unfinished:,}. Finish them with {resume}.")
        raise typer.Exit(1 if result.problems else 0 if result.finished else STOPPED)
