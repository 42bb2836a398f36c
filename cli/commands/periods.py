"""`vuza periods` and `vuza construct`: where Vuza canons exist, and the standard ones."""

from typing import TYPE_CHECKING, Annotated

from ...catalogue.wording import braces
from ..options import Json, Period, option
from ..output import note, number, print_fields, print_json_list, print_table
from ..streams import while_read

if TYPE_CHECKING:
    from ...catalogue.rhythm.constructions import Construction

_SIZES_SHOWN = 8


def periods(
    up_to: Annotated[int, option("N", "The largest period to consider.")] = 900,
    as_json: Json = False,
) -> None:
    """List the periods that have Vuza canons.

    Each comes with the number of its standard constructions, and the sizes of their motifs.

    \b
    Example:
      vuza periods --up-to 300
    """
    from ...catalogue.rhythm.constructions import parameter_choices, vuza_periods

    found = vuza_periods(up_to)
    if as_json:
        print_json_list(
            {"n": n, "constructions": [choice._asdict() for choice in parameter_choices(n)]}
            for n in while_read(found)
        )
    elif found:
        print_table(("n", "factors", "constructions", "motif sizes"), map(_row, found), "><><")
        note(f"Periods with Vuza canons up to {up_to}: {len(found):,}. Try `vuza construct 72`.")
    if not found:
        note(f"No period up to {up_to} has a Vuza canon. The first is 72.")


def construct(n: Period, as_json: Json = False) -> None:
    """Build the standard Vuza canons of a period.

    There is one for each way to write N as p1·n1·p2·n2·n3, with every factor at least 2 and p1·n1
    prime to p2·n2. Each is verified. For a period without Vuza canons, the command says why.

    \b
    Example:
      vuza construct 72
    """
    from ...catalogue.rhythm.constructions import (
        nearest_periods,
        stream_constructions,
        why_no_canon,
    )

    if reason := why_no_canon(n):
        nearest = " and ".join(map(str, nearest_periods(n)))
        say = note if as_json else print
        say(f"{reason}\nNearest with Vuza canons: {nearest}.")
    canons = while_read(stream_constructions(n))
    if as_json:
        print_json_list(canon.as_dict() for canon in canons)
        return
    for index, canon in enumerate(canons):
        if index:
            print()
        _print_canon(canon)


def _row(n: int) -> tuple[object, ...]:
    from ...catalogue.rhythm.constructions import factored, parameter_choices

    choices = parameter_choices(n)
    sizes = sorted({choice.size for choice in choices})
    shown = ", ".join(map(str, sizes[:_SIZES_SHOWN])) + (", …" if sizes[_SIZES_SHOWN:] else "")
    return n, factored(n), number(len(choices)), shown


def _print_canon(canon: "Construction") -> None:
    parameters = canon.parameters._asdict().items()
    print_fields(
        [
            ("parameters", ", ".join(f"{name} = {value}" for name, value in parameters)),
            ("A", f"{canon.parameters.formula} = {braces(canon.A.onsets)}"),
            ("B", braces(canon.B.onsets)),
        ]
    )
