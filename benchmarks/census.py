"""The census, and draws from the atlas."""

import json
import resource
import sys
from argparse import Namespace
from itertools import islice, takewhile
from statistics import median_low

from vuza.catalogue import Canon, Rhythm, atlas, formula, random_canons
from vuza.catalogue.census.formula.record import shipped_cofactors
from vuza.catalogue.census.tables import FIGURES

from .commands import VUZA, run_command
from .measuring import check, figure, table, timed

LATER_DRAWS = 10
LONGEST = 10_000


def census(options: Namespace) -> None:
    """`census --up-to 500 --count-only` on all cores, with a new catalogue."""
    answer, timing = run_command([VUZA, "census", "--up-to", "500", "--count-only", "--json"])
    kilobytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    kilobytes //= 1024 if sys.platform == "darwin" else 1
    found = [[record[name] for name in FIGURES] for record in json.loads(answer)]
    known = [[entry.figures[name] for name in FIGURES] for entry in atlas(up_to=500)]
    check("the totals", found, known)
    row = [len(found), timing, f"{kilobytes / 1000:,.0f} MB"]
    table(["periods", "seconds", "largest process"], [row])


def random(options: Namespace) -> None:
    """`random` on each period below 1800: the whole command, and each later canon."""
    first, later = {}, {}
    for n in (entry.n for entry in atlas()):
        answer, timing = run_command([VUZA, "random", str(n), "--seed", "1", "--json"])
        (record,) = json.loads(answer)
        canon = Canon(Rhythm(n, record["A"]), Rhythm(n, record["B"]))
        canons = random_canons(n, seed=1)
        check(f"the canon of period {n}", (canon.is_vuza, canon), (True, next(canons)))
        with timed() as more:
            list(islice(canons, LATER_DRAWS))
        first[n], later[n] = timing.cpu, more.cpu / LATER_DRAWS
    _summary({"the first canon": first, "each later one": later})


def layers(options: Namespace) -> None:
    """`atlas`, `check` and `random` at the longest period m·r up to 10,000, for each formula."""
    totals, asked, drawn = {}, {}, {}
    for m in shipped_cofactors():
        n = m * max(takewhile(lambda r, m=m: m * r <= LONGEST, formula(m).primes()))
        answer, timing = run_command([VUZA, "random", str(n), "--seed", "1", "--json"])
        (record,), drawn[n] = json.loads(answer), timing.cpu
        canon = Canon(Rhythm(n, record["A"]), Rhythm(n, record["B"]))
        check(f"the canon of period {n}", canon.is_vuza, True)
        onsets = ",".join(map(str, canon.A.onsets))
        answer, timing = run_command([VUZA, "check", str(n), onsets, "--onsets", "--json"])
        check(f"its motif at {n}", json.loads(answer)["vuza"]["is_vuza"], True)
        asked[n] = timing.cpu
        answer, timing = run_command([VUZA, "atlas", str(n), "--json"])
        check(f"the canons of {n}", json.loads(answer)[0]["canons"], formula(m).at(n // m).canons)
        totals[n] = timing.cpu
    _summary({"the totals and tables": totals, "is it a Vuza rhythm?": asked, "a draw": drawn})


def _summary(seconds: dict[str, dict[int, float]]) -> None:
    rows = (
        [
            name,
            figure(median_low(by_n.values())),
            figure(max(by_n.values())),
            max(by_n, key=by_n.get),
        ]
        for name, by_n in seconds.items()
    )
    table(["", "median period", "worst", "at n"], rows)
