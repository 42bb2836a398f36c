"""Reading a large file of JSON, beside `json` and a pass over its records."""

import io
import json
import random
from argparse import Namespace
from statistics import median

from vuza.catalogue import Rhythm, read_rhythm_file

from .measuring import check, figure, table, timed

RECORDS, ROUNDS = 100_000, 3


def reading(options: Namespace) -> None:
    """`read_rhythm_file`, and `json.loads` with a `Rhythm` for each record, in turns."""
    rng = random.Random(1)
    onsets = [[0, *sorted(rng.sample(range(1, 72), 11))] for _ in range(RECORDS)]
    more = {"label": "72.12.94f86ebf848f1db4448a", "size": 12, "R": [2, 8, 9], "t2": True}
    files = {
        "n and onsets": [{"n": 72, "onsets": each} for each in onsets],
        "with more keys": [
            {"n": 72, "onsets": each, "intervals": Rhythm(72, each).gaps, **more} for each in onsets
        ],
        "one onset past n": [{"n": 72, "onsets": each} for each in [[0, 80], *onsets[1:]]],
    }
    rows = (_row(name, json.dumps(records).encode()) for name, records in files.items())
    table(["records", "MB", "vuza", "`json` and a pass", "ratio"], rows)


def _row(name: str, data: bytes) -> list[object]:
    ours, theirs = [], []
    for _ in range(ROUNDS):
        with timed() as timing:
            found = [each.rhythm for each in read_rhythm_file(io.BytesIO(data))]
        ours.append(timing.cpu)
        digest, found = hash(tuple(found)), []  # or the other side would collect round them
        with timed() as timing:
            found = [Rhythm(record["n"], record["onsets"]) for record in json.loads(data)]
        theirs.append(timing.cpu)
        check(name, digest, hash(tuple(found)))
        found.clear()
    a, b = median(ours), median(theirs)
    return [name, len(data) // 10**6, figure(a), figure(b), figure(a / b)]
