"""What the user may not expect of the sound of a piece, as sentences."""

from collections import defaultdict
from collections.abc import Iterator

from ..wording import counted, some_of
from .instruments import Instrument
from .piece import Piece, mark_of
from .pitches import Pitch
from .score import Score

_MOST_NAMED = 6


def sound_notes(piece: Piece) -> list[str]:
    """Each note once, with the sections that it is about."""
    sections = defaultdict(list)
    for k, score in enumerate(piece.sections):
        for find in (_shared_sounds, _out_of_range, _unused):
            for note in find(score):
                sections[note].append(mark_of(k))
    notes = [
        f"In {some_of(marks, _MOST_NAMED)}: {note}" if len(marks) < len(piece.sections) else note
        for note, marks in sections.items()
    ]
    if (asked := max(score.arrangement.players or 0 for score in piece.sections)) > piece.seats:
        notes.append(f"There are voices for only {piece.seats:,} of the {asked:,} players.")
    return notes


def _shared_sounds(score: Score) -> Iterator[str]:
    """A note, unless each voice has its own sound, or a melody and its player tell it apart."""
    pitched = [voice for voice in score.voices if voice.instrument]
    if pitched and score.arrangement.melody:
        alike = defaultdict(list)
        for voice in pitched:
            alike[voice.player, voice.sound.key].append(voice.number)
        for (player, _), numbers in alike.items():
            if numbers[1:]:
                named = some_of(numbers, _MOST_NAMED)
                yield (
                    f"Player {player} has the same pitches in voices {named}. "
                    "To hear them apart, give `transpose` a number for each voice."
                )
                return
    elif (sounds := len({(v.instrument, v.sound.key) for v in score.voices})) < score.B.size:
        is_one = len({voice.instrument for voice in score.voices}) == 1
        names = ("sound", "") if not is_one else ("pitch", "pitches") if pitched else ("drum", "")
        yield f"The {score.B.size:,} voices share {counted(sounds, *names)}."


def _out_of_range(score: Score) -> Iterator[str]:
    """For each instrument, the pitches that it lacks, the furthest first."""
    outside: dict[Instrument, dict[float, tuple[Pitch, int]]] = defaultdict(dict)
    for voice in score.voices:
        for pitch in voice.pitches if voice.heard else ():
            if voice.instrument and voice.instrument.misses_by(pitch.key):
                outside[voice.instrument].setdefault(pitch.key, (pitch, voice.number))
    for instrument, found in outside.items():
        worst_first = sorted(found, key=instrument.misses_by, reverse=True)
        named = ["{} in voice {}".format(*found[key]) for key in worst_first]
        low, high = Pitch(instrument.keys[0]), Pitch(instrument.keys[-1])
        name = instrument.name.replace("-", " ")
        yield f"Outside the {name}'s range, {low} to {high}: {some_of(named, _MOST_NAMED)}."


def _unused(score: Score) -> Iterator[str]:
    options, onsets = score.arrangement, score.A.size
    if (given := len(options.melody)) > onsets:
        yield f"The melody has {given:,} pitches, and the motif only {onsets:,} notes to take them."
    has_pitches = options.melody or options.pitches or options.scale or options.transpose
    if has_pitches and not any(voice.instrument for voice in score.voices):
        yield "Every voice plays a drum, so no pitch is heard. For pitches, give an `instrument`."
    if options.players and (names := options.instrument.count(",") + 1) > options.players:
        yield f"There are {names:,} instruments for {counted(options.players, 'player')}."
    if (options.start_together or options.end_together) and not options.staggered:
        yield "Without `staggered`, the voices both start and end together."
