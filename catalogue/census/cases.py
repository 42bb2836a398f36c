"""Finding the rows of a block's table, by splitting the block into cases.

A *case* says which free gcds the side A has and which it lacks, and leaves the rest undecided. The
halves of a split are disjoint, so each row is found once, as a case that decides every gcd. A case
is dropped only when an exhaustive search finds no set for one of its sides.

A split asks *questions*: does a side have an aperiodic set with such gcds, and how many? Every
answer of the compiled counter is noted, and no question that the notes settle is computed again.
So a stopped block is resumed by starting it afresh with its notes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple

from ..errors import Stopped
from ..rhythm.traits import profile
from ..runtime.stop import Stop
from ..runtime.threads import cache_per_thread
from .tables import Block, Gcds

if TYPE_CHECKING:
    from ..counting.compiled.classes import ClassCounter

Onsets = tuple[int, ...]


class Question(NamedTuple):
    """The aperiodic sets of side 0 or 1 that have no gcd in `avoided` and each in `required`."""

    side: int
    avoided: Gcds
    required: Gcds = frozenset()

    def narrows(self, other: "Question") -> bool:
        """Whether this asks all that the other does, so that its sets are among the other's."""
        return (
            self.side == other.side
            and other.avoided <= self.avoided
            and other.required <= self.required
        )


@dataclass(frozen=True)
class Fact:
    """One of a question's sets, and their numbers. None means not yet known."""

    witness: Onsets | None = None
    translation_classes: int | None = None
    affine_classes: int | None = None

    def joined(self, other: "Fact") -> "Fact":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Fact(*(theirs if own is None else own for own, theirs in pairs))


Notes = dict[Question, Fact]
_EMPTY = Fact(None, 0, 0)


class Answers:
    """Answers questions on a block, and adds to `notes` what it has to compute.

    It raises `Stopped` at the stop, or after `limit` seconds of computing since `restart_clock`.

    >>> answers = Answers(Block(72, ((3, 4), (2, 8, 9))), {}, Stop())
    >>> answers.counts(0, frozenset({1, 4, 6})), answers.exists(Question(1, frozenset({1})))
    ((3, 1), False)
    """

    def __init__(self, block: Block, notes: Notes, stop: Stop, limit: float = math.inf) -> None:
        self.block, self.notes, self.stop, self._limit = block, notes, stop, limit
        self._deadline: Stop | None = None
        self._empty: list[Question] = []  # the widest questions that are known to have no set
        self._witnessed: tuple[set[Gcds], set[Gcds]] = set(), set()  # free gcds, by side
        self._exists: dict[Question, bool] = {}
        for question, fact in notes.items():
            self._index(question, fact)

    def restart_clock(self) -> None:
        self._deadline = None

    def may_exist(self, question: Question, seconds: float) -> bool:
        """As `exists`, but true if that takes longer. It restarts the clock."""
        limit, self._limit, self._deadline = self._limit, seconds, None
        try:
            return self.exists(question)
        except Stopped:
            self.stop.check()
            return True
        finally:
            self._limit, self._deadline = limit, None

    def note(self, question: Question, fact: Fact) -> None:
        self.notes[question] = fact.joined(self.notes.get(question, fact))
        self._index(question, fact)

    def exists(self, question: Question) -> bool:
        """Whether there is such a set. The witness of any earlier question may show it."""
        if question not in self._exists:
            side, avoided, required = question
            self._exists[question] = not any(map(question.narrows, self._empty)) and (
                any(required <= gcds for gcds in filter(avoided.isdisjoint, self._witnessed[side]))
                or self._search(question)
            )
        return self._exists[question]

    def _search(self, question: Question) -> bool:
        if self.witness(question):
            return True
        # Look for a wider question that has no set either, since it will settle more later ones.
        side, avoided, required = question
        for d in () if required else sorted(avoided):
            if not self.exists(Question(side, avoided - {d})):
                break
        return False

    def unavoidable(self, side: int) -> list[Gcds]:
        """The least sets of gcds that no aperiodic set of a side is found to avoid."""
        return [each.avoided for each in self._empty if each.side == side and not each.required]

    def witness(self, question: Question) -> Onsets | None:
        """One such set, or None. It depends on the question alone, so examples are reproducible."""
        known = self.notes.get(question, Fact())
        if known.witness is None and known != _EMPTY:
            stop = self._start_computing()
            from ..counting.compiled.witness import aperiodic_witness

            side, avoided, required = question
            count = partial(self.translation_classes, question) if required else None
            onsets = aperiodic_witness(self.block.problem(side, avoided), required, stop, count)
            self.note(question, Fact(onsets) if onsets else _EMPTY)
        return self.notes[question].witness

    def counts(self, side: int, avoided: Gcds) -> tuple[int, int]:
        """The aperiodic sets that avoid some gcds, up to translation and up to affine maps."""
        question = Question(side, avoided)
        if not (translation := self.translation_classes(question)):
            return 0, 0
        if (affine := self.notes[question].affine_classes) is None:
            affine = next(self._same_sets(question, translation), None)
            if not affine:
                stop, problem = self._start_computing(), self.block.problem(side, avoided)
                affine = _counter(self.block, side).affine_classes(problem, stop)
            self.note(question, Fact(None, translation, affine))
        return translation, affine

    def translation_classes(self, question: Question) -> int:
        """How many such sets there are. Those that have a gcd are all, less those that avoid it."""
        side, avoided, required = question
        if not self.exists(Question(side, avoided)):
            return 0
        if required:
            d = min(required)
            either = Question(side, avoided, required - {d})
            without = Question(side, avoided | {d}, required - {d})
            return self.translation_classes(either) - self.translation_classes(without)
        if (known := self.notes.get(question, Fact()).translation_classes) is None:
            stop, problem = self._start_computing(), self.block.problem(side, avoided)
            known = _counter(self.block, side).translation_classes(problem, stop)
            self.note(question, Fact(None, known))
        return known

    def _start_computing(self) -> Stop:
        """Load Numba only now, and before the clock starts, since it may have to compile."""
        if self._deadline is None:
            from ..counting.compiled.covers import load_kernel

            load_kernel(self.stop)
            self._deadline = self.stop.within(self._limit)
        return self._deadline

    def _same_sets(self, question: Question, translation: int) -> Iterator[int]:
        """Known affine counts that carry over: nested questions with equal counts are the same."""
        for other, fact in self.notes.items():
            nested = question.narrows(other) or other.narrows(question)
            if nested and fact.translation_classes == translation and fact.affine_classes:
                yield fact.affine_classes

    def _index(self, question: Question, fact: Fact) -> None:
        if fact.witness:
            self._witnessed[question.side].add(_free_gcds(self.block, fact.witness))
        elif fact == _EMPTY and not any(map(question.narrows, self._empty)):
            self._empty = [each for each in self._empty if not each.narrows(question)] + [question]


