"""What each table and column holds and means, for the filters and as Datasette's metadata."""

import re
from typing import Any, Literal

Kind = Literal["number", "count", "set", "list", "text", "any"]
"""What a column holds. A set is a JSON array of whole numbers in order, and a list is any other."""
_Tables = dict[str, tuple[str, dict[str, str]]]

KEYS = {"rhythms": "id", "families": "id", "searches": "id", "runs": "id", "censuses": "n"}
"""The public tables whose pages read a view, with their primary keys."""
VIEW_OF = {table: f"{table}_page" for table in KEYS}
TABLE_OF = {view: table for table, view in VIEW_OF.items()}

_TOTALS = ("rhythms", "affine_rhythms", "canons", "affine_canons")
_OF_A_PROFILE = ("translation_classes", "affine_classes", "partners", "affine_partners")
_OF_SIDES = tuple(f"{name}_{side}" for name in _OF_A_PROFILE[:2] for side in "ab")
COUNTS = {
    "searches": ("expected_affine_classes", "expected_translation_classes"),
    **dict.fromkeys(("censuses", "periods"), _TOTALS),
    **dict.fromkeys(("census_profiles", "profiles"), _OF_A_PROFILE),
    "census_blocks": (*_OF_SIDES, *_TOTALS[2:]),
    "blocks": _TOTALS[2:],
}
"""The exact counts of each table, which are text from 2⁶³ on."""
_LISTS = {
    "periods": ("checks", "affine_checks"),
    "blocks": ("sizes", "S", "translation_classes", "affine_classes"),
}
_SET = r"[RS](_[AB])?|onsets(_[ab])?|[AB]|gcds|free"
_COMPUTED_NUMBERS = ("is_vuza", "full_rank", "subgroup_index")

FIRST_QUERY = {
    "catalogue": "select n, size, R, S, t2, aperiodic, affine_classes, translation_classes\n"
    "from families\norder by n, size",
    "atlas": "select n, rhythms, canons, checks\nfrom periods\norder by canons desc",
}

_R = "The divisors d > 1 of n for which Φ_d divides the polynomial, as a JSON array."
_S = "The prime powers in R."
_T2 = "1 if R holds every product of members of S with distinct primes."
_STATUS = (
    "complete (all listed), counted (exact totals, not all listed) or incomplete. In your own SQL"
    " the column is only what the last run claimed: {}_page holds it against the stored rhythms."
)
_EXACT = "Exact; decimal text from 2⁶³ on, and empty where unknown."
_OF_A_PERIOD = {
    "rhythms": f"The Vuza rhythms up to translation. {_EXACT}",
    "canons": "The unordered pairs of those that tile.",
    "affine_canons": "The same, with each side taken up to affine maps by itself.",
}

