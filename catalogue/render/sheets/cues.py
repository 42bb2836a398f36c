"""What a part has besides the player's own notes: cues, and bars of rest counted together."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from ..score import Note, Score
from ..voices import Voice


class Cue(NamedTuple):
    """The notes of another voice, by their pulses, in the pulses `span` before an entry."""

    voice: Voice
    span: range
    notes: dict[int, Note]


def cues_for(score: Score, player: Voice, bar: int) -> Iterator[Cue]:
    """A cue before each entry, from the voice that plays most there. `bar` is in pulses.

    An entry is the player's first note, the start of the motif after a rest as long as a bar, and
    any note after three bars. A cue starts at a bar line, half a bar or more before the entry.
    """
    muted = {player.number, *score.arrangement.mute}
    others = (voice for voice in score.voices if voice.number not in muted)
    sounding = {at: (voice, note) for voice in others for at, note in score.notes(voice).items()}
    own = score.notes(player)
    for last, entry in pairwise([-1, *own]):
        if last >= 0 and entry - last <= (bar if own[entry].is_head else 3 * bar):
            continue
        span = range(max(last // bar + 1, (entry - bar // 2 - 1) // bar) * bar, entry)
        heard: dict[Voice, dict[int, Note]] = defaultdict(dict)
        for at in filter(sounding.__contains__, span):
            heard[sounding[at][0]][at] = sounding[at][1]
        if heard:
            voice = max(heard, key=lambda voice: (len(heard[voice]), max(heard[voice])))
            yield Cue(voice, span, heard[voice])


def long_rests(bars: int, busy: Collection[int]) -> dict[int, int]:
    """The lengths of the runs of two or more bars that are not busy, by their first bars.

    >>> long_rests(9, busy={0, 3, 5})
    {1: 2, 6: 3}
    """
    edges = pairwise(sorted({-1, *busy, bars}))
    return {last + 1: end - last - 1 for last, end in edges if end - last > 2}
