"""Counts as functions of r: sums of terms c·r^power·base^r, and Burnside's lemma on them.

The affine group of Z_m × Z_r is Aff(Z_m) × Aff(Z_r). So a map is a pair (g, h), and h is one of
three things: the identity, one of the r − 1 translations, or one of the r·φ(k) maps whose
multiplier has the order k > 1. docs/formulas.md says which sets each fixes.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...rhythm.arithmetic import divisors, totient


class Term(NamedTuple):
    """coefficient·r^power·base^r."""

    coefficient: int
    power: int
    base: int


@dataclass(frozen=True, init=False)
class Expression:
    """A function of r ≥ 1. Its `terms` are collected, the fastest growing first.

    >>> f = Expression([(1, 0, 2), (-2, 0, 1)]) * Expression([(3, 2, 1)])
    >>> f.written(), f.written(latex=True), f.at(5)
    (['3·r^2·2^r', '- 6·r^2'], ['3 r^{2} \\\\cdot 2^{r}', '- 6 r^{2}'], 2250)
    """

    terms: tuple[Term, ...]

    def __init__(self, terms: Iterable[tuple[int, int, int]] = ()) -> None:
        collected: Counter[tuple[int, int]] = Counter()
        for coefficient, power, base in terms:
            collected[base, power] += coefficient
        ordered = sorted(collected.items(), reverse=True)
        kept = tuple(Term(c, power, base) for (base, power), c in ordered if c and base)
        object.__setattr__(self, "terms", kept)

    @classmethod
    def sum(cls, multiples: Iterable[tuple[int, "Expression"]]) -> "Expression":
        """Σ k·f over the pairs (k, f)."""
        return cls((k * c, power, base) for k, f in multiples for c, power, base in f.terms)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __mul__(self, other: "Expression") -> "Expression":
        return Expression(
            (c * d, i + j, x * y) for c, i, x in self.terms for d, j, y in other.terms
        )

    def at(self, r: int, exponent: int | None = None) -> int:
        """The value at r, or with another `exponent` of the bases."""
        t = r if exponent is None else exponent
        return sum(c * pow(r, power) * pow(base, t) for c, power, base in self.terms)

    def written(self, latex: bool = False) -> list[str]:
        """The terms as text, each but the first with its sign. Join them with spaces."""
        signed = [f"{'-' if t.coefficient < 0 else '+'} {_written(t, latex)}" for t in self.terms]
        return [signed[0].removeprefix("+ "), *signed[1:]] if signed else ["0"]

    def as_list(self) -> list[dict[str, int]]:
        return [term._asdict() for term in self.terms]

    @classmethod
    def collected(cls, terms: Iterable[Iterable[int]]) -> "Expression":
        """The expression that had these `terms`. It does not collect them again, which is slow."""
        expression = object.__new__(cls)
        object.__setattr__(expression, "terms", tuple(map(Term._make, terms)))
        return expression


ONE = Expression([(1, 0, 1)])


def _written(term: Term, latex: bool) -> str:
    def raised(base: object, exponent: object) -> str:
        return f"{base}^{{{exponent}}}" if latex else f"{base}^{exponent}"

    c, power, base = term
    number = [str(abs(c))] if abs(c) > 1 else []
    monomial = ["r" if power == 1 else raised("r", power)] if power > 0 else []
    exponential = [raised(base, "r")] if base > 1 else []
    if not latex:
        return "·".join(number + monomial + exponential) or "1"
    factors = [" ".join(number + monomial), *exponential]
    return r" \cdot ".join(filter(None, factors)) or "1"


Maps = tuple[Literal["identity", "translation", "order", "multiple"], int]
"""Which h a term is for: the identity; the translations, if r is this number; the multipliers
whose order is this number; or those whose order is a multiple of it."""
IDENTITY: Maps = "identity", 1
MULTIPLIERS: Maps = "multiple", 1


@dataclass(frozen=True)
class Fixed:
    """The sets that (g, h) fixes, summed over some g, as a function of h.

    The exponent of a term is not r but (r − 1)/k, the number of h's cycles on the other layers.

    With g the identity alone, these are the subsets of Z_r that hold one point:

    >>> one_point = Fixed({IDENTITY: Expression([(1, 1, 1)]), MULTIPLIERS: Expression([(1, 0, 1)])})
    >>> one_point.at(7) == 7 * 6  # one orbit, times the order of the group
    True
    """

    terms: Mapping[Maps, Expression]

    @classmethod
    def sum(cls, multiples: Iterable[tuple[int, "Fixed"]]) -> "Fixed":
        """Σ k·f over the pairs (k, f)."""
        parts = defaultdict(list)
        for k, fixed in multiples:
            for maps, terms in fixed.terms.items():
                parts[maps].append((k, terms))
        sums = {maps: Expression.sum(parts[maps]) for maps in sorted(parts)}
        return cls({maps: f for maps, f in sums.items() if f})

    def at(self, r: int) -> int:
        """The sum over every h of Aff(Z_r)."""
        total = 0
        for (kind, k), terms in self.terms.items():
            if kind == "identity":
                total += terms.at(r, r - 1)
            elif kind == "translation":
                total += (r - 1) * terms.at(r) if r == k else 0
            else:
                for order in divisors(r - 1)[1:]:
                    if order == k or (kind == "multiple" and order % k == 0):
                        total += r * totient(order) * terms.at(r, (r - 1) // order)
        return total


def affine_maps(n: int) -> int:
    return n * totient(n)
