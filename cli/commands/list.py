"""`vuza list` and `vuza show`: reading the stored rhythms."""

import sys
from itertools import islice
from typing import Annotated, Literal

from ...catalogue.errors import InputError
from ...catalogue.limits import MAX_PERIOD
from ...catalogue.wording import parentheses
from ..fields import expression_fields, family_fields, trait_fields, vuza_fields
from ..listing import ListFormat, chosen_format, print_stored
from ..opening import catalogue_at, stored_tables
from ..options import DEFAULT_DB, Db, Json, OnlyPeriod, OnlyPeriodWord, argument, one_period, option
from ..output import brief, note, number, print_fields, print_json
from ..reading import Intervals, Onsets, read_words
from ..streams import while_read


def list_rhythms(
    period: OnlyPeriodWord = None,
    n: OnlyPeriod = None,
    size: Annotated[int | None, option("K", "Only K onsets.", min=1, max=MAX_PERIOD)] = None,
    complements_of: Annotated[
        str | None,
        option("RHYTHM", "Only the aperiodic complements of a label, or of a rhythm of period N."),
    ] = None,
    R: Annotated[
        list[str] | None, option("DIVISORS", "Only those whose R holds these, such as 6,9.", "--R")
    ] = None,
    up_to: Annotated[
        Literal["affine", "translation"], option(None, "One rhythm for each class of this kind.")
    ] = "affine",
    limit: Annotated[int | None, option("K", "At most K rhythms.", min=0, max=sys.maxsize)] = None,
    form: ListFormat = None,
    onsets: Onsets = False,
    intervals: Intervals = False,
    as_json: Json = False,
    path: Db = DEFAULT_DB,
) -> None:
    """List the stored rhythms, by period, size and label.

    \b
    Examples:
      vuza list 180 --limit 5
      vuza list --R 6,9
      vuza list 72 --complements-of 0,8,16,18,26,34 --up-to translation --format csv
    """
    n, form = one_period(period, n), chosen_format(form, as_json)
    A = None if complements_of is None else read_words(n, [complements_of], path, onsets, intervals)
    divisors = [d for text in R or () for d in _divisors(text)]
    with catalogue_at(path) as catalogue:
        n = A.n if A else n
        found = catalogue.rhythms(n=n, size=size, complements_of=A, up_to=up_to, R=divisors)
        print_stored(while_read(islice(found, limit)), form, with_R=bool(R))
        if A and not ((search := catalogue.search_of(A)) and search.status == "complete"):
            note("There may be more: no search for this rhythm is complete. `vuza run` finds them.")


def _divisors(text: str) -> list[int]:
    words = text.strip().strip("{}[]").replace(",", " ").split()
    if not (words and all(word.isdecimal() and len(word) < 10 for word in words)):
        raise InputError(f"--R takes divisors between commas, such as 6,9, not {text!r:.40}.")
    return [*map(int, words)]


def show(
    label: Annotated[str, argument("LABEL", "A label, or a unique start of it.")],
    limit: Annotated[int, option("K", "At most K partners.", min=0, max=sys.maxsize)] = 20,
    as_json: Json = False,
    path: Db = DEFAULT_DB,
) -> None:
    """Show a stored rhythm, and the stored ones that tile with it.

    \b
    Example:
      vuza show 72.6
    """
    from ...catalogue.checking.vuza import classify

    with catalogue_at(path) as catalogue:
        stored = catalogue.show(label)
        partners = list(islice(catalogue.partners(stored.label), limit))
        total, search = catalogue.count_partners(stored.label), catalogue.search_of(stored.rhythm)
    record = stored.as_dict()
    known = classify(stored.rhythm, tables=stored_tables(stored.family.n, path))
    if as_json:
        shown = [partner.as_dict() for partner in partners]
        record |= {**stored.rhythm.traits(), "vuza": known.as_dict()}
        print_json({**record, "stored_partners": total, "partners": shown})
    else:
        print_fields(
            [
                ("label", stored.label),
                ("onsets", f"{brief(stored.onsets)} in Z_{stored.family.n}"),
                *expression_fields(stored.rhythm),
                ("intervals", brief(record["intervals"], parentheses)),
                *family_fields(stored.family),
                *trait_fields(stored.rhythm),
                *vuza_fields(known),
                ("translation classes", number(stored.translation_classes)),
                ("search", search.status if search else "not run"),
                ("stored partners", number(total)),
            ]
        )
        if partners:
            print()
            print_stored(partners)
    if len(partners) < total:
        note(f"That is {len(partners):,} of {total:,} partners. --limit {total} shows all.")
