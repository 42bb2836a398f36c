"""Pictures: the clock face, and the voices on a grid.

Colour is never the only sign of a voice. On the clock each voice has its own ring, and the motif
is joined up; on the grid it has its own numbered row. Marks carry `data-voice`, counted from 0,
and `data-pulse`. The pictures have no ids and no style sheet, so a page can embed any number, and
recolour them by their classes.
"""

from cmath import rect
from collections.abc import Collection, Iterable, Iterator
from math import cos, pi, sin, tau
from typing import NamedTuple

from ..rhythm import Rhythm
from ..rhythm.arithmetic import divisors
from .score import Score, as_xml, check_size, source_line, title_of
from .voices import voice_colour

MAX_PULSES = 30_000

_INK, _BAND = "#222", "#f1f1f1"
_CLOCK, _RIM, _HUB = 440, 180, 70
_MARGIN, _TOP, _ROW = 36, 22, 16


class Picture(NamedTuple):
    width: float
    height: float
    title: str
    body: str


def clock_svg(A: Rhythm, B: Rhythm | None = None) -> str:
    """The rhythm A on a clock face. With B, the canon: a ring for each voice, from the rim in."""
    return document(_clock(A, B))


def grid_svg(A: Rhythm, B: Rhythm, bar: int | None = None) -> str:
    """One cycle, with a row for each voice, and a ring where its motif starts. `bar` rules it."""
    return document(_grid(A, B, bar))


def write_clock(A: Rhythm) -> bytes:
    check_size("SVG", A.size, MAX_PULSES, "onsets", "Choose another format.")
    return svg_file(_clock(A, None), source_line(A, None))


def write_svg(score: Score) -> bytes:
    """The clock above the grid, under a heading. Voices that are not heard are faint."""
    check_size("SVG", score.A.n, MAX_PULSES, "pulses", "Choose another format.")
    silent = {voice.number - 1 for voice in score.voices if not voice.heard}
    clock = _clock(score.A, score.B, silent)
    grid = _grid(score.A, score.B, score.arrangement.bar, silent)
    width = max(clock.width, grid.width) + 20
    title = as_xml(score.arrangement.title or score.title)
    size = min(18, int(1.5 * width / len(score.arrangement.title or score.title)))
    body = (
        _text(width / 2, 24, title, f'font-size="{size}"')
        + f'<g transform="translate({(width - clock.width) / 2:g} 44)">{clock.body}</g>'
        + f'<g transform="translate({(width - grid.width) / 2:g} {_CLOCK + 54})">{grid.body}</g>'
    )
    page = Picture(width, _CLOCK + grid.height + 64, title, body)
    return svg_file(page, source_line(score.A, score.B))


def svg_file(picture: Picture, source_line: str) -> bytes:
    head = f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {source_line} -->'
    return f"{head}\n{document(picture)}\n".encode()


def document(picture: Picture) -> str:
    width, height = f"{picture.width:g}", f"{picture.height:g}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" role="img" aria-label="{picture.title}" font-family="sans-serif" '
        f'font-size="11" text-anchor="middle" fill="{_INK}"><title>{picture.title}</title>'
        f'<rect class="paper" width="{width}" height="{height}" fill="#fff"/>'
        f"{picture.body}</svg>"
    )


def _text(x: float, y: float, text: object, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y + 4:.1f}" {attributes}>{text}</text>'


def _path(segments: Iterable[str], weight: str) -> str:
    return f'<path d="{"".join(segments)}" {_stroke(weight)} stroke-width="0.7"/>'


def _stroke(weight: str) -> str:
    colour = {"faint": "#ddd", "rule": "#999", "ink": _INK}[weight]
    return f'class="{weight}" fill="none" stroke="{colour}"'


def _voice(voice: int, voices: int, silent: Collection[int], marks: Iterable[str]) -> str:
    faint = ' opacity="0.15"' if voice in silent else ""
    colour = voice_colour(voice, voices)
    return f'<g class="voice" color="{colour}" fill="{colour}"{faint}>{"".join(marks)}</g>'


