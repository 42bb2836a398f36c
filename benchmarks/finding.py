"""Searches by traits: the rows with known answers, and the most even rhythm of large periods."""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

from vuza.catalogue import Stop, find, read_rhythm
from vuza.catalogue.census.atlas import atlas_periods
from vuza.catalogue.census.periods import vuza_sizes

from .measuring import Timing, check, figure, table, timed

DATA = Path(__file__).parents[1] / "tests/data"
ROWS = json.loads((DATA / "traits.json").read_text("utf-8"))
ALL = 10**6
EVEN_PERIODS = 252, 324, 360, 420, 540, 720, 900


def traits(options: Namespace) -> None:
    """`find` on each row of tests/data/traits.json. Every answer ends in a proof."""
    header = [
        "n",
        "size",
        "most even",
        "all with that gap",
        "shortest gap",
        "palindromes",
        "in all",
    ]
    table(header, map(_row, ROWS["traits"]))


def _row(known: dict[str, int]) -> list[object]:
    n, size, least = known["n"], known["size"], known["least_longest_gap"]

    def ask(**wanted: Any) -> list[int]:
        found = find(n, size=size, **wanted)
        check(f"a proof at {n}", found.exhaustive or len(found.canons) == wanted["limit"], True)
        return [canon.A.longest_gap for canon in found.canons]

    with timed() as even:
        check("the least longest gap", ask(prefer="even", limit=1), [least])
    if "with_it" not in known:
        return [n, size, even, "", "", "", even]
    with timed() as with_it:
        check("rhythms with it", ask(max_gap=least, limit=ALL), [least] * known["with_it"])
    with timed() as shortest:
        greatest = known["greatest_shortest_gap"]
        reached = [len(ask(min_gap=gap, limit=1)) for gap in (greatest, greatest + 1)]
        check("the greatest shortest gap", reached, [1, 0])
    with timed() as palindromes:
        check("palindromes", len(ask(palindrome=True, limit=ALL)), known["palindromes"])
    parts = even, with_it, shortest, palindromes
    return [n, size, *parts, Timing(sum(t.cpu for t in parts), sum(t.wall for t in parts))]


def even(options: Namespace) -> None:
    """`find --prefer even` on larger periods, for the least size and the greatest."""

    def row(n: int, size: int) -> list[object]:
        with timed() as first:
            find(n, size=size, limit=1)
        with timed() as proof:
            found = find(n, size=size, prefer="even", limit=1, stop=Stop(options.cap))
        gap = f"{'at most ' * found.stopped}{found.canons[0].A.longest_gap}"
        return [n, size, first, gap, f"over {figure(options.cap)}" if found.stopped else proof]

    periods = [n for n in EVEN_PERIODS if n in atlas_periods()]
    rows = (row(n, size) for n in periods for size in (vuza_sizes(n)[0], vuza_sizes(n)[-1]))
    table(["n", "size", "a first canon", "least longest gap", "found and proved"], rows)


def near(options: Namespace) -> None:
    """`find --near` on each row of tests/data/near.json, and on each sketch with no period."""
    known = json.loads((DATA / "near.json").read_text("utf-8"))["nearest"]

    def row(text: str) -> list[object]:
        sketch, times = read_rhythm(None, text).rhythm, []
        for each in (each for each in known if each["sketch"] == text):
            with timed() as one:
                found = find(each["n"], voices=each["voices"], near=sketch)
            nearest = [canon for canon in found.canons if canon.distance <= each["distance"]]
            answer = found.canons[0].distance, len(nearest), found.nearest_proved
            check(
                f"the nearest to {text}", answer, (each["distance"], min(10, each["motifs"]), True)
            )
            times.append(one)
        with timed() as across:
            first = find(near=sketch).canons[0]
        slowest = max(times, key=lambda each: each.cpu)
        return [f"`{text}`", len(times), slowest, across, first.n, first.as_dict()["distance"]]

    header = ["sketch", "rows", "slowest row", "periods up to 360", "first in", "at distance"]
    table(header, map(row, dict.fromkeys(each["sketch"] for each in known)))
