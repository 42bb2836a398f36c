"""The tables of a period m·r, from the formula for m, with no census.

The levels of a formula are gcds in Z_n: level 1 of d lets the coloured side have the gcd d·r, and
level 2 lets it have d too. So each row of a formula is a row of a table, for every prime r.
"""

from functools import lru_cache

from ..rhythm.arithmetic import divisors
from .formula.record import Formula, FormulaRow, SetCount, Share
from .formula.sides import LayeredSide, Layers, levels_of, others
from .tables import Block, Gcds, ProfileRow, Table, Totals


@lru_cache(maxsize=8)
def layered_tables(formula: Formula, r: int) -> tuple[Table, ...]:
    """A table for each block that has canons. Side 0 is the coloured one, even if it is larger.

    >>> from vuza.catalogue import formula
    >>> [(table.block.sizes, table.totals.canons) for table in layered_tables(formula(24), 5)]
    [((6, 20), 144), ((12, 10), 320)]
    """
    tables = (_table(share, formula.m, r) for share in formula.blocks)
    return tuple(sorted(tables, key=lambda table: (table.block.sizes, table.block.S)))


def has_sound_examples(formula: Formula) -> bool:
    """Whether each row's example is a canon of that row, at the first prime that fits them."""
    examples = [side for block in formula.blocks for row in block.rows for side in row.example]
    r = next(r for r in formula.primes() if all(len(side) <= r for side in examples))
    return all(_table(share, formula.m, r).is_sound() for share in formula.blocks)


def side_under(table: Table, side: int, gcds: Gcds) -> LayeredSide:
    """The sets of side 0 whose free gcds are among these, or those of side 1 that avoid them."""
    assert table.layers
    block, r = table.block, table.layers
    allowed = set(divisors(block.n)[:-1]) - block.problem(0, block.others(gcds)).avoided
    levels = levels_of((d // r for d in allowed if d % r == 0), (d for d in allowed if d % r))
    return LayeredSide.of(block.n // r, block.S[0], levels, stacked=side == 1)


def onsets_of(layers: Layers, m: int) -> tuple[int, ...]:
    """A set of Z_m × Z_r as one of Z_n, moved so that it holds 0.

    >>> onsets_of(((0, 1), (), (1,)), 4)  # the pulses 0, 9 and 5 are (0, 0), (1, 0) and (1, 2)
    (0, 5, 9)
    """
    r = len(layers)
    n, one_layer_on = m * r, m * pow(m, -1, r)
    pulses = sorted((x + (i - x) * one_layer_on) % n for i in range(r) for x in layers[i])
    return tuple(x - pulses[0] for x in pulses)


def _table(share: Share, m: int, r: int) -> Table:
    """It does not use the sums of `derivation.table_of`, since it has to check them."""
    block = Block(m * r, (share.S, tuple(sorted((*others(m, share.S), r)))))
    rows = tuple(_row(row, block, r) for row in share.rows if row.A.sets.at(r))
    stacks, affine_stacks = _classes(share.stacks, m, r)
    totals = Totals(
        (sum(row.translation_classes for row in rows), stacks),
        (sum(row.affine_classes for row in rows), affine_stacks),
        sum(row.translation_classes * row.partners for row in rows),
        sum(row.affine_classes * row.affine_partners for row in rows),
    )
    return Table(block, rows, totals, layers=r)


def _row(row: FormulaRow, block: Block, r: int) -> ProfileRow:
    """An example has few layers. A leaves the others empty, and B repeats its own (Lemma 3)."""
    m, (A, B) = block.n // r, row.example
    gcds = frozenset(d * r if k == 1 else d for d, k in row.levels).intersection(block.free)
    example = onsets_of((A + ((),) * r)[:r], m), onsets_of((B * r)[:r], m)
    return ProfileRow(gcds, *_classes(row.A, m, r), *_classes(row.B, m, r), *example)


def _classes(sets: SetCount, m: int, r: int) -> tuple[int, int]:
    return sets.translation_classes(m, r), sets.affine_classes(m, r)
