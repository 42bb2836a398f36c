"""Writing a rhythm as sums and unions of progressions, such as 8I_3 ⊕ 18I_2.

dI_k is the progression {0, d, …, (k − 1)d}. To *split* a set is to take copies of one progression
out of it, which writes it as (starts ⊕ dI_k) ∪ rest. The starts and the rest are then written in
the same way. If dI_k is a subgroup, the starts matter only mod d, where they may have more order.

The splits that leave the fewest onsets to write are tried, and the shortest text is kept. So the
result is short, but it is not proved to be the shortest. The work is about linear in the size.
"""

from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..wording import braces
from .arithmetic import divisors
from .traits import overlaps

_EFFORT = 4000
"""The onsets that the splits beside the best may leave in all. Each split costs `_CALL` more."""
_CALL = 10
_STEPS_TRIED = 4
_LEAST_SAVING = 1 / 16
"""The share of the onsets that a split must save, so that the recursion is shallow."""


class _Sum(NamedTuple):
    """starts ⊕ dI_k ⊕ …, where the starts are a list, or else a union of sums."""

    starts: "tuple[int, ...] | list[_Sum]"
    progressions: tuple[tuple[int, int], ...] = ()


_Union = list[_Sum]


class _Split(NamedTuple):
    step: int
    length: int
    starts: list[int]
    rest: list[int]

    @property
    def left(self) -> int:
        """The onsets that are still to be written."""
        return len(self.starts) + len(self.rest)


def expression_of(n: int, onsets: Sequence[int]) -> str:
    """A text that reads back as these onsets of Z_n. It is their list, unless that is longer.

    >>> expression_of(72, [0, 4, 24, 28, 48, 52, 1, 7, 13, 37, 43, 49])
    '(4I_2 ⊕ 24I_3) ∪ ({1, 37} ⊕ 6I_3)'
    >>> expression_of(12, [0, 1, 5])
    '{0, 1, 5}'
    """
    return _text(_shortest(n, sorted(onsets), _EFFORT + len(onsets)))


def _shortest(n: int, onsets: list[int], effort: float) -> _Union:
    """The shortest union that is found for a sorted set. The splits tried share the `effort`."""
    found, splits = [[_Sum(tuple(onsets))]], _best_splits(n, onsets)
    work = [*accumulate(_CALL + split.left for split in splits)]
    tried = max(1, bisect(work, effort / 2))
    for split in splits[:tried]:
        step, length, starts, rest = split
        share = (effort - work[tried - 1]) / tried / split.left
        inner = _shortest(step if step * length == n else n, starts, share * len(starts))
        alone = inner[0] if len(inner) == 1 else _Sum(inner)
        copies = _Sum(alone.starts, (*alone.progressions, (step, length)))
        others = _shortest(n, rest, share * len(rest)) if rest else []
        found.append(sorted([copies, *others], key=_first))
    return min(found, key=lambda union: len(_text(union)))


def _first(term: _Sum) -> int:
    start = term.starts[0]
    return _first(start) if isinstance(start, _Sum) else start


def _best_splits(n: int, onsets: list[int]) -> list[_Split]:
    """Those that are worth trying, the one that leaves the fewest onsets first."""
    if len(onsets) < 2:
        return []
    pairs = overlaps(n, onsets)[: n // 2 + 1]
    pairs[0] = 0
    saving = _LEAST_SAVING * len(onsets)
    splits = [_by_cosets(n, onsets, d) for d in divisors(n)[:-1] if pairs[d] >= max(saving, n // d)]
    steps = np.flatnonzero(pairs >= saving)
    for step in steps[np.argsort(-pairs[steps], kind="stable")[:_STEPS_TRIED]].tolist():
        splits += _by_runs(n, onsets, step)
    useful = (each for each in splits if len(each.starts) * (each.length - 1) >= saving)
    return sorted(useful, key=lambda each: each.left)


def _by_cosets(n: int, onsets: list[int], d: int) -> _Split:
    """Take out the whole cosets of the subgroup dZ_n."""
    pulses = np.array(onsets)
    is_whole = np.bincount(pulses % d, minlength=d) == n // d
    return _Split(
        d, n // d, np.flatnonzero(is_whole).tolist(), pulses[~is_whole[pulses % d]].tolist()
    )


def _by_runs(n: int, onsets: list[int], step: int) -> Iterator[_Split]:
    """Cut the runs x, x + step, … into pieces of one length: each of the two that cover most."""
    members, runs = set(onsets), list[list[int]]()
    for x in onsets:
        if (x - step) % n not in members:
            runs.append([x])
            while (following := (runs[-1][-1] + step) % n) in members:
                runs[-1].append(following)
    covered = Counter(len(run) for run in runs if len(run) > 1 for _ in run)
    for length, _ in covered.most_common(2):
        pieces = [run[i : i + length] for run in runs for i in range(0, len(run), length)]
        whole = [piece for piece in pieces if len(piece) == length]
        rest = members.difference(*whole)
        if len(whole) == 1 and whole[0][-1] == 0:  # read backwards, it needs no start
            yield _Split(n - step, length, [0], sorted(rest))
        else:
            yield _Split(step, length, sorted(piece[0] for piece in whole), sorted(rest))


def _text(union: _Union) -> str:
    terms = [_sum_text(term) for term in union]
    if len(terms) == 1:
        return terms[0]
    return " ∪ ".join(f"({term})" if "⊕" in term or "+" in term else term for term in terms)


def _sum_text(term: _Sum) -> str:
    starts = term.starts
    factors = " ⊕ ".join(f"{d if d > 1 else ''}I_{k}" for d, k in sorted(term.progressions))
    if isinstance(starts, list):
        return f"({_text(starts)}) ⊕ {factors}"
    if not factors:
        return braces(starts)
    if len(starts) > 1:
        return f"{braces(starts)} ⊕ {factors}"
    return f"{starts[0]} + {factors}" if starts[0] else factors
