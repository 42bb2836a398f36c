"""A canon on the torus of its prime powers, as SVG and as TikZ.

Z_n is the product of its subgroups of prime-power order, and each is an *axis*. A cell stands for
the sum of the numbers on its axes. The cells of one *tile*, a translate of one side, have one
colour and one number, and a wall parts them from the others.

The side that is drawn is the one most like a product, with a factor on each axis. Each axis is put
in an order that keeps its factor together, so that a tile such as 8I_3 ⊕ 18I_2 is a brick. Where
that order falls into cycles, gaps part them into *panels*, and each wraps round by itself. The two
axes along which the tile is best joined up make a grid. Any others give a row of grids.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations, product
from math import ceil, gcd, prod
from statistics import mode
from typing import NamedTuple

import numpy as np

from ..rhythm import Rhythm
from ..rhythm.arithmetic import factorisation
from ..rhythm.canon import Canon, Side, facing
from ..rhythm.traits import overlaps
from ..wording import commas
from .score import check_size, source_line, title_of
from .svg import MAX_PULSES, Picture, document, svg_file
from .tikz import MAX_NOTES
from .voices import voice_colour

_GAP, _MARGIN = 0.5, 2.0
"""In cells: between two panels, and before a grid, for its numbers."""
_CELLS_IN_A_ROW = 50
_PIXELS = 20
_TINT = 0.45
"""The share of a voice's colour in a cell. The rest is white, so that its number can be read."""
_MOST_CENTIMETRES = 12, 19
"""The text of LaTeX's `article`."""
MOST_CELLS = {"svg": MAX_PULSES, "tex": MAX_NOTES}

Point = tuple[float, float]


class _Axis(NamedTuple):
    """The pulses of a subgroup, panel by panel. `steps` of the tile's cells have a next one."""

    steps: int
    panels: list[list[int]]

    @property
    def length(self) -> float:
        return sum(map(len, self.panels)) + _GAP * (len(self.panels) - 1)

    def places(self) -> Iterator[tuple[float, int, int]]:
        """Where each cell lies, its pulse, and that of the cell before it round the panel."""
        for k, panel in enumerate(self.panels):
            for i, pulse in enumerate(panel):
                yield k * (len(panel) + _GAP) + i, pulse, panel[i - 1]


