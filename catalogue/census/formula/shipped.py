"""The formulas that ship in the atlas: one JSON file for each m."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...rhythm.arithmetic import factorisation
from ..shipped import compact, is_shipped, numbers_in, read, write
from .record import Formula
from .rows import Count, Row, Share

FOLDER = Path(__file__).parents[1] / "atlas" / "formulas"


def shipped_cofactors() -> list[int]:
    return numbers_in(FOLDER)


def shipped_formula(m: int) -> Formula | None:
    return read(FOLDER, m, _parse, "shipped formula")


def cofactors_of(n: int) -> list[int]:
    """Each m for which n is a period m·r with a shipped formula, from the least."""
    first_powers = (r for r, exponent in reversed(factorisation(n)) if exponent == 1)
    return [n // r for r in first_powers if is_shipped(FOLDER, n // r)]


def shipped_for_period(n: int) -> Iterator[tuple[Formula, int]]:
    """Each shipped formula that gives the period n, with the r at which it does."""
    return ((found, n // m) for m in cofactors_of(n) if (found := shipped_formula(m)))


def ship(formula: Formula) -> Path:
    fields = {"m": compact(formula.m), "version": compact(formula.version)}
    return write(FOLDER, formula.m, fields, map(_block_text, formula.blocks))


def _block_text(block: Share) -> str:
    rows = ",\n   ".join(compact(row.as_record()) for row in block.rows)
    head = compact({"S": block.S, "B": block.stacks.as_record()})
    return f'{head[:-1]},"rows":[\n   {rows}]}}'


def _parse(m: int, record: dict[str, Any]) -> Formula:
    if record["m"] != m:
        raise ValueError(f"it is for m = {record['m']}")
    return Formula(m, tuple(map(_share, record["blocks"])), record["version"], "shipped")


def _share(block: dict[str, Any]) -> Share:
    rows = tuple(map(Row.from_record, block["rows"]))
    return Share(tuple(block["S"]), rows, Count.from_record(block["B"]))
