"""Sides: the sets of rhythms that a search by traits looks through."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from ..census.tables import Table
from ..errors import bug
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm


class Side(Protocol):
    """Some rhythms of one size, each of which has a partner."""

    @property
    def size(self) -> int:
        """Their number of onsets."""

    @property
    def is_layered(self) -> bool:
        """Whether they come from a formula. A draw is then far quicker than a search."""
        return False

    def problems(self) -> Sequence[Problem]:
        """Problems with one rhythm A, whose solutions together are these rhythms."""

    def partner(self, rhythm: Rhythm) -> Rhythm:
        """A rhythm that tiles with one of them."""


@dataclass(frozen=True)
class BlockSide(Side):
    """The Vuza rhythms on side 0 or 1 of a block."""

    table: Table
    side: int
    _partners: dict[tuple[int, ...], Rhythm | None] = field(default_factory=dict)
    """By profile, which decides them (Sands)."""

    @property
    def size(self) -> int:
        return self.table.block.sizes[self.side]

    @property
    def is_layered(self) -> bool:
        return bool(self.table.layers)

    def problems(self) -> Sequence[Problem]:
        return self.table.problems(self.side)

    def partner(self, rhythm: Rhythm) -> Rhythm:
        if rhythm.profile not in self._partners:
            self._partners[rhythm.profile] = self.table.partner(rhythm)
        if (partner := self._partners[rhythm.profile]) is None:
            raise bug("A Vuza rhythm is missing from its table.")
        return partner


@dataclass(frozen=True)
class Complements(Side):
    B: Rhythm

    @property
    def size(self) -> int:
        return self.B.n // self.B.size

    def problems(self) -> Sequence[Problem]:
        return [Problem.of(self.B.n, self.B.onsets)]

    def partner(self, rhythm: Rhythm) -> Rhythm:
        return self.B
