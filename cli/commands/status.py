"""`vuza status`: what the catalogue holds, and what is left to do."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ...catalogue.wording import at_least, braces
from ..fields import family_fields, totals_of
from ..opening import catalogue_at
from ..options import DEFAULT_DB, Db, Json, OnlyPeriod, OnlyPeriodWord, one_period
from ..output import brief, note, number, print_fields, print_json, print_table, roughly

if TYPE_CHECKING:
    from ...db import Census, Search

_CASES_SHOWN = 5


def status(
    period: OnlyPeriodWord = None,
    n: OnlyPeriod = None,
    as_json: Json = False,
    path: Db = DEFAULT_DB,
) -> None:
    """Show the state of every search and census.

    Each is complete (all listed), counted (exact totals, not all listed) or incomplete.

    \b
    Example:
      vuza status 180
    """
    with catalogue_at(path) as catalogue:
        states = catalogue.status(n=one_period(period, n))
    print_states(states, as_json)
    if not states:
        note("No search or census is stored. Try `vuza run 72 0,8,16,18,26,34`.")


@contextmanager
def showing_the_rest(as_json: bool) -> Iterator[None]:
    """If some of the jobs in the block fail, print where all of them stand before the error."""
    from ...db import SomeFailed

    try:
        yield
    except SomeFailed as error:
        print_states(error.states, as_json)
        raise


def print_states(states: "Sequence[Search | Census]", as_json: bool) -> None:
    if as_json:
        print_json([state.as_dict() for state in states])
        return
    searches = [state for state in states if state.kind == "search"]
    censuses = [state for state in states if state.kind == "census"]
    if searches:
        _print_searches(searches)
    if searches and censuses:
        print()
    if censuses:
        _print_censuses(censuses)
        note_censuses(censuses)


def print_search(search: "Search") -> None:
    A, (affine, translation) = search.rhythm, _classes(search)
    print_fields(
        [
            ("rhythm", f"{brief(A.onsets)} in Z_{A.n}"),
            ("label", search.label),
            *family_fields(A.family),
            ("solver", search.solver),
            ("affine classes", affine),
            ("translation classes", translation),
            ("new classes", number(search.new_classes)),
            ("cuts reloaded", number(search.cuts_reloaded)),
            ("status", ". ".join(filter(None, (search.status, search.evidence)))),
        ]
    )


def _print_searches(searches: "Sequence[Search]") -> None:
    header = "rhythm", "solver", "status", "affine classes", "translation classes", "last run"
    rows = ((s.label, s.solver, s.status, *_classes(s), s.outcome or "none") for s in searches)
    print_table(header, rows, "<<<>><")


def _classes(search: "Search") -> tuple[str, str]:
    affine = _out_of(search.affine_classes, search.expected_affine_classes)
    if search.expected_affine_classes is None and search.fewest_classes > search.affine_classes:
        affine = f"{number(search.affine_classes)} of {at_least(search.fewest_classes)}"
    return affine, _out_of(search.translation_classes, search.expected_translation_classes)


def _out_of(stored: int, expected: int | None) -> str:
    return number(stored) if stored == expected else f"{number(stored)} of {roughly(expected)}"


def _print_censuses(results: "Sequence[Census]") -> None:
    scopes = {"T2": ", (T2) only", "all": ""}
    rows = ((c.n, c.status + scopes[c.scope], *map(number, totals_of(c).values())) for c in results)
    print_table(("n", "status", *totals_of(results[0])), rows, "><>>>>")


def note_censuses(results: "Sequence[Census]") -> None:
    """What the totals do not show: unknown cases, the scope, and the checks that they lack."""
    from ...catalogue.rhythm.family import T2_PROVED_BELOW

    for each in results:
        if each.canons == 0:
            note(each.evidence)
        for case in each.unknown_cases[:_CASES_SHOWN]:
            note(
                f"Unknown in Z_{each.n}: the case S_A = {braces(case['S_A'])}, where A avoids the "
                f"gcds {braces(case['avoided_by_a'])} and B {braces(case['avoided_by_b'])}."
            )
        if each.unknown_cases:
            note(
                f"Unknown cases in all: {len(each.unknown_cases):,}. "
                f"Allow each more time with `vuza census {each.n} --case-limit SECONDS`."
            )
    if any(each.scope == "T2" for each in results):
        note(f"From n = {T2_PROVED_BELOW} on, a census covers only the canons that satisfy (T2).")
    if any(each.status == "counted" for each in results):
        note("Where a period is counted, its totals are exact but not all its rhythms are stored.")
    unchecked = [each for each in results if each.canons and not each.affine_checks]
    for what, checked in (("totals", False), ("affine totals", True)):
        if periods := [str(each.n) for each in unchecked if bool(each.checks) == checked]:
            note(f"No second method has checked the {what} of n = {', '.join(periods)}.")
