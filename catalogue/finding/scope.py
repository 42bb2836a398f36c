"""The periods that a search looks through: the one that is given, or else a range of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..census.atlas import LISTED_UP_TO
from ..errors import InputError
from ..limits import check_period
from ..rhythm import Rhythm, check_rhythm
from ..rhythm.constructions import vuza_periods
from .wanted import positive

DEFAULT_UP_TO = 360
MAX_UP_TO = LISTED_UP_TO
"""The atlas has every period up to this one."""
_SHORTEST = 72


@dataclass(frozen=True)
class Scope:
    """`n` is the period, if one was given. `remark` follows an answer, to say what it covers."""

    n: int | None
    periods: Sequence[int]
    remark: str = ""

    @classmethod
    def of(
        cls,
        n: int | None,
        min_period: int | None,
        up_to: int | None,
        sketch: Rhythm | None,
        pulses: Sequence[int],
    ) -> "Scope":
        """A range leaves out the periods that are too short for the sketch, or for the pulses.

        >>> Scope.of(None, None, 150, None, [3, 110]).periods
        [120, 144]
        """
        length = 1 if sketch is None else check_rhythm(sketch, "near").n
        if n is not None:
            if (min_period, up_to) != (None, None):
                raise InputError("Give either the period or a range of periods, and not both.")
            if length > (n := check_period(n)):
                raise InputError(
                    f"The sketch has {length:,} pulses, and the period only {n:,}. "
                    "Shorten the sketch, or give a longer period or none."
                )
            return cls(n, [n])
        last = DEFAULT_UP_TO if up_to is None else positive(up_to, "longest period")
        if last > MAX_UP_TO:
            raise InputError(f"`up_to` may be {MAX_UP_TO:,} at most. Name a longer period alone.")
        first = 1 if min_period is None else positive(min_period, "shortest period")
        if (needed := max([length, *(abs(x) + 1 for x in pulses)])) > last:
            raise InputError(
                f"The sketch or the pulses need a period of {needed:,} or more, and the search "
                f"ends at {last:,}. Raise `up_to`, or give the period."
            )
        if first > last:
            raise InputError(
                f"The cycle needs a period of {first:,} or more, and the search ends at {last:,}. "
                f"Ask for a shorter one, raise `up_to` as far as {MAX_UP_TO:,}, or give the period."
            )
        first = max(first, needed)
        periods = [each for each in vuza_periods(last) if each >= first]
        start = f"from {first:,} " if first > _SHORTEST else "up "
        return cls(None, periods, f" That is for the periods {start}to {last:,}.")


def bounds(
    n: int | None, up_to: int | None, shortest: int | None, longest: int | None
) -> tuple[int | None, int | None]:
    """The `min_period` and `up_to` of a search in which a cycle's length has bounds too.

    >>> bounds(None, None, 100, 500), bounds(None, 200, None, 500), bounds(None, None, 400, None)
    ((100, 500), (None, 200), (400, 1799))
    """
    if n and (shortest or longest):
        raise InputError("The period fixes how long a cycle lasts. Give it or the seconds.")
    if up_to is None and (longest or (shortest or 0) > DEFAULT_UP_TO):
        up_to = MAX_UP_TO
    return shortest, up_to and min(up_to, longest or up_to)
