"""What is known of each period: from the atlas, from a census, or from the stored rhythms alone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sqlite_utils import Database

from ...catalogue.census.atlas import Entry, atlas_entry, atlas_periods, in_order
from ...catalogue.census.tables import FIGURES, Table, figures_of, period_figures
from ...catalogue.rhythm.constructions import is_vuza_period
from ..records.censuses import Census, census_of, census_periods, load_census, stored_tables
from ..records.families import by_block, stored_periods, totals_of, vuza_pairs


class Overview(NamedTuple):
    n: int
    has_canons: bool
    rhythms: int
    affine_rhythms: int
    canons: int
    affine_canons: int
    exact: bool
    checks: tuple[str, ...]
    disagrees: bool
    status: str | None
    only_t2: bool
    stored: int
    """Its Vuza rhythms in the catalogue, up to affine maps."""


@dataclass(frozen=True)
class Period:
    """A period's entry in the atlas, its census, and the figures of its stored Vuza canons."""

    n: int
    entry: Entry | None
    census: Census | None
    stored: dict[str, int] | None
    """None if no rhythm of the period is stored."""

    @property
    def status(self) -> str | None:
        """That of the catalogue, if it has any of the period. Searches alone leave it partial."""
        return self.census.status if self.census else "partial" if self.stored else None

    @property
    def counted(self) -> Census | Entry | None:
        """The record with exact totals: the catalogue's own census before the atlas."""
        return self.census if self.census and self.census.canons is not None else self.entry

    @property
    def only_t2(self) -> bool:
        return self.entry is None and self.census is not None and self.census.scope == "T2"

    @property
    def totals(self) -> dict[str, int]:
        """Exact if the period is `counted`. Otherwise they are what is stored: lower bounds."""
        if self.counted:
            return figures_of(self.counted)
        return self.stored or dict.fromkeys(FIGURES, 0)

    @property
    def disagrees(self) -> bool:
        return self.entry is not None and self.entry.figures != self.totals

    @property
    def tables(self) -> Sequence[Table]:
        """The blocks known to hold canons. The atlas comes first, as it always has profiles."""
        known = self.entry or self.census
        return known.tables if known else ()

    @property
    def affine_checks(self) -> list[str]:
        return in_order({name for each in self._records for name in each.affine_checks})

    @property
    def _records(self) -> list[Census | Entry]:
        return [each for each in (self.entry, self.census) if each]

    @property
    def overview(self) -> Overview:
        return Overview(
            n=self.n,
            has_canons=is_vuza_period(self.n),
            **self.totals,
            exact=self.counted is not None,
            checks=tuple(in_order({name for each in self._records for name in each.checks})),
            disagrees=self.disagrees,
            status=self.status,
            only_t2=self.only_t2,
            stored=self.stored["affine_rhythms"] if self.stored else 0,
        )


def read_periods(db: Database, only: Iterable[int] | None = None) -> list[Period]:
    """The periods that the atlas lists or the catalogue has, or those of `only` that either has."""
    censuses, stored = set(census_periods(db)), set(stored_periods(db))
    periods = {*atlas_periods(), *censuses, *stored} if only is None else set(only)
    return [
        Period(
            n,
            atlas_entry(n),
            load_census(db, n) if n in censuses else None,
            _stored_figures(db, n) if n in stored else None,
        )
        for n in sorted(periods)
        if n in censuses or n in stored or atlas_entry(n)
    ]


def own_tables(db: Database, n: int) -> list[Table] | None:
    """The tables of the catalogue's census, for a period that the atlas lacks."""
    return None if atlas_entry(n) else stored_tables(db, n)


def is_fully_listed(db: Database, n: int) -> bool:
    census = census_of(db, n)
    return census is not None and census.fully_listed


def _stored_figures(db: Database, n: int) -> dict[str, int]:
    return period_figures(map(totals_of, by_block(vuza_pairs(db, n)).values()))
