"""`vuza formula`: the totals of the periods M·r, for every prime r at once."""

from shutil import get_terminal_size
from textwrap import fill
from typing import TYPE_CHECKING, Annotated

from ..options import Json, TimeLimit, argument, option, switch
from ..output import number, print_json, print_table
from ..signals import stoppable
from ..waiting import progress_bar

if TYPE_CHECKING:
    from ...catalogue.census.formula.record import Formula


def formula(
    m: Annotated[int, argument("M", "The period, without its prime r.")],
    at: Annotated[
        list[int] | None, option("R", "Give the values at this prime. It can repeat.")
    ] = None,
    latex: Annotated[bool, switch("--latex", "Print the LaTeX alone.")] = False,
    derive: Annotated[
        bool, switch("--derive", "Compute a shipped formula again, and compare.")
    ] = False,
    time_limit: TimeLimit = None,
    as_json: Json = False,
) -> None:
    """Count the Vuza canons of period M·r, for every prime r.

    Prints the exact numbers of rhythms and canons as formulas in r, their first values, the affine
    totals there, and their LaTeX. They hold when r does not divide M. Many ship with vuza, and any
    other is computed.

    \b
    Examples:
      vuza formula 24
      vuza formula 36 --at 101
      vuza formula 60 --latex
    """
    with stoppable(time_limit) as stop:
        from ...catalogue.census.agreement import formula as formula_for
        from ...catalogue.census.formula.record import check_prime

        for r in at or ():
            check_prime(r, m)
        with progress_bar() as progress:
            found = formula_for(m, derive=derive, stop=stop, progress=progress)
        values = found.figures_at(at or ())
        if as_json:
            shown = {"values": values, "latex": found.latex()}
            print_json(found.as_dict() | {"source": found.source} | shown)
        elif latex:
            print(found.latex())
        elif found.blocks:
            _print_formula(found, values)
        else:
            print(f"No period {m}·r has a Vuza canon, for any prime r that does not divide {m}.")
            print("Both formulas are 0. The first M with canons is 24: try `vuza formula 24`.")


def _print_formula(found: "Formula", values: list[dict[str, int]]) -> None:
    m, width = found.m, min(get_terminal_size((100, 0)).columns, 100)
    heading = f"Period n = {m}·r, for each prime r that does not divide {m}, up to translation:"
    print(f"{fill(heading, width)}\n\n{found.text(width)}\n")
    for names in (("rhythms", "canons"), ("affine_rhythms", "affine_canons")):
        rows = [(each["r"], each["n"], *(number(each[name]) for name in names)) for each in values]
        print_table(("r", "n", *(name.replace("_", " ") for name in names)), rows, ">>>>")
        print()
    print(f"{fill(found.evidence, width)}\n\n{found.latex()}")
