"""What a page is given: its address and arguments, the catalogue, and a way to run long work."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from sqlite_utils import Database

from ...catalogue.errors import InputError, VuzaError, prefixed
from ...catalogue.finding.examples import has_few_canons, labelled_rhythms
from ...catalogue.limits import MAX_PERIOD
from ...catalogue.notation.reader import read_rhythm
from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.affine import LABEL_DIGITS
from ...catalogue.runtime.stop import Progress, Stop, silent
from ..records.families import Page, StoredFamily, page_of
from ..records.rhythms import StoredRhythm, find_rhythm, is_stored
from ..records.runs import running
from .kept import Kept
from .links import Links
from .response import Response, as_html

T = TypeVar("T")

WORK_SECONDS = 4.0
"""After this a job's `stop` is due, and it returns what it has."""
ESSENTIAL = frozenset({"rhythms", "families"})
"""Without these tables the pages show nothing of a catalogue."""
_SWITCH = dict.fromkeys(("1", "on", "true", "yes"), True) | dict.fromkeys(
    ("0", "off", "false", "no", ""), False
)
_WHOLE_LABEL = re.compile(rf"([1-9][0-9]{{0,5}})\.[0-9]{{1,6}}\.[0-9a-f]{{{LABEL_DIGITS}}}")


class BadArgument(InputError):
    """The address is right, and an argument after its "?" is wrong."""


class TooLarge(BadArgument):
    """The file that is asked for would pass a limit."""


class Gone(BadArgument):
    """The address names an answer that the host no longer has."""


class Unavailable(VuzaError):
    """The host cannot answer just now."""


def as_bad_argument(name: str = "") -> AbstractContextManager[None]:
    """Answer wrong input with 400. Otherwise it is taken for an unknown address."""
    return prefixed(name and f"{name}: ", BadArgument)


def bounded(function: Callable[..., T], *args: object, stop: Stop) -> T:
    """A job that needs no stop, since it refuses at once what would take over a few seconds."""
    return function(*args)


def _run_here(job: Callable[..., T], seconds: float) -> T:
    return job(stop=Stop(seconds))


@dataclass(frozen=True)
class Request:
    """An address, with all that the host lends to its page."""

    path: str
    args: Mapping[str, str]
    db: Database
    """A snapshot of the catalogue. It is empty if there is none, or the reader may not see it."""
    links: Links = field(default_factory=Links)
    closed: frozenset[str] = frozenset()
    """The tables that the reader may not see. They read as empty."""
    other_databases: Mapping[str, str] = field(default_factory=dict)
    """The address of each, by its name."""
    run: Callable[[Callable[..., Any], float], Any] = _run_here
    progress: Progress = silent
    """For a job to report to. A host that runs jobs in other processes leaves it silent."""
    kept: Kept = field(default_factory=Kept)
    """What the latest searches have found."""

    def show(self, template: str, status: int = 200, /, **context: object) -> Response:
        context |= {"other_databases": self.other_databases, "closed": self.closed}
        return as_html(self.links, template, status, running=running(self.db), **context)

    def work(self, job: Callable[..., T], seconds: float | None = None) -> T:
        """`job(stop=…)`. The host may run it in another process, so it must be picklable."""
        return cast(T, self.run(job, WORK_SECONDS if seconds is None else seconds))

    def stored(self, label: str) -> bool:
        return is_stored(self.db, label)

    def affine_class(self, label: str) -> StoredRhythm:
        """A stored class by the start of its label, or any of a short period by its whole label."""
        whole = _WHOLE_LABEL.fullmatch(label.strip().lower())
        if not whole or self.stored(whole[0]):
            return find_rhythm(self.db, label)
        n = int(whole[1])
        if has_few_canons(n) and (A := labelled_rhythms(n).get(whole[0])):
            return StoredRhythm(whole[0], A.onsets, A.translation_classes, A.family)
        raise InputError(
            f"No stored label starts with {whole[0]}, and a label cannot be turned back into "
            "onsets. Look the rhythm up by its onsets, or in a catalogue that stores it."
        )

    def period(self) -> int | None:
        return self.whole_number("n", 1, MAX_PERIOD, "The period")

    def labelled(self, label: str) -> Rhythm:
        return self.affine_class(label).rhythm

    def rhythm(self, name: str, n: int | None) -> Rhythm | None:
        """An argument that is a rhythm or a label, or None if it is not given."""
        if not (text := self.args.get(name, "").strip()):
            return None
        with as_bad_argument(f"`{name}`"):
            return read_rhythm(n, text, lookup=self.labelled).rhythm

    def switch(self, name: str) -> bool:
        text = self.args.get(name, "").strip().lower()
        if text not in _SWITCH:
            raise BadArgument(f"{name} must be 1 or 0, not {text!r:.40}.")
        return _SWITCH[text]

    def seconds(self, name: str) -> float | None:
        if not (text := self.args.get(name, "").strip()):
            return None
        if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]{0,6})?", text):
            raise BadArgument(f"`{name}` must be a number, such as 12.5, not {text!r:.40}.")
        return float(text)

    def page_of(self, families: Sequence[StoredFamily], in_a_folder: int) -> Page:
        """The rhythms of some families that the arguments `after` and `before` ask for.

        A published folder has one file for an address, which shows the first `in_a_folder`.
        """
        if self.links.is_folder:
            return page_of(self.db, families, size=in_a_folder)
        return page_of(self.db, families, self.args.get("after"), self.args.get("before"))

    def whole_number(self, name: str, least: int, most: int, called: str = "") -> int | None:
        """An argument that must be in a range, or None if it is not given."""
        text = self.args.get(name, "").strip()
        if not text:
            return None
        if not (text.isdecimal() and len(text) < 20 and least <= int(text) <= most):
            raise BadArgument(
                f"{called or name} must be a whole number from {least:,} to {most:,}, "
                f"not {text!r:.40}."
            )
        return int(text)
