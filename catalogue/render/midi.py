"""A standard MIDI file of type 1: a track for the tempo, then a track for each voice."""

from io import BytesIO
from typing import Any

from .score import Score, check_size
from .voices import voice_pitch

MAX_NOTES = 100_000
MAX_TRACKS = 10_000

_TICKS = 120  # in a pulse
_CHANNELS = [channel for channel in range(16) if channel != 9]  # General MIDI has drums on 9
_MARIMBA = 12


def write_midi(score: Score) -> bytes:
    """Voices share the 15 melodic channels in turn. Notes never overlap, so none cuts another."""
    check_size("MIDI", score.length, MAX_NOTES, "notes", "Ask for fewer cycles.")
    check_size("MIDI", score.voices, MAX_TRACKS, "voices", "Take the voices from the other side.")
    import mido  # type: ignore[import-untyped]

    beats, value = score.time_signature
    conductor = [
        mido.MetaMessage("track_name", name=score.title),
        mido.MetaMessage("time_signature", numerator=beats, denominator=value),
        mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(score.tempo)),
        mido.MetaMessage("end_of_track", time=score.length * _TICKS),
    ]
    tracks = [conductor, *(_track(mido, score, voice) for voice in range(score.voices))]
    file = BytesIO()
    mido.MidiFile(ticks_per_beat=4 * _TICKS, tracks=list(map(mido.MidiTrack, tracks))).save(
        file=file
    )
    return file.getvalue()


def _track(mido: Any, score: Score, voice: int) -> list[Any]:
    channel = _CHANNELS[voice % len(_CHANNELS)]
    note = {"channel": channel, "note": voice_pitch(voice, score.voices), "skip_checks": True}
    head = score.B.onsets[voice] + score.A.onsets[0]
    messages = [
        mido.MetaMessage("track_name", name=f"Voice {voice + 1}"),
        mido.Message("program_change", channel=channel, program=_MARIMBA),
    ]
    now = 0
    for pulse in score.strikes(voice):
        velocity = 104 if (pulse - head) % score.A.n == 0 else 80  # the motif starts on an accent
        wait = (pulse - now) * _TICKS
        messages.append(mido.Message("note_on", velocity=velocity, time=wait, **note))
        messages.append(mido.Message("note_off", velocity=0, time=_TICKS, **note))
        now = pulse + 1
    return messages
