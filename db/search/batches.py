"""Several searches in one call, under one time limit and one budget of classes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from sqlite_utils import Database

from ...catalogue.rhythm import Rhythm
from ...catalogue.runtime.stop import Stop
from ..connection import transaction
from ..failures import Failures
from ..records.searches import Search, load_search, register, search_ids, search_row, update_search
from ..records.store import add_classes
from .loop import GRACE_SECONDS, Settings, own_class, run_class, run_search


def run_searches(db: Database, rhythms: Sequence[Rhythm], settings: Settings) -> list[Search]:
    """Search for each rhythm in turn. Those that a stop leaves untouched are stored, to resume."""
    grace = Stop(GRACE_SECONDS)
    classes = [own_class(A, settings.stop, grace) for A in rhythms]
    with transaction(db):
        ids = [register(db, own, settings.solver or "cover") for own in classes]
        if settings.list_all:
            for id_ in set(ids):
                update_search(db, id_, list_all=True)
    searches, failures = list[Search](), Failures()
    for A, own, id_ in zip(rhythms, classes, ids, strict=True):
        if searches and settings.stop.due():
            with transaction(db):
                add_classes(db, [own], None)
            search = _untouched(db, id_, settings)
        else:
            search = _attempt(db, id_, partial(run_class, db, A, own, settings, "run"), failures)
        searches.append(replace(search, rhythm=A, label=own.rows[0][0]))
        settings = _less(settings, search.new_classes)
    return failures.checked(searches)


def resume_searches(
    db: Database, settings: Settings, failures: Failures, n: int | None = None
) -> list[Search]:
    """Go on with each unfinished search. A counted one needs `list_all` or `max_classes`."""
    searches = []
    asked = settings.list_all or settings.max_classes is not None
    for id_ in search_ids(db, n):
        with failures.noting(f"the search with id {id_}"):
            search = load_search(db, id_)
            if search.status == "complete" or (search.status == "counted" and not asked):
                continue
            if settings.stop.due():
                searches.append(_untouched(db, id_, settings))
            else:
                run = partial(run_search, db, search.rhythm, settings, "resume")
                searches.append(_attempt(db, id_, run, failures))
                settings = _less(settings, searches[-1].new_classes)
    return searches


def _attempt(db: Database, id_: int, run: Callable[[], Search], failures: Failures) -> Search:
    """The search after a run, which may have failed."""
    with failures.noting(f"the search of {search_row(db, id_)['label']}"):
        return run()
    return load_search(db, id_)


def _untouched(db: Database, search_id: int, settings: Settings) -> Search:
    search = load_search(db, search_id)
    outcome = "complete" if search.status == "complete" else settings.stop.reason
    return replace(search, outcome=outcome, new_classes=0, cuts_reloaded=0)


def _less(settings: Settings, stored: int) -> Settings:
    if settings.max_classes is None:
        return settings
    return replace(settings, max_classes=max(0, settings.max_classes - stored))
