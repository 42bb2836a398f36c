"""Many sets as one bit matrix, so that one operation on a word acts on 64 of them.

Row x has a bit for each set, which is 1 if the set holds x.

>>> to_flags(aperiodic(from_sets(4, np.array([[0, 1], [0, 2]]))))[:2].tolist()
[1, 0]

The canonical form of B is the affine image that holds the earliest pulses. `rhythm.affine` finds it
for one set. Here each map j → c + vj, for c in B and a unit v, gives an image, and all are compared
pulse by pulse. The form holds pulse j if any image that is still tied for first place does, and the
others then drop out.
"""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from ..exact_cover.problem import Problem, clashing
from ..rhythm.arithmetic import primes, units
from ..rhythm.arrays import times
from ..runtime.stop import Stop

_FIRST_PULSES = 12
_CACHED_MAPS = 2**16
_MOST_MAPS = 2**19
"""For one word. Beyond this the multipliers are taken in groups, which bounds the memory."""

_Maps = tuple[np.ndarray, ...]
"""Maps that are still tied, one entry for each map and word of sets, in order of word. The columns
are where (word, c) lies in the flat matrix, the index of v, and the sets for which it is tied."""


def to_words(flags: np.ndarray) -> np.ndarray:
    """Pack the last axis of an array of zeros and ones, whose length is a multiple of 64."""
    return np.ascontiguousarray(np.packbits(flags, axis=-1, bitorder="little")).view(np.uint64)


def to_flags(words: np.ndarray) -> np.ndarray:
    return np.unpackbits(np.ascontiguousarray(words).view(np.uint8), axis=-1, bitorder="little")


def from_sets(n: int, sets: np.ndarray) -> np.ndarray:
    """The matrix of the rows of `sets`, padded to whole words with copies of the last."""
    sets = np.pad(sets, ((0, -len(sets) % 64), (0, 0)), "edge")
    flags = np.zeros((n, len(sets)), np.uint8)
    flags[sets, np.arange(len(sets))[:, None]] = 1
    return to_words(flags)


