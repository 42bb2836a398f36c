"""How to cite the site, a period, a rhythm or a canon.

An address here holds all that its page needs, so it gives the same on a copy with no catalogue.
A label could not: it is a hash.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from zlib import crc32

from ...catalogue.census.atlas import LISTED_UP_TO, Entry
from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.affine import label_of
from ...catalogue.version import RELEASE_YEAR, installed_version
from ...catalogue.wording import commas
from .bibliography import bibtex_entry
from .links import Links

_TITLE = "vuza: a catalogue of Vuza canons"
_MOST_ONSETS = 1000
"""File hosts refuse an address of over 8 kB or so."""


class Citation(NamedTuple):
    key: str
    title: str
    path: str
    args: Mapping[str, object]
    remark: str = ""

    def bibtex(self, home: str) -> str:
        """The entry, with an address under that of the home page.

        >>> "url = {https://example.org/find?n=4&q=0,1}" in cite_rhythm(4, [0, 1]).bibtex(
        ...     "https://example.org/"
        ... )
        True
        """
        fields = {
            "author": "{The vuza contributors}",
            "title": f"{{{self.title}}}",
            "year": str(RELEASE_YEAR),
            "url": Links(home or "./").path(self.path, **self.args),
            "note": f"Python package vuza-catalogue, version {installed_version()}{self.remark}",
        }
        return bibtex_entry("misc", self.key, fields)


def cite_site() -> Citation:
    return Citation("vuza", _TITLE, "/", {})


def cite_period(entry: Entry) -> Citation:
    """A published folder has a file for a listed period only. The look-up leads to any other."""
    n = entry.n
    where = (f"/period/{n}", {}) if n <= LISTED_UP_TO else ("/find", {"n": n})
    checks = ", ".join(entry.checks) or "none"
    remark = f". Checks of the totals up to translation: {checks}"
    return Citation(f"vuza-{n}", f"The Vuza canons of period {n}, in {_TITLE}", *where, remark)


def cite_rhythm(n: int, canonical: Sequence[int]) -> Citation | None:
    if len(canonical) > _MOST_ONSETS:
        return None
    label, args = label_of(n, canonical), {"n": n, "q": commas(canonical)}
    return Citation(f"vuza-{label}", f"The rhythm {label}, in {_TITLE}", "/find", args)


def cite_canon(A: Rhythm, B: Rhythm) -> Citation | None:
    if A.size + B.size > _MOST_ONSETS:
        return None
    title = f"A canon of period {A.n} for {B.size} voices, in {_TITLE}"
    args = {"n": A.n, "a": commas(A.onsets), "b": commas(B.onsets)}
    return Citation(f"vuza-{A.n}-{crc32(repr(args).encode()):08x}", title, "/play", args)
