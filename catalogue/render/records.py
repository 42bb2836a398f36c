"""Records as JSON, JSON Lines, CSV and plain lines. Every listing is written here.

A record is a stored rhythm's or a canon's `as_dict()`. Each writer takes the records as they come,
so that a long listing needs no memory, and what was written is whole if they end in an error.
"""

import csv
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TextIO

from ..wording import commas

Record = Mapping[str, Any]
RecordWriter = Callable[[Iterable[Record], Sequence[str], TextIO], None]
"""It is given the records, their keys (for a header, even if there is no record) and a stream."""


def write_json_list(records: Iterable[Record], keys: Sequence[str], out: TextIO) -> None:
    """One list, with a record on each line."""
    out.write("[")
    try:
        for index, record in enumerate(records):
            out.write((",\n " if index else "") + json.dumps(record))
    finally:
        out.write("]\n")


def write_json_lines(records: Iterable[Record], keys: Sequence[str], out: TextIO) -> None:
    for record in records:
        out.write(json.dumps(record) + "\n")


def write_csv(records: Iterable[Record], keys: Sequence[str], out: TextIO) -> None:
    """A header and a row for each record. Lists and truth values are spelt as in JSON."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(keys)
    for record in records:
        writer.writerow([str(record.get(key, "")).replace(" ", "").lower() for key in keys])


def write_lines(records: Iterable[Record], keys: Sequence[str], out: TextIO) -> None:
    """The period and the onsets, as they are typed: `8 0,1` or `8 {0,1} {0,2,4,6}`."""
    for record in records:
        if "B" in record:
            out.write(f"{record['n']} {{{commas(record['A'])}}} {{{commas(record['B'])}}}\n")
        else:
            out.write(f"{record['n']} {commas(record.get('onsets') or record['A'])}\n")
