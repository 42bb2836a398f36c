"""The tiles of Z_m with given prime powers that avoid some gcds, as an exact cover.

Such a tile takes one point from each *row*, a translate of the other side's standard set. So the
rows are the items, and the points are the options. For the tiles that a map g fixes, an option is
a whole orbit of g.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeVar

from ...runtime.recursion import Steps
from .sides import Gcds, others, standard_set
from .symmetry import Symmetry, grid_of, members, shared

_MOST_ENTRIES = 200_000
K = TypeVar("K")
V = TypeVar("V")
Key = tuple[object, ...]


class Subproblem(NamedTuple):
    """Choose some of `points`, so that each of `rows` has exactly one. Both are sets of bits."""

    points: int
    rows: list[int]

    def without(self, points: int) -> "Subproblem":
        return Subproblem(self.points & ~points, self.rows)


class Memo(dict[K, V]):
    """A dictionary that forgets everything when it is full."""

    def keep(self, key: K, value: V) -> V:
        if len(self) >= _MOST_ENTRIES:
            self.clear()
        self[key] = value
        return value


class Clashes(Memo[int, int]):
    """`of[x]` holds the points that cannot be chosen with x, the rest of its rows among them.

    As a dictionary, it takes a row to the points that are compatible with some point of that row.
    A point is chosen with its orbit, and `near` adds that to its clashes.
    """

    def __init__(self, of: list[int], orbits: list[int] | None = None) -> None:
        super().__init__()
        self.of, self._orbits = of, orbits or [1 << x for x in range(len(of))]
        self.near = [clashes | orbit for clashes, orbit in zip(of, self._orbits, strict=True)]

    def __missing__(self, row: int) -> int:
        common, left, of = -1, row, self.of
        while left:  # `members`, written out, since this is the hottest loop
            x = left.bit_length() - 1
            common &= of[x]
            left ^= 1 << x
        return self.keep(row, ~common)

    def choose(self, problem: Subproblem, x: int) -> Subproblem:
        orbit, (points, rows) = self._orbits[x], problem
        return Subproblem(points & ~self.near[x], [row for row in rows if not row & orbit])

    def narrow(self, problem: Subproblem) -> int:
        """Drop each point that clashes with a whole row. An empty row leaves no point."""
        points = problem.points
        before = None
        while points != before:
            before = points
            for row in {row & points for row in problem.rows}:
                points &= self[row & points]
        return points

    def split(self, problem: Subproblem, near: list[int] | None = None) -> list[Subproblem]:
        """`narrow` a problem that has rows, and give its components: none, if a row is empty.

        Points are joined if they clash, or by `near`, which must hold `self.near`.
        """
        components = [
            Subproblem(points, [met for row in problem.rows if (met := row & points)])
            for points in _components(self.narrow(problem), near or self.near)
        ]
        return sorted(components, key=lambda component: len(component.rows))


class Tiles:
    """The tiles with the prime powers S and no gcd in `avoided`, which holds those of the rows.

    >>> from vuza.catalogue.runtime.recursion import Job
    >>> from vuza.catalogue.runtime.stop import Stop
    >>> pairs = Tiles(4, (2,), frozenset({2}))  # an even point and an odd one
    >>> mirrored = pairs.fixed_by(Symmetry(4, 3, 1))
    >>> [Job(each.count(each.whole)).finish(Stop()) for each in (pairs, mirrored)]
    [4, 2]
    """

    def __init__(
        self,
        m: int,
        S: tuple[int, ...],
        avoided: Gcds,
        g: Symmetry | None = None,
        plain: "Tiles | None" = None,
    ) -> None:
        self.grid, self.g, self._plain = grid_of(m), shared(g or Symmetry(m)), plain
        self._S, self._avoided = S, avoided
        clashes = plain.clashes.of if plain else self.grid.around(avoided)
        self.clashes: Clashes = Clashes(self.g.over_orbits(clashes), self.g.orbits)
        self.whole = Subproblem(self.g.avoiding(clashes), rows_of(m, S))
        self._rows_met = sum(row & 1 for row in self.whole.rows)
        self._counts = Memo[Key, int]()
        self._forms = Memo[tuple[int, tuple[int, ...]], Key]()

    def fixed_by(self, g: Symmetry) -> "Tiles":
        """The tiles that g fixes, whichever map these were for."""
        plain = self._plain or self
        if g in (self.g, plain.g):
            return self if g == self.g else plain
        return Tiles(g.m, self._S, self._avoided, g, plain)

    def lacks_one(self, component: Subproblem) -> bool:
        """Whether any one point of a component meets all its rows."""
        return len(component.rows) == self._rows_met

    def key(self, component: Subproblem, colours: tuple[int, ...] = ()) -> Key:
        """What the answer for a component depends on.

        Its points lie in its rows alone, so its solutions are just its sets of the right size with
        no clash. That speaks of gcds only, so it is the same for all sets with one normal form.
        If g moves some of its points, the form comes from reorderings that commute with g.
        """
        points = component.points
        if (key := self._forms.get((points, colours))) is None:
            moved = bool(points & self.g.moved)
            form = self.grid.normal_form(points, colours, 1, self.g.moved_trees if moved else None)
            key = len(component.rows), len(colours), moved, form
            self._forms.keep((points, colours), key)
        return key

    def count(self, problem: Subproblem) -> Steps[int]:
        if not problem.rows:
            return 1
        components = self.clashes.split(problem)
        product = int(bool(components))
        for component in components:
            product *= yield self.count_component(component)
            if not product:
                break
        return product

    def count_component(self, component: Subproblem) -> Steps[int]:
        """The number of solutions of a problem that came from `split`."""
        if self.lacks_one(component):
            return component.points.bit_count()
        if self._plain and not component.points & self.g.moved:
            return (yield from self._plain.count_component(component))
        key = self.key(component)
        if key in self._counts:
            return self._counts[key]
        total = 0
        for x in members(min(component.rows, key=int.bit_count)):
            total += yield self.count(self.clashes.choose(component, x))
        return self._counts.keep(key, total)


@lru_cache(maxsize=64)
def rows_of(m: int, S: tuple[int, ...]) -> list[int]:
    """The rows that a tile with the prime powers S meets once each."""
    grid, partner = grid_of(m), standard_set(m, others(m, S))
    return list(dict.fromkeys(grid.bits(x - b for b in partner) for x in grid.points))


def _components(points: int, near: list[int]) -> Iterator[int]:
    """Flood from the lowest point. The `frontier` is reached, and its neighbours not yet seen."""
    while points:
        frontier = points & -points
        rest = points ^ frontier
        while frontier and rest:
            x = frontier.bit_length() - 1
            reached = near[x] & rest
            rest ^= reached
            frontier ^= reached | (1 << x)
        yield points ^ rest
        points = rest