def numbered_pulses(n: int, most: int) -> range:
    """Evenly spaced pulses to number, `most` at most; by a divisor of n, if one is near."""
    least = -(-n // most)
    return range(0, n, next((d for d in divisors(n) if least <= d <= 2 * least), least))


def _point(n: int, pulse: int, radius: float) -> tuple[float, float]:
    angle = 2 * pi * pulse / n
    centre = _CLOCK / 2
    return round(centre + radius * sin(angle), 2), round(centre - radius * cos(angle), 2)


def _clock(A: Rhythm, B: Rhythm | None, silent: Collection[int] = ()) -> Picture:
    entries = (0,) if B is None else B.onsets
    rings = (_voice(k, len(entries), silent, _ring(A, entries, k)) for k in range(len(entries)))
    title = f"{title_of(A, B)}, on a clock face"
    return Picture(_CLOCK, _CLOCK, title, "".join([*_dial(A.n), *rings]))


def _dial(n: int) -> Iterator[str]:
    def tick(pulse: int, end: int) -> str:
        return "M{} {}L{} {}".format(*_point(n, pulse, _RIM + 9), *_point(n, pulse, _RIM + end))

    numbered = numbered_pulses(n, 12)
    if n <= 360:
        yield _path((tick(pulse, 13) for pulse in range(n)), "rule")
    yield _path((tick(pulse, 17) for pulse in numbered), "ink")
    for pulse in numbered:
        yield _text(*_point(n, pulse, _RIM + 27), pulse)


def _ring(A: Rhythm, entries: tuple[int, ...], voice: int) -> Iterator[str]:
    n, voices, centre = A.n, len(entries), _CLOCK // 2
    gap = min((_RIM - _HUB) / voices, 18)
    radius = _RIM - voice * gap
    nearest = min(A.intervals) * 2 * pi * radius / n  # between two marks of this ring
    size = max(1.5, min(6, 0.7 * nearest, max(0.55 * gap, 250 / n)))
    colour = voice_colour(voice, voices)
    pulses = [(entries[voice] + a) % n for a in A.onsets]
    points = [_point(n, pulse, radius) for pulse in pulses]
    if gap >= 3 or voice == 0:
        yield f'<circle cx="{centre}" cy="{centre}" r="{radius:.1f}" {_stroke("faint")}/>'
    if voice == 0:
        corners = " ".join(f"{x},{y}" for x, y in points)
        yield f'<polygon points="{corners}" fill-opacity="0.1" stroke="{colour}"/>'
    for pulse, (x, y) in zip(pulses, points, strict=True):
        yield (
            f'<circle data-voice="{voice}" data-pulse="{pulse}" cx="{x}" cy="{y}" '
            f'r="{size:.1f}"/>\n'
        )


def _grid(A: Rhythm, B: Rhythm, bar: int | None, silent: Collection[int] = ()) -> Picture:
    n = A.n
    cell = round(max(3, min(24, 900 / n)), 1)
    row = _ROW if B.size <= 64 else 11
    width, bottom = n * cell, _TOP + B.size * row
    numbered = numbered_pulses(n, max(1, int(width // 60)) if cell < 20 else n)
    ruled = range(0, n, bar) if bar else numbered
    numbered = ruled[:: -(-numbered.step // ruled.step)]

    def lines(pulses: Iterable[int]) -> Iterator[str]:
        return (f"M{_MARGIN + pulse * cell:.1f} {_TOP}V{bottom}" for pulse in pulses)

    parts = [
        *(
            f'<rect class="band" x="{_MARGIN}" y="{y}" width="{width:.1f}" height="{row}" '
            f'fill="{_BAND}"/>'
            for y in range(_TOP, bottom, 2 * row)
        ),
        _path(lines(range(n) if cell >= 6 else ()), "faint"),
        _path(lines([*ruled, n]), "rule"),
        *(_text(_MARGIN + (pulse + 0.5) * cell, _TOP - 10, pulse) for pulse in numbered),
        *(
            _text(_MARGIN - 6, _TOP + (k + 0.5) * row, k + 1, 'text-anchor="end"')
            + _voice(k, B.size, silent, _row(A, B, k, cell, row))
            for k in range(B.size)
        ),
    ]
    title = f"{title_of(A, B)}, a row for each voice"
    return Picture(round(_MARGIN + width + 10), bottom + 6, title, "".join(parts))


def _row(A: Rhythm, B: Rhythm, voice: int, cell: float, height: int) -> Iterator[str]:
    top = _TOP + voice * height
    pulses = [(B.onsets[voice] + a) % A.n for a in A.onsets]
    for pulse in pulses:
        yield (
            f'<rect data-voice="{voice}" data-pulse="{pulse}" x="{_MARGIN + pulse * cell:.1f}" '
            f'y="{top + 1}" width="{0.92 * cell:.1f}" height="{height - 2}"/>\n'
        )
    yield (
        f'<circle cx="{_MARGIN + (pulses[0] + 0.46) * cell:.1f}" cy="{top + height / 2:g}" '
        f'r="2.5" fill="#fff" stroke="{_INK}" stroke-width="0.7" pointer-events="none"/>'
    )


def thumbnail_svg(A: Rhythm, B: Rhythm | None = None) -> str:
    """A clock of 64 pixels, in the colour of the text: A joined up on the rim, and B inside."""
    rim, inside = _dots(A, 29), _dots(B, 14) if B else []
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" class="thumbnail" viewBox="-32 -32 64 64" '
        f'width="64" height="64" role="img" aria-label="{title_of(A, B)}" fill="currentColor" '
        'stroke="currentColor"><circle r="29" fill="none" opacity=".25"/>'
        f'<path d="M{" ".join(rim)}z" fill-opacity=".12" stroke-width=".7"/>'
        f'<path d="M{"h0M".join(rim + inside)}h0" stroke-width="3.2" stroke-linecap="round"/></svg>'
    )


def _dots(rhythm: Rhythm, radius: int) -> list[str]:
    """To the nearest half pixel, and each once: so there are few, however long the rhythm."""
    points = (rect(2 * radius, tau * (onset / rhythm.n - 0.25)) for onset in rhythm.onsets)
    return list(dict.fromkeys(f"{round(z.real) / 2:g} {round(z.imag) / 2:g}" for z in points))
