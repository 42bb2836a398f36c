"""What to offer for a rhythm that is in no Vuza canon: the canons that come nearest to it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import cast

from ..checking.vuza import Classification
from ..errors import Fault
from ..rhythm import Rhythm
from ..rhythm.constructions import is_vuza_period, vuza_periods
from ..runtime.stop import Stop
from .query import find
from .scope import DEFAULT_UP_TO, MAX_UP_TO
from .sketch import NearCanon

OFFER_SECONDS = 1.0
_OFFERED = 3


@dataclass(frozen=True)
class Offer:
    """A search with the rhythm as its sketch: in the period `n`, or else in the usual ones."""

    sketch: Rhythm
    n: int | None

    @classmethod
    def after(cls, sketch: Rhythm, answer: Classification) -> "Offer | None":
        """The offer after a "no". The rhythm's period is kept if that has Vuza canons."""
        if answer.is_vuza is not False or sketch.n > MAX_UP_TO:
            return None
        if is_vuza_period(sketch.n):
            return cls(sketch, sketch.n)
        if sketch.n <= DEFAULT_UP_TO:
            return cls(sketch, None)
        longer = (n for n in vuza_periods(MAX_UP_TO) if n > sketch.n)
        return next((cls(sketch, n) for n in longer), None)

    @property
    def is_quick(self) -> bool:
        """Whether it is worth a search unasked."""
        return self.sketch.n <= DEFAULT_UP_TO

    def first_canons(self, *, stop: Stop) -> tuple[tuple[NearCanon, ...], bool]:
        """The few that a moment's search gives, and whether they are proved to be the nearest."""
        if self.is_quick:
            with suppress(Fault):  # the solver is not installed, which the full search will say
                moment = stop.within(OFFER_SECONDS)
                found = find(self.n, near=self.sketch, limit=_OFFERED, stop=moment)
                return cast(tuple[NearCanon, ...], found.canons), bool(found.nearest_proved)
        return (), False
