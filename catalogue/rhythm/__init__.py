"""A rhythm: a subset of Z_n, with its invariants, traits and variations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import gcd
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..limits import check_period
from .affine import AffineClass, affine_class, label_of, least_period, least_rotation
from .arithmetic import units
from .expression import expression_of
from .family import Family, cyclotomic_divisors
from .traits import (
    exchange,
    exchanges,
    is_palindrome,
    most_even_multiplier,
    overlaps,
    profile,
    spectrum,
)

_T = TypeVar("_T")


@dataclass(frozen=True, init=False)
class Rhythm:
    """A non-empty subset of Z_n. Onsets are reduced mod n and sorted.

    >>> A = Rhythm(72, [0, 8, 16, 18, 26, 34])
    >>> A.intervals, A.R, A.t2, A.aperiodic
    ((8, 8, 2, 8, 8, 38), (3, 4, 6, 12, 24, 36), True, True)
    >>> A.canonical.onsets, A.translation_classes
    ((0, 2, 10, 18, 56, 64), 3)

    It has `len`, `in` and iteration. `+` moves it or makes a direct sum, and `*` multiplies it.

    >>> len(A), 8 in A, list(-A + 34) == list(A)
    (6, True, True)
    >>> 8 * Rhythm(72, range(3)) + 18 * Rhythm(72, range(2)) == A
    True

    Args:
        n: The period, from 1 to 100,000.
        onsets: Integers that are distinct mod n.
    """

    n: int
    onsets: tuple[int, ...]

    def __init__(self, n: int, onsets: Iterable[int]) -> None:
        n = check_period(n)
        given: dict[int, int] = {}
        for x in onsets if isinstance(onsets, Rhythm) else check_list(onsets, "onsets"):
            pulse = (x if type(x) is int else whole_number(x, "onset")) % n
            if pulse in given:
                raise InputError(
                    f"{given[pulse]} and {x} are the same pulse mod {n}. Give each onset once."
                )
            given[pulse] = x
        if not given:
            raise InputError("The rhythm has no onsets. Give it one at least.")
        object.__setattr__(self, "n", n)
        object.__setattr__(self, "onsets", tuple(sorted(given)))

    @classmethod
    def unchecked(cls, n: int, onsets: tuple[int, ...]) -> "Rhythm":
        """Skip the checks, for `onsets` that are known to be increasing and in range(`n`)."""
        rhythm = object.__new__(cls)
        object.__setattr__(rhythm, "n", n)
        object.__setattr__(rhythm, "onsets", onsets)
        return rhythm

    __array_ufunc__ = None  # so that NumPy leaves `np.int64(5) * A` to the methods below

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.onsets, dtype)

    def __len__(self) -> int:
        return len(self.onsets)

    def __iter__(self) -> Iterator[int]:
        return iter(self.onsets)

    def __contains__(self, pulse: object) -> bool:
        """Whether a pulse is an onset, mod n."""
        return isinstance(pulse, Integral) and int(pulse) % self.n in self._members

    @cached_property
    def _members(self) -> frozenset[int]:
        return frozenset(self.onsets)

    def __add__(self, other: "int | Rhythm") -> "Rhythm":
        """A translate, or the direct sum. A sum in which two pairs meet is an `InputError`."""
        if not isinstance(other, Rhythm):
            return self.rotated(other)
        if other.n != self.n:
            raise InputError(
                f"The periods {self.n} and {other.n} differ. Add rhythms of one period."
            )
        if collision := first_collision(self, other):
            raise InputError(
                "The sum is not direct: pulse {} is both {} and {}. Check the two.".format(
                    *collision
                )
            )
        return Rhythm(self.n, (a + b for a, b in product(self, other)))

    __radd__ = __add__

    def __neg__(self) -> "Rhythm":
        return self.reversed()

    def __sub__(self, pulses: int) -> "Rhythm":
        if isinstance(pulses, Rhythm):
            raise InputError(
                "Between rhythms, − has two meanings. Write A + -B, or set(A) - set(B)."
            )
        return self.rotated(-whole_number(pulses, "rotation"))

    def __rsub__(self, pulses: int) -> "Rhythm":
        return (-self).rotated(pulses)

    def __mul__(self, k: int) -> "Rhythm":
        """kA, for any k that keeps the onsets apart. Only `multiplied` is sure to keep a tiling."""
        k = whole_number(k, "multiplier")
        if len(images := {k * x % self.n for x in self}) < self.size:
            raise InputError(f"The multiplier merges two onsets. Give one prime to {self.n}.")
        return Rhythm(self.n, images)

    __rmul__ = __mul__

    def _repr_html_(self) -> str:
        from ..render.notebook import as_html

        return as_html(self)

    @property
    def size(self) -> int:
        """The number of onsets."""
        return len(self.onsets)

    @property
    def intervals(self) -> tuple[int, ...]:
        """The gaps, under the name that they have as a notation."""
        return self.gaps

    @cached_property
    def gaps(self) -> tuple[int, ...]:
        """The pulses from each onset to the next, round the cycle. They add up to n."""
        return tuple(y - x for x, y in pairwise((*self.onsets, self.onsets[0] + self.n)))

    @property
    def longest_gap(self) -> int:
        """The largest of the gaps."""
        return max(self.gaps)

    @property
    def shortest_gap(self) -> int:
        """The least of the gaps."""
        return min(self.gaps)

    @property
    def palindrome(self) -> bool:
        """Whether the rhythm's reversal is a translate of it."""
        return is_palindrome(self.gaps)

    @cached_property
    def profile(self) -> tuple[int, ...]:
        """The values of gcd(x − y, n) over its pairs. Those of a canon's sides are disjoint."""
        return tuple(sorted(profile(self.n, self.onsets)))

    @property
    def spectrum(self) -> tuple[int, ...] | None:
        """Frequencies whose characters are a basis on the rhythm. None without (T1) and (T2)."""
        return spectrum(self.n, self.S) if self.t1 and self.t2 else None

    @property
    def subgroup_index(self) -> int:
        """The gcd of n and the differences. The rhythm lies in a coset of that subgroup."""
        return gcd(*self.gaps)

    @property
    def interval_vector(self) -> tuple[int, ...]:
        """For each distance from 1 to n/2, the pairs of onsets that are so far apart.

        >>> Rhythm(12, [0, 1, 4, 6]).interval_vector
        (1, 1, 1, 1, 1, 1)
        """
        counts = overlaps(self.n, self.onsets)
        if self.n % 2 == 0:
            counts[self.n // 2] //= 2  # such a pair is met from both its ends
        return tuple(counts[1 : self.n // 2 + 1].tolist())

    def polynomial(self, x: Any = "x") -> Any:
        """The sum of x^a over the onsets a: as a text if `x` is a name, and otherwise its value.

        >>> Rhythm(9, [0, 1, 5]).polynomial(), Rhythm(9, [0, 1, 5]).polynomial(2)
        ('1 + x + x^5', 35)

        Args:
            x: A name, a number, or a variable of Sage or SymPy.
        """
        if not isinstance(x, str):
            if not hasattr(x, "__pow__"):
                raise InputError(f"`x`: {x!r:.40} has no powers. Give a number or a variable.")
            x = int(x) if isinstance(x, np.integer) else x  # or its powers would overflow
            return sum(x**a for a in self)
        if self.onsets == (0,):
            return f"{x}^0"  # a lone 1 would read as the onset 1
        return " + ".join({0: "1", 1: x}.get(a, f"{x}^{a}") for a in self)

    @cached_property
    def expression(self) -> str:
        """A short text that `read_rhythm` reads back: sums and unions of progressions, or a list.

        >>> Rhythm(72, [0, 8, 16, 18, 26, 34]).expression
        '8I_3 ⊕ 18I_2'
        """
        return expression_of(self.n, self.onsets)

    def traits(self) -> dict[str, Any]:
        """The traits, as the `--json` of `show` and `check` has them."""
        return {
            "gaps": list(self.gaps),
            "longest_gap": self.longest_gap,
            "shortest_gap": self.shortest_gap,
            "palindrome": self.palindrome,
            "profile": list(self.profile),
            "spectrum": self.spectrum and list(self.spectrum),
            "subgroup_index": self.subgroup_index,
            "expression": self.expression,
        }

    @cached_property
    def family(self) -> Family:
        """The period, size and R, which decide what the rhythm tiles with."""
        return Family(self.n, self.size, cyclotomic_divisors(self.n, self.onsets))

    @property
    def R(self) -> tuple[int, ...]:
        """The divisors d > 1 of n for which Φ_d divides the rhythm's polynomial."""
        return self.family.R

    @property
    def S(self) -> tuple[int, ...]:
        """The prime powers in R."""
        return self.family.S

    @property
    def t1(self) -> bool:
        """Coven and Meyerowitz's condition (T1)."""
        return self.family.t1

    @property
    def t2(self) -> bool:
        """Coven and Meyerowitz's condition (T2)."""
        return self.family.t2

    @cached_property
    def least_period(self) -> int:
        """The least k > 0 with A + k = A."""
        return least_period(self.n, self.onsets)

    @property
    def aperiodic(self) -> bool:
        """Whether no translation but 0 fixes the rhythm."""
        return self.least_period == self.n

    @cached_property
    def affine_class(self) -> AffineClass:
        """The canonical form, with a map x → ux + c onto it."""
        return affine_class(self.n, self.onsets)

    @property
    def canonical(self) -> "Rhythm":
        """The least rhythm in the affine class."""
        return Rhythm(self.n, self.affine_class.onsets)

    @property
    def label(self) -> str:
        """The name of the affine class, the same in every catalogue."""
        return label_of(self.n, self.affine_class.onsets)

    @property
    def translation_classes(self) -> int:
        """How many translation classes the affine class unites."""
        return self.affine_class.translation_classes

    def tiles_with(self, other: "Rhythm") -> bool:
        """Whether this rhythm and `other` tile Z_n. It counts how often each pulse is struck."""
        if not self.n == check_rhythm(other, "other").n == self.size * other.size:
            return False
        return bool(np.bincount(np.add.outer(self.onsets, other.onsets).ravel() % self.n).max() < 2)

    def rotated(self, pulses: int) -> "Rhythm":
        """A + `pulses`. Like each variation below, it tiles with whatever A tiles with."""
        pulses = whole_number(pulses, "rotation")
        return Rhythm(self.n, (x + pulses for x in self.onsets))

    def reversed(self) -> "Rhythm":
        """−A: the rhythm played backwards."""
        return self.multiplied(-1)

    def multiplied(self, u: int) -> "Rhythm":
        """uA, for `u` prime to n."""
        u = whole_number(u, "multiplier")
        if gcd(u, self.n) != 1:
            raise InputError(f"The multiplier shares a factor with {self.n}. Give one prime to it.")
        return Rhythm(self.n, (u * x for x in self.onsets))

    def rotations(self) -> Iterator["Rhythm"]:
        """The distinct translates: A, A + 1, A + 2, …"""
        return map(self.rotated, range(self.least_period))

    def images(self) -> Iterator["Rhythm"]:
        """The multiples uA by increasing u, one for each translation class of the affine class."""
        return _distinct(map(self.multiplied, units(self.n)), set())

    def most_even(self) -> "Rhythm":
        """The multiple uA with the least longest gap, then the least second longest, and so on.

        >>> Rhythm(72, [0, 8, 16, 18, 26, 34]).most_even().gaps
        (8, 10, 8, 14, 18, 14)
        """
        return self.multiplied(most_even_multiplier(self.n, self.onsets))

    def neighbours(self) -> Iterator["Rhythm"]:
        """What one exchange of two residue classes gives, the narrowest classes first.

        None is a translate of A, or of another. They need not lie in A's affine class.
        """
        n, onsets = self.n, self.onsets
        varied = (Rhythm(n, exchange(n, onsets, *classes)) for classes in exchanges(n, onsets))
        return _distinct(varied, {least_rotation(self.gaps)})


def first_collision(A: Rhythm, B: Rhythm) -> tuple[int, str, str] | None:
    """A pulse that is a + b in two ways, and those sums. It takes n + 1 steps at most."""
    struck: dict[int, tuple[int, int]] = {}
    for a, b in product(A, B):
        first = struck.setdefault(pulse := (a + b) % A.n, (a, b))
        if first != (a, b):
            return pulse, f"{first[0]} + {first[1]}", f"{a} + {b}"
    return None


def _distinct(rhythms: Iterable[Rhythm], seen: set[tuple[int, ...]]) -> Iterator[Rhythm]:
    """The first rhythm of each translation class that is not `seen`."""
    for rhythm in rhythms:
        if (gaps := least_rotation(rhythm.gaps)) not in seen:
            seen.add(gaps)
            yield rhythm


def check_rhythm(value: object, parameter: str = "A") -> Rhythm:
    if not isinstance(value, Rhythm):
        raise InputError(
            f"`{parameter}`: {value!r:.40} is not a Rhythm. Write Rhythm(n, onsets), "
            "or read a text with read_rhythm(n, text).rhythm."
        )
    return value


def check_list(value: Iterable[_T], parameter: str) -> Iterable[_T]:
    """A rhythm is refused too, since its period would be lost."""
    if isinstance(value, str | Rhythm) or not hasattr(value, "__iter__"):
        raise InputError(f"`{parameter}`: {value!r:.40} is not a list. Give one, in [brackets].")
    return value


def whole_number(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"The {name} {value!r:.40} is not a whole number.")
    return int(value)
