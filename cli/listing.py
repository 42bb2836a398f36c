"""The output of the commands that list rhythms or canons: a table, or one of the formats."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Annotated

from ..catalogue.errors import InputError
from ..catalogue.wording import braces
from .options import option
from .output import note, number, yes_no

if TYPE_CHECKING:
    from ..catalogue.conjecture.query import Candidate
    from ..catalogue.render import Arrangement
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
_CANDIDATE_KEYS = "n onsets R S missing_products tiles"


def chosen_format(name: str | None, as_json: bool) -> str:
    """The format that --format and --json ask for together. Call it before any long work.

    Besides the formats of a list, there are two that only these commands have: `table`, and `txt`,
    which here is a line for each row. As an extension, and for `export`, txt means Lisp.
    """
    from ..catalogue.render import LIST_FORMATS, find_format

    if as_json and name not in (None, "json"):
        raise InputError(f"--json and --format {name} contradict each other. Give one of them.")
    name = name.lower() if name is not None else "json" if as_json else "table"
    if name in ("table", "txt"):
        return name
    try:
        form = find_format(name)
        return next(key for key, each in LIST_FORMATS.items() if each is form)
    except (InputError, StopIteration):
        known = ", ".join(["table", "txt", *LIST_FORMATS])
        raise InputError(f"--format {name:.30} cannot hold a list. Use one of {known}.") from None


def print_canons(
    canons: "Iterable[Canon]", name: str, comment: str = "", pace: "Arrangement | None" = None
) -> None:
    """Print canons in a `chosen_format`, each as soon as it comes if the format allows.

    With a `pace`, a table says how long each cycle lasts.
    """
    from ..catalogue.render.formats import CANON_KEYS

    if name == "table":
        _print_canon_table(canons, pace)
    else:
        first = canons[0].as_dict() if isinstance(canons, Sequence) and canons else CANON_KEYS
        _print_list(_flushing(canons), list(first), name, comment)


def print_stored(
    found: "Iterable[StoredRhythm]", name: str = "table", with_R: bool = False
) -> None:
    """A record always has R and S, and a table only `with_R`."""
    if name == "table":
        _print_stored_table(found, with_R)
    else:
        _print_list(found, _STORED_KEYS.split(), name)


def print_candidates(found: "Sequence[Candidate]", name: str, comment: str) -> None:
    if name == "table":
        _print_candidate_table(found)
    else:
        _print_list(found, _CANDIDATE_KEYS.split(), name, comment)


def _print_list(
    rows: "Iterable[Canon | StoredRhythm | Candidate]",
    keys: Sequence[str],
    name: str,
    comment: str = "",
) -> None:
    from ..catalogue.render import LIST_FORMATS
    from ..catalogue.render.records import write_lines
    from ..catalogue.rhythm.canon import Canon

    if write := write_lines if name == "txt" else LIST_FORMATS[name].write_records:
        write((row.as_dict() for row in rows), keys, sys.stdout)
    else:
        sides = [(row.A, row.B) if isinstance(row, Canon) else (row.rhythm,) for row in rows]
        sys.stdout.write(LIST_FORMATS[name].of_list(sides, comment, "B" not in keys).decode())


def _flushing(canons: "Iterable[Canon]") -> "Iterator[Canon]":
    """Show each canon before the next is drawn, which may take seconds."""
    for canon in canons:
        yield canon
        sys.stdout.flush()


def _print_canon_table(canons: "Iterable[Canon]", pace: "Arrangement | None") -> None:
    """In a stream, the column of motifs widens when a longer one arrives."""
    known = canons if isinstance(canons, Sequence) else ()
    motif = max((len(braces(canon.A.onsets)) for canon in known), default=0)
    digits = max((len(str(canon.n)) for canon in known), default=0)
    for index, canon in enumerate(_flushing(canons)):
        record, A, B = canon.as_dict(), braces(canon.A.onsets), braces(canon.B.onsets)
        motif, digits = max(motif, len(A)), max(digits, len(str(canon.n)))
        cells = {
            "n".rjust(digits): canon.n,
            "voices": canon.voices,
            "distance": record.get("distance"),
            "seconds": pace and f"{canon.n * pace.pulse_seconds:.1f}",
            "min_gap": canon.A.shortest_gap,
            "max_gap": canon.A.longest_gap,
        }
        numbers = {name: str(cell) for name, cell in cells.items() if cell is not None}
        if not index:
            print(*numbers, "A".ljust(motif), "B", sep="  ")
        aligned = (cell.rjust(len(name)) for name, cell in numbers.items())
        print(*aligned, A.ljust(motif), B, sep="  ")


def _print_candidate_table(found: "Sequence[Candidate]") -> None:
    """Unlike `print_table`, it never folds to fit the terminal, so that it can be read back."""
    lines = [("n", "S", "missing_products", "tiles", "onsets")] if found else []
    for each in found:
        A, tiles = each.rhythm, yes_no(each.verdict.tiles)
        missing = braces(A.family.missing_products)
        lines.append((str(A.n), braces(A.S), missing, tiles, braces(A.onsets)))
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def _print_stored_table(found: "Iterable[StoredRhythm]", with_R: bool) -> None:
    """The columns fit the first rows, and widen when a longer cell arrives."""
    rows = (
        {
            "label": stored.label,
            "classes": number(stored.translation_classes).rjust(7),
            **({"R": braces(stored.family.R), "S": braces(stored.family.S)} if with_R else {}),
            "(T2)": yes_no(stored.t2),
            "aperiodic": yes_no(stored.aperiodic),
            "onsets": braces(stored.onsets),
        }
        for stored in found
    )
    if not (first := list(islice(rows, 1000))):
        return note("No stored rhythm matches. `vuza status` shows what has been searched.")
    widths = {name: max(len(row[name]) for row in first) for name in first[0]}
    widths["label"] = max(widths["label"], len(first[0]["label"]) + 2)
    for row in chain([{name: name for name in widths}], first, rows):
        widths = {name: max(width, len(row[name])) for name, width in widths.items()}
        print("  ".join(row[name].ljust(width) for name, width in widths.items()).rstrip())
