"""The onsets of a MIDI file: the canon of its voices, or else a rhythm for each voice.

A file counts ticks, and says neither how many make a pulse nor where the cycle ends. Each is taken
from the caller, else from the file's own text, else from the notes where they allow one answer:
the file's length, its metre and the grid of its notes must agree.
"""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from io import SEEK_CUR, BytesIO
from itertools import pairwise
from math import ceil, gcd, lcm
from struct import error, unpack
from typing import NamedTuple

from ...errors import InputError
from ...limits import MAX_PERIOD, check_period
from ...rhythm import Rhythm
from ..data import Flaw, Given, Item, Spelling, check_stop
from ..forms import agreed_period
from .exported import source_lines

MAX_MIDI = 4 * 2**20
"""Bytes. `export` writes less than half of that."""
_NOTE_OFF, _NOTE_ON, _PROGRAM, _PRESSURE, _SYSEX, _META = 0x80, 0x90, 0xC0, 0xD0, 0xF0, 0xFF
_TEXTS, _TIME_SIGNATURE = (0x01, 0x03, 0x06), 0x58
_USUAL = Fraction(1, 16)
_FINEST = Fraction(1, 96)
_MAX_OFFSET = Fraction(1, 4)
"""How far from its pulse a note may be played, in pulses, if the pulse is given."""
_MAX_OFFSET_INFERRED = Fraction(1, 20)
"""The same, if the pulse is to be inferred."""
_EARLY_END = Fraction(9, 8)
"""A note's value over its length, at most. Programs end a note a little early."""

Voice = list[int]
"""The pulses that it strikes, in order."""


@dataclass(slots=True)
class Note:
    where: tuple[int, int, int]
    start: int
    length: int = 0


@dataclass
class Song:
    """What a MIDI file holds. Times are in ticks, of which `whole` make a whole note."""

    whole: int
    is_simultaneous: bool  # in a file of type 2, each track is a piece by itself
    notes: list[Note] = field(default_factory=list)
    bars: set[Fraction] = field(default_factory=set)
    end: int = 0
    text: str = ""
    own: dict[int, str] = field(default_factory=dict)
    """The text that `export` wrote for each section, by the tick at which that starts."""


class MidiOptions(NamedTuple):
    """The note value of a pulse, and whether each key is a rhythm of its own."""

    pulse: str | None = None
    each_key: bool = False


def read_midi(data: bytes, name: str, n: int | None, options: MidiOptions) -> Iterator[Item]:
    song = read_song(data, name)
    if not song.notes:
        raise InputError(f"{name} is a MIDI file with no notes. Save it again with its tracks.")
    if len(song.own) > 1:
        yield from _sections(song, name, options)
        return
    song.text = "".join(song.own.values()) or song.text  # since a title may hold any words
    if stated := re.search(r"\b(?:period|n =) ([0-9]{1,6})\b", song.text):
        n = agreed_period(n, int(stated[1]), name)
    ticks, notes = _pulse(song, name, n, options.pulse)
    channels, keys = _voices(song, ticks, by_key=False), _voices(song, ticks, by_key=True)
    if song.is_simultaneous and not options.each_key:
        for given, sides in source_lines(song.text):
            if _is_played(sides, channels.values(), song.text):
                yield replace(given, place=name)
                return
        for voices in (channels, keys):
            if canon := _canon(list(voices.values()), n):
                yield replace(canon, place=name, notes=(*notes, *canon.notes))
                return
    voices = keys if options.each_key else channels
    if n is None:
        n = _period(song, ticks, name, voices.values())
        notes += (f"The period is taken to be the file's length, {n} pulses.",)
    for where, voice in sorted(voices.items()):
        parts = zip(("track", "channel", "key"), where, strict=False)
        place = ", ".join(f"{part} {k}" for part, k in parts) if len(voices) > 1 else name
        if not options.each_key and (merged := sum(key[:2] == where for key in keys)) > 1:
            notes += (f"Its {merged} keys are merged into one rhythm. `each_key` parts them.",)
        flaw = Flaw(
            place, f"The notes do not repeat every {n} pulses. Check the period and `pulse`."
        )
        given = Given(place, n, Spelling(sorted({x % n for x in voice}), "onsets"), notes=notes)
        yield given if _repeats(voice, n) else flaw
        notes = ()


