"""`vuza atlas`: the classification that ships with vuza."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..options import Json
from ..output import (
    braces,
    note,
    number,
    print_fields,
    print_json,
    print_table,
)

if TYPE_CHECKING:
    from ...catalogue.census.atlas import Entry
    from ...catalogue.census.tables import Table

_FIGURES = ("rhythms", "affine rhythms", "canons", "affine canons")


def atlas(
    periods: Annotated[
        list[int] | None,
        typer.Argument(metavar="[N]...", help="Periods to show with their blocks and profiles."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show the exact totals that ship with vuza, and how each was checked.

    It computes nothing and needs no catalogue. `vuza verify --atlas` derives them again.

    \b
    Examples:
      vuza atlas
      vuza atlas 144
    """
    from ...catalogue.census import atlas as shipped

    entries = shipped.atlas(*periods or ())
    if as_json:
        print_json([entry.as_dict() for entry in entries])
    elif periods:
        for index, entry in enumerate(entries):
            print(end="\n" * (index > 0))
            _print_period(entry)
    else:
        rows = ((each.n, *_figures(each), each.checks_text) for each in entries)
        print_table(("n", *_FIGURES, "checks"), rows, ">>>>><")
        note("A check with * covers the affine totals too. `vuza atlas N` shows the profiles.")


def _figures(entry: "Entry") -> list[str]:
    return [*map(number, (entry.rhythms, entry.affine_rhythms, entry.canons, entry.affine_canons))]


def _print_period(entry: "Entry") -> None:
    figures = zip(_FIGURES, _figures(entry), strict=True)
    print_fields([("n", entry.n), *figures, ("evidence", entry.evidence)])
    for table in entry.tables:
        print()
        _print_block(table)


def _print_block(table: "Table") -> None:
    block, totals = table.block, table.totals
    sides = zip("AB", block.sizes, block.S, totals.translation_classes, strict=True)
    print_fields(
        [
            *(
                (name, f"size {size}, S = {braces(S)}: {number(classes)} rhythms")
                for name, size, S, classes in sides
            ),
            ("free gcds", braces(sorted(block.free))),
            ("canons", number(totals.canons)),
        ]
    )
    rows = (
        (
            braces(sorted(p.gcds)),
            *map(number, (p.translation_classes, p.affine_classes, p.partners, p.affine_partners)),
            f"{braces(p.A)} ⊕ {braces(p.B)}",
        )
        for p in table.profiles
    )
    header = "free gcds of A", "rhythms", "affine rhythms", "partners", "affine partners", "example"
    print_table(header, rows, "<>>>><")
