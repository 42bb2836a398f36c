"""A formula as a value: what it gives at a prime, its text, LaTeX and JSON, and its file.

A formula has a `Share` for each block. That holds the block's coloured sets, in a row for each set
of partners. The formulas that ship in the atlas are one JSON file for each m.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple, cast

from ...errors import Fault, InputError
from ...rhythm.arithmetic import factorisation, primes
from ..shipped import compact, is_shipped, numbers_in, read_file, write
from .expression import Expression, Fixed, Maps, affine_maps
from .sides import Layers, Levels, by_level, levels_of

PRIMES_BELOW = 10_000
"""Values are given up to here, where they can have 100,000 digits. The formulas go on."""
_FIRST_VALUES = 6
_LATEX_WIDTH = 72
FOLDER = Path(__file__).parents[1] / "atlas" / "formulas"


@dataclass(frozen=True)
class SetCount:
    """Some aperiodic sets of Z_m × Z_r: their number, and how many each affine map fixes."""

    sets: Expression
    fixed: Fixed

    @classmethod
    def sum(cls, multiples: Iterable[tuple[int, "SetCount"]]) -> "SetCount":
        """Σ k·f over the pairs (k, f)."""
        pairs = list(multiples)
        sets = Expression.sum((k, count.sets) for k, count in pairs)
        return cls(sets, Fixed.sum((k, count.fixed) for k, count in pairs))

    def translation_classes(self, m: int, r: int) -> int:
        return _orbits(self.sets.at(r), m * r)

    def affine_classes(self, m: int, r: int) -> int:
        return _orbits(self.fixed.at(r), affine_maps(m * r))

    def as_record(self) -> dict[str, Any]:
        fixed = {f"{kind} {k}": f.terms for (kind, k), f in self.fixed.terms.items()}
        return {"sets": self.sets.terms, **fixed}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "SetCount":
        parts = {name: Expression.collected(terms) for name, terms in record.items()}
        sets, fixed = parts.pop("sets"), {}
        for name, terms in parts.items():
            kind, k = name.split()
            fixed[cast(Maps, (kind, int(k)))] = terms
        return cls(sets, Fixed(fixed))


@dataclass(frozen=True)
class FormulaRow:
    """The coloured sets A whose partners are the stacks B under some levels, and no others."""

    levels: Levels
    A: SetCount
    B: SetCount
    example: tuple[Layers, Layers] = field(compare=False)
    """An A and a B, each in as few layers as any has."""

    def as_record(self) -> dict[str, Any]:
        levels = [sorted(gcds) for gcds in by_level(self.levels)]
        counts = {"A": self.A.as_record(), "B": self.B.as_record()}
        return {"levels": levels, **counts, "example": self.example}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "FormulaRow":
        A, B = (tuple(map(tuple, layers)) for layers in record["example"])
        counts = SetCount.from_record(record["A"]), SetCount.from_record(record["B"])
        return cls(levels_of(*record["levels"]), *counts, (A, B))


@dataclass(frozen=True)
class Share:
    """What one block adds. A has the prime powers S; B has r and the other ones."""

    S: tuple[int, ...]
    rows: tuple[FormulaRow, ...]
    """Each comes after those with lower levels."""
    stacks: SetCount
    """The B that are a partner of some row."""

    @cached_property
    def sums(self) -> dict[str, Expression]:
        """The numbers of A, of B and of canons, as sets."""
        return {
            "A": Expression.sum((1, row.A.sets) for row in self.rows),
            "B": self.stacks.sets,
            "canons": Expression.sum((1, row.A.sets * row.B.sets) for row in self.rows),
        }

    def as_dict(self) -> dict[str, Any]:
        """The record in the `blocks` of `vuza formula --json`."""
        return {"S": list(self.S)} | {name: each.as_list() for name, each in self.sums.items()}


def _orbits(fixed: int, order: int) -> int:
    """Burnside's lemma: the fixed sets, summed over a group, divided by its order."""
    classes, left = divmod(fixed, order)
    if left or classes < 0:
        raise Fault("A formula gives a number of sets that is no number of classes. It is wrong.")
    return classes


class Value(NamedTuple):
    """The numbers of Vuza rhythms and canons of period n = m·r, up to translation."""

    r: int
    n: int
    rhythms: int
    canons: int


