"""What a catalogue knows of each period, and how far that goes."""

import json
from dataclasses import dataclass
from typing import NamedTuple

from sqlite_utils import Database

from ...catalogue.constructions import is_vuza_period
from ..schema import from_column

CASES_SHOWN = 12

_VUZA_PAIRS = """
    family_pairs join families a on a.id = family_a join families b on b.id = family_b
    where a.aperiodic and b.aperiodic and a.n > 1 and a.affine_classes and b.affine_classes
    and a.n = coalesce(?, a.n)
"""


class Totals(NamedTuple):
    """Vuza rhythms and canons, up to translation and up to affine maps. None is unknown."""

    rhythms: int | None
    affine_rhythms: int | None
    canons: int | None
    affine_canons: int | None


@dataclass(frozen=True)
class Census:
    """A row of `censuses`."""

    status: str
    scope: str
    evidence: str
    totals: Totals


@dataclass(frozen=True)
class Period:
    """The Vuza canons that are stored for a period, and its census if one was begun."""

    n: int
    stored: Totals
    census: Census | None

    @property
    def has_canons(self) -> bool:
        """Whether Vuza canons of this period exist, stored or not."""
        return is_vuza_period(self.n)

    @property
    def status(self) -> str:
        """The census's status. Searches alone, however many, leave a period partial."""
        return self.census.status if self.census else "partial"

    @property
    def exact(self) -> bool:
        """Whether `totals` are the whole of the census's scope, and not lower bounds."""
        return self.status in ("complete", "counted")

    @property
    def only_t2(self) -> bool:
        """Whether the census covers only the canons that satisfy (T2)."""
        return self.census is not None and self.census.scope == "T2"

    @property
    def fully_listed(self) -> bool:
        """Whether every Vuza rhythm of the period is stored."""
        return self.status == "complete" and not self.only_t2

    @property
    def totals(self) -> Totals:
        """The census's totals where they are exact, else what is stored."""
        return self.census.totals if self.census and self.exact else self.stored


@dataclass(frozen=True)
class Case:
    """A row of `census_cases`."""

    avoided_by_a: list[int]
    avoided_by_b: list[int]
    outcome: str
    evidence: str
    label_a: str | None
    label_b: str | None


@dataclass(frozen=True)
class CensusBlock:
    """A row of `census_blocks`, with the number of cases of each outcome, and the first few."""

    S: tuple[list[int], list[int]]
    sizes: tuple[int, int]
    translation_classes: tuple[int | None, int | None]
    affine_classes: tuple[int | None, int | None]
    canons: int | None
    affine_canons: int | None
    evidence: str
    outcomes: dict[str, int]
    cases: list[Case]


def read_periods(db: Database, only: int | None = None) -> list[Period]:
    """Every period that has a stored rhythm or a census, or just one of them."""
    censuses = {
        n: Census(status, scope, evidence, Totals(*map(from_column, totals)))
        for n, status, scope, evidence, *totals in db.execute(
            "select n, status, scope, evidence, rhythms, affine_rhythms, canons, affine_canons"
            " from censuses where n = coalesce(?, n)",
            (only,),
        )
    }
    stored = _stored_totals(db, only)
    rows = db.execute("select distinct n from families where n = coalesce(?, n)", (only,))
    return [
        Period(n, stored.get(n, Totals(0, 0, 0, 0)), censuses.get(n))
        for n in sorted({*censuses, *(n for (n,) in rows)})
    ]


def is_fully_listed(db: Database, n: int) -> bool:
    """Whether a census has stored every Vuza rhythm of a period."""
    return any(period.fully_listed for period in read_periods(db, n))


def _stored_totals(db: Database, only: int | None) -> dict[int, Totals]:
    pairs = db.execute(
        "select a.n, a.id, a.translation_classes, a.affine_classes,"
        f" b.id, b.translation_classes, b.affine_classes from {_VUZA_PAIRS}",
        (only,),
    )
    sums: dict[int, list[int]] = {}
    seen = set()
    for n, a, translation_a, affine_a, b, translation_b, affine_b in pairs:
        total = sums.setdefault(n, [0, 0, 0, 0])
        for id_, translation, affine in (a, translation_a, affine_a), (b, translation_b, affine_b):
            if id_ not in seen:
                seen.add(id_)
                total[0] += translation
                total[1] += affine
        total[2] += translation_a * translation_b
        total[3] += affine_a * affine_b
    return {n: Totals(*total) for n, total in sums.items()}


def census_blocks(db: Database, n: int) -> list[CensusBlock]:
    """The blocks of a period's census: those with canons first, then by size."""
    outcomes: dict[str, dict[str, int]] = {}
    for S_A, outcome, count in db.execute(
        "select S_A, outcome, count(*) from census_cases where n = ? group by 1, 2", (n,)
    ):
        outcomes.setdefault(S_A, {})[outcome] = count
    blocks = []
    for S_A, S_B, size_a, size_b, evidence, *columns in db.execute(
        "select S_A, S_B, size_a, size_b, evidence, translation_classes_a, translation_classes_b,"
        " affine_classes_a, affine_classes_b, canons, affine_canons"
        " from census_blocks where n = ? order by canons is 0, size_a, S_A",
        (n,),
    ):
        t_a, t_b, a_a, a_b, canons, affine_canons = map(from_column, columns)
        blocks.append(
            CensusBlock(
                S=(json.loads(S_A), json.loads(S_B)),
                sizes=(size_a, size_b),
                translation_classes=(t_a, t_b),
                affine_classes=(a_a, a_b),
                canons=canons,
                affine_canons=affine_canons,
                evidence=evidence,
                outcomes=outcomes.get(S_A, {}),
                cases=_first_cases(db, n, S_A),
            )
        )
    return blocks


def _first_cases(db: Database, n: int, S_A: str) -> list[Case]:
    """The cases left unknown, then those with canons, then the empty ones."""
    rows = db.execute(
        "select avoided_by_a, avoided_by_b, outcome, evidence, label_a, label_b from census_cases"
        " where n = ? and S_A = ? order by outcome != 'unknown', outcome, id limit ?",
        (n, S_A, CASES_SHOWN),
    )
    return [Case(json.loads(by_a), json.loads(by_b), *rest) for by_a, by_b, *rest in rows]