def _sections(song: Song, name: str, options: MidiOptions) -> Iterator[Given]:
    """The canons of a piece that `export` wrote, which has no one period."""
    starts = sorted(song.own)
    sections = [Song(song.whole, True, text=song.own[start]) for start in starts]
    for note in song.notes:
        k = max(0, bisect(starts, note.start) - 1)
        sections[k].notes.append(replace(note, start=note.start - starts[k]))
    for k, section in enumerate(sections, 1):
        ticks, _ = _pulse(section, name, None, None)
        voices = _voices(section, ticks, by_key=False).values()
        for given, sides in source_lines(section.text):
            if options.each_key or not _is_played(sides, voices, section.text):
                raise InputError(
                    f"{name} is a piece in sections, which is read only as the canons that vuza "
                    "wrote in it. To read other notes, save one section by itself."
                )
            yield replace(given, place=f"section {k}")


def _pulse(
    song: Song, name: str, n: int | None, given: str | None
) -> tuple[Fraction, tuple[str, ...]]:
    """The ticks of a pulse, and a note if it was inferred or the notes were moved onto it."""
    if given is not None:
        return _given_pulse(song, name, given)
    starts = sorted({note.start for note in song.notes})
    stated = re.search(r"pulse = ([1-9][0-9]{0,8}) ticks", song.text)
    if stated and gcd(*starts) % int(stated[1]) == 0:
        return Fraction(int(stated[1])), ()
    starts = _quantised(starts, song.whole, name)
    grid, steps = gcd(*starts), [later - start for start, later in pairwise(starts)]
    # A coarser grid than the usual one may only be what the rhythm has in common: 0, 8, 16, 18.
    has_voices = len({note.where for note in song.notes}) > 1
    is_full = has_voices and len(steps) > 2 and steps.count(grid) > len(steps) / 2
    ticks = grid if grid <= song.whole * _USUAL or is_full else 0
    if not ticks and len(lengths := {note.length for note in song.notes}) == 1:
        ticks = _note_value(min(lengths), grid, song.whole)
    fits = n and song.end and song.end % n == 0 and grid % (song.end // n) == 0
    if n and fits and not (ticks and song.end >= n * ticks):  # the file may be one cycle long
        if song.end // n == grid or _shows_its_end(song, Fraction(song.end // n)):
            ticks = song.end // n
        elif ticks > song.whole * _USUAL and not is_full:
            ticks = 0
    if not ticks:
        coarsest = Fraction(grid or song.whole // 4, song.whole)
        raise InputError(
            f"The pulse of {name} may be {coarsest}, {coarsest / 2} or any finer note. "
            f'Say which, as in `pulse="{coarsest / 2}"`.'
        )
    value = Fraction(ticks, song.whole)
    if n and not is_full and (rival := _rival_pulse(song, n, ticks, grid)):
        raise InputError(
            f"The pulse of {name} may be {value} by its notes, or {rival} by its bars. "
            f'Say which, as in `pulse="{rival}"`.'
        )
    return Fraction(ticks), (f"The pulse is taken to be a {value} note. `pulse` sets another.",)


def _rival_pulse(song: Song, n: int, ticks: int, grid: int) -> Fraction | None:
    """Another note value that fits the notes, and of which n fill a bar, or the whole file."""
    for bar in sorted(song.bars) or [Fraction(song.whole)]:
        all_bars = bar * ceil(song.end / bar)
        for cycle in () if n * ticks in (bar, all_bars, song.end) else (bar, all_bars):
            is_likely = cycle > n * ticks or all_bars == bar
            if is_likely and cycle and grid % (cycle / n) == 0:
                return cycle / n / song.whole
    return None


def _quantised(starts: list[int], whole: int, name: str) -> list[int]:
    """The starts of the notes, moved onto a usual grid if they are all a few ticks off it."""
    if not 0 < (grid := gcd(*starts)) < whole * _USUAL:
        return starts
    for ticks in (whole // value for value in (16, 12, 24, 32) if whole % value == 0):
        if all(_offset(Fraction(start, ticks)) <= _MAX_OFFSET_INFERRED for start in starts):
            return sorted({round(start / ticks) * ticks for start in starts})
    is_late = len(starts) > 2 and gcd(*(start - starts[0] for start in starts)) >= whole * _USUAL
    if is_late or grid < whole * _FINEST:
        raise InputError(
            f"The notes of {name} are on no grid, so its pulse is unclear. "
            'Quantise them, or give the pulse\'s note value, as in `pulse="1/16"`.'
        )
    return starts


def _note_value(length: int, grid: int, whole: int) -> int:
    """The ticks of a note that divides the grid, or 0."""
    parts = max(1, grid // length) if length else 0
    value = (grid or length) // parts if parts and grid % parts == 0 else 0
    return value if value >= whole * _USUAL and length <= value <= length * _EARLY_END else 0


def _given_pulse(song: Song, name: str, given: str) -> tuple[Fraction, tuple[str, ...]]:
    if not (value := re.fullmatch(r"\s*(?:([1-9][0-9]?)/)?([1-9][0-9]{0,2})(?:th)?\s*", given)):
        raise InputError(f"The pulse {given!r:.30} is no note value. Write it like 1/16 or 1/12.")
    ticks = song.whole * Fraction(int(value[1] or 1), int(value[2]))
    worst = max(song.notes, key=lambda note: _offset(note.start / ticks))
    if (offset := _offset(worst.start / ticks)) >= _MAX_OFFSET:
        raise InputError(
            f"A note of {name} starts at pulse {float(worst.start / ticks):.2f}, between two. "
            "Give a finer `pulse`, or quantise the notes."
        )
    note = f"Notes were moved onto the pulse, by {float(offset):.0%} of it at most."
    return ticks, (note,) if offset else ()


def _offset(pulses: Fraction) -> Fraction:
    return abs(pulses - round(pulses))


def _voices(song: Song, ticks: Fraction, by_key: bool) -> dict[tuple[int, ...], Voice]:
    """A voice for each channel of each track, or for each key of it. A chord is one onset."""
    voices: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for note in song.notes:
        check_stop()
        voices[note.where if by_key else note.where[:2]].add(round(note.start / ticks))
    return {where: sorted(voice) for where, voice in voices.items()}


def _is_played(sides: list[Rhythm], lines: Collection[Voice], text: str) -> bool:
    """Whether each line still plays the motif that `export` wrote, from one player's entries."""
    n, A, B = sides[0].n, sides[0].onsets, sides[1].onsets if sides[1:] else (0,)
    if len(A) * len(B) > n:
        return False
    dealt = re.search(r"players = ([1-9][0-9]{0,5})", text)
    players = int(dealt[1]) if dealt else len(B)
    voice_at = {(a + b) % n: k for a in A for k, b in enumerate(B)}
    voices: list[Voice] = []
    for line in lines:
        parted = defaultdict(list)
        for pulse in line:
            parted[voice_at.get(pulse % n, -1)].append(pulse)
        if -1 in parted or len({k % players for k in parted}) > 1:
            return False
        voices += parted.values()
    are_whole = all(len({x % n for x in v}) == len(A) or v[-1] - v[0] < n for v in voices)
    return are_whole and all(_repeats(voice, n) for voice in voices)


def _repeats(voice: Voice, n: int) -> bool:
    """Whether the voice strikes the same pulses in every cycle, from its first note to its last."""
    onsets = {(pulse - voice[0]) % n for pulse in voice}
    cycles, rest = divmod(voice[-1] - voice[0], n)
    return len(voice) == cycles * len(onsets) + sum(x <= rest for x in onsets)


def _canon(voices: list[Voice], n: int | None) -> Given | None:
    """The canon of the least period in which the voices are translates that strike each pulse once.

    The first voice is the motif, so 0 is an entry.
    """
    strikes, longest = sum(map(len, voices)), max(map(len, voices))
    if len(voices) < 2 or (longest < 2 and n is None):
        return None
    for period in [n] if n else range(len(voices), min(strikes, MAX_PERIOD) + 1, len(voices)):
        check_stop()
        if cycles := _partition(voices, period):
            shifts = (_shift(cycles[0], cycle, period) for cycle in cycles)
            if len(entries := [b for b in shifts if b is not None]) == len(cycles):
                A, B = Spelling(cycles[0], "onsets"), Spelling(entries, "onsets")
                note = f"Read as a canon of period {period}, with the first voice for its motif."
                return Given(1, period, A, B, notes=(note,))
    return None


def _partition(voices: list[Voice], n: int) -> list[Voice] | None:
    """The voices mod n, if they share the n pulses out evenly."""
    owners: dict[int, int] = {}
    cycles = []
    for index, voice in enumerate(voices):
        if any(owners.setdefault(pulse % n, index) != index for pulse in voice):
            return None
        cycles.append(sorted({pulse % n for pulse in voice}))
        if len(cycles[-1]) * len(voices) != n or not _repeats(voice, n):
            return None
    return cycles


def _shift(A: Voice, other: Voice, n: int) -> int | None:
    """A number b with A + b = other, mod n: where the gaps of one occur in those of the other."""
    gaps, others = ("".join(chr(y - x) for x, y in pairwise([*v, v[0] + n])) for v in (A, other))
    start = (others + others).find(gaps)
    return None if start < 0 else (other[start] - A[0]) % n


def _shows_its_end(song: Song, ticks: Fraction) -> bool:
    """Whether the file goes on for a pulse after its last note, or rests until the end of a bar.

    A notation program ends a track with its last note, which says nothing of the cycle.
    """
    end, length = max((note.start + note.length, note.length) for note in song.notes)
    ends_a_bar = all(song.end % bar == 0 for bar in song.bars or [song.whole])
    has_rest = song.end - end > length * (_EARLY_END - 1)
    return song.end >= (ceil(end / ticks) + 1) * ticks or (ends_a_bar and has_rest)


def _period(song: Song, ticks: Fraction, name: str, voices: Collection[Voice]) -> int:
    """The length of the file in pulses, if that is sure to be one cycle."""
    remedy = "Give `n`, the period."
    if song.end % ticks or not _shows_its_end(song, ticks):
        raise InputError(f"The notes of {name} do not show where the cycle ends. {remedy}")
    if any(song.end % bar for bar in song.bars):
        raise InputError(f"{name} ends inside a bar, which may not end the cycle. {remedy}")
    n = check_period(song.end // ticks)
    m = lcm(*(Rhythm(n, {x % n for x in voice}).least_period for voice in voices))
    if m < n:
        cause = f"{name} repeats every {m} of the file's {n} pulses"
        raise InputError(f"{cause}, so its period may be either. {remedy}")
    # A sequencer states a metre, and runs on to the end of the song. A file with none may rest
    # for bars on end, but not for most of its length.
    last, bar = max(note.start for note in song.notes), min(song.bars, default=song.whole)
    if song.end - last > bar and (song.bars or last < max(bar, song.end / 3)):
        raise InputError(f"{name} ends in a silent bar, which may be past the cycle. {remedy}")
    return n


# The bytes of a Standard MIDI File


def read_song(data: bytes, name: str) -> Song:
    """The song in a file, which may have a RIFF wrapper.

    mido 1.3 loses the delay before a meta event that it does not know, which moves every later
    note. It also refuses odd key signatures, other chunks, and running status after a sysex.
    """
    if len(data) > MAX_MIDI:
        raise InputError(f"{name} is a MIDI file of over {MAX_MIDI >> 20} MiB. Save fewer cycles.")
    data = data[data.find(b"MThd") :]
    file, track = BytesIO(data), 0
    try:
        kind, tracks, division = unpack(">HHh", _chunk(file)[1][:6])
        if division < 1:
            raise InputError(f"{name} counts time in frames. Save it with bars and beats.")
        song = Song(4 * division, kind != 2)
        while track < tracks or data.startswith(b"MTrk", file.tell()):
            chunk, content = _chunk(file)
            if chunk == b"MTrk":  # the standard says to pass over any other
                track += 1
                _read_track(content, track, song)
    except (error, EOFError):
        raise InputError(f"{name} is a damaged MIDI file. Save it again.") from None
    return song


def _read_track(content: bytes, track: int, song: Song) -> None:
    events, now, running, sounding = BytesIO(content), 0, 0, dict[tuple[int, int, int], Note]()
    while events.tell() < len(content):
        check_stop()
        now += _quantity(events)
        status = _take(events, 1)[0]
        if status < 0x80:  # it is data, and the last channel event's status runs on
            status = running
            events.seek(-1, SEEK_CUR)
        if status >= _SYSEX:
            kind = _take(events, 1)[0] if status == _META else None
            data = _take(events, _quantity(events))
            song.text += data.decode("latin-1") + "\n" if kind in _TEXTS else ""
            if kind == _TEXTS[0] and data.startswith(b"vuza canon: "):
                song.own.setdefault(now, data.decode("latin-1"))
            if kind == _TIME_SIGNATURE and len(data) > 1 and data[0]:
                song.bars.add(Fraction(song.whole * data[0], 2 ** data[1]))
        else:
            running, command = status, status & 0xF0
            data = _take(events, 1 if command in (_PROGRAM, _PRESSURE) else 2)
            where = track, status % 16 + 1, data[0]
            if command in (_NOTE_OFF, _NOTE_ON) and (note := sounding.pop(where, None)):
                note.length = now - note.start
            if command == _NOTE_ON and data[1]:
                song.notes.append(sounding.setdefault(where, Note(where, now)))
        if not status or (status > _SYSEX and status not in (0xF7, _META)):
            raise EOFError  # no event starts so, and the next cannot be found
    song.end = max(song.end, now)


def _take(file: BytesIO, count: int) -> bytes:
    if len(data := file.read(count)) < count:
        raise EOFError
    return data


def _chunk(file: BytesIO) -> tuple[bytes, bytes]:
    return _take(file, 4), _take(file, int.from_bytes(_take(file, 4)))


def _quantity(file: BytesIO) -> int:
    """A number of up to four bytes, with seven bits in each and the eighth set if more come."""
    value = 0
    for _ in range(4):
        (byte,) = _take(file, 1)
        value = (value << 7) | (byte & 0x7F)
        if byte < 0x80:
            return value
    raise EOFError
