"""Deriving the tables of blocks, in tasks that any worker can take.

A block goes through two stages. Its pieces of work are first the cases still to be split, and then
the counts that its table needs. A task works on some pieces for a second, and hands back the rest.

The totals come from the counts by inclusion and exclusion. A counter counts the sets that avoid
some gcds. For a row P, the A that avoid every free gcd outside P are those whose free gcds are P or
a subset. Whatever tiles with P tiles with those too (Sands), so they are all in the table, and
subtracting their rows leaves P alone. Affine maps keep gcds, so the same sums serve for affine
classes.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from time import monotonic

from ..errors import InputError, Stopped, bug
from ..limits import MAX_CENSUS_PERIOD
from ..runtime.stop import Progress, Stop, silent
from ..runtime.workers import Workers, task_stop
from .cases import Answers, Case, Notes, Onsets, Question, split
from .tables import Block, Gcds, ProfileRow, Table, Totals, every_block, least, ordered

TASK_SECONDS = 1.0
Piece = Case | Question


@dataclass
class Task:
    """Some pieces of a block, to be taken from the end, and what working on them has given."""

    block: Block
    pieces: list[Piece]
    new_notes: Notes = field(default_factory=dict)
    examples: dict[Gcds, tuple[Onsets, Onsets]] = field(default_factory=dict)
    unknown: list[Case] = field(default_factory=list)
    rows_counted: int = 0


class Derivation:
    """The state of one block. It has a `table` once it is `done`, unless a case is `unknown`."""

    def __init__(self, answers: Answers) -> None:
        self.answers, self.block = answers, answers.block
        self.table: Table | None = None
        self.unknown: list[Case] = []
        self.waiting: list[Piece] = [Case()]
        self.examples: dict[Gcds, tuple[Onsets, Onsets]] = {}  # a canon for each row found
        self.rows_counted = 0
        self._counting = False
        self._tasks_out = 0

    @property
    def done(self) -> bool:
        return not self.waiting and not self._tasks_out

    def next_task(self, shares: int) -> Task:
        """Hand out one of so many equal shares of the waiting pieces."""
        kept = len(self.waiting) - math.ceil(len(self.waiting) / shares)
        self.waiting, pieces = self.waiting[:kept], self.waiting[kept:]
        self._tasks_out += 1
        return Task(self.block, pieces)

    def take_back(self, task: Task) -> None:
        """Take in a task's results, and go on to the next stage if it was the last of one."""
        self._tasks_out -= 1
        self.waiting += task.pieces
        self.unknown += task.unknown
        self.examples |= task.examples
        self.rows_counted += task.rows_counted
        for question, fact in task.new_notes.items():
            self.answers.note(question, fact)
        if not self.done or self.unknown:
            return
        if not self._counting:
            self._counting = True
            self.waiting += _needed_counts(self.block, self.examples)[::-1]
        if self.done:  # every count is in the notes by now
            self.table = table_of(self.block, self.examples, self.answers.counts)


def check_derivable(n: int) -> None:
    if n > MAX_CENSUS_PERIOD:
        raise InputError(
            f"The profiles of period {n:,} would take too much memory to compute. Use a period up "
            f"to {MAX_CENSUS_PERIOD:,}, or get a canon of this one from `vuza construct {n}`."
        )


def tables_of(
    n: int, stop: Stop | None = None, progress: Progress | None = None, sizes: Collection[int] = ()
) -> list[Table]:
    """The tables that hold a period's canons; with `sizes`, those that have a side of such a size.

    >>> [(table.block.sizes, table.totals.canons) for table in tables_of(72)]
    [((6, 12), 18)]
    """
    blocks = [each for each in every_block(n) if not sizes or any(k in sizes for k in each.sizes)]
    tables = fresh_tables(n, blocks, Workers(), stop or Stop(), progress or silent)
    return [table for table in tables if table.profiles]


def fresh_tables(
    n: int, blocks: Sequence[Block], workers: Workers, stop: Stop, progress: Progress
) -> list[Table]:
    """A table for each block, derived from no notes and with no limit. Raises `Stopped`."""
    states: dict[Block, Derivation] = {}
    with stop.ticking(lambda: progress(*progress_of(n, states.values(), len(blocks)))):
        for state in derive(blocks, lambda _: {}, math.inf, workers, stop):
            states[state.block] = state
    return [table for block in blocks if (table := states[block].table)]


def derive(
    blocks: Iterable[Block],
    notes_of: Callable[[Block], Notes],
    limit: float,
    workers: Workers,
    stop: Stop,
) -> Iterator[Derivation]:
    """Work on blocks, the earlier ones first. Yields a block's state after each of its tasks.

    A piece that takes over `limit` seconds leaves its case unknown. Raises `Stopped`.
    """
    fresh = iter(blocks)
    begun: list[Derivation] = []
    busy: dict[Future[Task], Derivation] = {}

    def next_with_work() -> Derivation | None:
        begun[:] = [each for each in begun if not each.done]
        found = next((each for each in begun if each.waiting), None)
        if found is None and (block := next(fresh, None)):
            check_derivable(block.n)
            found = Derivation(Answers(block, notes_of(block), stop, limit))
            begun.append(found)
        return found

    while True:
        slots = workers.slots()
        while len(busy) < slots and (state := next_with_work()):
            task = state.next_task(slots - len(busy))
            busy[workers.submit(_run_in_worker, task, dict(state.answers.notes), limit)] = state
        if busy:
            for future, task in workers.finished(busy.keys(), stop):
                state = busy.pop(future)
                state.take_back(task)
                yield state
        elif state := next_with_work():
            state.take_back(_run(state.next_task(1), state.answers))
            yield state
            stop.check()
        else:
            return


