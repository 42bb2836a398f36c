"""Sound: 16-bit mono, with a struck tone at the voice's pitch on each pulse."""

import wave
from functools import cache
from io import BytesIO

import numpy as np

from .score import Score, check_size
from .voices import voice_pitch

RATE = 44_100
MAX_SECONDS = 600

_LONGEST_TONE = 0.5
_PARTIALS = ((1, 0.55), (2, 0.17), (4, 0.08))  # multiples of the pitch, and their amplitudes


def write_wav(score: Score) -> bytes:
    """A tone dies away within its pulse, so nothing clips and the file loops without a click."""
    seconds = score.length * score.pulse_seconds
    check_size("WAV", seconds, MAX_SECONDS, "seconds", "Ask for fewer cycles or a faster tempo.")
    step = score.pulse_seconds * RATE
    length = int(min(step, _LONGEST_TONE * RATE))
    tone_of = cache(lambda pitch: _tone(pitch, length))
    samples = np.zeros(int(score.length * step) + 1, np.int16)
    for voice in range(score.voices):
        tone = tone_of(voice_pitch(voice, score.voices))
        for pulse in score.strikes(voice):
            start = int(pulse * step)
            samples[start : start + length] = tone
    file = BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, RATE, 0, "NONE", ""))
        sound.writeframes(samples[: round(score.length * step)].data)
    return file.getvalue()


def _tone(pitch: int, length: int) -> np.ndarray:
    frequency = 440 * 2 ** ((pitch - 69) / 12)
    time, progress = np.arange(length) / RATE, np.linspace(0, 1, length)
    signal = np.zeros(length)
    for multiple, amplitude in _PARTIALS:
        if multiple * frequency < RATE / 2:
            decay = np.exp(-(2 + multiple) * progress)
            signal += amplitude * decay * np.sin(2 * np.pi * multiple * frequency * time)
    fade = np.minimum(time / 0.002, 1) * np.minimum((1 - progress) * 10, 1)
    return np.asarray(32767 * signal * fade, np.int16)
