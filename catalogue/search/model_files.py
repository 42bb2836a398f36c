"""The Master Problem as a file for any solver: LP, free MPS or DIMACS CNF. It needs no licence.

The file's solutions are the aperiodic complements that hold 0, but for the classes that are cut.
So a solver that finds it infeasible has shown that those classes are all.
"""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError
from ..rhythm import Rhythm, check_list, check_rhythm
from ..rhythm.arithmetic import primes
from ..version import installed_version
from ..wording import braces
from .model import Cut, HoldsZero, NoPeriod, Row, Tiling

MAX_ENTRIES = 30_000_000
"""The variables of all rows or clauses, counted each time: about 250 MB of LP."""
_WIDTH = 100
_TERMS_IN_A_LINE = 8
_MPS_SENSES = {"=": "E", "<=": "L", ">=": "G"}
_Condition = Tiling | HoldsZero | NoPeriod | Cut


class ModelFile(NamedTuple):
    content: bytes
    variables: int
    rows: int
    """Or clauses."""
    classes_cut: int


@dataclass(frozen=True)
class _Model:
    A: Rhythm
    variables: list[str]
    conditions: list[_Condition]
    cuts: list[Cut]

    def named_rows(self) -> Iterator[tuple[str, Row]]:
        for condition in self.conditions:
            yield from ((f"{condition.name}_{i}", row) for i, row in enumerate(condition.rows()))

    def comments(self, sign: str, variables: str, groups: Iterable[tuple[str, str]]) -> list[str]:
        """What the file asks, and the meaning of each group of its rows or clauses."""
        n, size = self.A.n, self.A.n // self.A.size
        paragraphs = [
            f"Written by vuza {installed_version()}, after the Master Problem of Auricchio, "
            "Ferrarini and Lanzarotto, arXiv:2107.04108.",
            f"n = {n}, and A = {braces(self.A)}. The solutions are the aperiodic sets B that hold "
            f"0, such that every pulse mod n is a + b in exactly one way. {variables}",
            f"Such a B has n/|A| = {size} members. A periodic set has a period n/p for some prime "
            "p that divides its size, so only those periods are ruled out. No theorem is used "
            "beyond that."
            if n % self.A.size == 0
            else "The size of A does not divide n, so there is no such B.",
        ]
        if self.cuts:
            translation = sum(cut.translation_classes for cut in self.cuts)
            paragraphs.append(
                f"{len(self.cuts):,} affine classes are cut, with {translation:,} "
                "translation classes in all. For each class C, each set u(C - c) mod n, with u "
                "prime to n and c in C, gets one cut, which says that B does not hold all of it. "
                "So if there is no solution, every aperiodic complement of A is an image uC + t of "
                "one of these. The file does not show that those images are complements: check "
                "that pulse by pulse, or check each C and use Tijdeman's theorem on multiples."
            )
        paragraphs += [f"{name}: {meaning}" for name, meaning in groups]
        return [
            f"{sign} {line}".rstrip()
            for paragraph in paragraphs
            for line in (*textwrap.wrap(paragraph, _WIDTH - 2), "")
        ]

    def row_comments(self, sign: str) -> list[str]:
        groups = ((f"Rows {each.name}_*", each.in_rows) for each in self.conditions)
        return self.comments(sign, "All variables are 0 or 1, and b_x is 1 if x is in B.", groups)


def _terms(row: Row) -> list[tuple[int, int]]:
    """Each variable with its coefficient."""
    return [(x, 1) for x in row.ones] + ([] if row.other is None else [(row.other, row.weight)])


def _lp(model: _Model) -> tuple[list[str], int]:
    names, rows = model.variables, []
    for name, row in model.named_rows():
        words = [f"{'+' if weight > 0 else '-'} {names[v]}" for v, weight in _terms(row)]
        rows.append(f" {name}: {_folded(words).removeprefix('+ ')} {row.sense} {row.bound}")
    head = [*model.row_comments("\\"), "Minimize", f" nothing: 0 {names[0]}", "Subject To"]
    return [*head, *rows, "Binary", f" {_folded(names)}", "End"], len(rows)


def _folded(words: Sequence[str]) -> str:
    """Some readers of LP take no line of over 255 characters."""
    starts = range(0, len(words), _TERMS_IN_A_LINE)
    return "\n   ".join(" ".join(words[i : i + _TERMS_IN_A_LINE]) for i in starts)