def _run_in_worker(task: Task, notes: Notes, limit: float) -> Task:
    own = dict(notes)
    with task_stop() as stop:
        _run(task, Answers(task.block, own, stop, limit))
    task.new_notes = {key: fact for key, fact in own.items() if fact != notes.get(key)}
    return task


def _run(task: Task, answers: Answers) -> Task:
    """Work on the pieces until they are done or the time is up. A stop loses one piece's work."""
    end = monotonic() + TASK_SECONDS
    while task.pieces:
        piece = task.pieces.pop()
        answers.restart_clock()
        try:
            _work_on(piece, task, answers)
        except Stopped:
            if answers.stop.due():
                task.pieces.append(piece)
            else:
                task.unknown.append(piece if isinstance(piece, Case) else _case_of(piece))
        if monotonic() > end or answers.stop.due():
            break
    return task


def _work_on(piece: Piece, task: Task, answers: Answers) -> None:
    if isinstance(piece, Question):
        answers.counts(piece.side, piece.avoided)
        if piece.side == 0:
            task.rows_counted += 1
    elif isinstance(outcome := split(piece, answers), list):
        task.pieces += outcome[::-1]
    else:
        A = answers.witness(Question(0, piece.avoided_by_a, outcome))
        B = answers.witness(Question(1, outcome))
        assert A and B  # `split` has shown that both exist
        task.examples[outcome] = A, B


def _case_of(count: Question) -> Case:
    return Case(avoided_by_b=count.avoided) if count.side else Case(avoided_by_a=count.avoided)


def progress_of(n: int, states: Collection[Derivation], blocks: int) -> tuple[str, int, int]:
    """The arguments of a `Progress`: a caption, the blocks that are done, and all the blocks."""
    counted = sum(state.rows_counted for state in states)
    found = sum(len(state.examples) for state in states)
    caption = f"Z_{n}: {counted:,} of {found:,} profiles found are counted; blocks"
    return caption, sum(state.done for state in states), blocks


_CountOf = Callable[[int, Gcds], tuple[int, int]]
"""For a side and some gcds, the aperiodic sets that avoid them: up to translation, and affine."""


def _needed_counts(block: Block, free_gcds: Iterable[Gcds]) -> list[Question]:
    """All that `table_of` asks for, the wider questions of a side first."""
    sets = ordered(free_gcds)
    side_0 = [Question(0, gcds) for gcds in ordered(map(block.others, sets))]
    return side_0 + [Question(1, gcds) for gcds in ordered([*sets, *_union(sets)])]


def table_of(
    block: Block,
    examples: Mapping[Gcds, tuple[Onsets, Onsets]],
    counts: _CountOf,
    layers: int | None = None,
) -> Table:
    """The table of a block, given a canon for each of its rows."""
    rows: list[ProfileRow] = []
    for gcds in ordered(examples):
        translation, affine = counts(0, block.others(gcds))
        translation -= sum(row.translation_classes for row in rows if row.gcds < gcds)
        affine -= sum(row.affine_classes for row in rows if row.gcds < gcds)
        rows.append(ProfileRow(gcds, translation, affine, *counts(1, gcds), *examples[gcds]))
    terms = [(k, counts(1, gcds)) for gcds, k in _union(examples).items()]
    totals = Totals(
        (sum(row.translation_classes for row in rows), sum(k * found[0] for k, found in terms)),
        (sum(row.affine_classes for row in rows), sum(k * found[1] for k, found in terms)),
        sum(row.translation_classes * row.partners for row in rows),
        sum(row.affine_classes * row.affine_partners for row in rows),
    )
    table = Table(block, tuple(rows), totals, layers)
    if not table.is_sound():
        raise bug("A table failed its own check.")
    return table


def _union(free_gcds: Iterable[Gcds]) -> dict[Gcds, int]:
    """The B that avoid some row's gcds, as a signed sum of counts of the B that avoid given gcds.

    Only the least rows matter, and to avoid two of them is to avoid their union.

    >>> {tuple(sorted(gcds)): k for gcds, k in _union(map(frozenset, [{1}, {2}, {1, 3}])).items()}
    {(1,): 1, (2,): 1, (1, 2): -1}
    """
    terms: dict[Gcds, int] = {}
    for own in least(free_gcds):
        extended = Counter(terms)
        extended[own] += 1
        for gcds, k in terms.items():
            extended[gcds | own] -= k
        terms = {gcds: k for gcds, k in extended.items() if k}
    return terms
