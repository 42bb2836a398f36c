"""Checking a block's table with the Python counter and search, in place of the compiled ones.

They share no search or memo with the kernel, and are kept apart for this purpose. They do share the
maps and weights of counting/burnside.py, so a fault there would pass this check. The kernel only
suggests which questions have no set, and each of those is proved again.

To show that no row is missing, the A that avoid some gcds are counted and compared with the rows.
This is done for the least avoided sets that leave a partner, so every Vuza rhythm lies under some
row, and for each row less one gcd, so none lies strictly between rows.
"""

from collections.abc import Iterator
from functools import cache

from ..counting.tally import Tally
from ..runtime.recursion import Job
from ..runtime.stop import Stop
from ..search.witness import aperiodic_solution
from .cases import Answers, Case, Question, halves
from .derivation import table_of
from .tables import Gcds, Table, least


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


def _up_to_translation(table: Table) -> object:
    rows = [(row.gcds, row.translation_classes, row.partners) for row in table.profiles]
    return rows, table.totals.translation_classes, table.totals.canons
