"""The sentences that say why a result holds. They are for people: no code decides by them."""

import re
from collections.abc import Sequence

from ...catalogue.census.tables import Table
from ...catalogue.rhythm.constructions import why_no_canon
from ...catalogue.rhythm.family import T2_PROVED_BELOW
from ...catalogue.wording import counted

BY_COUNT = "The stored orbits add up to the exact count."
_BY_THEOREM = "By theorem: "
_BY_GUROBI = "Gurobi proved every part infeasible under the cuts"
NOT_COUNTED = "Not every block is counted yet."
_LISTING = {
    "complete": "The stored rhythms add up to them.",
    "counted": "Not all rhythms are listed.",
    "incomplete": "The listing is not finished.",
}


def by_theorem(reason: str) -> str:
    return f"{_BY_THEOREM}{reason}."


def by_gurobi(models: int, confirmed: bool) -> str:
    """For a proof by so many models, which the exact count may have confirmed."""
    proof = f"{_BY_GUROBI} ({models:,} models)."
    return f"{proof} {BY_COUNT}" if confirmed else proof


def is_search_evidence(text: object, theorem_applies: bool) -> bool:
    """Whether a search can have written this text.

    >>> is_search_evidence(by_gurobi(1200, True), False), is_search_evidence("Trust me.", False)
    (True, False)
    """
    count = re.escape(BY_COUNT)
    forms = [count, rf"{_BY_GUROBI} \([0-9,]+ models\)\.( {count})?"]
    if theorem_applies:
        forms.append(f"{_BY_THEOREM}.+")
    return isinstance(text, str) and any(re.fullmatch(form, text) for form in forms)


def left_unknown(some: int, blocks: int) -> str:
    return f"{some} of the {blocks} blocks have a case that is left unknown."


def by_profiles(n: int, tables: Sequence[Table], status: str) -> str:
    profiles = sum(len(table.profiles) for table in tables)
    return (
        f"{_reduction(n)} The other {len(tables):,} blocks have {counted(profiles, 'profile')} "
        f"with canons, and counting each gives exact totals. {_LISTING[status]}"
    )


def is_census_evidence(text: object, n: int, tables: Sequence[Table], status: str) -> bool:
    """Whether a census with this status can have written this text, now or in format 1."""
    if reason := why_no_canon(n):
        return text == reason
    forms, statuses = [], [status]
    if status == "incomplete":  # it may have been counted, and then asked to list more
        unknown = left_unknown(0, 0).replace("0", "[0-9]+")
        forms, statuses = [NOT_COUNTED, "Not every block is settled yet.", unknown], list(_LISTING)
    by_cases = (
        f"{re.escape(_reduction(n))} The other {len(tables):,} blocks fall into [0-9,]+ cases, "
        "each proved empty or counted, which gives exact totals."
    )
    for each in statuses:
        forms += [re.escape(by_profiles(n, tables, each)), f"{by_cases} {_LISTING[each]}"]
    return isinstance(text, str) and any(re.fullmatch(form, text) for form in forms)


def _reduction(n: int) -> str:
    scope = (
        f"Every tiling with n < {T2_PROVED_BELOW} satisfies (T2) (Coven–Meyerowitz, Łaba–Londner)."
        if n < T2_PROVED_BELOW
        else "Only canons that satisfy (T2) are covered; it is conjectured that all do."
    )
    return f"{scope} If a size is a prime power, one side is periodic (Sands)."
