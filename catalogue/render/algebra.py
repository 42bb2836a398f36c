"""Rhythms and canons for Sage, GAP and PARI/GP: the data, and then their polynomials."""

from collections.abc import Sequence
from typing import NamedTuple

from ..rhythm import Rhythm
from .score import Score, title_of

Sides = Sequence[Rhythm]
"""A rhythm by itself, or the two sides of a canon."""


class Language(NamedTuple):
    """How a system writes each statement, as a template for `str.format`."""

    comment: str
    assignment: str
    indeterminate: str
    polynomial: str
    cyclotomic_divisors: str
    tiles: str
    field: str
    between_fields: str
    record: str
    records: str

    def write(self, *sides: Rhythm) -> bytes:
        """Set n and A, its polynomial p_A and R_A; for a canon B likewise, and `tiles`."""
        names = "AB"[: len(sides)]
        statements = [*_fields(sides), ("x", self.indeterminate)]
        statements += [(f"p_{name}", self.polynomial.format(name)) for name in names]
        statements += [(f"R_{name}", self.cyclotomic_divisors.format(name)) for name in names]
        if len(sides) == 2:
            statements.append(("tiles", self.tiles))
        lines = [self.assignment.format(*statement) for statement in statements]
        return "\n".join([f"{self.comment} {title_of(*sides)}", *lines, ""]).encode()

    def write_score(self, score: Score) -> bytes:
        return self.write(score.A, score.B)

    def write_list(self, rows: Sequence[Sides], comment: str, alone: bool) -> bytes:
        """Set `canons`, or `rhythms` if they stand `alone`, to a list of records."""
        name = "rhythms" if alone else "canons"
        records = (
            self.between_fields.join(self.field.format(*field) for field in _fields(row))
            for row in rows
        )
        body = ",".join(f"\n  {self.record.format(record)}" for record in records)
        heading = "".join(f"{self.comment} {line}\n" for line in comment.splitlines())
        return (heading + self.records.format(name, f"[{body}\n]") + "\n").encode()


def _fields(sides: Sides) -> list[tuple[str, object]]:
    named = zip("AB", sides, strict=False)
    return [("n", sides[0].n), *((name, list(side.onsets)) for name, side in named)]


SAGE = Language(
    comment="#",
    assignment="{} = {}",
    indeterminate="polygen(ZZ)",
    polynomial="sum(x**k for k in {})",
    cyclotomic_divisors="[d for d in divisors(n)[1:] if p_{} % cyclotomic_polynomial(d) == 0]",
    tiles="p_A * p_B % (x**n - 1) == (x**n - 1) // (x - 1)",
    field='"{}": {}',
    between_fields=", ",
    record="{{{}}}",
    records="{} = {}",
)
GAP = Language(
    comment="#",
    assignment="{} := {};;",
    indeterminate="Indeterminate(Rationals, 1)",
    polynomial="Sum({}, k -> x^k)",
    cyclotomic_divisors="Filtered(DivisorsInt(n), "
    "d -> IsZero(p_{} mod CyclotomicPolynomial(Rationals, d)))",
    tiles="p_A * p_B mod (x^n - 1) = (x^n - 1) / (x - 1)",
    field="{} := {}",
    between_fields=", ",
    record="rec({})",
    records="{} := {};;",
)
PARI = Language(
    comment="\\\\",
    assignment="{} = {};",
    indeterminate="'x",
    polynomial="Pol(vecsum([x^k | k <- {}]))",
    cyclotomic_divisors="[d | d <- divisors(n), p_{} % polcyclo(d) == 0]",
    tiles="p_A * p_B % (x^n - 1) == (x^n - 1) / (x - 1)",
    field='"{}", {}',
    between_fields="; ",
    record="Map([{}])",
    records="{{{} = {};}}",
)
