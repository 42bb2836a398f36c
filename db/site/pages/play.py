"""The page of any canon, stored or not, and its files."""

import re
from contextlib import suppress
from functools import partial

from ....catalogue.checking.report import partner_of
from ....catalogue.checking.vuza import classify
from ....catalogue.finding.offer import Offer
from ....catalogue.limits import MAX_PERIOD
from ....catalogue.notation import Reading, read_canon
from ....catalogue.render import Score
from ....catalogue.rhythm import Rhythm
from ....catalogue.rhythm.constructions import construct
from ..request import BadArgument, Request, as_bad_argument
from ..response import Response, redirect
from .playing import arrangement_of, is_varied, play_address, score_file, score_of, score_page

_NUMBERS = re.compile("[0-9]{1,6}(?:,[0-9]{1,6})*+")
_MOST_LABELLED = 2000
"""The longest period whose labels, which take a canonical form, are worked out for a page."""


def play_page(request: Request) -> Response:
    address = partial(play_address, request)
    try:
        score = _score(request)
        A, B = score.A, score.B
        own_address = address(A, B, **score.arrangement.as_text())
    except BadArgument as error:
        return _refusal(request, str(error))
    if is_varied(request) or not request.args.get("b", "").strip():
        return redirect(own_address)
    if A.n > _MOST_LABELLED:
        return score_page(request, score, address, [None, None], None)
    labels = [side.label if request.stored(side.label) else None for side in (A, B)]
    images = A.translation_classes * B.translation_classes
    return score_page(request, score, address, labels, images)


def _refusal(request: Request, message: str) -> Response:
    """The reason, and a form for another try, which keeps the options if they are sound."""
    try:
        options = arrangement_of(request).as_text()
    except BadArgument:
        options = {}
    context = {"message": message, "args": request.args, "options": options}
    return request.show("no_canon.html", 400, offer=_offer(request), **context)


def _offer(request: Request) -> Offer | None:
    """The search for the nearest canons, if the motif can be read and is in no Vuza canon."""
    with suppress(BadArgument):
        n = request.whole_number("n", 1, MAX_PERIOD)
        A = _read(request, n, request.args.get("a", "").strip(), "A").rhythm
        return Offer.after(A, classify(A))
    return None


def play_file(request: Request, extension: str) -> Response:
    score = _score(request)
    return score_file(request, score, extension, f"canon-{score.A.n}-for-{score.B.size}")


def _score(request: Request) -> Score:
    """With no b, a partner is picked, and with no canon at all, the first Vuza canon."""
    n = request.whole_number("n", 1, MAX_PERIOD, "The period")
    a, b = (request.args.get(name, "").strip() for name in "ab")
    if not (n or a or b):
        example = construct(72)[0]
        return score_of(request, example.B, example.A)
    if not a:
        raise BadArgument("The motif A is missing. Give its onsets, as in a=0,8,16,18,26,34.")
    first = _read(request, n, a, "A")
    A = first.rhythm
    B = _read(request, A.n, b, "B").rhythm if b else first.partner
    with as_bad_argument():
        return score_of(request, A, B or request.work(partial(partner_of, A)))


def _read(request: Request, n: int | None, text: str, name: str) -> Reading:
    """Rising numbers below n, as our own links have them, are onsets whatever they add up to."""
    if n and _NUMBERS.fullmatch(text):
        numbers = list(map(int, text.split(",")))
        if numbers == sorted(set(numbers)) and numbers[-1] < n:
            return Reading(Rhythm(n, numbers))
    with as_bad_argument(name):
        return read_canon(n, text, lookup=request.labelled)
