"""The `cover` solver of `candidates`: the integer program on HiGHS. It needs no licence.

The rows count onsets. The SAT solver of `find` is slow to count, and a linear relaxation is not.
"""

import itertools
from collections.abc import Collection, Sequence
from concurrent.futures import Executor
from threading import Event

import highspy
import numpy as np

from ..runtime.stop import Stop
from ..runtime.waiting import result_or_end
from .program import ProgramRow

_MOST_POLLS = 32
"""HiGHS asks whether to go on after each step, such as a round of cuts. A limit on nodes would be
no bound, since the time goes into the first. Most solutions come within so many steps."""
_UNPOLLED = "rins", "rens", "root_reduced_cost"
"""These heuristics solve programs of their own, and ask nothing for as long as that takes."""


def solve(
    thread: Executor, stop: Stop, window: Sequence[int], rows: Collection[ProgramRow]
) -> frozenset[int] | None:
    stop.check()
    model, count = highspy.Highs(), len(window)  # type: ignore[no-untyped-call]
    model.silent()
    model.setOptionValue("threads", 1)
    for heuristic in _UNPOLLED:
        model.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
    model.addBinaries(count)
    column = {x: index for index, x in enumerate(window)}
    for plus, minus, least, most in rows:
        columns = np.array([column[x] for x in plus + minus], np.int32)
        signs = np.repeat([1.0, -1.0], [len(plus), len(minus)])
        model.addRow(least, most, len(columns), columns, signs)
    polls, ended = itertools.count(), Event()

    def poll(event: highspy.highs.HighsCallbackEvent) -> None:
        if next(polls) >= _MOST_POLLS or ended.is_set():
            event.interrupt()

    model.cbMipInterrupt.subscribe(poll)
    result_or_end(thread.submit(model.run), ended.set, stop)
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    values = model.getSolution().col_value
    return frozenset(x for x, value in zip(window, values, strict=True) if value > 0.5)
