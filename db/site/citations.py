"""How to cite the site, a period, a rhythm or a canon; and the works that the site rests on.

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

        The path ends in a slash, since some file hosts drop the query when they add one. BibTeX's
        standard styles do not print `url`, so `howpublished` has it too.

        >>> "url = {https://example.org/find/?n=4&q=0,1}" in cite_rhythm(4, [0, 1]).bibtex(
        ...     "https://example.org/"
        ... )
        True
        """
        url = Links(home or "./").path(self.path.rstrip("/") + "/", **self.args)
        fields = {
            "author": "{The vuza contributors}",
            "title": f"{{{self.title}}}",
            "year": str(RELEASE_YEAR),
            "howpublished": rf"\url{{{url}}}",
            "url": url,
            "note": f"Python package vuza-catalogue, version {installed_version()}{self.remark}",
        }
        return _bibtex_entry("misc", self.key, fields)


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


class Publication(NamedTuple):
    """A work, and what the site takes from it. `fields` are those of BibTeX, after the title."""

    key: str
    authors: tuple[str, ...]
    title: str
    fields: dict[str, str]
    gives: str

    @property
    def url(self) -> str | None:
        if "eprint" in self.fields:
            return f"https://arxiv.org/abs/{self.fields['eprint']}"
        return f"https://doi.org/{self.fields['doi']}" if "doi" in self.fields else None

    @property
    def source(self) -> str:
        """Where it appeared.

        >>> [each.source for each in PUBLICATIONS[2:5:2]]
        ['Journal of Algebra 212 (1999), 161–174', 'arXiv:2207.11809v2 (2022)']
        """
        fields = self.fields
        if "journal" not in fields:
            return f"arXiv:{fields['eprint']} ({fields['year']})"
        pages = f", {fields['pages']}".replace("--", "–") if "pages" in fields else ""
        return "{journal} {volume} ({year})".format_map(fields) + pages

    @property
    def bibtex(self) -> str:
        """The entry, with the title's capitals kept, and a `note` for styles with no `eprint`."""
        authors = " and ".join(self.authors).replace("Ł", r"{\L}")
        fields = {"author": authors, "title": f"{{{self.title}}}", **self.fields}
        if "eprint" in fields:
            fields |= {"archiveprefix": "arXiv", "note": f"arXiv:{fields['eprint']}"}
        elif "doi" in fields:
            fields["note"] = f"doi:{fields['doi']}"
        return _bibtex_entry("article" if "journal" in fields else "misc", self.key, fields)


def _bibtex_entry(kind: str, key: str, fields: dict[str, str]) -> str:
    lines = "".join(f"  {name} = {{{text}}},\n" for name, text in fields.items())
    return f"@{kind}{{{key},\n{lines}}}\n"


def _article(journal: str, volume: int, year: int, pages: str, **links: str) -> dict[str, str]:
    return {"journal": journal, "volume": str(volume), "year": str(year), "pages": pages, **links}


PUBLICATIONS = (
    Publication(
        "vuza1991",
        ("D. T. Vuza",),
        "Supplementary Sets and Regular Complementary Unending Canons (Part One)",
        _article("Perspectives of New Music", 29, 1991, "22--49"),
        "The canons.",
    ),
    Publication(
        "auricchio2023",
        ("G. Auricchio", "L. Ferrarini", "G. Lanzarotto"),
        "An Integer Linear Programming Model for Tilings",
        _article("Journal of Mathematics and Music", 17, 2023, "514--530", eprint="2107.04108"),
        "The Master Problem and the Cutting Sequential Algorithm, which a search follows.",
    ),
    Publication(
        "coven1999",
        ("E. M. Coven", "A. Meyerowitz"),
        "Tiling the Integers with Translates of One Finite Set",
        _article("Journal of Algebra", 212, 1999, "161--174", eprint="math/9802122"),
        "The conditions (T1) and (T2).",
    ),
    Publication(
        "laba2021",
        ("I. Łaba", "I. Londner"),
        "Combinatorial and Harmonic-Analytic Methods for Integer Tilings",
        {
            "journal": "Forum of Mathematics, Pi",
            "volume": "10",
            "year": "2022",
            "doi": "10.1017/fmp.2022.3",
            "eprint": "2106.14042",
        },
        "Corollary 6.2, which we know as others quote it: (T2) holds if at most two primes divide "
        "both sizes. A census relies on it.",
    ),
    Publication(
        "laba2022",
        ("I. Łaba", "I. Londner"),
        "The Coven-Meyerowitz Tiling Conditions for 3 Prime Factors: the Even Case",
        {"year": "2022", "eprint": "2207.11809v2"},
        "(T2) for the periods p²q²r², which a census of 900 or 1764 relies on. We have seen only "
        "the start of its first version, which had another title, and could not confirm this one.",
    ),
    Publication(
        "laba2024",
        ("I. Łaba", "I. Londner"),
        "Splitting for Integer Tilings",
        {"year": "2024", "eprint": "2407.11374"},
        "The other paper that replaces that first version. Its abstract says what moved.",
    ),
    Publication(
        "prajapati2026",
        ("J. Prajapati",),
        "Coven-Meyerowitz T2 Necessity through Coprime Stripe Collapse",
        {"year": "2026", "eprint": "2609.22280"},
        "An unrefereed claim that every tile satisfies (T2), with Lean sources that we have not "
        "run. No total here rests on it.",
    ),
    Publication(
        "li2026",
        ("Li", "Wu", "Hu", "Wang", "Wang", "Zhu"),
        "Reduction of Integer Tiles via CRT and Base-p Digits",
        {"year": "2026", "eprint": "2609.14026"},
        "A second unrefereed claim of the same, which we know only as others cite it. No total "
        "here rests on it.",
    ),
    Publication(
        "jedrzejewski2013",
        ("F. Jedrzejewski",),
        "On the Enumeration of Vuza Canons",
        {"year": "2013", "eprint": "1304.6609"},
        "The published counts, which it offers as lower bounds. The atlas shows that they are "
        "exact. We know its Table 1 only as others quote it.",
    ),
    Publication(
        "kolountzakis2009",
        ("M. N. Kolountzakis", "M. Matolcsi"),
        "Algorithms for Translational Tiling",
        _article(
            "Journal of Mathematics and Music", 3, 2009, "85--97", doi="10.1080/17459730903040899"
        ),
        "The Fill-Out Procedure, an earlier way to list complements.",
    ),
)
