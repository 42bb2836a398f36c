"""`vuza explain`: how a canon is built."""

from pathlib import Path
from typing import Annotated

from ...catalogue.errors import InputError
from ..canons import CanonSource, CanonWords, Pick, partner_for, picked, read_sides
from ..options import DEFAULT_DB, Db, Json, option
from ..output import note, print_json, screen_width
from ..reading import EachKey, Intervals, Onsets, Pulse
from ..saving import Force, check_output, save

_WIDEST = 100


def explain(
    words: CanonWords = None,
    source: CanonSource = None,
    pick: Pick = None,
    output: Annotated[
        Path | None,
        option("FILE", "Also draw its torus, as .svg or .tex.", "--output", "-o", readable=False),
    ] = None,
    force: Force = False,
    onsets: Onsets = False,
    intervals: Intervals = False,
    pulse: Pulse = None,
    each_key: EachKey = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Say how a canon is built from shorter ones.

    It takes any tiling down to trivial ones, and checks each step pulse by pulse. --json gives the
    whole tree. Without B, a partner is picked.

    \b
    Examples:
      vuza explain 72 8I3+18I2 0,1,4,7,13,24,28,37,43,48,49,52
      vuza explain 180 20I3+45I2 -o torus.svg
      vuza find 900 --full-rank --limit 1 | vuza explain -
    """
    from ...catalogue.structure import steps
    from ...catalogue.structure.account import as_text

    if output:
        from ...catalogue.render.formats import torus_writer

        draw = torus_writer(output.suffix)
        check_output(output, force)
    if not (read := read_sides(words or [], source, None, db, onsets, intervals, pulse, each_key)):
        raise InputError("There is no canon to explain. Give a file that has one.")
    given = picked(read, pick)
    tree = steps.explain(given.rhythm, given.partner or partner_for(given.rhythm, words, db))
    if output:
        save(draw(tree.canon), output, force)
    if as_json:
        print_json(tree.as_dict())
    else:
        print(as_text(tree.canon, tree.steps, min(screen_width(), _WIDEST)))
    if output:
        note(f"Wrote {output}: the canon on its torus.")
