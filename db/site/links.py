"""The address of every page. They name mathematical objects, so they hold in any catalogue."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar
from urllib.parse import urlencode

from ...catalogue.finding.query import Offer
from ...catalogue.notation.writers import as_boxes
from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.family import Family
from ...catalogue.wording import commas

LABEL = r"[0-9]{1,6}\.[0-9]{1,6}\.[0-9a-f]{1,64}"
"""A label, or a start of one that reaches into the hash."""
NO_DIVISORS = "none"
STATIC_FOLDER = Path(__file__).with_name("static")
STATIC_PATH = "/-/static-plugins/vuza-catalogue/"


@dataclass(frozen=True)
class Links:
    """The addresses of a site that lies under the path `base`.

    >>> Links("/canons/").period(72)
    '/canons/period/72'
    """

    base: str = "/"
    database: str | None = None
    """The path of the catalogue's tables under `base`, if the host serves them."""
    address: str = ""
    """That of the home page, in full, if the host knows it."""
    atlas: str | None = None
    """The path of the atlas's tables under `base`, if the host serves them."""
    db: str | None = None
    """The catalogue's file, if a command would not find it by default."""

    is_folder: ClassVar[bool] = False
    """Whether the site is a published folder, with no server behind it."""

    def path(self, path: str, **query: object) -> str:
        """Any path of the site, with the arguments that are not None."""
        return self.base + path.removeprefix("/") + query_of(query)

    def static(self, name: str) -> str:
        return self.path(STATIC_PATH + name)

    def table(self, name: str = "", **query: object) -> str:
        """Datasette's page for a table or saved query, or for the whole catalogue."""
        return self.path(f"{self.database}/{name}".removesuffix("/"), **query)

    def atlas_table(self, name: str = "") -> str:
        return self.path(f"{self.atlas}/{name}".removesuffix("/"))

    def with_db(self, command: str) -> str:
        """A command that a page offers, made to work on the catalogue that the page shows."""
        takes_none = command.startswith(("vuza construct", "vuza verify --atlas"))
        return command if takes_none or not self.db else f"{command} --db {shlex.quote(self.db)}"

    def period(self, n: int, extension: str = "") -> str:
        return self.path(f"/period/{n}{dotted(extension)}")

    def block(self, n: int, block: int) -> str:
        return self.path(f"/period/{n}/{block}")

    def whole_period(self, n: int, extension: str) -> str:
        return self.path(f"/period/{n}/canons.{extension}")

    def example(self, n: int, block: int, row: int) -> str:
        """The example of a row of the atlas, whose onsets would make a long address."""
        return self.path(f"/period/{n}/{block}/{row}")

    def formula(self, m: int) -> str:
        return self.path(f"/about/formulas/{m}")

    def family(self, family: Family) -> str:
        R = "-".join(map(str, family.R)) or NO_DIVISORS
        return self.path(f"/family/{family.n}/{family.size}/{R}")

    def rhythm(self, label: str, extension: str = "") -> str:
        return self.path(f"/rhythm/{label}{dotted(extension)}")

    def canon(self, label_a: str, label_b: str, extension: str = "", **options: str) -> str:
        return self.path(f"/canon/{label_a}/{label_b}{dotted(extension)}", **options)

    def nearest(self, offer: Offer) -> str:
        return self.path("/search", near=as_boxes(offer.sketch), n=offer.n) + "#results"

    def play(self, A: Rhythm, B: Rhythm | None = None, extension: str = "", **options: str) -> str:
        """The page of any canon, or one of its files. Without B, the page picks a partner."""
        a, b = (side and commas(side.onsets) for side in (A, B))
        return self.path(f"/play{dotted(extension)}", n=A.n, a=a, b=b, **options)


def dotted(extension: str) -> str:
    return extension and f".{extension}"


def query_of(arguments: Mapping[str, object]) -> str:
    given = {key: value for key, value in arguments.items() if value is not None}
    return f"?{urlencode(given, safe=',/')}" if given else ""
