"""The first page, and the one that explains the terms."""

from functools import cache, lru_cache

from ....catalogue.census.atlas import LISTED_UP_TO
from ....catalogue.finding.whole import periods_with_few_canons
from ....catalogue.rhythm.affine import LABEL_DIGITS
from ....catalogue.rhythm.constructions import Construction, construct
from ....catalogue.version import installed_version
from ..bibliography import PUBLICATIONS
from ..citations import cite_site
from ..links import Links
from ..periods import Overview, read_periods
from ..playable import Playable
from ..plot import Plot
from ..request import Request
from ..response import Response, rendered
from ..saved_queries import SAVED_QUERIES
from ..terms import terms


def home_page(request: Request) -> Response:
    canon, example = _shortest_canon(), _example()
    labels = canon.B.label, canon.A.label
    stored, links = all(map(request.stored, labels)), request.links
    periods = tuple(period.overview for period in read_periods(request.db))
    return request.show(
        "home.html",
        example=example,
        example_url=links.canon(*labels) if stored else links.play(example.A, example.B),
        overview=_overview(links, periods),
        listed_below=LISTED_UP_TO + 1,
        any_stored=any(period.status for period in periods),
        saved_queries=SAVED_QUERIES,
    )


def about_page(request: Request) -> Response:
    return request.show(
        "about.html",
        terms=terms(),
        example=_shortest_canon().A.canonical,
        label_digits=LABEL_DIGITS,
        version=installed_version(),
        citation=cite_site(),
        few=periods_with_few_canons(),
        references=PUBLICATIONS,
    )


@cache
def _shortest_canon() -> Construction:
    """It is constructed, so that an empty catalogue has one to play too."""
    return construct(72)[0]


@cache
def _example() -> Playable:
    return Playable(_shortest_canon().B.canonical, _shortest_canon().A.canonical)


@lru_cache(maxsize=2)
def _overview(links: Links, periods: tuple[Overview, ...]) -> str:
    """Cached, since it takes most of the page's time and seldom changes."""
    plotted = [period for period in periods if period.exact and period.has_canons]
    return rendered(
        links,
        "overview.html",
        periods=periods,
        plotted=plotted,
        plot=plotted and Plot.of({period.n: period.canons for period in plotted}),
        any_stored=any(period.status for period in periods),
    )
