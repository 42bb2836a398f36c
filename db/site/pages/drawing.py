"""A canon drawn at random."""

import random
from functools import partial
from typing import Any

from ....catalogue.census.atlas import atlas_periods
from ....catalogue.census.periods import known_tables, vuza_sizes, why_none
from ....catalogue.errors import Stopped
from ....catalogue.finding.drawing import random_canons
from ....catalogue.limits import MAX_PERIOD
from ....catalogue.rhythm.canon import Canon
from ....catalogue.runtime.stop import Stop
from ..periods import own_tables
from ..playable import example_of
from ..request import BadArgument, Request, as_bad_argument
from ..response import Response
from .playing import arrangement_of, canon_answer

DRAW_SECONDS = 8.0
"""Longer than a search gets, since a draw that stops short has nothing to show."""
_PERIODS_TO_CHOOSE_FROM = 10
"""With no period given: the shortest ones, whose canons are soon heard."""


def random_page(request: Request) -> Response:
    voices = request.whole_number("voices", 1, MAX_PERIOD, "The number of voices")
    seed = request.whole_number("seed", 0, 2**63 - 1, "The seed")
    n = request.whole_number("n", 1, MAX_PERIOD, "The period")
    B = request.rhythm("complements_of", n)
    n = B.n if B else n or _any_period(voices, seed)
    arrangement_of(request)  # a bad option is refused before the work
    tables = own_tables(request.db, n)
    if not B and (reason := why_none(n, voices=voices)):
        raise BadArgument(reason)
    given: dict[str, Any] = {"voices": voices, "seed": seed, "complements_of": B}
    try:
        with as_bad_argument():
            canon = request.work(partial(_first, n, tables=tables, **given), DRAW_SECONDS)
    except Stopped:
        blocks = [t for t in known_tables(n, tables) or () if voices in (None, *t.block.sizes)]
        example = example_of(random.choice(blocks), voices) if blocks and not B else None
        return request.show("no_draw.html", 503, example=example, watched=False, n=n, **given)
    return canon_answer(request, canon.A, canon.B)


def _any_period(voices: int | None, seed: int | None) -> int:
    periods = [n for n in atlas_periods() if voices is None or voices in vuza_sizes(n)]
    if not periods:
        raise BadArgument(
            f"No Vuza canon in the atlas has {voices:,} voices. Try 6, 10 or 12, or give a period."
        )
    return random.Random(seed).choice(periods[:_PERIODS_TO_CHOOSE_FROM])


def _first(n: int, *, stop: Stop, **options: Any) -> Canon:
    return next(random_canons(n, stop=stop, **options))
