"""The Master Problem of Auricchio, Ferrarini and Lanzarotto, as conditions on a set B.

The variable b_x is 1 if x is in B. Each condition gives its linear rows, for Gurobi and for the
files of `model_files`. One that goes into files also gives clauses, and says in words what both
mean. Those words are plain ASCII, since they become comments for other people's programs.

The paper's r variables are substituted away. Its inequality on Σ_{i<m} b_i is left out, since
together with b_0 = 1 it loses classes.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import Literal, NamedTuple

from ..rhythm import Rhythm
from ..wording import braces

Sense = Literal["<=", ">=", "="]
Clause = Sequence[int]
"""As in DIMACS: variable v is the literal v + 1, and its negation is −v − 1."""


class Row(NamedTuple):
    """A bound on the sum of some variables, and of a `weight` times one `other`.

    The variables are numbered from 0, and b_x is number x.
    """

    ones: Sequence[int]
    sense: Sense
    bound: int
    other: int | None = None
    weight: int = 0


@dataclass(frozen=True)
class Tiling:
    """A ⊕ B = Z_n."""

    n: int
    A: Sequence[int]

    name = "tile"
    in_rows = (
        "Row i says that pulse i is struck exactly once: the sum of b_((i - a) mod n) over the "
        "onsets a of A is 1."
    )
    in_clauses = (
        "The first n say that each pulse i is struck: some (i - a) mod n is in B, for an onset a "
        "of A. The others say that none is struck twice: two members of B never differ by a "
        "difference of two onsets of A."
    )

    def rows(self) -> Iterator[Row]:
        return (Row([(i - a) % self.n for a in self.A], "=", 1) for i in range(self.n))

    def clauses(self) -> Iterator[Clause]:
        yield from ([x + 1 for x in row.ones] for row in self.rows())
        for d in self.differences:
            yield from ((-x - 1, -x - d - 1) for x in range(self.n - d))

    @cached_property
    def differences(self) -> list[int]:
        return sorted({(a - b) % self.n for a in self.A for b in self.A} - {0})


@dataclass(frozen=True)
class HoldsZero:
    name = "zero"
    in_rows = in_clauses = "0 is in B. Every set has such a translate, so no class is lost."

    def rows(self) -> Iterator[Row]:
        yield Row([0], "=", 1)

    def clauses(self) -> Iterator[Clause]:
        yield [1]


@dataclass(frozen=True)
class NoPeriod:
    """B, of some size, lacks the period m = n/p. It has m variables of its own, from `first` on."""

    n: int
    size: int
    p: int
    first: int

    @property
    def m(self) -> int:
        return self.n // self.p

    @property
    def name(self) -> str:
        return f"period{self.m}"

    @property
    def variables(self) -> list[str]:
        return [f"U_{self.m}_{i}" for i in range(self.m)]

    @property
    def in_rows(self) -> str:
        m, p = self.m, self.p
        return (
            f"B does not have the period {m}. For i < {m}, row i makes U_{m}_i 1 if B holds all "
            f"{p} pulses that are i mod {m}. The last row allows at most {self.size // p - 1} such "
            f"classes, and a B with that period would have {self.size // p}."
        )

    @property
    def in_clauses(self) -> str:
        return (
            f"B does not have the period {self.m}. For i < {self.m}, variable {self.first + 1} + i "
            f"is true exactly when B holds some, but not all, of the {self.p} pulses that are i "
            f"mod {self.m}. The last clause asks for one such i."
        )

    def rows(self) -> Iterator[Row]:
        for i in range(self.m):
            yield Row(range(i, self.n, self.m), "<=", self.p - 1, self.first + i, -1)
        yield Row(range(self.first, self.first + self.m), "<=", self.size // self.p - 1)

    def clauses(self) -> Iterator[Clause]:
        """They do not count as the rows do, since a SAT solver's proof of a count is very long."""
        for i in range(self.m):
            partly, coset = self.first + i + 1, range(i + 1, self.n + 1, self.m)
            yield -partly, *coset
            yield -partly, *(-x for x in coset)
            yield from ((partly, -x, coset[k - 1]) for k, x in enumerate(coset))
        yield range(self.first + 1, self.first + self.m + 1)


@dataclass(frozen=True)
class Avoids:
    """B, of some size, has none of some gcds. Row x rules out all that clash with x."""

    n: int
    size: int
    gcds: frozenset[int]

    def rows(self) -> Iterator[Row]:
        n, most = self.n, self.size - 1
        differences = [d for d in range(1, n) if gcd(d, n) in self.gcds]
        return (Row([(x + d) % n for d in differences], "<=", most, x, most) for x in range(n))


@dataclass(frozen=True)
class Cut:
    """B is not in the affine class of an aperiodic rhythm. It relies on b_0 = 1."""

    number: int
    rhythm: Rhythm
    translation_classes: int

    @property
    def name(self) -> str:
        return f"cut{self.number}"

    @property
    def in_rows(self) -> str:
        return f"B is not in the class of C = {braces(self.rhythm)}."

    @property
    def in_clauses(self) -> str:
        return self.in_rows

    def rows(self) -> Iterator[Row]:
        return map(cut, self._images())

    def clauses(self) -> Iterator[Clause]:
        return ([-x - 1 for x in image] for image in self._images())

    def _images(self) -> Iterable[list[int]]:
        n = self.rhythm.n
        return (sorted((x - c) % n for x in B) for B in self.rhythm.images() for c in B)


def cut(B: Sequence[int]) -> Row:
    """The paper's cut, which of all the sets of B's size excludes only B."""
    return Row(B, "<=", len(B) - 1)
