"""The atlas: the results that ship with vuza. A file holds the census of a period, or a formula.

It is read to answer questions, and to compare. No census or formula takes a figure from it.
"""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...limits import check_period
from ...rhythm.constructions import is_vuza_period, vuza_periods, why_no_canon
from ...rhythm.family import T2_PROVED_BELOW
from ...version import installed_version
from ..formula.record import Formula, cofactors_of, shipped_for_period
from ..layers import layered_tables
from ..shipped import compact, is_shipped, numbers_in, read_file, write, write_by_period
from ..tables import FIGURES, Block, Table, figures_of, period_figures
from .full_rank import FULL_RANK_CHECKS, shipped_full_rank

FOLDER = Path(__file__).parent / "periods"
RECOUNTS = Path(__file__).with_name("recounts.json")
"""For each period whose formula has been recounted, whether the affine totals were too."""
LISTED_UP_TO = T2_PROVED_BELOW - 1
"""A list of the atlas ends here, unless more is asked for."""
CHECKS = {
    "published": "equal to the published table, which we have only as others quote it",
    "full listing": "every rhythm was listed by the search, and they add up to the totals",
    "formula": "equal to the formula for the periods m·r, which shares no code with the counter",
    "second counter": "every profile was counted again, and shown to be all, by the other counter",
    "recount": "the counter of the census counted every row of the formula again, and showed that"
    " none is missing",
}
"""What each check says of a period's totals. `verify --atlas` runs each of them again."""