_CATALOGUE: _Tables = {
    "rhythms": (
        "One row for each affine class: the images of a rhythm under x → ux + c with gcd(u, n) = 1."
        " The rhythm of any search is stored too, so a row may be periodic, or may not tile.",
        {
            "label": "n.size.hash: the name of the class, the same in every catalogue.",
            "onsets": "The canonical form, the least sorted onset list in the class.",
            "translation_classes": "How many classes up to translation this one unites.",
            "family_id": "Its row in families.",
            "run_id": "The run that stored it.",
            "R": f"{_R} In your own SQL, take R, S and t2 from families or rhythms_page.",
            "S": _S,
            "t2": _T2,
            "subgroup_index": "The gcd of n and its differences.",
        },
    ),
    "families": (
        "The rhythms with one period, size and R. They all have the same complements.",
        {
            "R": _R,
            "S": _S,
            "t1": "1 if the size is the product of the primes under the members of S.",
            "t2": _T2,
            "aperiodic": "1 if no translation but 0 fixes the rhythms.",
            "affine_classes": "Its rows in rhythms: what is stored, which may not be all.",
            "translation_classes": "The same rhythms, counted up to translation.",
        },
    ),
    "canons": (
        "Every unordered pair of stored affine classes with A ⊕ B = Z_n, once."
        " The canonical forms tile as they stand.",
        {
            "R_A": _R,
            "t2_a": "1 if A satisfies (T2).",
            "is_vuza": "1 if both sides are aperiodic.",
            "full_rank": "1 if both sides have the subgroup index 1.",
        },
    ),
    "searches": (
        "One row for each family whose aperiodic complements have been searched for.",
        {
            "label": "The rhythm that the search was started with.",
            "status": _STATUS.format("searches"),
            "evidence": "Why the status holds.",
            "expected_affine_classes": f"All the aperiodic complements. {_EXACT}",
            "expected_translation_classes": "The same, counted up to translation.",
            "progress": "Internal: the parts that are done.",
        },
    ),
    "runs": (
        "The provenance: one row for each time that a command worked on the catalogue.",
        {
            "outcome": "How it ended. In your own SQL a killed run says running until the next run"
            " begins, except in runs_page.",
            "new_classes": "The affine classes that it added.",
            "cuts_reloaded": "The stored classes that it started from.",
            "process": "Internal: tells a live run from a killed one.",
        },
    ),
    "censuses": (
        "The periods whose Vuza canons have been classified. In your own SQL, take censuses_page to"
        " sort by a count, since the largest are text.",
        {
            "status": _STATUS.format("censuses"),
            "scope": "all, or T2 if only canons that satisfy (T2) are covered.",
            **_OF_A_PERIOD,
        },
    ),
}
_ATLAS: _Tables = {
    "periods": (
        "One row for each period below 1800 that has Vuza canons, with its exact totals.",
        {
            **_OF_A_PERIOD,
            "checks": "The independent checks that the totals up to translation have passed.",
            "affine_checks": "Those of them that cover the affine totals too.",
            "formula": "The m of the formula for the periods m·r, if the totals come from one.",
            "version": "The version of vuza that computed them.",
            "full_rank_canons": "The canons whose sides both generate Z_n, up to translation.",
            "full_rank_check": "The second method that has confirmed that number.",
        },
    ),
    "blocks": (
        "One row for each way in which the two sides of a Vuza canon share out the prime powers.",
        {
            "block": "Its number on the page of the period.",
            "sizes": "Those of the two sides.",
            "S": "The prime powers of each side.",
            "translation_classes": "The Vuza rhythms of each side, up to translation.",
            "canons": f"Up to translation. {_EXACT}",
            "free": "The gcds that either side may have.",
        },
    ),
    "profiles": (
        "The rhythms of a block's first side, by the free gcds that their differences have.",
        {
            "gcds": "The free values of gcd(a − a′, n) that they have. In a period that comes from"
            " a formula, those that their partners leave open to them.",
            "translation_classes": f"How many there are. {_EXACT}",
            "partners": "The aperiodic complements of each of them, up to translation.",
            "A": "One of them, with a partner B.",
        },
    ),
}
_PRIVATE = (
    *("_sqlite_migrations", "family_pairs", "partners", "search_checksums"),
    *(f"census_{name}" for name in ("blocks", "profiles", "cases", "counts")),
)
_ORDER = {
    "rhythms": {},  # see routing.py
    "families": {"sort": "id"},
    "searches": {"sort": "id"},
    "runs": {"sort_desc": "id"},
    "censuses": {"sort": "n"},
}
"""That of each table's view, which has no primary key."""


def kind_of(table: str, column: str, declared: str) -> Kind:
    """What a column of one of our tables holds, given the type that SQLite reports for it."""
    if column in COUNTS.get(table, ()):
        return "count"
    if column in _LISTS.get(table, ()):
        return "list"
    if declared.lower() in ("integer", "real") or column in _COMPUTED_NUMBERS:
        return "number"
    if re.fullmatch(_SET, column):
        return "set"
    return "text" if declared.lower() == "text" or column in ("status", "outcome") else "any"


def describe_catalogue() -> dict[str, Any]:
    """The metadata of one catalogue. It is built anew each time, as Datasette writes into it."""
    tables = _described(_CATALOGUE) | {name: {"hidden": True} for name in _PRIVATE}
    for name, order in _ORDER.items():
        tables[VIEW_OF[name]] = {**tables[name], **order, "hidden": True}
    return {
        "description": "The rhythms that this catalogue stores, and the work that found them.",
        "tables": tables,
    }


def describe_atlas() -> dict[str, Any]:
    return {
        "description": "The atlas that comes with vuza: the Vuza canons of each period below 1800,"
        " counted exactly.",
        "tables": _described(_ATLAS) | {f"_{name}": {"hidden": True} for name in _ATLAS},
    }


def _described(tables: _Tables) -> dict[str, Any]:
    return {
        name: {"description": description, "columns": dict(columns)}
        for name, (description, columns) in tables.items()
    }