def _mps(model: _Model) -> tuple[list[str], int]:
    rows, bounds, columns = [], [], [list[str]() for _ in model.variables]
    for name, row in model.named_rows():
        rows.append(f" {_MPS_SENSES[row.sense]} {name}")
        bounds.append(f" RHS {name} {row.bound}")
        once = f"{name} 1"
        for v, weight in _terms(row):
            columns[v].append(once if weight == 1 else f"{name} {weight}")
    lines = [*model.row_comments("*"), "NAME vuza FREE", "ROWS", " N nothing", *rows, "COLUMNS"]
    lines += [" M1 'MARKER' 'INTORG'"]
    lines += [
        f" {v} " + f"\n {v} ".join(own) for v, own in zip(model.variables, columns, strict=True)
    ]
    lines += [" M2 'MARKER' 'INTEND'", "RHS", *bounds, "BOUNDS"]
    return [*lines, *(f" BV BND {v}" for v in model.variables), "ENDATA"], len(rows)


def _cnf(model: _Model) -> tuple[list[str], int]:
    """The comments all come first, as strict readers of DIMACS ask."""
    clauses, groups = list[str](), []
    for condition in model.conditions:
        first = len(clauses) + 1
        clauses += [f"{' '.join(map(str, clause))} 0" for clause in condition.clauses()]
        where = f"Clause {first}" if first == len(clauses) else f"Clauses {first} to {len(clauses)}"
        groups.append((where, condition.in_clauses))
    comments = model.comments("c", "For x < n, variable x + 1 is true if x is in B.", groups)
    return [*comments, f"p cnf {len(model.variables)} {len(clauses)}", *clauses], len(clauses)


_Writer = Callable[[_Model], tuple[list[str], int]]
_WRITERS: dict[str, _Writer] = {"lp": _lp, "mps": _mps, "cnf": _cnf, "dimacs": _cnf}


def model_format(extension: str) -> str:
    if (key := str(extension).lower().removeprefix(".")) not in _WRITERS:
        raise InputError("A model comes in three formats. Use one of .lp, .mps, .cnf.")
    return key


def model_file(A: Rhythm, extension: str, cuts: Iterable[Rhythm] = ()) -> ModelFile:
    n, write = check_rhythm(A, "A").n, _WRITERS[model_format(extension)]
    size, tiling = n // A.size, Tiling(n, A.onsets)
    _check_size(entries := n * A.size, "Take a shorter period, or a rhythm with fewer onsets.")
    if write is _cnf:  # each difference d has n − d clauses, and n − d is a difference too
        entries += n * sum(2 * bool(pairs) for pairs in A.interval_vector)
        _check_size(entries, "Choose .lp or .mps, which are smaller.")
    variables, periods = [f"b_{x}" for x in range(n)], []
    for p in primes(size) if n % A.size == 0 else ():
        periods.append(NoPeriod(n, size, p, len(variables)))
        variables += periods[-1].variables
    excluded = _cuts(A, cuts, entries)
    lines, rows = write(_Model(A, variables, [tiling, HoldsZero(), *periods, *excluded], excluded))
    return ModelFile("\n".join([*lines, ""]).encode(), len(variables), rows, len(excluded))


def _cuts(A: Rhythm, cuts: Iterable[Rhythm], entries: int) -> list[Cut]:
    """One for each class, by its canonical form, unless they bring the `entries` past the limit."""
    found: dict[Rhythm, Cut] = {}
    remedy = "Leave out `cuts`, or take a rhythm with fewer complements."
    for B in check_list(cuts, "cuts"):
        if not (A.tiles_with(check_rhythm(B, "cuts")) and B.aperiodic):
            raise InputError("`cuts` holds a rhythm that is no aperiodic complement. Take it out.")
        _check_size(B.size**2, remedy)  # before the canonical form, which would be slow
        if (least := B.canonical) not in found:
            found[least] = Cut(len(found) + 1, least, B.translation_classes)
            _check_size(entries := entries + B.translation_classes * B.size**2, remedy)
    return list(found.values())


def _check_size(entries: int, remedy: str) -> None:
    if entries > MAX_ENTRIES:
        raise InputError(f"The model would have over {MAX_ENTRIES:,} entries. {remedy}")


def model(A: Rhythm, extension: str, *, cuts: Iterable[Rhythm] = ()) -> bytes:
    """The Master Problem as a file. Its solutions are the aperiodic complements that hold 0.

    >>> b"tile_1: b_1 + b_3 = 1" in model(Rhythm(4, [0, 2]), "lp")
    True

    Args:
        A: The rhythm whose complements are sought.
        extension: "lp", "mps" or "cnf".
        cuts: Aperiodic complements, whose affine classes are excluded.
    """
    return model_file(A, extension, cuts).content
