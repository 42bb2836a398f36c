"""Canonical forms and labels of affine classes, one rhythm at a time.

The affine class of a rhythm is its orbit under x → ux + c with gcd(u, n) = 1. The canonical form
is the least sorted onset tuple in the class. Sorted tuples that start at 0 compare as their
interval sequences do, so it is the least rotation of the intervals of some multiple uA.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..runtime.stop import Stop
from .arithmetic import divisors, units
from .arrays import times
from .family import Family
from .traits import profile

if TYPE_CHECKING:
    from . import Rhythm

LABEL_DIGITS = 20
_CHUNK = 2**18
_PREFIX_LENGTH = 48
_DENSE = 64
"""With an onset in every so many pulses, a rhythm is quicker to handle as a bit set."""


@dataclass(frozen=True)
class AffineClass:
    """A canonical form, its class's size, and a map x → ux + c from the given rhythm onto it."""

    onsets: tuple[int, ...]
    translation_classes: int
    u: int
    c: int


def affine_class(n: int, onsets: Sequence[int], stop: Stop | None = None) -> AffineClass:
    """The class of a rhythm, in at most φ(n) sorts of its onsets.

    >>> affine_class(72, [0, 8, 16, 18, 26, 34])
    AffineClass(onsets=(0, 2, 10, 18, 56, 64), translation_classes=3, u=1, c=56)
    """
    stop = stop or Stop()
    if len(onsets) * len(units(n)) > _CHUNK and (m := least_period(n, onsets)) < n:
        return _lifted(n, m, affine_class(m, sorted({x % m for x in onsets}), stop))
    best: tuple[list[int], int, int] | None = None
    fixing = 0  # the units that give the best form: the class has φ(n)/fixing translation classes
    for multipliers, intervals, first in _promising_multiples(n, onsets, stop):
        start = _least_rotation_start(intervals)
        rotated = intervals[start:] + intervals[:start]
        if best is None or rotated < best[0]:
            best, fixing = (rotated, multipliers[0], -(first + sum(intervals[:start])) % n), 0
        if rotated == best[0]:
            fixing += len(multipliers)
        stop.check()
    assert best is not None
    least, u, c = best
    return AffineClass(tuple(accumulate(least[:-1], initial=0)), len(units(n)) // fixing, u, c)


def _lifted(n: int, m: int, found: AffineClass) -> AffineClass:
    """The class of a rhythm of period m, from its class in Z_m. Every unit of Z_m lifts to Z_n."""
    onsets = tuple(x + k for k in range(0, n, m) for x in found.onsets)
    u = next(u for u in units(n) if u % m == found.u)
    return AffineClass(onsets, found.translation_classes, u, found.c)


def _promising_multiples(
    n: int, onsets: Sequence[int], stop: Stop
) -> Iterator[tuple[list[int], list[int], int]]:
    """The multiples uA that may give the canonical form.

    NumPy compares the first few intervals of every rotation of many multiples at once. Only those
    that tie with the least so far are passed on, to be compared in full.

    Yields the multipliers that give one interval sequence, that sequence, and the first onset.
    """
    size = len(onsets)
    is_dense = size * _DENSE > n and size * len(units(n)) > _CHUNK
    every_unit = np.array(_longest_runs(n, onsets, stop) if is_dense else units(n))
    points = np.array(onsets)
    least_prefix = [n + 1]
    step = max(1, _CHUNK // size)
    for begin in range(0, len(every_unit), step):
        stop.check()
        multipliers = every_unit[begin : begin + step]
        images = np.sort(times(multipliers[:, None], points, n).astype(np.int32), axis=1)
        intervals = np.diff(images, axis=1, append=images[:, :1] + n)
        alike: dict[bytes, list[int]] = {}
        for row, sequence in enumerate(intervals):
            alike.setdefault(sequence.tobytes(), []).append(row)
        groups = list(alike.values())
        intervals = intervals[[same[0] for same in groups]]
        prefix = [int(intervals.min())]
        rows, starts = np.nonzero(intervals == prefix[0])
        for j in range(1, min(size, _PREFIX_LENGTH)):
            following = intervals[rows, (starts + j) % size]
            prefix.append(int(following.min()))
            rows, starts = rows[following == prefix[-1]], starts[following == prefix[-1]]
        if prefix > least_prefix:
            continue
        least_prefix = prefix
        for row in sorted(set(rows.tolist())):
            same = groups[row]
            yield multipliers[same].tolist(), intervals[row].tolist(), int(images[same[0], 0])


def _longest_runs(n: int, onsets: Sequence[int], stop: Stop) -> list[int]:
    """The units u for which uA has the longest run of the least gap that any multiple has.

    The canonical form starts with that run. The gap d is the least gcd of the profile, and a run of
    it in uA is a progression of step d/u in A. Bit sets measure that with no sorting.

    >>> _longest_runs(12, [0, 1, 5, 10], Stop())
    [5, 7]
    """
    d, pulses = min(profile(n, onsets), default=n), sum(1 << x for x in onsets)
    lengths: dict[int, int] = {}
    steps = {u: min(step, n - step) for u in units(n) for step in [d * pow(u, -1, n) % n]}
    for step in set(steps.values()):
        stop.check()
        # starts[k] has the onsets that begin a progression of 2^k onsets.
        starts = [pulses]
        while starts[-1] and (1 << len(starts)) <= len(onsets):
            starts.append(starts[-1] & _back(n, starts[-1], step << (len(starts) - 1)))
        length, begin = 0, pulses
        for k in reversed(range(len(starts))):
            if longer := starts[k] and begin & _back(n, starts[k], step * length):
                length, begin = length + (1 << k), longer
        lengths[step] = length
    longest = max(lengths.values())
    return [u for u, step in steps.items() if lengths[step] == longest]


def _back(n: int, pulses: int, k: int) -> int:
    """A bit set moved back by k round the cycle. The bits past n are to be ignored."""
    return (pulses >> (k % n)) | (pulses << (n - k % n))


def _least_rotation_start(word: list[int]) -> int:
    """Where the least rotation of a cyclic word starts, in linear time.

    >>> _least_rotation_start([8, 8, 2, 8, 8, 38])
    2
    """
    size, twice = len(word), word + word
    # Invariant: below `rival`, only `start` can begin the least rotation, and the rotations from
    # the two agree on their first k letters.
    start, rival, k = 0, 1, 0
    while rival < size and k < size:
        ours, theirs = twice[start + k], twice[rival + k]
        if ours == theirs:
            k += 1
        elif ours < theirs:
            rival, k = rival + k + 1, 0
        else:
            start = max(start + k + 1, rival)
            rival, k = start + 1, 0
    return start


def least_rotation(gaps: tuple[int, ...]) -> tuple[int, ...]:
    """The least rotation of a cycle of gaps: the same for two rhythms iff they are translates."""
    start = _least_rotation_start(list(gaps))
    return gaps[start:] + gaps[:start]


def translation_forms(n: int, onsets: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """The least form of each translation class in an affine class, by increasing multiplier.

    >>> list(translation_forms(7, [0, 1, 3]))
    [(0, 1, 3), (0, 1, 5)]
    """
    seen = set()
    for u in units(n):
        image = sorted(u * x % n for x in onsets)
        gaps = tuple(y - x for x, y in pairwise([*image, image[0] + n]))
        form = tuple(accumulate(least_rotation(gaps)[:-1], initial=0))
        if (key := label_of(n, form)) not in seen:
            seen.add(key)
            yield form


def least_period(n: int, onsets: Sequence[int]) -> int:
    """The least k > 0 with A + k = A. It is n exactly when the rhythm is aperiodic.

    >>> least_period(9, [0, 3, 6])
    3
    """
    members = set(onsets)
    return next(k for k in divisors(n) if all((x + k) % n in members for x in onsets))


def onsets_text(onsets: Sequence[int]) -> str:
    """The JSON array, without spaces, that is stored and hashed."""
    return f"[{','.join(map(str, onsets))}]"


def label_of(n: int, canonical: Sequence[int]) -> str:
    """`n.size.hash`, where the hash is the start of the SHA-256 of the canonical form's text."""
    digest = sha256(onsets_text(canonical).encode()).hexdigest()
    return f"{n}.{len(canonical)}.{digest[:LABEL_DIGITS]}"


ClassRow = tuple[str, str, int]
"""A row of the table `rhythms`: the label, the form as JSON, and its translation classes."""


@dataclass(frozen=True)
class Classes:
    """Some affine classes of one family, in the form in which they are stored."""

    family: Family
    rows: list[ClassRow]


def row_of(n: int, found: AffineClass) -> ClassRow:
    return label_of(n, found.onsets), onsets_text(found.onsets), found.translation_classes


def class_of(rhythm: "Rhythm", stop: Stop | None = None) -> Classes:
    return Classes(rhythm.family, [row_of(rhythm.n, affine_class(rhythm.n, rhythm.onsets, stop))])
