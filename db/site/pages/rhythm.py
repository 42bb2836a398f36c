"""The page of a label and its files, and the page of a family with what it tiles with."""

from functools import partial
from itertools import islice

from ....catalogue.checking.vuza import classify
from ....catalogue.errors import InputError
from ....catalogue.render import render_rhythm
from ....catalogue.render.formats import RHYTHM_FORMATS, find_format
from ....catalogue.rhythm.affine import translation_forms
from ....catalogue.rhythm.canon import is_vuza_pair
from ...records.families import first_rhythm, partners_of, stored_families
from ...records.runs import run_that_stored
from ...records.searches import load_searches, search_of
from ..citations import cite_rhythm
from ..links import NO_DIVISORS
from ..periods import is_fully_listed, own_tables
from ..playable import Playable, notations, snippets
from ..request import Request
from ..response import Response, as_json, download, redirect

_MOST_FORMS = 48
_MOST_ONSETS = 5000
"""The translation classes that a page writes out, and their onsets together."""


def rhythm_page(request: Request, label: str) -> Response:
    db, stored = request.db, request.affine_class(label)
    if stored.label != label:
        return redirect(request.links.rhythm(stored.label))
    family = stored.family
    vuza = classify(stored.rhythm, tables=own_tables(db, family.n))
    known = {"stored": stored, "vuza": vuza, "citation": cite_rhythm(family.n, stored.onsets)}
    if not request.stored(label):
        return request.show("labelled.html", canon=Playable(stored.rhythm, vuza.partner), **known)
    partners = partners_of(db, family)
    shown = min(stored.translation_classes, _MOST_FORMS, max(1, _MOST_ONSETS // family.size))
    return request.show(
        "rhythm.html",
        **known,
        is_vuza=vuza.is_vuza or any(is_vuza_pair(family, partner.family) for partner in partners),
        score=Playable(stored.rhythm),
        notations=notations(stored.rhythm),
        partners=partners,
        page=request.page_of(partners, in_a_folder=8),
        search=search_of(db, family),
        period_listed=is_fully_listed(db, family.n),
        forms=list(islice(translation_forms(family.n, stored.onsets), shown)),
        formats=RHYTHM_FORMATS,
        file_url=partial(request.links.rhythm, label),
        snippets=snippets(RHYTHM_FORMATS, partial(render_rhythm, stored.rhythm)),
        run=run_that_stored(db, stored.label),
    )


def rhythm_file(request: Request, label: str, extension: str) -> Response:
    stored = request.affine_class(label)
    if extension == "json":
        A = stored.rhythm
        vuza = classify(A, tables=own_tables(request.db, A.n))
        return as_json(stored.as_dict() | A.traits() | {"vuza": vuza.as_dict()})
    content = render_rhythm(stored.rhythm, extension)
    return download(content, f"{stored.label}.{extension}", find_format(extension).media_type)


def family_page(request: Request, n: str, size: str, R: str) -> Response:
    db = request.db
    divisors = () if R == NO_DIVISORS else tuple(sorted(map(int, R.split("-"))))
    found = [each for each in stored_families(db, int(n), int(size)) if divisors == each.family.R]
    if not found:
        raise InputError("No rhythm of this family is stored.")
    family = found[0].family
    partners = partners_of(db, family)
    # A complete search stores every aperiodic complement, so the whole of each such family.
    listing_searches = [
        search
        for search in load_searches(db, family.n, family.n // family.size)
        if search.status == "complete"
        and family.aperiodic
        and family.tiles_with(search.rhythm.family)
    ]
    return request.show(
        "family.html",
        stored=found[0],
        example=first_rhythm(db, found),
        partners=partners,
        partner=first_rhythm(db, partners),
        search=search_of(db, family),
        listed_by=listing_searches[0] if listing_searches else None,
        period_listed=is_fully_listed(db, family.n),
        page=request.page_of(found, in_a_folder=found[0].affine_classes),
    )
