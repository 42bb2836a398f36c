"""`vuza census`: every Vuza canon of a period."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from ...catalogue.errors import InputError
from ...catalogue.limits import CASE_LIMIT_SECONDS
from ...catalogue.wording import braces
from ..fields import totals_of
from ..opening import catalogue_at, command_for
from ..options import DEFAULT_DB, Db, Jobs, Json, Scheduler, TimeLimit, argument, option, switch
from ..output import STOPPED, note, number, print_json, print_table
from ..signals import stoppable
from ..waiting import progress_bar

if TYPE_CHECKING:
    from ...db.records.censuses import Census

_CASES_SHOWN = 5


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
        with catalogue_at(db, jobs, scheduler) as catalogue, progress_bar() as bar:
            results = catalogue.census_many(
                wanted,
                count_only=count_only,
                list_all=list_all,
                case_limit=case_limit,
                stop=stop,
                progress=bar,
            )
        if as_json:
            print_json([result.as_dict() for result in results])
            _explain(results)
        elif results:
            print_censuses(results)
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


def print_censuses(results: "Sequence[Census]") -> None:
    scopes = {"T2": ", (T2) only", "all": ""}
    rows = ((c.n, c.status + scopes[c.scope], *map(number, totals_of(c).values())) for c in results)
    print_table(("n", "status", *totals_of(results[0])), rows, "><>>>>")
    _explain(results)


def _explain(results: "Sequence[Census]") -> None:
    from ...catalogue.rhythm.family import T2_PROVED_BELOW

    for each in results:
        if each.canons == 0:
            note(each.evidence)
        for case in each.unknown_cases[:_CASES_SHOWN]:
            note(
                f"Unknown in Z_{each.n}: the case S_A = {braces(case['S_A'])}, where A avoids the "
                f"gcds {braces(case['avoided_by_a'])} and B {braces(case['avoided_by_b'])}."
            )
        if each.unknown_cases:
            note(
                f"Unknown cases in all: {len(each.unknown_cases):,}. "
                f"Allow each more time with `vuza census {each.n} --case-limit SECONDS`."
            )
    if any(each.scope == "T2" for each in results):
        note(f"From n = {T2_PROVED_BELOW} on, a census covers only the canons that satisfy (T2).")
    if any(each.status == "counted" for each in results):
        note("Where a period is counted, its totals are exact but not all its rhythms are stored.")
    unchecked = [each for each in results if each.canons and not each.affine_checks]
    for what, checked in (("totals", False), ("affine totals", True)):
        if periods := [str(each.n) for each in unchecked if bool(each.checks) == checked]:
            note(f"No second method has checked the {what} of n = {', '.join(periods)}.")
