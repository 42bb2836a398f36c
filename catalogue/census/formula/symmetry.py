"""The maps of Z_m that keep gcds: a normal form under them, and the affine ones by kind.

**The grid.** For p^α ∥ m, the residues mod p^α are the leaves of a tree that branches on one base-p
digit at a time, the lowest first. gcd(x − y, m) says how far the paths to x and to y stay together
in each tree. So reordering the children of any nodes keeps every gcd, and with them every count
here. A subset of Z_m is an integer, with a bit for each leaf of the product of the trees.

**Kinds of maps.** An affine map permutes the branches of each tree. If reordering branches turns
one map into another, the two fix equally many sets. That is so exactly when they have the same
cycles at every node. So Burnside's lemma needs one map of each kind, with a weight.

**Moved trees.** The counts of the sets that a map g fixes are kept by the reorderings that commute
with g. One of those may exchange two cycles of children that g treats alike, and may turn a cycle
round. What it does below one child of a cycle, it must do below the others.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from math import gcd, lcm, prod
from typing import NamedTuple

from ...rhythm.arithmetic import divisors, factorisation

_MOST_SORTS = 4


def members(bits: int) -> Iterator[int]:
    """The places of the ones, from the lowest.

    >>> list(members(0b10110))
    [1, 2, 4]
    """
    while bits:
        low = bits & -bits  # the lowest one alone
        yield low.bit_length() - 1
        bits ^= low


class Grid:
    """The residues mod m, in the order of the trees' leaves. Bit i stands for `points[i]`.

    >>> Grid(12).points
    [0, 4, 8, 6, 10, 2, 9, 1, 5, 3, 7, 11]
    """

    def __init__(self, m: int) -> None:
        self.m = m
        self._trees = factorisation(m)
        self.points = sorted(range(m), key=self._path)
        self.place = {x: i for i, x in enumerate(self.points)}
        self._at_gcd: dict[int, list[int]] = {}
        for d in reversed(divisors(m)):
            classes = [self.bits(range(x, m, d)) for x in range(d)]
            nearer = self.around(e for e in self._at_gcd if e % d == 0)
            self._at_gcd[d] = [classes[x % d] ^ nearer[i] for i, x in enumerate(self.points)]

    def bits(self, residues: Iterable[int]) -> int:
        return sum(1 << self.place[x % self.m] for x in residues)

    def gcd(self, i: int, j: int) -> int:
        """gcd(x − y, m) for the points at two places."""
        return gcd(self.points[i] - self.points[j], self.m)

    def around(self, gcds: Iterable[int]) -> list[int]:
        """For each place, the points that differ from its point by one of these gcds."""
        return list(map(sum, zip([0] * self.m, *(self._at_gcd[d] for d in gcds), strict=True)))

    def normal_form(
        self,
        bits: int,
        colours: Sequence[int] = (),
        layers: int = 1,
        moved: "Mapping[int, MovedTree] | None" = None,
    ) -> str:
        """An image of a set under maps that keep gcds: 1 for a point, or 2 and up for its colour.

        Sets with the same form are images of each other. The converse often holds, since the
        children of each node are sorted. Layers of m bits are the leaves of one more tree. The
        trees that a map has `moved` are sorted in their own way.

        >>> form = Grid(4).normal_form
        >>> form(0b0101) == form(0b0110) != form(0b0011)
        True
        """
        digits = f"{bits:0{self.m * layers}b}"
        if colours:
            # Each place is one UTF-16 character, so one sum of integers adds in all places at once.
            zeros = int.from_bytes(b"\x000" * len(digits))
            raised = zeros + _widened(digits)
            raised += sum(k * _widened(f"{c:b}") for k, c in enumerate(colours, 1))
            digits = raised.to_bytes(2 * len(digits)).decode("utf-16-be")
        trees = [*reversed(self._trees), (layers, 1)] if layers > 1 else self._trees[::-1]
        for _ in range(_MOST_SORTS):
            before = digits
            for p, exponent in trees:
                leaves = p**exponent
                rows = [digits[i::leaves] for i in range(leaves)]  # the last axis becomes the first
                digits = moved[p].sorted(rows) if moved and p in moved else _sorted_tree(rows, p)
            if digits == before:
                break
        return digits

    def _path(self, x: int) -> list[int]:
        return [x // p**k % p for p, exponent in self._trees for k in range(exponent)]


grid_of = lru_cache(maxsize=16)(Grid)


def _widened(binary: str) -> int:
    """The number with these digits in base 2¹⁶."""
    return int("000".join(binary), 16)


def _sorted_tree(rows: list[str], p: int) -> str:
    """Join the leaves of a tree, with the children of each node sorted."""
    nodes = [((row.count("0"), row.count("1")), row) for row in rows]
    while len(nodes) > 1:
        families = [zip(*sorted(nodes[i : i + p]), strict=True) for i in range(0, len(nodes), p)]
        nodes = [(tallies, "".join(texts)) for tallies, texts in families]
    return nodes[0][1]


Cycles = tuple[tuple[int, "Cycles"], ...]


@dataclass(frozen=True)
class Symmetry:
    """The map x → ux + c of Z_m. The default is the identity.

    >>> g = Symmetry(8, 3, 1)
    >>> g.order, g.power(2)
    (4, Symmetry(m=8, u=1, c=4))
    """

    m: int
    u: int = 1
    c: int = 0

    def power(self, k: int) -> "Symmetry":
        u, c = 1, 0
        for _ in range(k):
            u, c = u * self.u % self.m, (c * self.u + self.c) % self.m
        return Symmetry(self.m, u, c)

    @cached_property
    def cycles(self) -> list[list[int]]:
        """For each place of the grid, the places of x, g(x), g²(x) and so on, once round."""
        grid, found = grid_of(self.m), []
        for start in grid.points:
            cycle = [start]
            while (x := (self.u * cycle[-1] + self.c) % self.m) != start:
                cycle.append(x)
            found.append([grid.place[x] for x in cycle])
        return found

    @cached_property
    def orbits(self) -> list[int]:
        """The `cycles` as sets of bits."""
        return [sum(1 << x for x in cycle) for cycle in self.cycles]

    @cached_property
    def order(self) -> int:
        return lcm(*map(len, self.cycles))

    @cached_property
    def moved(self) -> int:
        """The places that it does not fix."""
        return sum(1 << x for x, cycle in enumerate(self.cycles) if len(cycle) > 1)

    @cached_property
    def moved_trees(self) -> "dict[int, MovedTree]":
        """The trees in which it moves some branch, by their primes."""
        powers = ((p, p**k) for p, k in factorisation(self.m))
        maps = ((p, q, self.u % q, self.c % q) for p, q in powers)
        return {p: _moved_tree(p, q, u, c) for p, q, u, c in maps if (u, c) != (1, 0)}

    def with_images(self, points: int) -> int:
        """The least set that holds these points, and that the map fixes."""
        left = points & self.moved
        while left:
            orbit = self.orbits[left.bit_length() - 1]
            points, left = points | orbit, left & ~orbit
        return points

    def over_orbits(self, sets: list[int]) -> list[int]:
        """Given a set for each place, the union of those of its orbit."""
        unions = [0] * self.m
        for x, cycle in enumerate(self.cycles):
            if x == min(cycle):
                union = 0
                for y in cycle:
                    union |= sets[y]
                for y in cycle:
                    unions[y] = union
        return unions

    def avoiding(self, clashes: list[int]) -> int:
        """The points that clash with no point of their own orbit."""
        return sum(1 << x for x, orbit in enumerate(self.orbits) if not clashes[x] & orbit)


@lru_cache(maxsize=4096)
def shared(g: Symmetry) -> Symmetry:
    """One object for equal maps, so that their cycles are worked out once."""
    return g


@lru_cache(maxsize=32)
def symmetries(m: int) -> list[tuple[Symmetry, int]]:
    """One map of each kind, and the number of affine maps of that kind.

    >>> [(g.u, g.c, weight) for g, weight in symmetries(5)]
    [(1, 0, 1), (1, 1, 4), (2, 0, 10), (4, 0, 5)]
    """
    powers = [p**k for p, k in factorisation(m)]
    units = [m // q * pow(m // q, -1, q) for q in powers]  # each is 1 in one tree, 0 in the others
    found = []
    for parts in product(*(_kinds(p, p**k) for p, k in factorisation(m))):
        # The Chinese remainder theorem joins the maps of the trees.
        u = sum(e * part[0] for e, part in zip(units, parts, strict=True)) % m
        c = sum(e * part[1] for e, part in zip(units, parts, strict=True)) % m
        found.append((shared(Symmetry(m, u, c)), prod(part[2] for part in parts)))
    return found


def _kinds(p: int, q: int) -> list[tuple[int, int, int]]:
    """The u, c and weight of each kind of map mod the prime power q."""
    first: dict[Cycles, tuple[int, int]] = {}
    maps = ((u, c) for u in range(1, q) if u % p for c in range(q))
    weights = Counter(first.setdefault(_cycles(p, q, u, c), (u, c)) for u, c in maps)
    return [(u, c, weight) for (u, c), weight in weights.items()]


@lru_cache(maxsize=2**16)
def _cycles(p: int, q: int, u: int, c: int) -> Cycles:
    """For each cycle of the root's children, its length and how one of them returns to itself."""
    found, left = [], set(range(p) if q > 1 else ())
    while left:
        x, length = min(left), 0
        while x % p in left:
            left.remove(x % p)
            x, length = (u * x + c) % q, length + 1
        found.append((length, _cycles(p, q // p, pow(u, length, q // p), x // p)))
    return tuple(sorted(found))


class _Cycle(NamedTuple):
    """Some children of a node, which the node's own map takes round in this order."""

    kind: tuple[object, ...]
    children: "list[_Node]"
    image: list[int]
    """Where that map takes each leaf."""


_Node = int | list[_Cycle]
_Sorted = tuple[tuple[object, ...], str, list[int]]
"""What a branch is compared by, first in tallies and then as text, and its leaves in order."""


class MovedTree:
    """A tree with p children at each node, and the `image` of each leaf under g.

    >>> tree = MovedTree(5, [0, 4, 3, 2, 1])  # x → −x
    >>> tree.sorted(list("xabcd")) == tree.sorted(list("xcdab")) != tree.sorted(list("xabdc"))
    True
    """

    def __init__(self, p: int, image: list[int]) -> None:
        self._p = p
        self._root = self._node(0, len(image), image)
        slots = _sorted(self._root, [""] * len(image))[2]
        self._slot_of = sorted(range(len(image)), key=slots.__getitem__)

    def sorted(self, rows: list[str]) -> str:
        """Join what the leaves hold, in a sorted order."""
        leaves = _sorted(self._root, rows)[2]
        return "".join([rows[leaves[slot]] for slot in self._slot_of])

    def _node(self, first: int, width: int, image: list[int]) -> _Node:
        """The branch with so many leaves from the `first` on, which `image` takes to itself."""
        if width == 1:
            return first
        step, cycles = width // self._p, []
        left = set(range(first, first + width, step))
        while left:
            starts, back = [min(left)], image
            while (start := back[starts[0]] // step * step) != starts[0]:
                starts.append(start)
                back = [image[leaf] for leaf in back]
            left.difference_update(starts)
            children = [self._node(start, step, back) for start in starts]
            below = () if isinstance(children[0], int) else (each.kind for each in children[0])
            cycles.append(_Cycle((len(starts), *sorted(below)), children, image))
        return cycles


def _sorted(node: _Node, rows: list[str]) -> _Sorted:
    if isinstance(node, int):
        return (rows[node].count("0"), rows[node].count("1")), rows[node], [node]
    cycles = []
    for kind, children, image in node:
        tallies, text, leaves = min([_sorted(child, rows) for child in children])
        for i in range(len(leaves) * (len(children) - 1)):
            leaves.append(image[leaves[i]])
        cycles.append((kind, tallies, text, leaves))
    _, all_tallies, texts, orders = zip(*sorted(cycles), strict=True)
    return all_tallies, "".join(texts), [leaf for order in orders for leaf in order]


@lru_cache(maxsize=1024)
def _moved_tree(p: int, q: int, u: int, c: int) -> MovedTree:
    """A normal form is written as a binary number is, so its leaves run backwards."""
    grid = grid_of(q)
    return MovedTree(p, [q - 1 - grid.place[(u * x + c) % q] for x in reversed(grid.points)])
