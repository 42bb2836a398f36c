"""The periods that have Vuza canons, and the standard canons of each.

By the work of Hajós, de Bruijn, Rédei and Sands, Z_n has no Vuza canon exactly when n is p^α,
p^α·q, p²q², pqr, p²qr or pqrs, for distinct primes p, q, r, s. Every other n is p1·n1·p2·n2·n3,
with each factor at least 2 and p1·n1 prime to p2·n2, and each such product gives a canon.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import gcd, prod
from typing import Any, NamedTuple

from ..errors import InputError, bug
from ..limits import MAX_PERIOD, check_period
from . import Rhythm
from .arithmetic import divisors, factorisation
from .canon import Canon

_FORMS: dict[tuple[int, ...], str] = {
    (2, 2): "p²q²",
    (1, 1, 1): "pqr",
    (2, 1, 1): "p²qr",
    (1, 1, 1, 1): "pqrs",
}


class Parameters(NamedTuple):
    """The factors of n = p1·n1·p2·n2·n3. None need be prime."""

    p1: int
    n1: int
    p2: int
    n2: int
    n3: int

    @property
    def size(self) -> int:
        """The number of the motif's onsets."""
        return self.n1 * self.n2

    @property
    def formula(self) -> str:
        """The motif as a direct sum."""
        p1, n1, p2, n2, n3 = self
        terms = sorted([(p2 * n2 * n3, n1), (p1 * n1 * n3, n2)])
        return " ⊕ ".join(f"{step}I_{count}" for step, count in terms)


@dataclass(frozen=True)
class Construction(Canon):
    """A Vuza canon A ⊕ B = Z_n, and the parameters that built it."""

    parameters: Parameters

    def as_dict(self) -> dict[str, Any]:
        """The record that `--json` prints."""
        return super().as_dict() | {
            "formula": self.parameters.formula,
            "parameters": self.parameters._asdict(),
        }


def _good_form(n: int) -> str | None:
    """The form of n, if it is one of those without a Vuza canon."""
    exponents = tuple(sorted((exponent for _, exponent in factorisation(n)), reverse=True))
    if len(exponents) < 2:
        return "p^α"
    return "p^α·q" if exponents[1:] == (1,) else _FORMS.get(exponents)


def is_vuza_period(n: int) -> bool:
    return _good_form(check_period(n)) is None


def vuza_periods(up_to: int) -> list[int]:
    """The periods that have Vuza canons, as far as `up_to`.

    >>> vuza_periods(200)
    [72, 108, 120, 144, 168, 180, 200]
    """
    return [n for n in range(1, check_period(up_to) + 1) if _good_form(n) is None]


def factored(n: int) -> str:
    """n as a product of prime powers.

    >>> factored(72)
    '2^3·3^2'
    """
    return "·".join(f"{p}^{e}" if e > 1 else str(p) for p, e in factorisation(n)) or "1"


def why_no_canon(n: int) -> str:
    """A sentence with the form of n and the theorem. It is empty if n has Vuza canons."""
    n = check_period(n)
    if (form := _good_form(n)) is None:
        return ""
    if n == 1:
        return "Z_1 has no Vuza canon: its only tiling is the trivial one, with a single pulse."
    subject = str(n) if factored(n) == str(n) else f"{n} = {factored(n)}"
    return (
        f"Z_{n} has no Vuza canon: {subject} has the form {form}, and in such a period one side "
        "of every tiling is periodic (Hajós, de Bruijn, Rédei, Sands)."
    )


def nearest_periods(n: int) -> list[int]:
    """The closest period with Vuza canons below n, and the closest above, where there is one.

    >>> nearest_periods(100), nearest_periods(12)
    ([72, 108], [72])
    """
    n = check_period(n)
    sides = range(n - 1, 0, -1), range(n + 1, MAX_PERIOD + 1)
    found = (next(filter(is_vuza_period, side), None) for side in sides)
    return [period for period in found if period is not None]


def parameter_choices(n: int) -> list[Parameters]:
    """Every choice with p1 < p2, smallest motif first. Swapping the indices keeps the motif."""
    n = check_period(n)
    choices = [
        Parameters(p1, m1 // p1, p2, m2 // p2, n // (m1 * m2))
        for m1 in divisors(n)
        for m2 in divisors(n // m1)[:-1]
        if gcd(m1, m2) == 1
        for p1 in divisors(m1)[1:-1]
        for p2 in divisors(m2)[1:-1]
        if p1 < p2
    ]
    return sorted(choices, key=lambda choice: (choice.size, choice))


def build(parameters: Parameters) -> Construction:
    """The canon of one choice of parameters, verified by striking every pulse."""
    p1, n1, p2, n2, n3 = parameters
    n = prod(parameters)
    # The multiples of n3 are the direct sum of the subgroups that g1 and g2 generate.
    g1, g2 = p2 * n2 * n3, p1 * n1 * n3
    A = Rhythm(n, _sums(range(0, n1 * g1, g1), range(0, n2 * g2, g2)))
    # K1 ⊕ K2 completes A to those multiples. As A ⊕ K1 has the period g1, one element of K2 may
    # move by g1, which leaves only the period of K1; and the same the other way round. B takes
    # one of these complements on the multiples of n3, and the other on their cosets.
    K1, K2 = range(0, n, n1 * g1), range(0, n, n2 * g2)
    first = _sums(K2, [*K1[:-1], K1[-1] + g2])
    other = _sums(K1, [*K2[:-1], K2[-1] + g1])
    B = Rhythm(n, first + _sums(other, range(1, n3)))
    with suppress(InputError):  # a canon checks itself
        if (built := Construction(A, B, parameters)).is_vuza:
            return built
    raise bug(f"{parameters} did not give a Vuza canon.")


def _sums(left: range | list[int], right: range | list[int]) -> list[int]:
    return [a + b for a in left for b in right]


def stream_constructions(n: int) -> Iterator[Construction]:
    return map(build, parameter_choices(n))


def construct(n: int) -> list[Construction]:
    """The standard Vuza canons of the period `n`, each verified; none if it has no Vuza canon.

    >>> (canon,) = construct(72)
    >>> canon.parameters.formula, canon.A.onsets
    ('8I_3 ⊕ 18I_2', (0, 8, 16, 18, 26, 34))
    """
    return list(stream_constructions(n))
