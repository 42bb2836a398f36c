"""What tells the voices apart: a pitch and a colour for each. Voices count from 0."""

from colorsys import hls_to_rgb

_PENTATONIC = [pitch for pitch in range(36, 97) if pitch % 12 in (0, 2, 4, 7, 9)]
_PIANO = range(21, 109)
MIDI_PITCHES = 128


def voice_pitch(i: int, voices: int) -> int:
    """The MIDI pitch of voice i: pentatonic while that fits, then chromatic.

    Up to 128 voices, each has its own. Beyond that they go round the piano's keys.

    >>> [voice_pitch(i, 6) for i in range(6)]
    [60, 62, 64, 67, 69, 72]
    """
    if voices <= len(_PENTATONIC):
        return _PENTATONIC[(len(_PENTATONIC) - voices) // 2 + i]
    if voices <= MIDI_PITCHES:
        return min(65 - voices // 2, MIDI_PITCHES - voices) + i
    return _PIANO[i % len(_PIANO)]


def voice_colour(i: int, voices: int) -> str:
    """The colour of voice i, as #rrggbb. White text can be read on each."""
    hue = (0.6 + i / voices) % 1
    lightness = 0.5 if i % 2 == 0 else 0.33
    while _luminance(rgb := hls_to_rgb(hue, lightness, 0.7)) > 0.175:  # a contrast of 4.5 : 1
        lightness -= 0.01
    return "#" + "".join(f"{round(255 * part):02x}" for part in rgb)


def _luminance(rgb: tuple[float, float, float]) -> float:
    red, green, blue = (((part + 0.055) / 1.055) ** 2.4 for part in rgb)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