@dataclass(frozen=True)
class Entry:
    """The exact totals of one period, and the blocks that hold its Vuza canons."""

    n: int
    rhythms: int
    affine_rhythms: int
    canons: int
    affine_canons: int
    source: tuple[Table, ...] | Formula = field(repr=False)
    """The tables of its census, or else the formula that gives it."""
    version: str
    """The version of vuza that computed it."""
    checks: tuple[str, ...] = ()
    """The independent checks that the totals up to translation have passed."""
    affine_checks: tuple[str, ...] = ()
    """Those of them that cover the affine totals too."""

    scope = "all"
    """(T2) is a theorem for each period of a census here, and for the m of each formula."""

    @classmethod
    def of(cls, n: int, tables: Sequence[Table], version: str) -> "Entry":
        """The entry for some derived tables, with no check yet."""
        rhythms, affine, canons, affine_canons = period_figures(t.totals for t in tables).values()
        return cls(n, rhythms, affine, canons, affine_canons, tuple(tables), version)

    @property
    def figures(self) -> dict[str, int]:
        return figures_of(self)

    @property
    def m(self) -> int | None:
        """That of the formula for the periods m·r, if the entry comes from one."""
        return self.source.m if isinstance(self.source, Formula) else None

    @property
    def tables(self) -> tuple[Table, ...]:
        if isinstance(self.source, Formula):
            return layered_tables(self.source, self.n // self.source.m)
        return self.source

    @property
    def full_rank_canons(self) -> int | None:
        """The canons whose sides both generate Z_n, up to translation. None if that is unknown."""
        if known := shipped_full_rank().get(self.n):
            return known.canons
        return None if self.canons else 0

    @property
    def full_rank_check(self) -> str | None:
        """The second method that has confirmed `full_rank_canons`, if any has."""
        return known.check if (known := shipped_full_rank().get(self.n)) else None

    @property
    def full_rank_evidence(self) -> str:
        """How far `full_rank_canons` can be trusted. It is empty if they were not counted."""
        if check := self.full_rank_check:
            return f"Counted by profiles, and checked: {FULL_RANK_CHECKS[check]}."
        return "Counted by a single method." if self.n in shipped_full_rank() else ""

    @property
    def checks_text(self) -> str:
        """The checks for a cell of a table, with * on those that cover the affine totals."""
        marked = (f"{name}*" if name in self.affine_checks else name for name in self.checks)
        return ", ".join(marked) or "none: a single method"

    @property
    def evidence(self) -> str:
        """How far the totals can be trusted, in a sentence or two."""
        if not self.canons:
            return why_no_canon(self.n)
        if self.m and not self.checks:
            return (
                f"Given by the formula for {self.m}·r, which does not assume (T2). That is a "
                f"single method: no census has counted this period. `vuza formula {self.m}` says "
                "whether one has checked the formula at other periods."
            )
        if not self.checks:
            return "Counted by a single method, which no second one has checked."
        source = f"Given by the formula for {self.m}·r" if self.m else "Counted by profiles"
        text = f"{source}, and checked by: {', '.join(self.checks)}."
        return text + ("" if self.affine_checks else " The affine totals rest on a single method.")

    def as_dict(self) -> dict[str, Any]:
        """The record that `vuza atlas --json` prints: that of a census, with its checks."""
        return {
            "kind": "census",
            "n": self.n,
            "status": "counted" if self.canons else "complete",
            "scope": self.scope,
            "listing": "count-only",
            **self.figures,
            "full_rank_canons": self.full_rank_canons,
            "full_rank_check": self.full_rank_check,
            "evidence": self.evidence,
            "checks": list(self.checks),
            "affine_checks": list(self.affine_checks),
            "version": self.version,
            "formula": self.m,
            "unknown_cases": [],
            "outcome": None,
            "blocks": [table.as_dict() for table in self.tables],
        }


def atlas(*periods: int, up_to: int | None = None) -> list[Entry]:
    """The entries of some periods, or of all below 1800. A period with no Vuza canon has zeros.

    >>> [(entry.n, entry.rhythms, entry.canons) for entry in atlas(72, 73)]
    [(72, 9, 18), (73, 0, 0)]

    Args:
        periods: Any that has a census in the atlas, or is m·r for a formula that ships.
        up_to: Also each period with Vuza canons that the atlas has, up to this one.
    """
    if up_to is not None or not periods:
        listed = atlas_periods(LISTED_UP_TO if up_to is None else check_period(up_to))
        periods = (*periods, *(n for n in listed if n not in periods))
    found = []
    for n in periods:
        check_period(n)
        if not is_vuza_period(n):
            found.append(Entry.of(n, [], installed_version()))
        elif entry := atlas_entry(n):
            found.append(entry)
        else:
            raise InputError(
                f"The period {n} has Vuza canons, but is not in the atlas. "
                f"Compute it with `vuza census {n} --count-only`."
            )
    return found


def in_order(checks: Collection[str]) -> list[str]:
    return [name for name in CHECKS if name in checks]


def atlas_periods(up_to: int = LISTED_UP_TO) -> list[int]:
    return [n for n in vuza_periods(up_to) if is_shipped(FOLDER, n) or cofactors_of(n)]


def atlas_entry(n: int) -> Entry | None:
    """A period's census, or else what the formula with the least m gives."""
    if entry := census_entry(n):
        return entry
    if (entry := formula_entry(n)) and n in (recounted := recounts()):
        return replace(entry, checks=("recount",), affine_checks=("recount",) * recounted[n])
    return entry


def recounts() -> dict[int, bool]:
    return read_file(RECOUNTS, _parse_recounts, "atlas file") or {}


def _parse_recounts(path: Path, record: dict[str, Any]) -> dict[int, bool]:
    return {int(n): checked["affine"] is True for n, checked in record.items()}


def census_periods() -> list[int]:
    return numbers_in(FOLDER)


def census_entry(n: int) -> Entry | None:
    return read_file(FOLDER / f"{n}.json", _parse, "atlas file")


def formula_entry(n: int) -> Entry | None:
    return next((entry_at(formula, r) for formula, r in shipped_for_period(n)), None)


@lru_cache(maxsize=512)
def entry_at(formula: Formula, r: int) -> Entry:
    (_, n, rhythms, canons), (affine, affine_canons) = formula.at(r), formula.affine_at(r)
    return Entry(n, rhythms, affine, canons, affine_canons, formula, formula.version)


def table_in(entry: Entry, block: Block) -> Table:
    """An entry's table of a block. Entries leave out the empty ones."""
    r = entry.m and entry.n // entry.m
    if r and r in block.S[0]:  # a formula has the coloured side first
        block = Block(block.n, block.S[::-1])
    return next((table for table in entry.tables if table.block == block), Table(block, layers=r))


def ship(entry: Entry) -> Path:
    """Write the file of a census. Of an entry from a formula, only the check is kept."""
    if entry.m:
        own = {entry.n: bool(entry.affine_checks)} if entry.checks else {}
        return write_by_period(RECOUNTS, {n: {"affine": a} for n, a in (recounts() | own).items()})
    record = entry.as_dict()
    kept = ("n", *FIGURES, "checks", "affine_checks", "version")
    fields = {name: json.dumps(record[name]) for name in kept}
    return write(FOLDER, entry.n, fields, map(_block_text, record["blocks"]))


def _block_text(block: dict[str, Any]) -> str:
    rows = ",\n   ".join(map(compact, block.pop("profiles")))
    return f'{json.dumps(block)[:-1]}, "profiles": [\n   {rows}]}}'


def _parse(path: Path, record: dict[str, Any]) -> Entry:
    n = int(path.stem)
    tables = [Table.from_dict(n, block) for block in record["blocks"]]
    entry = Entry.of(n, tables, record["version"])
    if any(record[name] != getattr(entry, name) for name in ("n", *FIGURES)):
        raise ValueError("its totals are not the sums over its blocks")
    checks, affine_checks = tuple(record["checks"]), tuple(record["affine_checks"])
    if not set(affine_checks) <= set(checks) <= set(CHECKS):
        raise ValueError("it names a check that vuza does not have")
    return replace(entry, checks=checks, affine_checks=affine_checks)
