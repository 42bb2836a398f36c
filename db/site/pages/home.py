"""The pages about the whole site: the first one with its plot, the terms, and the latest runs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from math import ceil, log10
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from ....catalogue.census.atlas import LISTED_UP_TO
from ....catalogue.finding.examples import periods_with_few_canons
from ....catalogue.rhythm.affine import LABEL_DIGITS
from ....catalogue.rhythm.constructions import Construction, construct
from ....catalogue.version import installed_version
from ...records.runs import recent_runs, running
from ..citations import PUBLICATIONS, cite_site
from ..links import Links
from ..periods import Overview, read_periods
from ..playable import Playable
from ..request import Request
from ..response import Response, as_json, rendered
from ..saved_queries import SAVED_QUERIES

_MOST_TICKS = 9
TERMS_FILE = Path(__file__).parents[3] / "docs" / "terms.md"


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
        terms=_terms(),
        example=_shortest_canon().A.canonical,
        label_digits=LABEL_DIGITS,
        version=installed_version(),
        citation=cite_site(),
        few=periods_with_few_canons(),
        references=PUBLICATIONS,
    )


def runs_page(request: Request) -> Response:
    return request.show("runs.html", runs=recent_runs(request.db))


def runs_json(request: Request) -> Response:
    """What open pages watch for changes."""
    return as_json({"running": running(request.db), "recent": recent_runs(request.db)})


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
        plot=plotted and _Plot.of({period.n: period.canons for period in plotted}),
        any_stored=any(period.status for period in periods),
    )


@dataclass(frozen=True)
class _Plot:
    """Where the marks go: totals against n, on a scale of powers of ten.

    Positions are in per cent, so that the picture takes any width and its letters keep their size.

    >>> plot = _Plot.of({72: 18, 180: 890_568})
    >>> plot.periods, plot.exponents, plot.x(100), plot.y(1000)
    (range(0, 201, 50), range(0, 7), '50.00%', '50.00%')
    """

    periods: range
    exponents: range
    """The ticks of the two axes."""

    @classmethod
    def of(cls, largest: Mapping[int, int]) -> "_Plot":
        return cls(_ticks(max(largest), 6), _ticks(log10(max(largest.values())), _MOST_TICKS))

    def x(self, n: int) -> str:
        """From the left."""
        return f"{100 * n / self.periods[-1]:.2f}%"

    def y(self, total: int) -> str:
        """From the top."""
        return f"{100 - 100 * log10(total) / self.exponents[-1]:.2f}%"


def _ticks(top: float, most: int) -> range:
    """From 0 to `top` or beyond, by the least round step that needs no more than `most` steps."""
    step = next(k * 10**e for e in range(9) for k in (1, 2, 5) if top <= most * k * 10**e)
    return range(0, step * max(1, ceil(top / step)) + 1, step)


class _Definition(NamedTuple):
    name: str
    definition: Markup


@cache
def _terms() -> list[_Definition]:
    """One for each heading of the manual's page of terms, with indices and exponents set."""
    from markdown_it import MarkdownIt

    text = re.sub(r"(?<=[IZΦ])_(\w+)", r"<sub>\1</sub>", TERMS_FILE.read_text("utf-8"))
    text = re.sub(r"\^(\w+)", r"<sup>\1</sup>", text).replace("Z<sub>", "ℤ<sub>")
    sections = (section.split("\n", 1) for section in text.split("\n## ")[1:])
    return [_Definition(name, Markup(MarkdownIt().render(body))) for name, body in sections]
