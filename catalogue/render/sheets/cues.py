"""What a part has besides the player's own notes: cues, and bars of rest counted together."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from ..score import Note, Score


class Cue(NamedTuple):
    """The notes of another player, by their pulses, in the pulses `span` before an entry."""

    player: int
    span: range
    notes: dict[int, Note]


def cues_for(score: Score, player: int, has_played: bool, plays_on: bool) -> Iterator[Cue]:
    """A cue before each entry, from the player who plays most there.

    An entry is the player's first note in the piece, the start of the motif after a rest as long as
    a bar, and any note after three bars. If the player `plays_on`, the next section starts as a
    motif does. A cue starts at a bar line, half a bar or more before the entry.
    """
    bar = score.bar
    others = (score.notes(other) for other in score.heard if other != player)
    sounding = {at: note for notes in others for at, note in notes.items()}
    is_head = {at: note.is_head for at, note in score.notes(player).items()}
    is_head |= {score.length: True} if plays_on else {}
    for last, entry in pairwise([-1, *is_head]):
        if (has_played or last >= 0) and entry - last <= (bar if is_head[entry] else 3 * bar):
            continue
        span = range(max(last // bar + 1, (entry - bar // 2 - 1) // bar) * bar, entry)
        heard: dict[int, dict[int, Note]] = defaultdict(dict)
        for at in filter(sounding.__contains__, span):
            heard[sounding[at].voice.player][at] = sounding[at]
        if heard:
            other = max(heard, key=lambda other: (len(heard[other]), max(heard[other])))
            yield Cue(other, span, heard[other])


def long_rests(bars: int, busy: Collection[int]) -> dict[int, int]:
    """The lengths of the runs of two or more bars that are not busy, by their first bars.

    >>> long_rests(9, busy={0, 3, 5})
    {1: 2, 6: 3}
    """
    edges = pairwise(sorted({-1, *busy, bars}))
    return {last + 1: end - last - 1 for last, end in edges if end - last > 2}
