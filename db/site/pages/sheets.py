"""The engraved score of a canon: one page at a time, or all of it for the browser to print."""

from functools import partial

from ....catalogue.render import Score
from ....catalogue.render.sheets.engraving import can_engrave, page_svg, printout, score_and_parts
from ....catalogue.runtime.libraries import INSTALL_ENGRAVER
from ....catalogue.runtime.stop import Stop
from ..request import BadArgument, Request, as_bad_argument, bounded
from ..response import Response

SHEET = "sheet"
"""In the place of an extension, it gives one `page` of the engraved score."""
ENGRAVING_SECONDS = 60
_LIGHT_BARS = 200
"""Past this, a page can take over a tenth of a second, and goes to a worker."""
_MOST_BARS_SHOWN = 4000


def why_no_sheet(request: Request, score: Score) -> str:
    if not (request.links.is_folder or can_engrave()):
        return f"The engraver is not installed here. To get it, run: {INSTALL_ENGRAVER}"
    if not score.heard:
        return "Every voice is muted."
    if score.staff_bars > _MOST_BARS_SHOWN:
        return "The score is too long to show here. Take fewer cycles, a solo, or its file."
    return ""


def sheet(request: Request, score: Score) -> Response:
    if reason := why_no_sheet(request, score):
        raise BadArgument(reason)
    job = partial(bounded, page_svg, score, request.whole_number("page", 1, 10**6) or 1)
    is_light = score.staff_bars <= _LIGHT_BARS
    with as_bad_argument():
        svg = job(stop=Stop()) if is_light else request.work(job)
    return Response(svg.encode(), "image/svg+xml")


def printable(request: Request, score: Score, with_parts: bool) -> Response:
    """The pages that the PDF files would have."""
    printouts = []
    with as_bad_argument():
        scores = [each for _, each in score_and_parts(score)] if with_parts else [score]
        for done, each in enumerate(scores):
            request.progress("Engraving", done, len(scores))
            printouts.append(request.work(partial(bounded, printout, each), ENGRAVING_SECONDS))
    back = request.links.play(score.A, score.B, **score.arrangement.as_text())
    pages = sum(len(each.pages) for each in printouts)
    return request.show("printable.html", printouts=printouts, pages=pages, back=back)
