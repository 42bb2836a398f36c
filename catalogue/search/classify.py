"""From a solver's solutions to rows for the catalogue, checking each one again on the way."""

from functools import lru_cache
from hashlib import sha256

import numpy as np

from ..errors import Fault, bug
from ..exact_cover.problem import Problem
from ..rhythm import Rhythm
from ..rhythm.affine import LABEL_DIGITS, Classes, affine_class, row_of
from ..rhythm.arithmetic import divisors, totient
from ..rhythm.family import Family, divisibility
from ..runtime.stop import Stop
from . import bit_matrix
from .bit_matrix import canonical_forms

_FEWEST_FOR_A_MATRIX = 6
_MATRIX_PULSES = 2**21
_BATCH_MAPS = 2**29


def batch_size(problem: Problem) -> int:
    """How many solutions to classify at a time: about half a second's work, or one word of them.

    The work for each is in proportion to the size × φ(n) affine maps that take an onset to 0.
    """
    maps = problem.size * totient(problem.n)
    return max(64, min(_BATCH_MAPS // maps, _MATRIX_PULSES // problem.size))


def classes_of(problem: Problem, solutions: np.ndarray, stop: Stop) -> list[Classes]:
    """The classes of solutions, one to a row. Each is checked to tile and to be aperiodic."""
    if len(solutions) < _FEWEST_FOR_A_MATRIX:
        return [_one_class(problem, solution.tolist(), stop) for solution in solutions]
    width = max(1, _MATRIX_PULSES // problem.n // 64) * 64
    return [
        classes
        for begin in range(0, len(solutions), width)
        for classes in _many_classes(problem, solutions[begin : begin + width], stop)
    ]


def _bad_solution(problem: Problem) -> Fault:
    return bug(
        f"The solver returned a rhythm that is not an aperiodic complement in Z_{problem.n}. "
        "It was not stored."
    )


def _one_class(problem: Problem, solution: list[int], stop: Stop) -> Classes:
    found = affine_class(problem.n, solution, stop)
    B = Rhythm(problem.n, found.onsets)
    if not (B.aperiodic and B.tiles_with(Rhythm(problem.n, problem.A))):
        raise _bad_solution(problem)
    return Classes(B.family, [row_of(problem.n, found)])


def _many_classes(problem: Problem, solutions: np.ndarray, stop: Stop) -> list[Classes]:
    n, count = problem.n, len(solutions)
    forms, fixing = canonical_forms(problem, bit_matrix.from_sets(n, solutions), stop)
    if (~(bit_matrix.aperiodic(forms) & bit_matrix.complements(forms, problem.A))).any():
        raise _bad_solution(problem)
    pulses = bit_matrix.to_flags(forms)[:, :count]
    onsets = np.flatnonzero(pulses.T.copy().view(bool)).reshape(count, problem.size)
    onsets -= np.arange(count)[:, None] * n
    # The numbers that are tested for 0 are at most the size, so below 256 bytes are exact.
    in_R = divisibility(pulses if problem.size < 256 else pulses.astype(np.int16))
    orbits = totient(n) // fixing[:count]
    found = []
    left = np.ones(count, bool)
    while left.any():
        R = in_R[:, left.argmax()]
        same = (R[:, None] == in_R).all(axis=0)
        left &= ~same
        family = Family(n, problem.size, tuple(np.array(divisors(n)[1:])[R].tolist()))
        texts = _texts(n, onsets[same])
        prefix = f"{n}.{problem.size}."
        labels = [prefix + sha256(text.encode()).hexdigest()[:LABEL_DIGITS] for text in texts]
        found.append(Classes(family, list(zip(labels, texts, orbits[same].tolist(), strict=True))))
    return found


def _texts(n: int, onsets: np.ndarray) -> list[str]:
    """`onsets_text` of each row, for rows that start at 0."""
    text = _numerals(n).take(onsets).tobytes().translate(None, b"\0").decode()
    return f"{text[2:]}]".split(" ")


@lru_cache(maxsize=8)
def _numerals(n: int) -> np.ndarray:
    """What each onset adds to the text. Onset 0 closes one array and opens the next."""
    return np.array([b"] [0", *(b",%d" % x for x in range(1, n))])
