"""What several commands print about a rhythm or a period, as names and values."""

from typing import TYPE_CHECKING

from ..catalogue.wording import braces
from .output import Fields, brief, roughly, yes_no

if TYPE_CHECKING:
    from ..catalogue import Classification, Entry, Rhythm
    from ..catalogue.rhythm.family import Family
    from ..db import Census

_LONGEST_EXPRESSION = 300


def family_fields(family: "Family") -> Fields:
    return [
        ("R", brief(family.R)),
        ("S", braces(family.S)),
        ("(T1), (T2)", f"{yes_no(family.t1)}, {yes_no(family.t2)}"),
        ("aperiodic", yes_no(family.aperiodic)),
    ]


def expression_fields(rhythm: "Rhythm") -> Fields:
    """A line to follow the onsets, if the rhythm can be written more briefly, in a few lines."""
    text = rhythm.expression
    is_shown = text != braces(rhythm) and len(text) <= _LONGEST_EXPRESSION
    return [("  expression", text)] if is_shown else []


def trait_fields(rhythm: "Rhythm") -> Fields:
    spectrum = rhythm.spectrum
    return [
        ("gaps", f"shortest {rhythm.shortest_gap}, longest {rhythm.longest_gap}"),
        ("palindrome", yes_no(rhythm.palindrome)),
        ("subgroup index", rhythm.subgroup_index),
        ("profile", brief(rhythm.profile)),
        *([("spectrum", brief(spectrum))] if spectrum else []),
    ]


def vuza_fields(known: "Classification") -> Fields:
    fields: Fields = [("Vuza rhythm", f"{yes_no(known.is_vuza)}: {known.reason}")]
    if known.partners:
        counts = roughly(known.partners), roughly(known.affine_partners)
        fields.append(("partners", "{} up to translation, {} up to affine maps".format(*counts)))
    if known.partner:
        fields.append(("a partner", brief(known.partner.onsets)))
    return fields


def totals_of(period: "Census | Entry") -> dict[str, int | None]:
    from ..catalogue.census.tables import figures_of

    return {name.replace("_", " "): total for name, total in figures_of(period).items()}
