"""Every comparison of a census with the atlas, the formulas and the published table."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..rhythm import Rhythm
from .atlas import Entry, census_entry, entry_at, table_in
from .formula.record import Formula, shipped_for_period
from .layers import layered_tables
from .tables import FIGURES, Table, every_block, period_figures

Figures = Mapping[str, int | None]
SOURCE = 'Table 1 of Jedrzejewski, "On the Enumeration of Vuza Canons" (arXiv:1304.6609)'
PUBLISHED = {
    72: (9, 18),
    108: (255, 756),
    120: (62, 464),
    144: (9237, 30312),
    168: (216, 5232),
}
"""For each period, its Vuza rhythms and canons up to translation. The atlas takes nothing here."""


class Reference(NamedTuple):
    """A source of some totals of one period."""

    name: str
    check: str | None
    """Its name in `atlas.CHECKS`. The atlas has none, since the census's own code made it."""
    figures: Figures

    @property
    def covers_affine(self) -> bool:
        return set(self.figures) == set(FIGURES)

    def agrees(self, figures: Figures) -> bool:
        return all(figures[name] == total for name, total in self.figures.items())


def references(n: int) -> list[Reference]:
    """What the atlas, the formulas and the literature say of a period.

    >>> [(each.name, each.figures["canons"]) for each in references(72)]
    [('the atlas', 18), ('the published table', 18)]
    """
    entry = census_entry(n)
    found = [Reference("the atlas", None, entry.figures)] if entry else []
    for formula, r in shipped_for_period(n):
        name = f"the formula for {formula.m}·r"
        found.append(Reference(name, "formula", entry_at(formula, r).figures))
    if n in PUBLISHED:
        figures = dict(zip(("rhythms", "canons"), PUBLISHED[n], strict=True))
        found.append(Reference("the published table", "published", figures))
    return found


def disagreements_with_references(n: int, tables: Sequence[Table]) -> list[str]:
    """How derived tables differ from the atlas and, if every block has one, from all the totals.

    Examples may differ, so those of the atlas are checked instead of compared.
    """
    entry, figures = census_entry(n), period_figures(table.totals for table in tables)
    pairs = [(table, table_in(entry, table.block)) for table in tables] if entry else []
    return [
        f"The block S_A = {list(table.block.S[0])} of Z_{n} disagrees with the atlas."
        for table, theirs in pairs
        if table.figures() != theirs.figures() or not theirs.is_sound()
    ] + [
        f"The census of Z_{n} has {_differences(figures, each.figures)}, and disagrees with "
        f"{each.name}, which has {_differences(each.figures, figures)}."
        for each in (references(n) if len(tables) >= len(every_block(n)) else [])
        if not each.agrees(figures)
    ]


def _differences(own: Figures, other: Figures) -> str:
    differing = (name for name in own if name in other and own[name] != other[name])
    return " and ".join(f"{own[name]:,} {name.replace('_', ' ')}" for name in differing)


def checks_passed(n: int, figures: Figures) -> tuple[set[str], set[str]]:
    """The independent sources that have these totals, and those that have the affine ones too."""
    agreeing = {each.check: each for each in references(n) if each.check and each.agrees(figures)}
    return set(agreeing), {check for check, each in agreeing.items() if each.covers_affine}


def formula_agrees(formula: Formula, entry: Entry) -> bool:
    """Whether a formula and the census of a period m·r agree in every block, affine totals too."""
    theirs = {
        frozenset(each.block.S): each for each in layered_tables(formula, entry.n // formula.m)
    }
    pairs = [(table, theirs.get(frozenset(table.block.S))) for table in entry.tables]
    agreeing = (layered and _tables_agree(table, layered) for table, layered in pairs)
    return len(theirs) == len(pairs) and all(agreeing)


def _tables_agree(table: Table, layered: Table) -> bool:
    """In their totals, and row by row if they have the same side first."""
    totals = table.totals
    if table.block != layered.block:
        classes, affine = totals.translation_classes[::-1], totals.affine_classes[::-1]
        return layered.totals == replace(totals, translation_classes=classes, affine_classes=affine)
    left = Counter({(row.gcds, False): row.translation_classes for row in layered.profiles})
    left.update({(row.gcds, True): row.affine_classes for row in layered.profiles})
    for row in table.profiles:
        A = Rhythm(table.block.n, row.A)
        if layered.partners(A) != (row.partners, row.affine_partners):
            return False
        gcds = layered.rows_with(A)[1][0].gcds
        left.subtract({(gcds, False): row.translation_classes, (gcds, True): row.affine_classes})
    return totals == layered.totals and not any(left.values())
