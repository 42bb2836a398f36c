"""The atlas's canons of full rank: one file, with a line for each period below 1800."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..full_rank import FullRankRow, canons_in
from ..shipped import read_file, write_by_period
from ..tables import Block

FILE = Path(__file__).with_name("full_rank.json")
FULL_RANK_CHECKS = {
    "Sands's theorem": "a period with two primes has no canon of full rank",
    "formula": "the formula for the periods m·r gives the same total, with profiles and a counter"
    " of its own",
    "compiled counter": "the counter of the census gives the same total from the formula's"
    " profiles",
    "Szabó pairs": "a direct count of Szabó's construction gives the same total",
}
"""What each check says of a total of full rank. `verify --atlas` runs it again."""


class FullRank(NamedTuple):
    """The rows of a period that have canons of full rank, and the check of their total."""

    rows: tuple[FullRankRow, ...]
    check: str | None

    @property
    def canons(self) -> int:
        return canons_in(self.rows)


def shipped_full_rank() -> Mapping[int, FullRank]:
    return read_file(FILE, _parse, "atlas file") or {}


def ship_full_rank(n: int, found: FullRank) -> None:
    periods = {**shipped_full_rank(), n: found}
    write_by_period(FILE, {period: _record(each) for period, each in periods.items()})


def _record(found: FullRank) -> dict[str, Any]:
    rows = [
        {"S": block.S, "gcds": sorted(gcds), "rhythms": rhythms, "partners": partners}
        for block, gcds, rhythms, partners in found.rows
    ]
    return {"canons": found.canons, "check": found.check, "rows": rows}


def _parse(path: Path, periods: dict[str, Any]) -> dict[int, FullRank]:
    found = {}
    for n, record in periods.items():
        rows = tuple(_row(int(n), **row) for row in record["rows"])
        if record["canons"] != canons_in(rows) or record["check"] not in (None, *FULL_RANK_CHECKS):
            raise ValueError(f"the line of period {n} is damaged")
        found[int(n)] = FullRank(rows, record["check"])
    return found


def _row(n: int, S: list[list[int]], gcds: list[int], rhythms: int, partners: int) -> FullRankRow:
    return FullRankRow(Block(n, (tuple(S[0]), tuple(S[1]))), frozenset(gcds), rhythms, partners)
