"""The blocks of a period, and the table of each.

A *block* is one way to share the prime powers of n between the two sides of a canon. Under (T2),
each side tiles with the standard complement of its S. By Sands's theorem it therefore avoids the
gcds of that set. Only the *free* gcds, which neither standard set has, are left to decide.

A block's *table* has its Vuza rhythms of side 0, in a row for each set of free gcds. A rhythm of
side 1 is a partner of all the rows whose gcds it avoids. A table that comes from a formula has
fewer rows. Each holds the rhythms with one set of partners, and its gcds are all that those
partners leave to side 0.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.arithmetic import divisors, is_prime_power, prime_powers
from ..rhythm.constructions import is_vuza_period
from ..rhythm.family import size_of, standard_complement

Gcds = frozenset[int]
FIGURES = ("rhythms", "affine_rhythms", "canons", "affine_canons")


@dataclass(frozen=True)
class Block:
    """The canons of Z_n whose sides have the prime powers S[0] and S[1].

    >>> Block(72, ((3, 4), (2, 8, 9))).free
    (6, 4, 1)
    """

    n: int
    S: tuple[tuple[int, ...], tuple[int, ...]]

    @property
    def sizes(self) -> tuple[int, int]:
        return size_of(self.S[0]), size_of(self.S[1])

    @cached_property
    def free(self) -> tuple[int, ...]:
        """The gcds that either side may have, though not both, from the largest down."""
        fixed = self._standard[0].avoided | self._standard[1].avoided
        return tuple(d for d in divisors(self.n)[-2::-1] if d not in fixed)

    def others(self, gcds: Gcds) -> Gcds:
        """The free gcds that are not among these."""
        return frozenset(self.free) - gcds

    def problem(self, side: int, avoided: Gcds) -> Problem:
        """The candidates for side 0 or 1 that avoid some free gcds."""
        standard = self._standard[side]
        return Problem(self.n, standard.A, standard.avoided | avoided)

    def avoided_under(self, side: int, gcds: Gcds) -> Gcds:
        """What a side avoids in a row with these gcds: side 1 those, and side 0 the others."""
        return gcds if side else self.others(gcds)

    def problems(self, side: int, rows: Iterable[Gcds]) -> list[Problem]:
        """Problems whose solutions, together, are the sets of a side under some rows."""
        avoided = least(self.avoided_under(side, gcds) for gcds in rows)
        return [self.problem(side, gcds) for gcds in avoided]

    @cached_property
    def _standard(self) -> list[Problem]:
        return [Problem.of(self.n, standard_complement(self.n, S)) for S in self.S]


def blocks_of(n: int) -> list[Block]:
    """The blocks that can hold a Vuza canon, the smaller side first.

    If a size is a prime power, one side is periodic (Sands).

    >>> [block.S for block in blocks_of(72)][:2]
    [((2, 3), (4, 8, 9)), ((2, 9), (3, 4, 8))]
    """
    powers, found = prime_powers(n), []
    for k in range(1, len(powers)):
        for S_A in combinations(powers, k):
            S_B = tuple(q for q in powers if q not in S_A)
            block = Block(n, (S_A, S_B))
            is_in_order = (size_of(S_A), S_A) < (size_of(S_B), S_B)
            if is_in_order and not any(map(is_prime_power, block.sizes)):
                found.append(block)
    return sorted(found, key=lambda block: (block.sizes, block.S))


@lru_cache(maxsize=256)
def every_block(n: int) -> list[Block]:
    """The blocks that a census derives: none if Z_n is a Hajós group, which has no Vuza canon."""
    return blocks_of(n) if is_vuza_period(n) else []


@dataclass(frozen=True)
class Totals:
    """The Vuza rhythms of each side, and the canons, up to translation and up to affine maps."""

    translation_classes: tuple[int, int] = (0, 0)
    affine_classes: tuple[int, int] = (0, 0)
    canons: int = 0
    affine_canons: int = 0


@dataclass(frozen=True)
class ProfileRow:
    """The Vuza rhythms of side 0 that have exactly these free gcds, or one row of a formula."""

    gcds: Gcds
    translation_classes: int
    affine_classes: int
    partners: int
    """The aperiodic complements of each of them, up to translation."""
    affine_partners: int
    A: tuple[int, ...]
    B: tuple[int, ...]
    """One such rhythm is A, and B is one of its partners."""

    def as_dict(self) -> dict[str, Any]:
        return {**vars(self), "gcds": sorted(self.gcds), "A": list(self.A), "B": list(self.B)}

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> "ProfileRow":
        A, B = tuple(record["A"]), tuple(record["B"])
        return replace(cls(**record), gcds=frozenset(record["gcds"]), A=A, B=B)


@dataclass(frozen=True)
class Table:
    """All that is known of a block. It has no rows if the block has no Vuza canon."""

    block: Block
    profiles: tuple[ProfileRow, ...] = ()
    totals: Totals = Totals()
    layers: int | None = None
    """The prime r, if the table comes from the formula for the periods m·r."""

    def problems(self, side: int) -> list[Problem]:
        """Problems whose aperiodic solutions, together, are the Vuza rhythms of a side."""
        return self.block.problems(side, (row.gcds for row in self.profiles))

    def partners(self, rhythm: Rhythm) -> tuple[int, int]:
        """The numbers of a rhythm's partners here, up to translation and up to affine maps."""
        side, rows = self.rows_with(rhythm)
        if side:
            return sum(r.translation_classes for r in rows), sum(r.affine_classes for r in rows)
        return sum(r.partners for r in rows), sum(r.affine_partners for r in rows)

    def partner(self, rhythm: Rhythm) -> Rhythm | None:
        """A rhythm with which this one makes a Vuza canon of the block, if there is any."""
        side, fitting = self.rows_with(rhythm)
        return Rhythm(rhythm.n, fitting[0].A if side else fitting[0].B) if fitting else None

    def rows_with(self, rhythm: Rhythm) -> tuple[int, list[ProfileRow]]:
        """The rhythm's side, and the rows whose canons it is in."""
        block = self.block
        if rhythm.n != block.n or rhythm.S not in block.S or not rhythm.aperiodic:
            return 0, []
        side, gcds = block.S.index(rhythm.S), frozenset(rhythm.profile)
        if rhythm.size != block.sizes[side] or gcds & block.problem(side, frozenset()).avoided:
            return side, []
        own = gcds.intersection(block.free)
        if side:
            return side, [row for row in self.profiles if own.isdisjoint(row.gcds)]
        if self.layers:  # a row comes after those with fewer gcds
            return side, [row for row in self.profiles if own <= row.gcds][:1]
        return side, [row for row in self.profiles if own == row.gcds]

    def figures(self) -> tuple[Totals, list[ProfileRow]]:
        """All but the examples: what any two derivations of the block must agree on."""
        return self.totals, [replace(row, A=(), B=()) for row in self.profiles]

    def is_sound(self) -> bool:
        """Whether each row has possible counts, and an example that is a Vuza canon of that row."""
        for row in self.profiles:
            A, B = (Rhythm(self.block.n, onsets) for onsets in (row.A, row.B))
            if not (
                0 < row.affine_classes <= row.translation_classes
                and 0 < row.affine_partners <= row.partners
                and A.tiles_with(B)
                and B.aperiodic
                and self.rows_with(A) == (0, [row])
            ):
                return False
        return True

    def as_dict(self) -> dict[str, Any]:
        """The record of the block in `vuza census --json`."""
        return {
            "sizes": list(self.block.sizes),
            "S": [list(S) for S in self.block.S],
            "translation_classes": list(self.totals.translation_classes),
            "affine_classes": list(self.totals.affine_classes),
            "canons": self.totals.canons,
            "affine_canons": self.totals.affine_canons,
            "free": sorted(self.block.free),
            "profiles": [row.as_dict() for row in self.profiles],
        }

    @classmethod
    def from_dict(cls, n: int, record: dict[str, Any]) -> "Table":
        (S_A, S_B), sides = record["S"], (record["translation_classes"], record["affine_classes"])
        totals = Totals(tuple(sides[0]), tuple(sides[1]), record["canons"], record["affine_canons"])
        profiles = tuple(map(ProfileRow.from_dict, record["profiles"]))
        return cls(Block(n, (tuple(S_A), tuple(S_B))), profiles, totals)


def least(sets: Iterable[Gcds]) -> list[Gcds]:
    """The sets that hold none of the others, in the order of `ordered`."""
    every = ordered(sets)
    return [gcds for gcds in every if not any(other < gcds for other in every)]


def ordered(sets: Iterable[Gcds]) -> list[Gcds]:
    """The distinct sets, each after its subsets."""
    return sorted(set(sets), key=lambda gcds: (len(gcds), sorted(gcds)))


def figures_of(period: object) -> dict[str, Any]:
    """The four totals of an entry of the atlas, or of a census, which may not know them yet."""
    return {name: getattr(period, name) for name in FIGURES}


def period_figures(blocks: Iterable[Totals]) -> dict[str, int]:
    """The totals of a period. A rhythm's S puts it in one block only."""
    rows = [
        (sum(each.translation_classes), sum(each.affine_classes), each.canons, each.affine_canons)
        for each in blocks
    ]
    return {name: sum(row[i] for row in rows) for i, name in enumerate(FIGURES)}
