"""The picture of a canon on its torus, read back as a reader would read it."""

import re
from collections import defaultdict
from itertools import islice
from xml.etree import ElementTree

import pytest
from support import data

from vuza.catalogue import Canon, InputError, Rhythm, construct, random_canons
from vuza.catalogue.render import render_torus

SVG = "{http://www.w3.org/2000/svg}"
(FIRST,) = (Canon(each.A, each.B) for each in construct(72))
CANONS = [
    FIRST,
    Canon(5 * FIRST.B + 1, -FIRST.A),
    Canon(Rhythm(1, [0]), Rhythm(1, [0])),
    Canon(Rhythm(7, [3]), Rhythm(7, range(7))),
    Canon(Rhythm(16, [0, 1, 4, 5]), Rhythm(16, [0, 2, 8, 10])),
    *islice(random_canons(180, voices=15, seed=1), 2),
    *(
        Canon(Rhythm(each["n"], each["A"]), Rhythm(each["n"], each["B"]) + 7)
        for each in data("structure")["full_rank_examples"]
    ),
]


def texts(element):
    return [(int(t.get("x")), int(t.get("y")), t.text) for t in element.iter(f"{SVG}text")]


def tiles_in(canon):
    """For each number, its cells and their pulses: the sum of the nearest labels."""
    cells, labels = map(
        texts, ElementTree.fromstring(render_torus(canon, "svg")).findall(f"{SVG}g")
    )
    rows, columns = defaultdict(list), defaultdict(list)
    titles = [(x, y, int(text[2:])) for x, y, text in labels if text.startswith("+")]
    for x, y, text in labels:
        if text.isdecimal():
            rows[y].append((x, int(text)))
            columns[x].append((y, int(text)))
    tiles = defaultdict(dict)
    for x, y, number in cells:
        left, row = max(label for label in rows[y] if label[0] < x)
        top, column = max(label for label in columns[x] if label[0] < y)
        over = [(at, k) for at, height, k in titles if height == top - 20 and at > left]
        tiles[int(number)][x, y] = (row + column + min(over, default=(0, 0))[1]) % canon.n
    return tiles


@pytest.mark.parametrize("canon", CANONS, ids=lambda canon: canon.n)
def test_the_cells_with_one_number_are_a_translate(canon):
    tiles = tiles_in(canon)
    drawn = [Rhythm(canon.n, tiles[k].values()) for k in sorted(tiles)]
    assert drawn in ([canon.A + b for b in canon.B], [canon.B + a for a in canon.A])


@pytest.mark.parametrize("canon", CANONS[:2])
def test_the_first_canon_has_bricks_of_two_by_three(canon):
    shapes = [
        sorted(len({cell[axis] for cell in cells}) for axis in (0, 1))
        for cells in tiles_in(canon).values()
    ]
    assert shapes == [[2, 3]] * 12


def test_tikz_has_the_cells_of_the_svg():
    for canon in CANONS:
        lists = re.findall(r"\\foreach \\x/\\y in \{(.*)\}", render_torus(canon, "tex").decode())
        cells = [[map(float, cell.split("/")) for cell in each.split(",")] for each in lists]
        centres = [{(round(20 * x + 10), round(20 * y + 13)) for x, y in each} for each in cells]
        assert centres == [set(each) for _, each in sorted(tiles_in(canon).items())]


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(InputError, match=r"Use one of \.svg, \.tex"):
        render_torus(FIRST, "mid")
    with pytest.raises(InputError, match="not a Canon"):
        render_torus(FIRST.A, "svg")
    with pytest.raises(InputError, match="the limit is 5,000"):
        render_torus(FIRST.repeated(100), "tex")
