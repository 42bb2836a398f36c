"""The output of the commands that list rhythms or canons: a table, or one of the formats."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Annotated

from ..catalogue.errors import InputError
from ..catalogue.wording import braces
from .options import option
from .output import columns, note, number, yes_no

if TYPE_CHECKING:
    from ..catalogue.conjecture.query import Candidate
    from ..catalogue.render.arrangement import Arrangement
    from ..catalogue.rhythm.canon import Canon
    from ..db.records.rhythms import StoredRhythm

ListFormat = Annotated[
    str | None,
    option(
        "FORMAT",
        "table (the default), txt, csv, json, jsonl, sage, g or gp. vuza reads each back.",
        "--format",
    ),
]
_STORED_KEYS = "label n size onsets intervals R S t1 t2 aperiodic translation_classes"
_NUMBERS = {"n", "voices", "distance", "seconds", "min_gap", "max_gap", "classes"}
_CANDIDATE_KEYS = "n onsets R S missing_products tiles"


def chosen_format(name: str | None, as_json: bool) -> str:
    """The format that --format and --json ask for together. Call it before any long work.

    Besides the formats that hold a list, these commands have `table`.
    """
    from ..catalogue.render.formats import LIST_FORMATS, find_format

    if as_json and name not in (None, "json"):
        raise InputError(f"--json and --format {name} contradict each other. Give one of them.")
    name = name.lower() if name is not None else "json" if as_json else "table"
    with suppress(InputError):
        if name == "table" or find_format(name).holds_list:
            return name.removeprefix(".")
    known = ", ".join(["table", "txt", *LIST_FORMATS])
    raise InputError(f"--format {name:.30} cannot hold a list. Use one of {known}.")


def print_canons(
    canons: "Iterable[Canon]", name: str, comment: str = "", pace: "Arrangement | None" = None
) -> None:
    """Print canons in a `chosen_format`, each as soon as it comes if the format allows.

    With a `pace`, a table says how long each cycle lasts.
    """
    from ..catalogue.render.formats import CANON_KEYS

    if name == "table":
        batch = len(canons) if isinstance(canons, Sequence) else 1
        _print_table((_canon_row(canon, pace) for canon in canons), batch)
    else:
        first = canons[0].as_dict() if isinstance(canons, Sequence) and canons else CANON_KEYS
        _print_list(_flushing(canons), list(first), name, comment)


def print_stored(
    found: "Iterable[StoredRhythm]", name: str = "table", with_R: bool = False
) -> None:
    """A record always has R and S, and a table only `with_R`."""
    if name != "table":
        _print_list(found, _STORED_KEYS.split(), name)
    elif not _print_table(_stored_row(stored, with_R) for stored in found):
        note("No stored rhythm matches. `vuza status` shows what has been searched.")


def print_candidates(found: "Sequence[Candidate]", name: str, comment: str) -> None:
    if name == "table":
        _print_table(map(_candidate_row, found))
    else:
        _print_list(found, _CANDIDATE_KEYS.split(), name, comment)


def _print_list(
    rows: "Iterable[Canon | StoredRhythm | Candidate]",
    keys: Sequence[str],
    name: str,
    comment: str = "",
) -> None:
    from ..catalogue.render.formats import find_format
    from ..catalogue.rhythm.canon import Canon

    form = find_format(name)
    if form.write_records:
        form.write_records((row.as_dict() for row in rows), keys, sys.stdout)
    else:
        sides = [(row.A, row.B) if isinstance(row, Canon) else (row.rhythm,) for row in rows]
        sys.stdout.write(form.of_list(sides, comment, "B" not in keys).decode())


def _flushing(canons: "Iterable[Canon]") -> "Iterator[Canon]":
    """Show each canon before the next is drawn, which may take seconds."""
    for canon in canons:
        yield canon
        sys.stdout.flush()


def _print_table(rows: Iterator[dict[str, object]], batch: int = 1000) -> bool:
    """Print rows as they come, a batch at a time, and say whether there were any.

    It never folds to fit the terminal, so that it can be read back.
    """
    has_header = False
    while some := list(islice(rows, batch)):
        names = list(some[0])
        align = "".join(">" if name in _NUMBERS else "<" for name in names)
        lines = columns([names, *(list(row.values()) for row in some)], align)
        print("\n".join(lines[1:] if has_header else lines))
        sys.stdout.flush()
        has_header = True
    return has_header


def _canon_row(canon: "Canon", pace: "Arrangement | None") -> dict[str, object]:
    cells = {
        "n": canon.n,
        "voices": canon.voices,
        "distance": canon.as_dict().get("distance"),
        "seconds": pace and f"{canon.n * pace.pulse_seconds:.1f}",
        "min_gap": canon.A.shortest_gap,
        "max_gap": canon.A.longest_gap,
        "A": braces(canon.A.onsets),
        "B": braces(canon.B.onsets),
    }
    return {name: cell for name, cell in cells.items() if cell is not None}


def _candidate_row(candidate: "Candidate") -> dict[str, object]:
    A = candidate.rhythm
    return {
        "n": A.n,
        "S": braces(A.S),
        "missing_products": braces(A.family.missing_products),
        "tiles": yes_no(candidate.verdict.tiles),
        "onsets": braces(A.onsets),
    }


def _stored_row(stored: "StoredRhythm", with_R: bool) -> dict[str, object]:
    return {
        "label": stored.label,
        "classes": number(stored.translation_classes),
        **({"R": braces(stored.family.R), "S": braces(stored.family.S)} if with_R else {}),
        "(T2)": yes_no(stored.t2),
        "aperiodic": yes_no(stored.aperiodic),
        "onsets": braces(stored.onsets),
    }
