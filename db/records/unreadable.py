"""A row that was edited by hand may hold anything. Failing to read it is a `Fault`.

Such a failure may as well be vuza's own. So the error gives the cause, and blames nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ...catalogue.errors import Fault

UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
"""What turning a wrong value into a record can raise."""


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