@dataclass(frozen=True)
class Formula:
    """The totals of period n = m·r, for every prime r that does not divide m.

    `rhythms` and `canons` count sets, so they are divided by n and by n². `source` is "shipped"
    or "computed", and `version` is that of the vuza that derived the formula.
    """

    m: int
    blocks: tuple[Share, ...] = field(repr=False)
    version: str = field(compare=False)
    source: str = field(compare=False)
    agrees_at: tuple[int, ...] = field(default=(), compare=False)
    """The periods at which a census or a recount has the same figures, affine ones too."""

    def __hash__(self) -> int:
        return self.m

    @cached_property
    def rhythms(self) -> Expression:
        """The number of Vuza rhythms, as subsets of Z_n."""
        return Expression.sum((1, block.sums[side]) for block in self.blocks for side in "AB")

    @cached_property
    def canons(self) -> Expression:
        """The number of Vuza canons, as unordered pairs of subsets of Z_n."""
        return Expression.sum((1, block.sums["canons"]) for block in self.blocks)

    @property
    def evidence(self) -> str:
        """Where the formula comes from, and what has checked it."""
        when = "and shipped" if self.source == "shipped" else "just now"
        origin = f"Derived by vuza {self.version}, {when}."
        if not self.agrees_at:
            return f"{origin} The atlas has no census to compare: this rests on a single method."
        periods = ", ".join(map(str, self.agrees_at))
        return (
            f"{origin} It agrees with the census or its counter, a second method, at n = {periods}."
        )

    def at(self, r: int) -> Value:
        """The totals of period m·r, up to translation."""
        r = check_prime(r, self.m)
        return Value(r, self.m * r, *self._totals(r, SetCount.translation_classes))

    def affine_at(self, r: int) -> tuple[int, int]:
        """The numbers of Vuza rhythms and canons of period m·r, up to affine maps."""
        return self._totals(check_prime(r, self.m), SetCount.affine_classes)

    def _totals(self, r: int, classes: Callable[[SetCount, int, int], int]) -> tuple[int, int]:
        rhythms = canons = 0
        for block in self.blocks:
            rhythms += classes(block.stacks, self.m, r)
            for row in block.rows:
                A, B = (classes(side, self.m, r) for side in (row.A, row.B))
                rhythms, canons = rhythms + A, canons + A * B
        return rhythms, canons

    def primes(self) -> Iterator[int]:
        """The primes at which it has a value."""
        return (r for r in range(2, PRIMES_BELOW) if primes(r) == (r,) and self.m % r)

    def values(self) -> Iterator[Value]:
        """The totals at each prime in turn."""
        return map(self.at, self.primes())

    def figures_at(self, some: Sequence[int] = ()) -> list[dict[str, int]]:
        """`r`, `n` and the four totals at each of some primes, by default the first few."""
        rows = []
        for r in some or islice(self.primes(), _FIRST_VALUES):
            rhythms, canons = self.affine_at(r)
            rows.append(self.at(r)._asdict() | {"affine_rhythms": rhythms, "affine_canons": canons})
        return rows

    def text(self, width: int = 100) -> str:
        """Both formulas, in lines that break between terms."""
        lines = []
        for name, total, divisor in self._quotients():
            words = total.written()
            words[0] = f"({words[0]}"
            words[-1] = f"{words[-1]}) / {divisor}"
            first, *rest = _lines(words, width - 11)
            lines += [f"{name:<7} = {first}", *(" " * 11 + line for line in rest)]
        return "\n".join(lines)

    def latex(self) -> str:
        """Both formulas, as an `align*` of amsmath that fits the width of an article."""
        equations = []
        for name, total, divisor in self._quotients():
            body = " \\\\\n  &\\quad ".join(_lines(total.written(latex=True), _LATEX_WIDTH))
            equations.append(rf"{divisor} \cdot \mathrm{{{name}}}(n) &= {body}")
        rows = " \\\\\n".join([f"n &= {self.m}r", *equations])
        return f"\\begin{{align*}}\n{rows}\n\\end{{align*}}"

    def _repr_latex_(self) -> str:
        return self.latex()

    def as_dict(self) -> dict[str, Any]:
        """The record that `vuza formula --json` extends."""
        return {
            "m": self.m,
            "version": self.version,
            "agrees_at": list(self.agrees_at),
            "rhythms": self.rhythms.as_list(),
            "canons": self.canons.as_list(),
            "blocks": [block.as_dict() for block in self.blocks],
        }

    def _quotients(self) -> list[tuple[str, Expression, str]]:
        return [("rhythms", self.rhythms, "n"), ("canons", self.canons, "n^2")]


def check_prime(r: int, m: int) -> int:
    """Return `r` as an int, or raise `InputError` if the formula for m·r has no value there."""
    if not isinstance(r, Integral) or not 2 <= r < PRIMES_BELOW or primes(r) != (r,):
        raise InputError(f"r must be a prime below {PRIMES_BELOW:,}, such as 101.")
    if m % r == 0:
        raise InputError(
            f"The formula does not hold at r = {r}, which divides {m}. "
            f"For the period {m * r}, try `vuza atlas {m * r}`."
        )
    return int(r)


def _lines(words: list[str], width: int) -> list[str]:
    lines = [words[0]]
    for word in words[1:]:
        if len(lines[-1]) + len(word) < width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def shipped_cofactors() -> list[int]:
    return numbers_in(FOLDER)


def shipped_formula(m: int) -> Formula | None:
    return read_file(FOLDER / f"{m}.json", _parse, "shipped formula")


def cofactors_of(n: int) -> list[int]:
    """Each m for which n is a period m·r with a shipped formula, from the least."""
    first_powers = (r for r, exponent in reversed(factorisation(n)) if exponent == 1)
    return [n // r for r in first_powers if is_shipped(FOLDER, n // r)]


def shipped_for_period(n: int) -> Iterator[tuple[Formula, int]]:
    """Each shipped formula that gives the period n, with the r at which it does."""
    return ((found, n // m) for m in cofactors_of(n) if (found := shipped_formula(m)))


def ship(formula: Formula) -> Path:
    fields = {"m": compact(formula.m), "version": compact(formula.version)}
    return write(FOLDER, formula.m, fields, map(_block_text, formula.blocks))


def _block_text(block: Share) -> str:
    rows = ",\n   ".join(compact(row.as_record()) for row in block.rows)
    head = compact({"S": block.S, "B": block.stacks.as_record()})
    return f'{head[:-1]},"rows":[\n   {rows}]}}'


def _parse(path: Path, record: dict[str, Any]) -> Formula:
    if record["m"] != (m := int(path.stem)):
        raise ValueError(f"it is for m = {record['m']}")
    return Formula(m, tuple(map(_share, record["blocks"])), record["version"], "shipped")


def _share(block: dict[str, Any]) -> Share:
    rows = tuple(map(FormulaRow.from_record, block["rows"]))
    return Share(tuple(block["S"]), rows, SetCount.from_record(block["B"]))
