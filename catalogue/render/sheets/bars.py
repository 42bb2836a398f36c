"""Writing a bar so that its beats show: the notes' lengths, the rests, and what the beams join."""

from collections.abc import Collection, Iterator
from itertools import accumulate, groupby, pairwise
from typing import Literal, NamedTuple

Beam = Literal["begin", "continue", "end", "forward hook", "backward hook"]

_EIGHTH = 8  # the longest note that takes a beam


class Symbol(NamedTuple):
    """A note or a rest. `start` and `length` are in pulses, and `beams` go from the outermost."""

    start: int
    length: int
    is_note: bool
    beams: tuple[Beam, ...] = ()


def write_bar(
    struck: Collection[int], beats: list[int], pulse: int, longest: int = 1, end: int | None = None
) -> list[Symbol]:
    """Notes and rests that stay inside their beats. A rest may fill half a bar of four.

    A note lasts until the next, or until its beat ends, as far as one symbol can. But it has at
    most `longest` pulses, and does not pass `end`. Beams go over the rests in a beat.

    >>> [(s.length, s.is_note) for s in write_bar({1}, [6, 6], 16)]
    [(1, False), (1, True), (2, False), (2, False), (6, False)]
    >>> [(s.length, s.is_note) for s in write_bar({0, 5, 6}, [4, 4], 16, longest=4)]
    [(4, True), (1, False), (1, True), (2, True)]
    """
    spans = list(zip(accumulate(beats, initial=0), beats, strict=False))
    if beats == [beats[0]] * 4 and beats[0] * 4 == pulse:
        spans = [span for half in (spans[:2], spans[2:]) for span in _joined(half, struck)]
    symbols: list[Symbol] = []
    for start, length in spans:
        onsets = sorted(at for at in struck if start <= at < start + length)
        notes = [
            Symbol(at, _value(at - start, min(following - at, longest)), True)
            for at, following in pairwise([*onsets, min(start + length, end or start + length)])
        ]
        sounding = {at for note in notes for at in range(note.start, note.start + note.length)}
        symbols += _beamed(sorted([*notes, *_rests(start, length, sounding)]), pulse)
    return symbols


def beats_within(beats: list[int], pulses: int) -> list[int]:
    """The beats of a bar that ends after so many pulses. One symbol can fill each.

    >>> beats_within([4, 4, 4, 4], 11), beats_within([6, 6], 11)
    ([4, 4, 3], [6, 4, 1])
    """
    kept = [beat for beat, end in zip(beats, accumulate(beats), strict=True) if end <= pulses]
    while left := pulses - sum(kept):
        kept.append(_value(0, left))
    return kept


def _value(offset: int, room: int) -> int:
    """The longest plain or dotted note that fits, and starts on a multiple of half its plain value.

    >>> [_value(0, room) for room in range(1, 8)], _value(1, 5)
    ([1, 2, 3, 4, 4, 6, 6], 3)
    """
    plain = 1 << room.bit_length() - 1
    while offset % max(1, plain // 2):
        plain //= 2
    return plain + plain // 2 if plain + plain // 2 <= room else plain


def _joined(spans: list[tuple[int, int]], struck: Collection[int]) -> list[tuple[int, int]]:
    (start, first), (_, second) = spans
    return spans if _sounds(start, first + second, struck) else [(start, first + second)]


def _sounds(start: int, length: int, struck: Collection[int]) -> bool:
    return any(start <= pulse < start + length for pulse in struck)


def _rests(start: int, length: int, sounding: Collection[int]) -> Iterator[Symbol]:
    """Divide a beat, in three if it is dotted and then in two, until each silence is one symbol."""
    if not _sounds(start, length, sounding):
        yield Symbol(start, length, False)
    elif length > 1:
        part = length // (3 if length % 3 == 0 else 2)
        for at in range(start, start + length, part):
            yield from _rests(at, part, sounding)


def _beamed(beat: list[Symbol], pulse: int) -> Iterator[Symbol]:
    """Beam each run of symbols that have flags, from its first note to its last."""

    def flags(symbol: Symbol) -> int:
        plain = 1 << symbol.length.bit_length() - 1
        return (pulse // (_EIGHTH * plain)).bit_length()

    for has_flags, symbols in groupby(beat, lambda symbol: flags(symbol) > 0):
        run = list(symbols)
        notes = [k for k, symbol in enumerate(run) if symbol.is_note]
        if has_flags and len(notes) > 1:
            counts = [0, *map(flags, run[notes[0] : notes[-1] + 1]), 0]
            for j, k in enumerate(range(notes[0], notes[-1] + 1)):
                run[k] = run[k]._replace(beams=_beams(*counts[j : j + 3]))
        yield from run


def _beams(before: int, flags: int, after: int) -> tuple[Beam, ...]:
    def beam(level: int) -> Beam:
        if before >= level:
            return "continue" if after >= level else "end"
        if after >= level:
            return "begin"
        return "backward hook" if before else "forward hook"

    return tuple(beam(level) for level in range(1, flags + 1))
