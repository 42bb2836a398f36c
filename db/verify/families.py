"""Checking the families of a period: their rows, invariants, totals and pairs."""

import json

import numpy as np
from sqlite_utils import Database

from ...catalogue.independent.numbers import divisors, invariants
from ...catalogue.runtime.stop import Stop
from ..search.loop import Settings
from .checks import DEFINITIONS, Check
from .findings import CheckedFamily, Findings
from .rows import FamilyKey, checked_rows, key_of, shown, text_of


def check_families(db: Database, n: object, found: Findings, settings: Settings) -> None:
    """Check every row of one period, and add up those that are right."""
    rows = list(db.table("families").rows_where("n = ?", [n]))
    total = db.table("rhythms").count_where(
        "family_id in (select id from families where n = ?)", [n]
    )
    done = 0
    for family in rows:
        id_ = family["id"]
        if (key := key_of(n, family["size"], family["R"])) is None:
            found.problems.append(f"Family {id_}: its period, size or R is impossible.")
            found.bad_families.add(id_)
            continue
        checked = found.families[id_] = CheckedFamily(key, invariants(*key)[3])
        before = len(found.problems)
        for good, bad in checked_rows(db, id_, key, settings.stop):
            checked.affine_classes += len(good)
            checked.translation_classes += sum(row.translation_classes for row in good)
            if good:
                checked.example = json.loads(good[0].onsets)
            found.problems += [f"Rhythm {shown(row.label)}: {fault}." for row, fault in bad]
            found.bad_rows.update(row.id for row, _ in bad)
            done += len(good) + len(bad)
            settings.progress(f"Rhythms in Z_{n}", done, total)
        derived = derived_columns(key)
        if len(found.problems) == before:  # else the totals are off for a reason already named
            derived["affine_classes"] = checked.affine_classes
            derived["translation_classes"] = checked.translation_classes
        found.problems += [
            f"Family {id_} of Z_{n}: {column} is {value}, not {shown(family[column])}."
            for column, value in derived.items()
            if family[column] != value
        ]
        if len(found.problems) > before:
            found.stale_families.add(id_)
    _check_pairs(db, n, found, settings.stop)
    if rows:
        found.checks.append(Check(f"Z_{n}", "rhythms of a period", *DEFINITIONS))


def derived_columns(key: FamilyKey) -> dict[str, object]:
    S, t1, t2, aperiodic = invariants(*key)
    return {"S": text_of(S), "t1": int(t1), "t2": int(t2), "aperiodic": int(aperiodic)}


def partners_of(key: FamilyKey, keys: dict[int, FamilyKey]) -> list[int]:
    """The families that tile with this one: 1 + x + … + x^(n−1) divides A(x)B(x), of sum n."""
    missing = set(divisors(key.n)[1:]).difference(key.R)
    return [
        id_
        for id_, other in keys.items()
        if key.size * other.size == key.n == other.n and missing.issubset(other.R)
    ]


def true_pairs(keys: dict[int, FamilyKey]) -> set[tuple[int, int]]:
    return {(a, b) for a, key in keys.items() for b in partners_of(key, keys) if key <= keys[b]}


def _check_pairs(db: Database, n: object, found: Findings, stop: Stop) -> None:
    families = found.families
    right = true_pairs({id_: checked.key for id_, checked in families.items()})
    stored = set(
        db.execute(
            "select family_a, family_b from family_pairs join families a on a.id = family_a"
            " join families b on b.id = family_b where a.n = ?",
            [n],
        )
    )
    for a, b in sorted(right ^ stored):
        fault = "tile, and are not paired" if (a, b) in right else "are wrongly paired"
        found.problems.append(f"Families {a} and {b} of Z_{n} {fault}.")
        found.stale_families.update({a, b} & families.keys())
    # R decides for all members, and each row's R was checked. One pair is also added up directly.
    for a, b in sorted(right):
        stop.check()
        A, B = families[a].example, families[b].example
        if A and B and len(np.unique(np.add.outer(A, B) % families[a].key.n)) != n:
            found.problems.append(f"Families {a} and {b} of Z_{n} have members that do not tile.")
