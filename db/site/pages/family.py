"""The page of a family: its invariants, what it tiles with, and its rhythms."""

from ....catalogue.errors import InputError
from ...records.families import first_rhythm, partners_of, stored_families
from ...records.searches import load_searches, search_of
from ..links import NO_DIVISORS
from ..periods import is_fully_listed
from ..request import Request
from ..response import Response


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
