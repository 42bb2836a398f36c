"""How soon a search of a long period stores something, and how soon it ends if it is too large."""

import json
import sqlite3
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from random import Random
from statistics import median

from vuza.catalogue import Rhythm, random_canons, vuza_periods
from vuza.catalogue.census.atlas import atlas_entry
from vuza.catalogue.census.periods import vuza_sizes
from vuza.catalogue.limits import EXAMPLES
from vuza.catalogue.rhythm.arithmetic import divisors, factorisation
from vuza.catalogue.rhythm.family import no_aperiodic_complement

from .measuring import check, figure, table

LONGEST, EACH, TIME_LIMIT = 10_000, 12, 45


def _drawn(chance: Random) -> Iterator[Rhythm]:
    for n in sorted(chance.sample(list(filter(atlas_entry, vuza_periods(LONGEST))), EACH)):
        canon = next(random_canons(n, voices=chance.choice(vuza_sizes(n)), seed=1))
        yield from (canon.A, canon.B)


def _periodic(chance: Random) -> Iterator[Rhythm]:
    """A short progression, repeated round the cycle."""
    yield Rhythm(5040, [0, 1, 2520, 2521])
    for _ in range(EACH):
        repeats, m = chance.choice([2, 2, 3, 5]), 12 * chance.randrange(10, 167)
        size = chance.choice([k for k in divisors(m) if k <= 12])
        step = chance.choice(divisors(m // size)[:4])
        onsets = [k * step + j * m for k in range(size) for j in range(repeats)]
        yield Rhythm(m * repeats, onsets)


def _in_no_subgroup(chance: Random) -> Iterator[Rhythm]:
    """Szabó's bricks: a sum of one progression along each of three prime powers."""
    periods = [n for n in range(LONGEST + 1)[2:] if [k > 1 for _, k in factorisation(n)] == [1] * 3]
    for n in sorted({4900, 9800, *chance.sample(periods, EACH)}):
        onsets = [0]
        for p, k in factorisation(n):
            onsets = [x + j * (n // p**k) for x in onsets for j in range(p)]
        yield Rhythm(n, onsets)


def _complements_stored(path: Path) -> int:
    uri = f"{path.as_uri()}?mode=ro"
    with suppress(sqlite3.Error), closing(sqlite3.connect(uri, uri=True)) as db:
        return max(0, (db.execute("select max(id) from rhythms").fetchone()[0] or 0) - 1)
    return 0


def _run(A: Rhythm) -> tuple[dict, float, float]:
    """The record of `vuza run`, and the seconds on the clock to its first class and to its end."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        path, first, began = Path(folder, "vuza.db"), None, time.perf_counter()
        words = [A.n, f"{{{','.join(map(str, A.onsets))}}}", "--time-limit", TIME_LIMIT]
        command = [Path(sys.executable).with_name("vuza"), "run", *map(str, words), "--json"]
        with subprocess.Popen(
            [*command, "--db", path], stdout=output, stderr=subprocess.DEVNULL
        ) as process:
            while process.poll() is None:
                if first is None and _complements_stored(path):
                    first = time.perf_counter() - began
                time.sleep(0.02)
        whole = time.perf_counter() - began
        output.seek(0)
        return json.load(output), first or whole, whole


def large(options: Namespace) -> None:
    """The whole command `vuza run` on a seeded spread of rhythms, on the clock."""
    sys.set_int_max_str_digits(0)
    firsts, ends = [], []

    def rows() -> Iterator[list[object]]:
        for kind in (_drawn, _periodic, _in_no_subgroup):
            for A in kind(Random(1)):
                if no_aperiodic_complement(A.family):
                    continue
                search, first, whole = _run(A)
                firsts.append(first)
                if search["outcome"] == "listing limit":
                    check("has its examples", search["affine_classes"] >= EXAMPLES, True)
                    ends.append(whole)
                state = search["status"], search["outcome"], f"{search['affine_classes']:,}"
                name = kind.__name__.replace("_", " ").strip()
                yield [name, A.n, A.size, *state, figure(first), figure(whole)]

    table(["kind", "n", "size", "status", "outcome", "stored", "first class", "end"], rows())
    summary = {"the first class": firsts, "the end, if too large to list": ends}
    table(
        ["seconds to", "searches", "median", "worst"],
        ([name, len(s), figure(median(s)), figure(max(s))] for name, s in summary.items()),
    )
