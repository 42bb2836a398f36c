"""`vuza verify`: re-derive what the catalogue claims."""

from collections import Counter
from typing import TYPE_CHECKING, Annotated

import typer

from ...catalogue.errors import InputError
from ...catalogue.search.solvers import SolverName
from .. import options
from ..flags import with_flags
from ..opening import catalogue_at
from ..options import option, switch
from ..output import STOPPED, note, print_json, print_table, yes_no
from ..signals import stoppable
from ..waiting import progress_bar

if TYPE_CHECKING:
    from ...db.verify import Verification


def verify(
    period: options.OnlyPeriodWord = None,
    n: options.OnlyPeriod = None,
    repair: Annotated[
        bool, switch("--repair", "Drop bad rows, and reopen the searches they affect.")
    ] = False,
    solver: Annotated[
        SolverName, option(None, "With gurobi, also prove each complete search anew.")
    ] = "cover",
    atlas: Annotated[
        bool, switch("--atlas", "Derive and check the atlas again, and read no catalogue.")
    ] = False,
    time_limit: options.TimeLimit = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    path: options.Db = options.DEFAULT_DB,
    as_json: options.Json = False,
) -> None:
    """Check everything that the catalogue claims.

    Each rhythm, family, count and census is derived again, and a table says by which check. Every
    problem is named, and the exit status is 1 if any is left. After --repair, `vuza resume`
    finds again what was dropped.

    \b
    Examples:
      vuza verify --n 72 --solver gurobi
      vuza verify --atlas --n 180
    """
    with stoppable(time_limit) as stop:
        n = options.one_period(period, n)
        if atlas and (repair or solver != "cover"):
            raise InputError(
                "--repair and --solver are for a catalogue. Give --atlas without them."
            )
        with catalogue_at(path, jobs, scheduler) as stored, progress_bar() as bar:
            from ...db import verify_atlas

            if atlas:
                result = verify_atlas(n=n, jobs=jobs, scheduler=scheduler, stop=stop, progress=bar)
            else:
                result = stored.verify(n=n, repair=repair, solver=solver, stop=stop, progress=bar)
        if as_json:
            print_json(result.as_dict())
        else:
            _print(result, atlas)
        if advice := _advice(result, repair, atlas, stop.due()):
            note(advice)
        raise typer.Exit(1 if result.problems else 0 if result.finished else STOPPED)


def _print(result: "Verification", atlas: bool) -> None:
    tally = Counter((check.claim, check.method, check.independent) for check in result.checks)
    if tally:
        rows = ((f"{k:,}", kind, how, yes_no(own)) for (kind, how, own), k in sorted(tally.items()))
        print_table(("claims", "kind", "check", "independent"), rows, "><<<")
        print()
    for problem in result.repaired:
        print(f"Repaired: {problem}")
    for problem in result.problems:
        print(with_flags(problem))
    verdict = f"Problems: {len(result.problems):,}" if result.problems else "No problem"
    checked = f"Rhythms checked: {result.rhythms:,}; searches: {result.searches:,}; censuses"
    print(
        f"{verdict}{'' if result.finished else ' so far'}. "
        f"{'Censuses of the atlas derived again' if atlas else checked}: {result.censuses:,}."
    )


def _advice(result: "Verification", repair: bool, atlas: bool, stopped: bool) -> str | None:
    if not result.finished and stopped:
        return "Stopped before everything was checked. Allow more time, or take a period with --n."
    if not result.finished:
        return (
            "The file itself is damaged, and was left as it is. Restore a backup, or save what "
            "can be read with `vuza merge THIS.db --db NEW.db`."
        )
    if result.problems and atlas:
        return "Reinstall vuza. If a problem is left, it is a bug: please report it."
    if result.problems and not repair:
        return "Run `vuza verify --repair`, then `vuza resume`."
    return "Run `vuza resume` to find again what was dropped." if result.repaired else None
