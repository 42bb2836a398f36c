"""Checking the rows of `rhythms`, and the invariants, totals and pairs of their families.

Nothing that is read here is trusted, not even its type.
"""

import json
import re
from collections.abc import Iterator
from hashlib import sha256
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from sqlite_utils import Database

from ...catalogue.independent.definitions import cyclotomic_flags, divisors, invariants, orbit_sizes
from ...catalogue.limits import MAX_PERIOD
from ...catalogue.runtime.stop import Stop
from ..search import Settings
from .findings import DEFINITIONS, Check, CheckedFamily, FamilyKey, Findings

_ONSETS = re.compile(r"\[0(?:,[1-9][0-9]{0,5})*+\]")
_LABEL = re.compile(r"[0-9]{1,6}\.[0-9]{1,6}\.[0-9a-f]{20}")
BATCH_PULSES = 2**20


class UncheckedRow(NamedTuple):
    """A row of `rhythms`, as it was found."""

    id: int
    label: Any
    n: Any
    size: Any
    onsets: Any
    translation_classes: Any
    run_id: Any


def shown(value: object) -> str:
    """A stored value in a message: a label as it is, and anything else quoted and cut short."""
    return value if isinstance(value, str) and _LABEL.fullmatch(value) else f"{value!r:.48}"


def text_of(numbers: tuple[int, ...]) -> str:
    return json.dumps(numbers, separators=(",", ":"))


def key_of(n: object, size: object, R: object) -> FamilyKey | None:
    """The family that these columns of `families` describe, or None if they describe none."""
    if type(n) is not int or type(size) is not int or not 1 <= size <= n <= MAX_PERIOD:
        return None
    words = R[1:-1].split(",") if isinstance(R, str) else []
    found = tuple(d for d in divisors(n)[1:] if str(d) in words)
    return FamilyKey(n, size, found) if text_of(found) == R else None


def key_of_onsets(n: object, text: object) -> FamilyKey | None:
    """The family of the rhythm that these columns hold, or None if they hold none."""
    if not (isinstance(text, str) and _ONSETS.fullmatch(text)):
        return None
    onsets = json.loads(text)
    if (key := key_of(n, len(onsets), "[]")) is None:
        return None
    flags = cyclotomic_flags(key.n, np.array([onsets]))[0]
    return key._replace(R=tuple(compress(divisors(key.n)[1:], flags)))


def _checked_rows(
    db: Database, family_id: int, key: FamilyKey, stop: Stop
) -> Iterator[tuple[list[UncheckedRow], list[tuple[UncheckedRow, str]]]]:
    """A family's rows in batches: those that are right, and the others with what is wrong."""
    columns = ", ".join(UncheckedRow._fields)
    cursor = db.execute(f"select {columns} from rhythms where family_id = ?", (family_id,))
    while rows := [UncheckedRow(*row) for row in cursor.fetchmany(BATCH_PULSES // key.n)]:
        faults = faults_of(key, rows, stop)
        yield (
            [row for row in rows if row.id not in faults],
            [(row, faults[row.id]) for row in rows if row.id in faults],
        )


def faults_of(
    key: FamilyKey, rows: list[UncheckedRow], stop: Stop, orbits: bool = True
) -> dict[int, str]:
    """What is wrong with each bad row, by id. With `orbits`, the orbit sizes are checked too."""
    n, size, R = key
    faults = {row.id: fault for row in rows if (fault := _malformed(key, row))}
    rows = [row for row in rows if row.id not in faults]
    if not rows:
        return faults
    text = ",".join(row.onsets[1:-1] for row in rows)
    onsets = np.fromstring(text, np.int32, sep=",").reshape(-1, size)
    in_order = np.diff(onsets, axis=1, append=n).min(axis=1) > 0
    onsets[~in_order] = np.arange(size)
    in_R = np.array([d in R for d in divisors(n)[1:]], bool)
    flags = cyclotomic_flags(n, onsets)
    in_family = np.count_nonzero(flags != in_R, axis=1) == 0
    sizes = orbit_sizes(n, onsets, stop).tolist()
    for row, ordered, belongs, orbit in zip(rows, in_order, in_family, sizes, strict=True):
        if not ordered:
            faults[row.id] = f"its onsets are not increasing pulses of Z_{n}"
        elif not orbit:
            faults[row.id] = "its onsets are not the canonical form of their class"
        elif not belongs:
            faults[row.id] = "its R is not that of its family"
        elif orbits and orbit != row.translation_classes:
            claimed = shown(row.translation_classes)
            faults[row.id] = f"it has {orbit} translation classes, not {claimed}"
    return faults


def _malformed(key: FamilyKey, row: UncheckedRow) -> str | None:
    if (row.n, row.size) != (key.n, key.size):
        return "its period or size is not that of its family"
    text = row.onsets
    if not (isinstance(text, str) and _ONSETS.fullmatch(text) and text.count(",") + 1 == key.size):
        return f"its onsets are not a JSON array of {key.size} pulses from 0"
    if row.label != f"{key.n}.{key.size}.{sha256(text.encode()).hexdigest()[:20]}":
        return "its label is not that of its onsets"
    return None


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
        for good, bad in _checked_rows(db, id_, key, settings.stop):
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
