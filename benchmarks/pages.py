"""Time the site's pages over HTTP, on a catalogue of over a million rhythms.

    python benchmarks/pages.py [--db PATH] [--repeats K]

A catalogue that does not exist is built first. Each page is timed on an idle server, and again
while waves of 20 long searches arrive at once. Prints a Markdown table. Exits with 1 if a page
fails, hits one of Datasette's time limits, or takes over 200 ms at a median, or if the surplus
of searches is not turned away as quickly.
"""

import argparse
import json
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import cycle
from pathlib import Path

import httpx

from vuza.catalogue.census.atlas import Entry, atlas

VUZA = Path(sys.executable).with_name("vuza")
TARGET_MS = 200
SEARCHES = 20
LONG_SEARCH = "/search?n=420&prefer=even&limit=1000"
SIGNS_OF_A_LIMIT = ("timed out", "took too long", "Uncounted")

Times = dict[str, list[float]]


def build(db: Path) -> None:
    """The census up to 144, and a million of the 7,604,880 complements of a rhythm of Z_252."""
    search = ["run", "252", "0,28,56,63,91,119", "--max-classes", "1000000"]
    for words, status in (["census", "--up-to", "144"], 0), (search, 3):
        if subprocess.run([VUZA, *words, "--db", db], stdout=sys.stderr).returncode != status:
            sys.exit(f"`vuza {' '.join(words)}` failed.")


def addresses(db: Path) -> tuple[int, dict[str, str]]:
    """The number of rhythms, and the pages that concern the largest family and its partner."""
    with closing(sqlite3.connect(db)) as conn:
        (rhythms,) = conn.execute("select count(*) from rhythms").fetchone()
        family, n, size, R = conn.execute(
            "select id, n, size, R from families order by affine_classes desc"
        ).fetchone()
        middle = (
            "select label, onsets from rhythms where family_id = :id order by id"
            " limit 1 offset (select affine_classes / 2 from families where id = :id)"
        )
        deep, onsets = conn.execute(middle, {"id": family}).fetchone()
        other = conn.execute("select partner_id from partners where family_id = ?", (family,))
        partner, _ = conn.execute(middle, {"id": other.fetchone()[0]}).fetchone()
    image = ",".join(str((5 - x) % n) for x in json.loads(onsets))
    return rhythms, {
        "home": "/",
        "period": f"/period/{n}",
        "period with the most profiles": f"/period/{max(atlas(), key=_profiles).n}",
        "largest family": f"/family/{n}/{size}/{'-'.join(map(str, json.loads(R)))}",
        "rhythm": f"/rhythm/{deep}",
        "rhythm with the most partners": f"/rhythm/{partner}",
        "the same, deep in its partners": f"/rhythm/{partner}?after={deep}",
        "canon": f"/canon/{deep}/{partner}",
        "search form": "/search",
        "MIDI download": f"/canon/{deep}/{partner}.mid",
        "find, by an affine image": f"/find?n={n}&q={image}&as=onsets",
        "`rhythms`": f"/{db.stem}/rhythms",
        "`rhythms`, one period": f"/{db.stem}/rhythms?n={n}",
        "`rhythms`, one member of R": f"/{db.stem}/rhythms?_R={json.loads(R)[-1]}",
        "`canons`": f"/{db.stem}/canons",
        "`canons`, one period": f"/{db.stem}/canons?n={n}",
        "`canons`, one member of R, sorted": f"/{db.stem}/canons?R_A__arraycontains=4&_sort=n",
        "the atlas's `profiles`, sorted": "/atlas/profiles?_sort_desc=partners",
        "saved query `vuza_pairs`": f"/{db.stem}/vuza_pairs",
    }


def _profiles(entry: Entry) -> int:
    return sum(len(table.profiles) for table in entry.tables)


@contextmanager
def serving(db: Path) -> Iterator[httpx.Client]:
    command = [VUZA, "serve", "--db", db, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            # The server closes a connection that is idle for 5 s, about the length of a wave.
            limits = httpx.Limits(keepalive_expiry=2)
            with httpx.Client(
                base_url=address, timeout=60, trust_env=False, limits=limits
            ) as client:
                client.get("/-/versions.json")  # answered once Datasette has started
                yield client
        finally:
            server.terminate()


def timed(client: httpx.Client, path: str) -> tuple[httpx.Response, float]:
    began = time.perf_counter()
    response = client.get(path)
    return response, 1000 * (time.perf_counter() - began)


def milliseconds(client: httpx.Client, path: str) -> float:
    response, elapsed = timed(client, path)
    if response.status_code != 200:
        sys.exit(f"{path} gave status {response.status_code}.")
    if any(sign in response.text for sign in SIGNS_OF_A_LIMIT):
        sys.exit(f"{path} hit a time limit.")
    return elapsed


def under_searches(client: httpx.Client, paths: list[str], repeats: int) -> tuple[Times, Times]:
    """The times of the pages by path, and those of the searches by status."""
    pages: Times = {path: [] for path in paths}
    searches: Times = {}
    turns = cycle(paths)
    with ThreadPoolExecutor(SEARCHES) as threads:
        while min(map(len, pages.values())) < repeats:
            wave = [threads.submit(timed, client, LONG_SEARCH) for _ in range(SEARCHES)]
            while not all(search.done() for search in wave):
                path = next(turns)
                pages[path].append(milliseconds(client, path))
            for response, elapsed in (search.result() for search in wave):
                searches.setdefault(str(response.status_code), []).append(elapsed)
    return pages, searches


def measure(db: Path, repeats: int) -> bool:
    """Print the tables, and return whether every median meets the target."""
    if not db.exists():
        build(db)
    rhythms, pages = addresses(db)
    with serving(db) as client:
        idle = {p: [milliseconds(client, p) for _ in range(repeats + 1)] for p in pages.values()}
        busy, searches = under_searches(client, list(idle), repeats)
    print(f"{rhythms:,} rhythms. Milliseconds; each median is of {repeats} requests or more.\n")
    print("| page | first request | median | median under searches | slowest under searches |")
    print("| --- | ---: | ---: | ---: | ---: |")
    medians = []
    for name, path in pages.items():
        medians += [statistics.median(idle[path][1:]), statistics.median(busy[path])]
        figures = idle[path][0], *medians[-2:], max(busy[path])
        print(f"| {name} | {' | '.join(f'{ms:.0f}' for ms in figures)} |")
    print("\n| status of a search | searches | median | slowest |\n| --- | ---: | ---: | ---: |")
    for status, times in sorted(searches.items()):
        print(f"| {status} | {len(times)} | {statistics.median(times):.0f} | {max(times):.0f} |")
    if searches.keys() != {"200", "503"}:
        sys.exit("Some searches should be answered, and the rest get 503.")
    return max(*medians, statistics.median(searches["503"])) <= TARGET_MS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--db", type=Path, help="the catalogue; by default a temporary one")
    parser.add_argument("--repeats", type=int, default=9, help="requests after the first")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if not measure(options.db or Path(folder, "vuza.db"), max(1, options.repeats)):
            sys.exit(f"A page took over {TARGET_MS} ms.")


if __name__ == "__main__":
    main()
