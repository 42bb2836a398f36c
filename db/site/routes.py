"""The site's addresses. An address is kept for ever."""

import re
from collections.abc import Callable

from ...catalogue.census.tables import FIGURES
from ...catalogue.errors import InputError, Stopped, VuzaError
from ...catalogue.runtime.libraries import Missing
from ..files import Changed
from .links import NO_DIVISORS
from .pages import canon, data, find, home, period, rhythm, search
from .request import BadArgument, Gone, Request, TooLarge, Unavailable
from .response import Response, failure

NO_PAGE = "There is no page at this address."
_NUMBER = "[0-9]{1,9}"
_PREFIX = r"[0-9][0-9a-fA-F.]{0,80}"
_FILE = r"\.(?P<extension>(?![0-9a-f]+$)[a-z0-9]{1,13})"
"""No extension is made of hex digits alone, so none is taken for the end of a label."""

PAGES: list[tuple[str, str, Callable[..., Response]]] = [
    ("", "", home.home_page),
    ("about", "", home.about_page),
    ("about", "/data", data.data_page),
    ("about", "/formulas", data.formulas_page),
    ("about", f"/formulas/(?P<m>{_NUMBER})", data.formula_page),
    ("totals", r"\.csv", data.totals_csv),
    ("totals", rf"/(?P<name>{'|'.join(FIGURES)})\.txt", data.b_file),
    ("find", "", find.find_page),
    ("find", _FILE, find.find_file),
    ("search", "", search.search_page),
    ("search", _FILE, search.search_file),
    ("search", r"/sketch\.json", search.sketch_json),
    ("random", "", canon.random_page),
    ("runs", "", home.runs_page),
    ("runs", r"\.json", home.runs_json),
    ("period", f"/(?P<n>{_NUMBER})", period.period_page),
    ("period", rf"/(?P<n>{_NUMBER})\.json", period.period_json),
    ("period", f"/(?P<n>{_NUMBER})/canons{_FILE}", data.whole_period),
    ("period", f"/(?P<n>{_NUMBER})/(?P<block>{_NUMBER})", period.block_page),
    ("period", f"/(?P<n>{_NUMBER})/(?P<block>{_NUMBER})/(?P<row>{_NUMBER})", period.example_page),
    (
        "family",
        f"/(?P<n>{_NUMBER})/(?P<size>{_NUMBER})/(?P<R>{_NUMBER}(-{_NUMBER})*|{NO_DIVISORS})",
        rhythm.family_page,
    ),
    ("rhythm", f"/(?P<label>{_PREFIX}){_FILE}", rhythm.rhythm_file),
    ("rhythm", f"/(?P<label>{_PREFIX})", rhythm.rhythm_page),
    ("canon", f"/(?P<label_a>{_PREFIX})/(?P<label_b>{_PREFIX}){_FILE}", canon.canon_file),
    ("canon", f"/(?P<label_a>{_PREFIX})/(?P<label_b>{_PREFIX})", canon.canon_page),
    ("play", "", canon.play_page),
    ("play", _FILE, canon.play_file),
]
"""The first segment of a path, a pattern for the rest, and the page."""

TABLES_SHOWN = {
    "rhythm": {"rhythms", "families"},
    "family": {"rhythms", "families"},
    "canon": {"rhythms", "families", "canons"},
    "runs": {"runs"},
}
"""The sections that are closed with a table. The others stay open, and leave its rows out."""


def respond(request: Request) -> Response:
    """The page at a request's path, or one that says what is wrong.

    >>> from vuza.db.connection import empty_catalogue
    >>> respond(Request("/period/72.json", {}, empty_catalogue()))[1:3]
    ('application/json; charset=utf-8', 200)
    """
    try:
        return page_at(request)
    except VuzaError as error:
        title = "Not available here" if isinstance(error, Missing) else None
        return failure(request.links, request.path, status_of(error), str(error), title)


def page_at(request: Request) -> Response:
    """As `respond`, but it raises what is wrong."""
    for section, rest, page in PAGES:
        if found := re.fullmatch(f"/{section}{rest}", request.path):
            return page(request, **found.groupdict())
    raise InputError(NO_PAGE)


def section_of(path: str) -> str:
    """The first segment of a path, without its extension."""
    return path.removeprefix("/").split("/")[0].split(".")[0]


def status_of(error: VuzaError) -> int:
    """Wrong input means that the path names nothing, unless a page blames an argument."""
    if isinstance(error, TooLarge | Gone):
        return 413 if isinstance(error, TooLarge) else 410
    if isinstance(error, InputError):
        return 400 if isinstance(error, BadArgument) else 404
    return 503 if isinstance(error, Stopped | Unavailable | Changed) else 500
