"""A canon: two rhythms that together strike every pulse once."""

from dataclasses import dataclass
from typing import Any

from ..errors import InputError, bug
from . import Rhythm, check_rhythm
from .family import Family


@dataclass(frozen=True)
class Canon:
    """A tiling A ⊕ B = Z_n: the motif `A`, played from each of the entries `B`.

    It is checked pulse by pulse when it is made.

    >>> canon = Canon(Rhythm(8, [0, 1]), Rhythm(8, [0, 2, 4, 6]))
    >>> canon.as_dict(), canon.voices, canon.is_vuza
    ({'n': 8, 'A': [0, 1], 'B': [0, 2, 4, 6]}, 4, False)
    """

    A: Rhythm
    B: Rhythm

    def __post_init__(self) -> None:
        if not check_rhythm(self.A, "A").tiles_with(check_rhythm(self.B, "B")):
            raise InputError("The two rhythms do not tile. `check_pair` says why.")

    @property
    def n(self) -> int:
        """The period."""
        return self.A.n

    @property
    def voices(self) -> int:
        """The number of entries."""
        return self.B.size

    @property
    def is_vuza(self) -> bool:
        """Whether both sides are aperiodic. The tiling of Z_1 does not count."""
        return is_vuza_pair(self.A, self.B)

    def as_dict(self) -> dict[str, Any]:
        """The record that `--json` prints."""
        return record_of(self.A, self.B)


def record_of(A: Rhythm, B: Rhythm | None = None) -> dict[str, Any]:
    return {"n": A.n, "A": list(A.onsets)} | ({"B": list(B.onsets)} if B else {})


def is_vuza_pair(A: Rhythm | Family, B: Rhythm | Family) -> bool:
    return A.n > 1 and A.aperiodic and B.aperiodic


def found_canon(A: Rhythm, B: Rhythm, *, vuza: bool = True) -> Canon:
    """Check a canon that vuza itself found. A failure is then a `Fault`, not an `InputError`."""
    try:
        canon = Canon(A, B)
    except InputError:
        raise bug("A canon failed its check.") from None
    if vuza and not canon.is_vuza:
        raise bug("A Vuza canon has a periodic side.")
    return canon
