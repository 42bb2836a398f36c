"""What `verify` has found, how it checked each claim, and what a repair would have to touch."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..outcomes import JobReport


@dataclass(frozen=True)
class Check:
    subject: str
    """A period, as Z_72, or the label of a search."""
    claim: str
    method: str
    independent: bool
    """False if the check can repeat a mistake of the code that made the claim."""


class Method(NamedTuple):
    """The last two fields of a `Check`."""

    name: str
    independent: bool


DEFINITIONS = Method("from the definitions", True)
PLAIN_COUNT = Method("a second, plain counter", True)
GUROBI = Method("Gurobi's proof under the cuts", True)
FULL_LISTING = Method("the stored rhythms add up", True)
THEOREM = Method("the same theorem", False)
SAME_COUNTER = Method("the same counter", False)
SAME_CENSUS = Method("the same census code", False)
SAVED_STATE = Method("form and checksum", False)


class FamilyKey(NamedTuple):
    """The columns that fix a family. A `Family` would bring the code that is being checked."""

    n: int
    size: int
    R: tuple[int, ...]


@dataclass
class CheckedFamily:
    """A family, with the totals of those of its rows that are right."""

    key: FamilyKey
    aperiodic: bool
    affine_classes: int = 0
    translation_classes: int = 0
    example: list[int] | None = None


@dataclass
class Findings:
    """The sets hold the ids of rows that a repair has to touch."""

    problems: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    """Where a fresh census disagrees with what vuza ships, which no repair of rows can mend."""
    checks: list[Check] = field(default_factory=list)
    families: dict[int, CheckedFamily] = field(default_factory=dict)
    bad_rows: set[int] = field(default_factory=set)
    bad_families: set[int] = field(default_factory=set)
    """Families that describe no rhythms at all."""
    stale_families: set[int] = field(default_factory=set)
    """Families that have a bad row, or a wrong invariant, total or pair."""
    bad_searches: set[int] = field(default_factory=set)
    """Searches that do not say rightly which rhythm they are for."""
    false_searches: set[int] = field(default_factory=set)
    """Searches that claim what is not so."""


@dataclass
class Verification(JobReport):
    """What `verify` found, and how. `problems` are those of the catalogue as it now stands.

    It is not `finished` if a stop, or damage to the file itself, left something unchecked.
    """

    repaired: list[str] = field(default_factory=list)
    rhythms: int = 0
    searches: int = 0
    censuses: int = 0
    checks: list[Check] = field(default_factory=list)
