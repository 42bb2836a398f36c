"""Whether a listing passes the limit, and the room on the disk that it would take."""

import shutil
import warnings
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from sqlite_utils import Database

from ...catalogue.limits import LISTING_LIMIT
from ...catalogue.rhythm.arithmetic import totient
from ...catalogue.wording import at_least
from ..connection import path_of

_ROW_BYTES = 150
"""What a stored class takes beside its onsets, with its indexes."""


class DiskWarning(UserWarning):
    """A listing has begun that passes the listing limit, and may fill the disk."""


def fewest_classes(n: int, affine: int | None, translation: int | None, stored: int = 0) -> int:
    """The affine classes that a search is known to have. Each holds φ(n) images at most.

    >>> fewest_classes(72, 2, 6), fewest_classes(72, None, 2400), fewest_classes(72, None, None, 7)
    (2, 100, 7)
    """
    return affine or max(stored, (translation or 0) // totient(n))


def over_listing_limit(classes: int) -> bool:
    """Whether so many affine classes are listed only on request."""
    return classes > LISTING_LIMIT


@dataclass(frozen=True)
class Room:
    """The disk that some classes need, and the disk that there is."""

    classes: int
    needed_bytes: int
    free_bytes: int
    exact: bool = True
    """False if the classes are not all counted. These figures are then lower bounds."""

    @property
    def fits(self) -> bool:
        """Whether the disk can take them."""
        return self.needed_bytes <= self.free_bytes

    def __str__(self) -> str:
        classes = f"{self.classes:,}" if self.classes < 10**24 else f"{Decimal(self.classes):.2e}"
        classes, about = (classes, "about") if self.exact else (at_least(self.classes), "at least")
        return (
            f"{classes} affine classes would take {about} {_disk(self.needed_bytes)}, "
            f"and the disk has {'' if self.fits else 'only '}{_disk(self.free_bytes)} free"
        )


def room_for(path: Path, n: int, size: int, classes: int, exact: bool) -> Room:
    """The room for so many more classes of a period and size, in the catalogue at `path`."""
    needed = classes * (_ROW_BYTES + size * len(f"{n},"))
    return Room(classes, needed, shutil.disk_usage(path).free, exact)


def warn_of_room(db: Database, n: int, size: int, classes: int, exact: bool) -> None:
    """Give a `DiskWarning` that so many classes are about to be listed."""
    room = room_for(path_of(db), n, size, classes, exact)
    end = "" if room.fits else " It will stop when the disk is full: Ctrl-C stops it sooner."
    warnings.warn(f"Listing all in Z_{n}: {room}.{end}", DiskWarning, stacklevel=2)


def _disk(octets: int) -> str:
    """A size to the nearest unit.

    >>> _disk(481_000_000), _disk(7 * 10**400)
    ('481 MB', '7.00e+400 bytes')
    """
    if octets >= 10**24:
        return f"{Decimal(octets):.2e} bytes"
    power, unit = (12, "TB") if octets >= 10**13 else (9, "GB") if octets >= 10**10 else (6, "MB")
    return f"{round(octets / 10**power):,} {unit}"
