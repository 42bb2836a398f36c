"""The page of a period: its totals, profiles, formulas and stored families, and the evidence.

The two sides of a canon share out the prime powers of n, so no family tiles outside its block. The
stored families are therefore shown block by block.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from sqlite_utils import Database

from ....catalogue.census.atlas import CHECKS, atlas
from ....catalogue.census.formula.record import shipped_for_period
from ....catalogue.census.periods import vuza_sizes
from ....catalogue.census.references import PUBLISHED, SOURCE
from ....catalogue.census.tables import Table
from ....catalogue.errors import InputError
from ....catalogue.finding.examples import even_example, has_few_canons
from ....catalogue.limits import MAX_CENSUS_PERIOD, check_period
from ....catalogue.render.formats import LIST_FORMATS
from ....catalogue.rhythm import Rhythm
from ....catalogue.rhythm.constructions import nearest_periods, why_no_canon
from ...records.families import (
    Pair,
    StoredFamily,
    by_block,
    first_rhythm,
    stored_families,
    stored_pairs,
)
from ...records.searches import load_searches
from ..citations import cite_period
from ..links import Links
from ..periods import read_periods
from ..playable import Playable, example_of
from ..request import Request
from ..response import Response, as_json, rendered
from .canon import canon_answer

T = TypeVar("T")

_MOST_BLOCKS, _MOST_ONSETS = 20, 20_000
"""On a period's own page. The onsets are those of the rows' examples, which its links hold."""
_MOST_VOICES = 4000
"""Of all a period's examples together. No period below 1800 has so many."""


def period_page(request: Request, n: str) -> Response:
    db, period = request.db, check_period(int(n))
    formulas = [(formula, formula.at(r)) for formula, r in shipped_for_period(period)]
    known = read_periods(db, [period])
    tables = tuple(known[0].tables) if known else ()
    general = {
        "n": period,
        "no_canon": why_no_canon(period),
        "sizes": vuza_sizes(period),
        "voices": _voices(request.links, period, tables),
    }
    if not known:
        nearest, can_be_counted = nearest_periods(period), period <= MAX_CENSUS_PERIOD
        return request.show(
            "no_period.html", 404, nearest=nearest, can_be_counted=can_be_counted, **general
        )
    groups, alone = _stored_blocks(db, period)
    examples = [
        [first_rhythm(db, [group.families[position]]) for position in group.pairs[0]]
        for group in groups
    ]
    return request.show(
        "period.html",
        **general,
        period=known[0],
        formulas=formulas,
        profiles=_profiles(request.links, tables, bool(known[0].counted)),
        whole_formats=LIST_FORMATS if known[0].entry and has_few_canons(period) else {},
        citation=known[0].entry and cite_period(known[0].entry),
        checks=CHECKS,
        published=PUBLISHED.get(period),
        source=SOURCE,
        groups=list(zip(groups, examples, strict=True)),
        alone=alone,
        searches=load_searches(db, period),
    )


def period_json(request: Request, n: str) -> Response:
    """/period/N.json: the record of the catalogue's census, or else that of the atlas."""
    period = check_period(int(n))
    known = next(iter(read_periods(request.db, [period])), None)
    record = known and (known.counted or known.census)
    return as_json((record or atlas(period)[0]).as_dict())


def block_page(request: Request, n: str, block: str) -> Response:
    """The table of one block. Blocks and rows are numbered from 1."""
    table = _table(request, n, block)
    context = {"table": table, "number": int(block), "example": example_of(table)}
    return request.show("block.html", n=table.block.n, **context)


def example_page(request: Request, n: str, block: str, row: str) -> Response:
    found = _numbered(_table(request, n, block).profiles, row, f"Period {int(n)}", "example")
    return canon_answer(request, Rhythm(int(n), found.B), Rhythm(int(n), found.A))


def has_block_pages(tables: Sequence[Table]) -> bool:
    """Whether a period's page leaves the tables to pages of their own, so that it stays light."""
    rows = (row for table in tables for row in table.profiles)
    onsets = sum(len(row.A) + len(row.B) for row in rows)
    return len(tables) > _MOST_BLOCKS or onsets > _MOST_ONSETS


def _table(request: Request, n: str, block: str) -> Table:
    known = read_periods(request.db, [check_period(int(n))])
    return _numbered(known[0].tables if known else (), block, f"Period {int(n)}", "block")


def _numbered(items: Sequence[T], number: str, whose: str, what: str) -> T:
    if not 1 <= int(number) <= len(items):
        raise InputError(f"{whose} has no such {what}. Its page lists those that it has.")
    return items[int(number) - 1]


@lru_cache(maxsize=32)
def _voices(links: Links, n: int, tables: tuple[Table, ...]) -> str:
    """Cached, as `_profiles` is."""
    if not (sizes := vuza_sizes(n)):
        return ""
    canons = [even_example(n, k, tables) for k in sizes] if sum(sizes) <= _MOST_VOICES else []
    examples = [Playable(canon.A, canon.B) for canon in canons]
    return rendered(links, "voices.html", n=n, sizes=sizes, examples=examples, known=bool(tables))


@lru_cache(maxsize=32)
def _profiles(links: Links, tables: tuple[Table, ...], finished: bool) -> str:
    """Cached, since it takes most of the page's time and seldom changes."""
    if not tables:
        return ""
    context = {"tables": tables, "apart": has_block_pages(tables), "example_of": example_of}
    return rendered(links, "profiles.html", n=tables[0].block.n, finished=finished, **context)


@dataclass(frozen=True)
class _FamilyGroup:
    """Two sides of families, and the pairs that tile as positions in `families`."""

    side_a: list[StoredFamily]
    side_b: list[StoredFamily]
    pairs: list[tuple[int, int]]

    @property
    def families(self) -> list[StoredFamily]:
        return self.side_a + self.side_b

    def partners(self, position: int) -> list[int]:
        """The positions of the families that tile with one."""
        return [a + b - position for a, b in self.pairs if position in (a, b)]


def _stored_blocks(db: Database, n: int) -> tuple[list[_FamilyGroup], list[StoredFamily]]:
    """The blocks by size, and the families that have no stored partner."""
    families = [each for each in stored_families(db, n) if each.affine_classes]
    pairs = stored_pairs(db, n)
    blocks = by_block(pairs)
    paired = {side for pair in pairs for side in pair}
    order = sorted(blocks, key=lambda block: (block.sizes, block.S))
    return [_group(families, blocks[b]) for b in order], [f for f in families if f not in paired]


def _group(families: list[StoredFamily], pairs: list[Pair]) -> _FamilyGroup:
    A, B = map(set, zip(*pairs, strict=True))
    side_a, side_b = ([each for each in families if each in side] for side in (A, B - A))
    position = {each: k for k, each in enumerate(side_a + side_b)}
    return _FamilyGroup(side_a, side_b, sorted((position[a], position[b]) for a, b in pairs))