@lru_cache(maxsize=2**14)
def _free_gcds(block: Block, onsets: Onsets) -> Gcds:
    return profile(block.n, onsets).intersection(block.free)


@cache_per_thread(maxsize=8)
def _counter(block: Block, side: int) -> "ClassCounter":
    """One counter for each side, because the counts of a side have much in common."""
    from ..counting.compiled.classes import ClassCounter

    return ClassCounter()


class Case(NamedTuple):
    """The canons in which A has no gcd in `avoided_by_a`, and every gcd in `avoided_by_b`."""

    avoided_by_a: Gcds = frozenset()
    avoided_by_b: Gcds = frozenset()


def split(case: Case, answers: Answers) -> list[Case] | Gcds:
    """Cases that share out this one's Vuza canons; or A's free gcds, if all are decided.

    >>> split(Case(), Answers(Block(72, ((3, 4), (2, 8, 9))), {}, Stop()))  # A lacks the gcd 6
    [Case(avoided_by_a=frozenset({6}), avoided_by_b=frozenset())]
    """
    lacks, has = case

    def exists(side: int, avoided: Gcds, required: Gcds = frozenset()) -> bool:
        return answers.exists(Question(side, avoided, required))

    if not (exists(0, lacks) and exists(1, has)):
        return []
    if forced := forced_half(case, answers):
        return [forced]
    if not exists(0, lacks, has):
        return []
    return halves(case, answers) if len(lacks | has) < len(answers.block.free) else has


def forced_half(case: Case, answers: Answers) -> Case | None:
    """The case with one more gcd decided, if one side cannot do without it."""
    lacks, has = case
    for d in answers.block.free:
        if d not in lacks and d not in has:
            if not answers.exists(Question(1, has | {d})):  # every B has d
                return Case(lacks | {d}, has)
            if not answers.exists(Question(0, lacks | {d})):  # every A has d
                return Case(lacks, has | {d})
    return None


def halves(case: Case, answers: Answers) -> list[Case]:
    """Split on a gcd that is in many short unavoidable sets, so that the halves end soon.

    This is the Jeroslow–Wang rule of SAT solvers, with those sets as the clauses.
    """
    lacks, has = case
    urgency = {d: 0.0 for d in answers.block.free if d not in lacks and d not in has}
    for side, avoided in enumerate(case):
        for gcds in filter(case[1 - side].isdisjoint, answers.unavoidable(side)):
            for d in gcds - avoided:
                urgency[d] += 2.0 ** -len(gcds - avoided)
    d = max(urgency, key=urgency.__getitem__)
    return [Case(lacks | {d}, has), Case(lacks, has | {d})]
