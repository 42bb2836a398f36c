"""`vuza model`: the Master Problem as a file for any solver."""

from pathlib import Path
from typing import Annotated

from ...catalogue.errors import InputError
from ...catalogue.wording import counted
from ..opening import catalogue_at
from ..options import DEFAULT_DB, Db, Json, option, switch
from ..output import note, print_json
from ..reading import Intervals, Onsets, Words, read_canons, reader_for, split_period
from ..saving import STDOUT, Extension, Force, check_target, save


def model(
    words: Words = None,
    cuts: Annotated[
        bool, switch("--cuts", "Exclude every complement that the catalogue has stored.")
    ] = False,
    output: Annotated[
        Path,
        option(
            "FILE",
            "The file to write: .lp, .mps or .cnf. By default, stdout.",
            "--output",
            "-o",
            readable=False,
            show_default=False,
        ),
    ] = STDOUT,
    extension: Extension = None,
    force: Force = False,
    onsets: Onsets = False,
    intervals: Intervals = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Write the Master Problem as a file for any solver.

    Its solutions are the rhythm's aperiodic complements that hold 0. With --cuts, a solver that
    finds none has shown that the stored ones are all. It needs no licence.

    \b
    Examples:
      vuza model 72 8I3+18I2 -o problem.lp
      vuza model 72 8I3+18I2 --cuts -o complete.cnf
    """
    from ...catalogue.search.model_files import model_file, model_format

    n, words = split_period(words or [])
    if not words:
        raise InputError("Give a period and a rhythm, as in `vuza model 72 8I3+18I2 -o a.lp`.")
    if output != STDOUT:
        check_target(output, force)
    elif as_json or not extension:
        raise InputError("Name a file with -o, or print the model alone with --format, as lp.")
    extension = model_format(extension or output.suffix)
    with reader_for(n, db, onsets, intervals) as reader:
        (reading,) = read_canons(reader, words)
    if reading.partner:
        note("B is ignored: this is the model of A's complements.")
    A, is_complete = reading.rhythm, False
    if cuts:
        with catalogue_at(db) as catalogue:
            is_complete = bool((search := catalogue.search_of(A)) and search.status == "complete")
            stored = (each.rhythm for each in catalogue.rhythms(complements_of=A))
            written = model_file(A, extension, stored)
    else:
        written = model_file(A, extension)
    save(written.content, output, force)
    figures = {name: getattr(written, name) for name in ("variables", "rows", "classes_cut")}
    if as_json:
        print_json(
            {"file": str(output), "format": extension, "bytes": len(written.content), **figures}
        )
    elif output != STDOUT:
        rows = counted(written.rows, "row" if extension in ("lp", "mps") else "clause")
        cut = f", {counted(written.classes_cut, 'class', 'classes')} cut" if cuts else ""
        print(f"Wrote {output}: {counted(written.variables, 'variable')}, {rows}{cut}.")
    if cuts and not is_complete:
        note("No search for this rhythm is complete, so the model may have a solution.")
