"""Sound: 16-bit mono, with a struck tone or a drum on each pulse."""

import wave
from functools import cache, partial
from io import BytesIO

import numpy as np

from .instruments import Timbre
from .piece import Piece
from .score import ACCENTED, PLAIN, check_size

RATE = 44_100
MAX_SECONDS = 600

_PEAK = 26_000


def write_wav(piece: Piece) -> bytes:
    """A tone dies away within its pulse, so nothing clips and the file loops without a click."""
    remedy = "Ask for fewer cycles or a faster tempo."
    check_size("WAV", piece.seconds, MAX_SECONDS, "seconds", remedy)
    samples, begin = np.zeros(int(piece.seconds * RATE) + 2, np.int16), 0.0
    players = {player.number for player in piece.players}
    for score in piece.sections:
        step = score.pulse_seconds * RATE
        tones = cache(partial(_plain_and_accented, step))
        for player in players.intersection(score.heard):
            for pulse, (sound, is_head, voice) in score.notes(player).items():
                start, tone = int(begin + pulse * step), tones(sound.hertz, voice.timbre)[is_head]
                samples[start : start + len(tone)] = tone
        begin += score.length * step
    file = BytesIO()
    with wave.open(file, "wb") as stream:
        stream.setparams((1, 2, RATE, 0, "NONE", ""))
        stream.writeframes(samples[: round(begin)].data)
    return file.getvalue()


def _plain_and_accented(step: float, hertz: float, timbre: Timbre) -> list[np.ndarray]:
    tone = _PEAK * _tone(hertz, timbre, int(min(step, timbre.seconds * RATE)))
    return [np.asarray(tone * level, np.int16) for level in (PLAIN / ACCENTED, 1)]


def _tone(hertz: float, timbre: Timbre, length: int) -> np.ndarray:
    """Between −1 and 1. Higher harmonics die sooner."""
    time, progress = np.arange(length) / RATE, np.linspace(0, 1, length)
    signal = np.zeros(length)
    for multiple, amplitude in enumerate(timbre.harmonics, 1):
        if multiple * hertz < RATE / 2:
            decay = np.exp(-(2 + multiple) * progress)
            signal += amplitude * decay * np.sin(2 * np.pi * multiple * hertz * time)
    signal *= (1 - timbre.noise) / sum(timbre.harmonics)
    if timbre.noise:
        signal += timbre.noise * np.exp(-4 * progress) * _noise(hertz, length)
    return np.asarray(signal * np.minimum(time / 0.002, 1) * np.minimum((1 - progress) * 10, 1))


def _noise(hertz: float, length: int) -> np.ndarray:
    """A band of noise round a frequency, the same each time."""
    spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal(length))
    ratio = np.fft.rfftfreq(length, 1 / RATE) / hertz
    noise = np.fft.irfft(spectrum * ratio / (1 + ratio**2), length)
    return np.asarray(noise / abs(noise).max())