def _axes(tile: Rhythm, entries: Rhythm) -> list[_Axis]:
    """Two at least, the one along which the tile is best joined up first."""
    n, pairs, axes = tile.n, overlaps(tile.n, tile.onsets), []
    is_product = _likeness(tile) == 1
    for unit, shadow in _shadows(tile).items():
        step, k = unit * (1 + int(pairs[unit::unit].argmax())), len(shadow)
        joined, joined_if_a_brick = int(pairs[step]), tile.size - tile.size // k
        if is_product and joined < joined_if_a_brick and _tiles_by_steps(shadow, unit, n):
            first = mode(b % (k * unit) for b in _on_axis(entries, unit))  # where most tiles lie
            order = [(start + x) % n for start in range(first, n, k * unit) for x in shadow]
            axes.append(_Axis(joined_if_a_brick, [order]))
        else:
            cycle = range(0, n // gcd(step, n) * step, step)
            starts = range(0, gcd(step, n), unit)
            axes.append(_Axis(joined, [[(s + x) % n for x in cycle] for s in starts]))
    axes.sort(key=lambda axis: -axis.steps)
    return axes + [_Axis(0, [[0]])] * (2 - len(axes))


def _shadows(tile: Rhythm) -> dict[int, list[int]]:
    """For the generator of each axis, the pulses of that axis over which the tile has a cell."""
    units = (tile.n // p**exponent for p, exponent in factorisation(tile.n))
    return {unit: sorted(set(_on_axis(tile, unit))) for unit in units}


def _on_axis(rhythm: Rhythm, unit: int) -> list[int]:
    """The component of each onset on the axis that `unit` generates."""
    idempotent = unit * pow(unit, -1, rhythm.n // unit)
    return [x * idempotent % rhythm.n for x in rhythm]


def _tiles_by_steps(shadow: list[int], unit: int, n: int) -> bool:
    """Whether a set of k pulses fills its axis when it is moved by k units at a time."""
    k = len(shadow)
    return n // unit % k == 0 and len({x // unit % k for x in shadow}) == k


def _likeness(tile: Rhythm) -> float:
    """The share that the tile has of the product of its shadows."""
    return tile.size / prod(map(len, _shadows(tile).values()))


def tile_side(canon: Canon) -> Side:
    """The side whose translates are drawn: the more like a product, or else the smaller."""
    A, B = ((_likeness(side), side.size > 1, -side.size) for side in (canon.A, canon.B))
    return "A" if A >= B else "B"


@dataclass
class _Drawing:
    """Measured in cells, from the top left."""

    title: str
    tiles: list[list[Point]]
    walls: list[tuple[Point, Point]]
    labels: list[tuple[Point, str]]
    width: float
    height: float


class _Layout(NamedTuple):
    """Some grids in rows. Each takes `wide` by `high` cells, with its numbers."""

    down: _Axis
    across: _Axis
    grids: int

    @property
    def wide(self) -> float:
        return self.across.length + _MARGIN + _GAP

    @property
    def high(self) -> float:
        return self.down.length + (_MARGIN + _GAP if self.grids > 1 else 1)

    @property
    def rows(self) -> int:
        return ceil(self.grids / max(1, _CELLS_IN_A_ROW // self.wide))

    @property
    def in_a_row(self) -> int:
        return ceil(self.grids / self.rows)


def _drawing(canon: Canon) -> _Drawing:
    n, side = canon.n, tile_side(canon)
    tile, entries = facing(canon, side)
    owners = np.empty(n, int)
    owners[np.add.outer(entries.onsets, tile.onsets) % n] = np.arange(entries.size)[:, None]
    owner = owners.tolist()
    axes = _axes(tile, entries)
    title = f"{title_of(canon.A, canon.B)}, as translates of {side} on a torus"
    others = ([pulse for _, pulse, _ in axis.places()] for axis in axes[2:])
    offsets = [sum(pulses) % n for pulses in product(*others)]
    layouts = (_Layout(down, across, len(offsets)) for down, across in permutations(axes[:2]))
    layout = min(layouts, key=lambda each: (each.wide > _CELLS_IN_A_ROW, each.rows * each.high))
    down, across, wide, high, in_a_row = *layout[:2], layout.wide, layout.high, layout.in_a_row
    drawing = _Drawing(
        title, [[] for _ in entries], [], [], in_a_row * wide, layout.rows * high + _GAP
    )
    for k, offset in enumerate(offsets):
        left, top = k % in_a_row * wide + _MARGIN, (k // in_a_row + 1) * high - down.length
        if offsets[1:]:
            drawing.labels.append(((left + across.length / 2, top - 1.5), f"+ {offset}"))
        drawing.labels += [((left + x + 0.5, top - 0.5), str(c)) for x, c, _ in across.places()]
        drawing.labels += [((left - 0.8, top + y + 0.5), str(r)) for y, r, _ in down.places()]
        row_ends, column_ends = (
            {panel[-1]: panel[0] for panel in a.panels} for a in (down, across)
        )
        for (y, r, above), (x, c, before) in product(down.places(), across.places()):
            x, y, own = left + x, top + y, owner[(offset + r + c) % n]
            drawing.tiles[own].append((x, y))
            neighbours = (
                (above, c, (x, y), (x + 1, y)),
                (r, before, (x, y), (x, y + 1)),
                (row_ends.get(r, r), c, (x, y + 1), (x + 1, y + 1)),
                (r, column_ends.get(c, c), (x + 1, y), (x + 1, y + 1)),
            )
            drawing.walls += [
                (start, end)
                for row, column, start, end in neighbours
                if owner[(offset + row + column) % n] != own
            ]
    return drawing


def _tint(k: int, tiles: int) -> tuple[int, ...]:
    colour = bytes.fromhex(voice_colour(k, tiles)[1:])
    return tuple(round(_TINT * value + (1 - _TINT) * 255) for value in colour)


def _picture(canon: Canon) -> Picture:
    drawing, size = _drawing(canon), _PIXELS

    def at(point: Point, x: float = 0, y: float = 0) -> tuple[int, int]:
        return round((point[0] + x) * size), round((point[1] + y) * size)

    def text(point: tuple[int, int], words: object) -> str:
        return f'<text x="{point[0]}" y="{point[1] + 3}">{words}</text>'

    def tile(k: int, cells: list[Point]) -> str:
        outline = "".join("M{} {}".format(*at(cell)) + f"h{size}v{size}h-{size}z" for cell in cells)
        numbers = "".join(text(at(cell, 0.5, 0.5), k + 1) for cell in cells)
        colour = bytes(_tint(k, len(drawing.tiles))).hex()
        return f'<g class="tile"><path d="{outline}" fill="#{colour}"/>{numbers}</g>\n'

    walls = "".join("M{} {}L{} {}".format(*at(start), *at(end)) for start, end in drawing.walls)
    labels = "".join(text(at(point), words) for point, words in drawing.labels)
    body = (
        f'<g font-size="9" fill="#222">{"".join(tile(*each) for each in enumerate(drawing.tiles))}'
        f'<path d="{walls}" stroke="#222" stroke-width="1.2" stroke-linecap="square"/></g>'
        f'<g font-size="{min(9, 11 - len(str(canon.n)))}">{labels}</g>'
    )
    return Picture(drawing.width * size, drawing.height * size, drawing.title, body)


def torus_svg(canon: Canon) -> str:
    """For a page."""
    return document(_picture(canon))


def write_torus_svg(canon: Canon) -> bytes:
    check_size("SVG", canon.n, MOST_CELLS["svg"], "pulses", "Draw one of the canon's parts.")
    return svg_file(_picture(canon), source_line(canon.A, canon.B))


def write_torus_tikz(canon: Canon) -> bytes:
    """It is scaled to fit a page."""
    check_size("TikZ", canon.n, MOST_CELLS["tex"], "pulses", "Choose SVG.")
    drawing, (most_wide, most_high) = _drawing(canon), _MOST_CENTIMETRES
    cell = min(0.5, most_wide / drawing.width, most_high / drawing.height)
    scale = 1.2 * cell  # of the lettering and the walls

    def point(x: float, y: float) -> str:
        return f"({x:g},{y:g})"

    lines = [
        f"% {drawing.title}",
        f"% {source_line(canon.A, canon.B)}",
        "% Load the package tikz, and input this file.",
        rf"\begin{{tikzpicture}}[x={cell:.4f}cm, y=-{cell:.4f}cm, line cap=rect,"
        rf" line width={scale:.2f}pt, every node/.style={{inner sep=0, scale={scale:.3f}}}]",
    ]
    for k, cells in enumerate(drawing.tiles):
        lines += [
            rf"  \definecolor{{tile}}{{RGB}}{{{commas(_tint(k, len(drawing.tiles)))}}}",
            rf"  \foreach \x/\y in {{{commas(f'{x:g}/{y:g}' for x, y in cells)}}}",
            rf"    \fill[tile] (\x,\y) rectangle +(1,1) node[midway, black] {{{k + 1}}};",
        ]
    lines += [rf"  \draw {point(*start)} -- {point(*end)};" for start, end in drawing.walls]
    lines += [rf"  \node at {point(*place)} {{{words}}};" for place, words in drawing.labels]
    return "\n".join([*lines, "\\end{tikzpicture}\n"]).encode()
