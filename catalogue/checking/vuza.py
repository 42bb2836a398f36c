"""Is this a Vuza rhythm? By Sands's theorem its profile decides, so no search is needed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..census.periods import known_tables, tables_are_whole
from ..census.tables import Table
from ..rhythm import Rhythm, check_rhythm
from ..rhythm.canon import found_canon
from ..rhythm.constructions import is_vuza_period
from ..rhythm.family import no_aperiodic_complement


@dataclass(frozen=True)
class Classification:
    """Whether a rhythm is one side of a Vuza canon, and of how many. None means unknown."""

    is_vuza: bool | None
    reason: str
    profile: tuple[int, ...]
    partner: Rhythm | None = None
    partners: int | None = None
    """The rhythms with which it makes a Vuza canon, up to translation."""
    affine_partners: int | None = None

    def as_dict(self) -> dict[str, Any]:
        """The record that `--json` prints."""
        partner = self.partner and list(self.partner.onsets)
        return {**vars(self), "profile": list(self.profile), "partner": partner}


def classify(A: Rhythm, *, tables: Sequence[Table] | None = None) -> Classification:
    """Say whether a rhythm is one side of a Vuza canon, by looking it up and never searching.

    >>> known = classify(Rhythm(72, [0, 8, 16, 18, 26, 34]))
    >>> known.is_vuza, known.profile, known.partners, known.affine_partners
    (True, (2, 8, 18), 6, 2)

    Args:
        A: The rhythm.
        tables: `Catalogue.tables(n)`, for a period outside the atlas.
    """
    n = check_rhythm(A).n
    if reason := _theorem_against(A):
        return Classification(False, reason, A.profile, None, 0, 0)
    if (known := known_tables(n, tables)) is None:
        return Classification(None, f"period {n} is outside the atlas", A.profile)
    whole = tables_are_whole(n, A.size)
    for table in known:
        if B := table.partner(A):
            counts = table.partners(A) if whole else (None, None)
            reason = "it is aperiodic, and so is a complement"
            return Classification(True, reason, A.profile, found_canon(A, B).B, *counts)
    if not whole:
        return Classification(None, "it is in no Vuza canon that satisfies (T2)", A.profile)
    reason = f"every complement is periodic, by the profiles of period {n}"
    return Classification(False, reason, A.profile, None, 0, 0)


def _theorem_against(A: Rhythm) -> str | None:
    if not A.aperiodic:
        return f"it has period {A.least_period}"
    if reason := no_aperiodic_complement(A.family):
        return reason
    return None if is_vuza_period(A.n) else f"Z_{A.n} has no Vuza canon"
