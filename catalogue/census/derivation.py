"""Deriving the tables of blocks, in pieces that any worker can take.

A block goes through two stages. Its pieces are first the cases still to be split, and then the
counts that its profiles need. A worker takes some pieces for a turn, and hands back what it found
and what is left.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from time import monotonic

from ..errors import InputError, Stopped
from ..limits import MAX_CENSUS_PERIOD
from ..runtime.workers import Workers, task_stop
from ..stop import Stop
from .blocks import Block, Gcds
from .cases import Case, split
from .ledger import Ledger, Notes, Onsets, Question
from .tables import Table
from .totals import needed_counts, table_of

TURN_SECONDS = 1.0
Piece = Case | Question


@dataclass
class Turn:
    """Some pieces of a block, and what working on them has given. The last piece comes first."""

    block: Block
    pieces: list[Piece]
    news: Notes = field(default_factory=dict)
    examples: dict[Gcds, tuple[Onsets, Onsets]] = field(default_factory=dict)
    counted: list[Question] = field(default_factory=list)
    unknown: list[Case] = field(default_factory=list)


class Derivation:
    """The state of one block. It has a `table` once it is `done`, unless a case is `unknown`."""

    def __init__(self, block: Block, notes: Notes) -> None:
        check_derivable(block.n)
        self.block, self.notes = block, notes
        self.table: Table | None = None
        self.unknown: list[Case] = []
        """The cases that ran out of their own time."""
        self.waiting: list[Piece] = [Case()]
        self._examples: dict[Gcds, tuple[Onsets, Onsets]] = {}
        self._counted: set[Question] | None = None
        self._turns_out = 0

    @property
    def done(self) -> bool:
        """Whether no work is left."""
        return not self.waiting and not self._turns_out

    @property
    def profiles(self) -> tuple[int, int]:
        """How many profiles are counted, and how many are found."""
        closures = [question for question in self._counted or () if question.side == 0]
        return len(closures), len(self._examples)

    def next_turn(self, shares: int) -> Turn:
        """Hand out a share of the waiting pieces."""
        kept = len(self.waiting) - math.ceil(len(self.waiting) / shares)
        self.waiting, pieces = self.waiting[:kept], self.waiting[kept:]
        self._turns_out += 1
        return Turn(self.block, pieces)

    def take_back(self, turn: Turn) -> None:
        """Take in a turn's results, and go on to the next stage if it was the last of one."""
        self._turns_out -= 1
        self.waiting += turn.pieces
        self.unknown += turn.unknown
        self._examples |= turn.examples
        for question, fact in turn.news.items():
            self.notes[question] = fact.joined(self.notes.get(question, fact))
        if self._counted is not None:
            self._counted.update(turn.counted)
        if not self.done or self.unknown:
            return
        if self._counted is None:
            self._counted = set()
            self.waiting += needed_counts(self.block, self._examples)[::-1]
        if self.done:
            counts = partial(Ledger(self.block, self.notes).counts, stop=Stop())
            self.table = table_of(self.block, self._examples, counts)


def check_derivable(n: int) -> None:
    """Refuse a period for whose blocks the counter would take too much memory."""
    if n > MAX_CENSUS_PERIOD:
        raise InputError(
            f"The profiles of period {n:,} would take too much memory to compute. Use a period up "
            f"to {MAX_CENSUS_PERIOD:,}, or get a canon of this one from `vuza construct {n}`."
        )


def derive(
    blocks: Iterable[Block],
    notes_of: Callable[[Block], Notes],
    limit: float,
    workers: Workers,
    stop: Stop,
) -> Iterator[Derivation]:
    """Work on blocks, the earlier ones first. Yields a block's state after each of its turns.

    A piece that takes over `limit` seconds leaves its case unknown. Raises `Stopped`.
    """
    fresh = (Derivation(block, notes_of(block)) for block in blocks)
    begun: list[Derivation] = []
    busy: dict[Future[Turn], Derivation] = {}

    def next_with_work() -> Derivation | None:
        begun[:] = [each for each in begun if not each.done]
        found = next((each for each in begun if each.waiting), None)
        if found is None and (found := next(fresh, None)):
            begun.append(found)
        return found

    while True:
        slots = workers.slots()
        while len(busy) < slots and (state := next_with_work()):
            turn = state.next_turn(slots - len(busy))
            busy[workers.submit(_take_turn_apart, turn, dict(state.notes), limit)] = state
        if busy:
            for future, turn in workers.finished(busy.keys(), stop):
                state = busy.pop(future)
                state.take_back(turn)
                yield state
        elif state := next_with_work():
            state.take_back(_take_turn(state.next_turn(1), state.notes, limit, stop))
            yield state
            stop.check()
        else:
            return


def _take_turn_apart(turn: Turn, notes: Notes, limit: float) -> Turn:
    with task_stop() as stop:
        return _take_turn(turn, notes, limit, stop)


def _take_turn(turn: Turn, notes: Notes, limit: float, stop: Stop) -> Turn:
    """Work on the pieces until they are done or the turn is over. A stop loses one piece's work."""
    from ..counting.compiled.covers import load_kernel

    load_kernel(stop)
    ledger, end = Ledger(turn.block, notes), monotonic() + TURN_SECONDS
    while turn.pieces:
        piece = turn.pieces.pop()
        try:
            _work_on(piece, turn, ledger, stop.within(limit))
        except Stopped:
            if stop.due():
                turn.pieces.append(piece)
            else:
                turn.unknown.append(piece if isinstance(piece, Case) else _case_of(piece))
        if monotonic() > end or stop.due():
            break
    turn.news = ledger.news
    return turn


def _work_on(piece: Piece, turn: Turn, ledger: Ledger, stop: Stop) -> None:
    if isinstance(piece, Question):
        ledger.counts(piece.side, piece.avoided, stop)
        turn.counted.append(piece)
    elif isinstance(outcome := split(piece, ledger, stop), list):
        turn.pieces += outcome[::-1]
    else:
        A = ledger.witness(Question(0, piece.avoided_by_a, outcome), stop)
        turn.examples[outcome] = A or (), ledger.witness(Question(1, outcome), stop) or ()


def _case_of(count: Question) -> Case:
    return Case(avoided_by_b=count.avoided) if count.side else Case(avoided_by_a=count.avoided)


def progress_of(n: int, states: Collection[Derivation], blocks: int) -> tuple[str, int, int]:
    """A caption with the profiles done, and the blocks done and in all, for a progress bar."""
    counted, found = (sum(state.profiles[i] for state in states) for i in (0, 1))
    caption = f"Z_{n}: {counted:,} of {found:,} profiles found are counted; blocks"
    return caption, sum(state.done for state in states), blocks
