"""How far a stored row is believed: its status, its checksum, and whether it can be read at all.

A row's `status` records how its last run ended. Rows can be deleted after that, so every reader and
writer first compares what is stored with the exact totals. One rule so decides "complete", for
searches and censuses alike.

Checksums cover what a resumed run takes on trust: counts, and work that is finished. To derive
those again would undo the point of resuming. A checksum shows an edit or damage, but not forgery,
so `verify` and `merge` still count afresh.

A row that was edited by hand may hold anything, and failing to read it is a `Fault`. Such a failure
may as well be vuza's own. So the error gives the cause, and blames nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from typing import Literal, TypeVar

from ...catalogue.errors import Fault

T = TypeVar("T")
UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
"""What turning a wrong value into a record can raise."""

Status = Literal["complete", "counted", "incomplete"]


def true_status(claimed: Status, stored: T, exact: T | None) -> Status:
    """The status to show: complete only while what is `stored` equals the `exact` totals.

    Without exact totals, it is not even counted.

    >>> true_status("complete", (2, 6), (2, 6)), true_status("complete", (1, 3), (2, 6))
    ('complete', 'incomplete')
    """
    return "incomplete" if exact is None or (claimed == "complete" and stored != exact) else claimed


def checksum(*values: object) -> str:
    """The checksum of some columns, as SQLite gives them.

    >>> checksum(72, None) != checksum("72", None)
    True
    """
    return sha256(ascii(values).encode()).hexdigest()[:20]


class Unreadable(Fault):
    """Some rows could not be made into their record."""


@contextmanager
def reading(what: str) -> Iterator[None]:
    try:
        yield
    except UNREADABLE as error:
        raise Unreadable(
            f"vuza failed to read its record of {what} ({error!r:.80}). If that was edited, run "
            "`vuza verify --repair`, then `vuza resume`. If not, this is a bug: please report it."
        ) from error
