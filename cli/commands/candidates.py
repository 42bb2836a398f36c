"""`vuza candidates`: rhythms with (T1) and without (T2), each put to the tiling test."""

from typing import Annotated

import typer

from ...catalogue.search.solvers import SolverName
from ...catalogue.wording import braces
from ..listing import ListFormat, chosen_format, print_candidates
from ..options import Json, Period, TimeLimit, option
from ..output import STOPPED, note, note_outcome, print_json
from ..saving import Force, RhythmFile, check_list_output, write_rhythms
from ..signals import stoppable
from ..waiting import progress_bar


def candidates(
    n: Period,
    size: Annotated[int, option("K", "Each rhythm has K onsets.")],
    limit: Annotated[int, option("L", "At most L rhythms.")] = 10,
    seed: Annotated[int, option("S", "Another seed gives other rhythms.")] = 0,
    solver: Annotated[
        SolverName, option(None, "What solves the integer program. cover needs no licence.")
    ] = "cover",
    time_limit: TimeLimit = None,
    form: ListFormat = None,
    output: RhythmFile = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Find rhythms with (T1) and without (T2), and test them.

    One that tiled would refute the conjecture of Coven and Meyerowitz. No two are affinely
    equivalent. It needs no catalogue.

    \b
    Examples:
      vuza candidates 1800 --size 30 --limit 3
      vuza candidates 24 --size 6 --limit 100 | vuza run --from -
    """
    from ...catalogue.checking.report import COUNTEREXAMPLE
    from ...catalogue.conjecture import query

    form = chosen_format(form, as_json)
    if output:
        check_list_output(output, force)
    with stoppable(time_limit) as stop:
        with progress_bar() as progress:
            found = query.candidates(
                n, size, limit=limit, seed=seed, solver=solver, stop=stop, progress=progress
            )
        if found.counterexample:
            last = found.rhythms[-1]
            assert last.verdict.complement
            A, B = braces(last.rhythm.onsets), braces(last.verdict.complement.onsets)
            (print if form == "table" else note)(f"{COUNTEREXAMPLE}\n{A} ⊕ {B} = Z_{n}")
        if form == "json":
            print_json(found.as_dict())
        else:
            print_candidates(found.rhythms, form, found.reason)
        note_outcome(found.reason, found.stopped, stop)
        if output:
            write_rhythms([each.rhythm for each in found.rhythms], output, force)
        if found.stopped:
            raise typer.Exit(STOPPED)
