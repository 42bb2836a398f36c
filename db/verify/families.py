"""Checking the families of a period: their rows, invariants, totals and pairs."""

import json

import numpy as np
from sqlite_utils import Database

from ...catalogue.stop import Stop
from .findings import Findings, Progress, Stock
from .numbers import divisors, invariants
from .rows import Kind, checked_rows, kind_of, shown, text_of


def check_families(db: Database, n: object, found: Findings, stop: Stop, show: Progress) -> None:
    """Check every row of one period, and take stock of those that are right."""
    families = list(db.query("select * from families where n = ?", [n]))
    (total,) = db.execute(
        "select count(*) from rhythms where family_id in (select id from families where n = ?)", [n]
    ).fetchone()
    done = 0
    for family in families:
        id_ = family["id"]
        if (kind := kind_of(n, family["size"], family["R"])) is None:
            found.problems.append(f"Family {id_}: its period, size or R is impossible.")
            found.bad_families.add(id_)
            continue
        stock = found.stocks[id_] = Stock(kind, invariants(*kind)[3])
        before = len(found.problems)
        for good, bad in checked_rows(db, id_, kind, stop):
            stock.affine_classes += len(good)
            stock.translation_classes += sum(row.translation_classes for row in good)
            if good:
                stock.example = json.loads(good[0].onsets)
            found.problems += [f"Rhythm {shown(row.label)}: {fault}." for row, fault in bad]
            found.bad_rows.update(row.id for row, _ in bad)
            done += len(good) + len(bad)
            show(f"Rhythms in Z_{n}", done, total)
        derived = derived_columns(kind)
        if len(found.problems) == before:  # else the totals are off for a reason already named
            derived["affine_classes"] = stock.affine_classes
            derived["translation_classes"] = stock.translation_classes
        found.problems += [
            f"Family {id_} of Z_{n}: {column} is {value}, not {shown(family[column])}."
            for column, value in derived.items()
            if family[column] != value
        ]
        if len(found.problems) > before:
            found.stale_families.add(id_)
    _check_pairs(db, n, found, stop)


def derived_columns(kind: Kind) -> dict[str, object]:
    """The columns of `families` that follow from n, size and R."""
    S, t1, t2, aperiodic = invariants(*kind)
    return {"S": text_of(S), "t1": int(t1), "t2": int(t2), "aperiodic": int(aperiodic)}


def partners_of(kind: Kind, kinds: dict[int, Kind]) -> list[int]:
    """The families that tile with this one: 1 + x + … + x^(n−1) divides A(x)B(x), of sum n."""
    missing = set(divisors(kind.n)[1:]).difference(kind.R)
    return [
        id_
        for id_, other in kinds.items()
        if kind.size * other.size == kind.n == other.n and missing.issubset(other.R)
    ]


def true_pairs(kinds: dict[int, Kind]) -> set[tuple[int, int]]:
    """The rows that `family_pairs` should hold for these families."""
    return {
        (a, b) for a, kind in kinds.items() for b in partners_of(kind, kinds) if kind <= kinds[b]
    }


def _check_pairs(db: Database, n: object, found: Findings, stop: Stop) -> None:
    stocks = found.stocks
    right = true_pairs({id_: stock.kind for id_, stock in stocks.items()})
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
        found.stale_families.update({a, b} & stocks.keys())
    # R decides for all members, and each row's R was checked. One pair is also played out.
    for a, b in sorted(right):
        stop.check()
        A, B = stocks[a].example, stocks[b].example
        if A and B and len(np.unique(np.add.outer(A, B) % stocks[a].kind.n)) != n:
            found.problems.append(f"Families {a} and {b} of Z_{n} have members that do not tile.")