def aperiodic(matrix: np.ndarray) -> np.ndarray:
    n = len(matrix)
    found = ~np.zeros(matrix.shape[1], np.uint64)
    for p in primes(n):
        found &= np.bitwise_or.reduce(matrix[n // p :] ^ matrix[: -(n // p)])
    return found


def complements(matrix: np.ndarray, A: tuple[int, ...]) -> np.ndarray:
    """The bits of the sets that, with A, cover every pulse exactly once."""
    n, doubled = len(matrix), np.concatenate([matrix, matrix])
    once, twice = np.zeros_like(matrix), np.zeros_like(matrix)
    for a in A:
        twice |= once & doubled[n - a : 2 * n - a]
        once |= doubled[n - a : 2 * n - a]
    exact: np.ndarray = np.bitwise_and.reduce(once & ~twice)
    return exact


def canonical_forms(
    problem: Problem, matrix: np.ndarray, stop: Stop
) -> tuple[np.ndarray, np.ndarray]:
    """The matrix of the canonical forms of solutions, and the number of maps that fix each.

    >>> B = from_sets(6, np.array([[0, 4, 5]]))
    >>> to_flags(canonical_forms(Problem.of(6, [0, 3]), B, Stop())[0])[:, 0].tolist()  # {0, 1, 2}
    [1, 1, 1, 0, 0, 0]
    """
    n, words = matrix.shape
    ties = _Ties(problem, matrix, stop)
    pulses = sorted(set(range(1, n)).difference(ties.avoided.tolist()))
    every = np.arange(len(ties.multipliers))
    each_word = np.count_nonzero(matrix) * len(every) // words
    if each_word <= _MOST_MAPS:
        # Most maps drop out at once, so the start is run in pieces that fit the processor's cache.
        width, first = max(1, _CACHED_MAPS // each_word), pulses[:_FIRST_PULSES]
        pieces = [ties.among(word, word + width, every, first) for word in range(0, words, width)]
        pulses = pulses[_FIRST_PULSES:]
    else:
        # A map that loses within its group has lost. The few that are left start again together.
        groups = np.array_split(every, min(len(every), -(-each_word // _MOST_MAPS)))
        few = _MOST_MAPS // 2 // len(groups)
        pieces = [ties.among(w, w + 1, some, pulses, few) for w in range(words) for some in groups]
    tied = tuple(np.concatenate(column) for column in zip(*pieces, strict=True))
    base, _, bits = ties.read(tied, pulses, 6)
    starts = np.searchsorted(base, np.arange(words) * 2 * n)
    fixing = np.add.reduceat(to_flags(bits[:, None]), starts, dtype=np.int32)
    return ties.forms, fixing.ravel()


class _Ties:
    """Narrows down the maps that are tied, and writes what they read into `forms`."""

    def __init__(self, problem: Problem, matrix: np.ndarray, stop: Stop) -> None:
        n = self.n = problem.n
        self.multipliers = np.array(units(n))
        self.avoided = np.flatnonzero(clashing(problem))
        self.matrix, self.stop = matrix, stop
        self.flat = np.tile(matrix.T, 2).ravel()  # each word twice round the cycle: no remainders
        self.forms = np.zeros_like(matrix)
        self.forms[0] = ~np.uint64(0)

    def among(
        self, first: int, end: int, some: np.ndarray, pulses: list[int], few: int = 0
    ) -> _Maps:
        """As `read`, for all the maps of some multipliers on the words from `first` to `end`."""
        word, c = self.matrix[:, first:end].T.nonzero()
        base = (word + first) * 2 * self.n + c
        starts = np.searchsorted(word, np.arange(word[-1] + 1))
        bits = np.broadcast_to(self.flat[base, None], (len(base), len(some)))
        for j in pulses[:1]:  # a grid of every c and v is quicker than a list, while it is full
            read = self.flat.take(base[:, None] + times(self.multipliers[some], j, self.n))
            read &= bits
            held = np.bitwise_or.reduceat(read.ravel(), starts * len(some))
            self.forms[j, first:end] = held
            bits = read | (bits & ~held[word, None]) if (~held).any() else read
        kept = np.flatnonzero(bits != 0)
        row = kept // len(some)
        tied = base.take(row), kept - row * len(some) + some[0], bits.take(kept)
        return self.read(tied, pulses[1:], 1, few)

    def read(self, tied: _Maps, pulses: list[int], tidy_every: int, few: int = 0) -> _Maps:
        """The maps that are still tied after `pulses`, or as soon as they are `few`."""
        base, v, bits = tied
        first, last = base[0] // (2 * self.n), base[-1] // (2 * self.n)
        edges = np.arange(first, last + 2) * 2 * self.n
        forms = self.forms[:, first : last + 1]
        forms[pulses] = 0
        pulses_left = self._possible(forms, pulses)
        while len(bits) > few and (some := list(islice(pulses_left, 1))):
            self.stop.check()
            starts = np.searchsorted(base, edges)
            lengths = starts[1:] - starts[:-1]
            for j in chain(some, islice(pulses_left, tidy_every - 1)):
                places = times(self.multipliers, j, self.n).take(v)
                places += base
                read = self.flat.take(places)
                read &= bits
                forms[j] = held = np.bitwise_or.reduceat(read, starts[:-1])
                bits &= (~held).repeat(lengths)
                bits |= read
            (kept,) = (bits != 0).nonzero()
            if len(kept) < 0.9 * len(bits):
                base, v, bits = base.take(kept), v.take(kept), bits.take(kept)
        return base, v, bits

    def _possible(self, forms: np.ndarray, pulses: list[int]) -> Iterator[int]:
        """Those of the pulses that some form may yet hold, given the onsets that it has so far."""
        for j, earlier in zip(pulses, np.searchsorted(self.avoided, pulses, "right"), strict=True):
            if (~np.bitwise_or.reduce(forms.take(j - self.avoided[:earlier], axis=0))).any():
                yield j
