"""Checking a block's table with another counter than the one that made it.

**A census's table** is checked with the Python counter and search, in place of the compiled ones.
They share no search or memo with the kernel, and are kept apart for this purpose. They do share the
maps and weights of counting/burnside.py, so a fault there would pass this check. The kernel only
suggests which questions have no set, and each of those is proved again.

To show that no row is missing, the A that avoid some gcds are counted and compared with the rows.
This is done for the least avoided sets that leave a partner, so every Vuza rhythm lies under some
row, and for each row less one gcd, so none lies strictly between rows.

**A formula's table** is checked with the compiled counter, which knows nothing of layers. Its rows
are coarse: an A belongs to the least row that has all its free gcds. Three things are shown.

1. Each row has its counts.
2. The A under what two rows have in common are those of the rows within it. By induction on the
   number of gcds, an A that is under any row is then under a least one, and is counted once.
3. All canons fall into *rectangles*: the A under some gcds, each with the B that avoid them. The A
   of each are those of the rows within it. So no A is missing, and none has a further partner.
"""

from collections.abc import Iterator
from functools import cache
from itertools import chain, combinations
from math import inf

from ..counting.tally import Tally
from ..runtime.recursion import Job
from ..runtime.stop import Stop
from ..search.witness import aperiodic_solution
from .cases import Answers, Case, Question, forced_half, halves
from .derivation import table_of
from .tables import Gcds, Table, least

_SHORTCUT_SECONDS = 0.3


def recount_agrees(table: Table, stop: Stop, *, affine: bool) -> bool:
    """Whether the table's figures up to translation are right, and with `affine` the others too."""
    block, answers, tally = table.block, Answers(table.block, {}, stop), Tally(stop)

    @cache
    def classes(side: int, avoided: Gcds, of_affine_maps: bool = False) -> int:
        if not answers.exists(Question(side, avoided)):
            return 0
        count = tally.affine_classes if of_affine_maps else tally.translation_classes
        return Job(count(block.problem(side, avoided))).finish(stop)

    def listed(avoided: Gcds) -> int:
        return sum(row.translation_classes for row in table.profiles if not row.gcds & avoided)

    tested = {*least(_with_partner(Case(), answers))}
    tested |= {block.others(row.gcds - {d}) for row in table.profiles for d in row.gcds}
    if any(classes(0, avoided) != listed(avoided) for avoided in tested):
        return False
    examples = {row.gcds: (row.A, row.B) for row in table.profiles}
    again = table_of(block, examples, lambda *sets: (classes(*sets), classes(*sets, affine)))
    agrees = again == table if affine else _up_to_translation(again) == _up_to_translation(table)
    return agrees and all(
        aperiodic_solution(block.problem(side, avoided), "cover", stop)[0] is None
        for side in (0, 1)
        for avoided in answers.unavoidable(side)
    )


def _with_partner(case: Case, answers: Answers) -> Iterator[Gcds]:
    """Sets of gcds such that any A that avoids one has a partner, and the case has no other A."""
    lacks, has = case
    if answers.exists(Question(0, lacks)) and answers.exists(Question(1, has)):
        if answers.exists(Question(1, answers.block.others(lacks))):
            yield lacks
        else:
            for half in halves(case, answers):
                yield from _with_partner(half, answers)


def layered_recount_agrees(table: Table, stop: Stop, *, affine: bool) -> bool:
    """As `recount_agrees`, for a table that comes from a formula."""
    block, rows, answers = table.block, table.profiles, Answers(table.block, {}, stop)

    def counts(side: int, avoided: Gcds) -> tuple[int, int]:
        if affine:
            return answers.counts(side, avoided)
        return (classes := answers.translation_classes(Question(side, avoided))), classes

    def has_only_its_rows(gcds: Gcds) -> bool:
        listed = sum(row.translation_classes for row in rows if row.gcds <= gcds)
        return answers.translation_classes(Question(0, block.others(gcds))) == listed

    common = (first.gcds & second.gcds for first, second in combinations(rows, 2))
    if not all(
        map(has_only_its_rows, chain((row.gcds for row in rows), common, _rectangles(answers)))
    ):
        return False
    again = table_of(block, {row.gcds: (row.A, row.B) for row in rows}, counts, table.layers)
    if affine:
        return (set(again.profiles), again.totals) == (set(rows), table.totals)
    return _up_to_translation(again) == _up_to_translation(table)


def _rectangles(answers: Answers) -> Iterator[Gcds]:
    """Sets of gcds such that in each Vuza canon, A is under one of them that B avoids.

    A case is split into the canons whose B lacks a gcd, and those whose B has it, so that A lacks
    it. The second half is dropped as soon as none of its B has that gcd. A gcd that no set of one
    side has needs no split. This is the algorithm Close-by-One of formal concept analysis.
    Both are only shortcuts, and are not taken where they would be slow to justify.
    """
    free, waiting = answers.block.free, [(Case(), frozenset[int]())]

    def may_have(side: int, avoided: Gcds, d: int, seconds: float = _SHORTCUT_SECONDS) -> bool:
        return answers.may_exist(Question(side, avoided, frozenset({d})), seconds)

    while waiting:
        (lacks, has), of_b = waiting.pop()
        if not (answers.exists(Question(0, lacks)) and answers.exists(Question(1, has))):
            continue
        if forced := forced_half(Case(lacks, has), answers):
            waiting.append((forced, of_b))
        elif all(may_have(1, has, d) for d in of_b):
            has |= {d for d in free if d not in has and not may_have(1, has, d)}
            lacks |= {d for d in free if d not in lacks | has and not may_have(0, lacks, d)}
            if len(lacks | has) == len(free):  # only with all that B avoids does it hold whole rows
                yield has | {d for d in lacks - has if not may_have(1, has, d, inf)}
            else:
                a_lacks, b_lacks = halves(Case(lacks, has), answers)
                waiting += [(a_lacks, of_b | (a_lacks.avoided_by_a - lacks)), (b_lacks, of_b)]


def _up_to_translation(table: Table) -> object:
    rows = {(row.gcds, row.translation_classes, row.partners) for row in table.profiles}
    return rows, table.totals.translation_classes, table.totals.canons
