"""`vuza atlas`: the classification that ships with vuza."""

from typing import TYPE_CHECKING, Annotated

from ...catalogue.wording import braces, counted, listed
from ..fields import totals_of
from ..options import Json, argument, option
from ..output import (
    Fields,
    brief,
    note,
    number,
    print_fields,
    print_json_list,
    print_table,
    roughly,
)

if TYPE_CHECKING:
    from ...catalogue import Entry, Table

_DIGITS_IN_80_COLUMNS = 11


def atlas(
    periods: Annotated[
        list[int] | None, argument("[N]...", "Periods to show with their blocks and profiles.")
    ] = None,
    up_to: Annotated[
        int | None, option("N", "List the periods up to N, in place of those below 1800.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show the totals that ship with vuza, and their checks.

    It has each period M·r for which `vuza formula M` ships, and a census of many others. It needs
    no catalogue. `vuza verify --atlas` derives it all again. The table rounds large totals, which
    `vuza atlas N` and --json give exactly.

    \b
    Examples:
      vuza atlas
      vuza atlas 144
      vuza atlas --up-to 10000
    """
    from ...catalogue.census import atlas as shipped

    entries = shipped.atlas(*periods or (), up_to=up_to)
    if as_json:
        print_json_list(entry.as_dict() for entry in entries)
    elif periods and up_to is None:
        for index, entry in enumerate(entries):
            if index:
                print()
            _print_period(entry)
    elif entries:
        _print_totals(entries)
        _note_missing(entries, up_to or shipped.LISTED_UP_TO)
    else:
        note(f"No period up to {up_to} has a Vuza canon. The first is 72.")


def _print_totals(entries: "list[Entry]") -> None:
    """One line for each period. A check is the initial of the last word of its name."""
    initials = {name: name.split()[-1][0].upper() for each in entries for name in each.checks}

    def row(entry: "Entry") -> list[object]:
        totals = (roughly(total, _DIGITS_IN_80_COLUMNS) for total in totals_of(entry).values())
        checks = (initials[k] + ("*" if k in entry.affine_checks else "") for k in entry.checks)
        return [entry.n, *totals, " ".join(checks) or "none"]

    print_table(("n", *totals_of(entries[0]), "checks"), map(row, entries), ">>>>><")
    note(f"Checks: {', '.join(f'{initial} {name}' for name, initial in initials.items())}.")
    note("A check with * covers the affine totals too. None means a single method.")
    if full_rank := [entry.n for entry in entries if entry.full_rank_canons]:
        note(f"Canons of full rank are known in {listed(full_rank)}.")
    note("`vuza atlas N` shows every digit, and the profiles.")


def _note_missing(entries: "list[Entry]", up_to: int) -> None:
    from ...catalogue.rhythm.constructions import vuza_periods

    if missing := sorted(set(vuza_periods(up_to)) - {entry.n for entry in entries}):
        note(f"It lacks {counted(len(missing), 'period')} with canons. The first is {missing[0]}.")


def _print_period(entry: "Entry") -> None:
    totals = ((name, number(total)) for name, total in totals_of(entry).items())
    fields: Fields = [("n", entry.n), *totals, ("evidence", entry.evidence)]
    if entry.full_rank_evidence:
        fields += [("canons of full rank", number(entry.full_rank_canons))]
        fields += [("", entry.full_rank_evidence)]
    print_fields(fields)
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
            f"{brief(p.A)} ⊕ {brief(p.B)}",
        )
        for p in table.profiles
    )
    gcds = "free gcds open to A" if table.layers else "free gcds of A"
    header = gcds, "rhythms", "affine rhythms", "partners", "affine partners", "example"
    print_table(header, rows, "<>>>><")
