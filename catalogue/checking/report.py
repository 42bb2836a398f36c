"""All that `vuza check` and the site say of one input: a rhythm, a canon or a set of integers."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from ..census.tables import Table
from ..errors import InputError, Stopped, bug
from ..limits import MAX_PERIOD
from ..rhythm import Rhythm
from ..rhythm.affine import AffineClass, affine_class, label_of
from ..rhythm.canon import Canon
from ..runtime.stop import Stop
from ..search.solvers import SolverName
from .cyclotomic import IntegerVerdict
from .tiling import PairVerdict, Verdict, check_integers, check_knowing, check_pair
from .vuza import Classification, classify

QUICK_CANONICAL = 10**7
"""Onsets times period, up to which a canonical form is worth waiting for unasked."""

COUNTEREXAMPLE = (
    "COUNTEREXAMPLE: a rhythm here tiles and fails (T2), against the conjecture of Coven and "
    "Meyerowitz.\nThe tiling was checked pulse by pulse, and (T2) by two methods. Keep this output."
)
_OF_A_RHYTHM = (
    "n onsets canonical label R S t1 t2 missing_products aperiodic least_period tiles tiles_reason "
    "complement has_aperiodic_complement aperiodic_reason aperiodic_complement counterexample "
    "gaps longest_gap shortest_gap palindrome profile spectrum subgroup_index expression vuza"
)


@dataclass(frozen=True)
class Report:
    """The answers about a rhythm A, and about the pair if it came with a B."""

    A: Rhythm
    verdict: Verdict
    vuza: Classification
    affine: AffineClass | None
    B: Rhythm | None
    pair: PairVerdict | None
    stopped: bool
    """An answer that was wanted is unknown."""

    @property
    def label(self) -> str | None:
        return label_of(self.A.n, self.affine.onsets) if self.affine else None

    @property
    def counterexample(self) -> bool:
        return self.verdict.counterexample or bool(self.pair and self.pair.counterexample)

    @property
    def full_rank(self) -> bool:
        """Whether A and B make a canon, and it has full rank."""
        return bool(self.B and self.pair and self.pair.is_canon and Canon(self.A, self.B).full_rank)

    def as_dict(self) -> dict[str, Any]:
        A, verdict = self.A, self.verdict
        record = {
            "n": A.n,
            "onsets": A.onsets,
            "canonical": self.affine and self.affine.onsets,
            "label": self.label,
            "R": A.R,
            "S": A.S,
            "t1": A.t1,
            "t2": A.t2,
            "missing_products": A.family.missing_products,
            "aperiodic": A.aperiodic,
            "least_period": A.least_period,
            "tiles": verdict.tiles,
            "tiles_reason": verdict.tiles_reason,
            "complement": verdict.complement and verdict.complement.onsets,
            "has_aperiodic_complement": verdict.has_aperiodic_complement,
            "aperiodic_reason": verdict.aperiodic_reason,
            "aperiodic_complement": (B := verdict.aperiodic_complement) and B.onsets,
            "counterexample": self.counterexample,
            **A.traits(),
            "vuza": self.vuza.as_dict(),
        }
        if self.B and self.pair:
            record |= {
                "with": self.B.onsets,
                "is_canon": self.pair.is_canon,
                "is_vuza": self.pair.is_vuza,
                "full_rank": self.full_rank,
                "pair_reason": self.pair.reason,
            }
        return record


@dataclass(frozen=True)
class IntegerReport:
    """The answers about a set of integers, and about its rhythm in its least period."""

    onsets: tuple[int, ...]
    verdict: IntegerVerdict
    reduced: Report | None
    """None if it does not tile, or if the period is past the limit."""

    @property
    def counterexample(self) -> bool:
        return bool(self.reduced and self.reduced.counterexample)

    @property
    def stopped(self) -> bool:
        """Whether an answer that was wanted is unknown."""
        return self.verdict.tiles is None or bool(self.reduced and self.reduced.stopped)

    def as_dict(self) -> dict[str, Any]:
        verdict, reduced = self.verdict, self.reduced
        record = reduced.as_dict() if reduced else dict.fromkeys(_OF_A_RHYTHM.split())
        if verdict.tiles is False:
            record |= {"has_aperiodic_complement": False, "aperiodic_reason": "it does not tile"}
        return record | {
            "n": verdict.n,
            "onsets": self.onsets,
            "S": verdict.S,
            "t1": verdict.t1,
            "t2": verdict.t2,
            "missing_products": verdict.missing_products,
            "tiles": verdict.tiles,
            "tiles_reason": verdict.reason,
            "counterexample": self.counterexample,
            "residues": reduced and reduced.A.onsets,
        }


@dataclass(frozen=True)
class Checker:
    stop: Stop
    solver: SolverName = "cover"
    prefer: Literal["early"] | None = None
    always_canonical: bool = False
    tables: Callable[[int], Sequence[Table] | None] | None = None
    """Gives the tables of a period that is outside the atlas, if a catalogue has them."""

    def rhythm(self, A: Rhythm, B: Rhythm | None = None) -> Report:
        pair = check_pair(A, B) if B else None
        known = classify(A)
        if known.is_vuza is None and self.tables and (tables := self.tables(A.n)):
            known = classify(A, tables=tables)
        verdict = self._verdict(A, B, known)
        wanted = self.always_canonical or A.n * A.size <= QUICK_CANONICAL
        affine = self._affine_class(A) if wanted else None
        stopped = None in (verdict.tiles, verdict.has_aperiodic_complement)
        stopped |= wanted and not affine
        return Report(A, verdict, _completed(A, known, verdict), affine, B, pair, stopped)

    def integers(self, onsets: Sequence[int]) -> IntegerReport:
        verdict = check_integers(onsets, solver=self.solver, stop=self.stop)
        n = verdict.n
        reduced = self.rhythm(Rhythm(n, onsets)) if n and n <= MAX_PERIOD else None
        return IntegerReport(tuple(onsets), verdict, reduced)

    def _verdict(self, A: Rhythm, B: Rhythm | None, known: Classification) -> Verdict:
        """Take the partner from the tables, unless `solver` or `prefer` asks for a search."""
        is_plain = self.solver == "cover" and not self.prefer and not self.stop.expired()
        answer = None
        if is_plain and A.aperiodic and known.is_vuza is not None:
            answer = known.partner, f"by the profiles of period {A.n}"
        return check_knowing(A, answer, self.solver, self.prefer, B, self.stop)

    def _affine_class(self, A: Rhythm) -> AffineClass | None:
        with suppress(Stopped):
            instant = A.n * A.size < QUICK_CANONICAL // 100  # given even after the time limit
            return affine_class(A.n, A.onsets, None if instant else self.stop)
        return None


def partner_of(A: Rhythm, *, stop: Stop) -> Rhythm:
    """The complement that `vuza check` gives, aperiodic if any is, or else an `InputError`."""
    verdict = Checker(stop).rhythm(A).verdict
    if verdict.tiles is False:
        raise InputError(f"The rhythm does not tile: {verdict.tiles_reason}. Give one that does.")
    if verdict.has_aperiodic_complement is None or verdict.complement is None:
        raise InputError("No partner was found in time. Find one with `vuza check`, and give it.")
    return verdict.aperiodic_complement or verdict.complement


def _completed(A: Rhythm, known: Classification, verdict: Verdict) -> Classification:
    """Fill in from the verdict what the tables leave unknown, and check that the two agree."""
    found = verdict.has_aperiodic_complement
    if verdict.counterexample:  # the tables assume (T2), so they say nothing of this rhythm
        known = Classification(None, verdict.aperiodic_reason, A.profile)
    if verdict.tiles is False and not known.is_vuza:
        return Classification(False, verdict.aperiodic_reason, A.profile, None, 0, 0)
    if found is None or not A.aperiodic or A.n == 1:
        return known
    if known.is_vuza is None and found:
        reason = "it is aperiodic, and so is a complement"
        return replace(known, is_vuza=True, reason=reason, partner=verdict.aperiodic_complement)
    if known.is_vuza is None:
        return Classification(False, "it has no aperiodic complement", A.profile, None, 0, 0)
    if known.is_vuza != found:
        raise bug("A search and the atlas disagree on this rhythm.")
    return known
