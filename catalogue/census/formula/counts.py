"""The aperiodic sets of a side, counted by Möbius inversion over the periods m/p.

**Coloured sets** number Σ r^c over the tiles, where c counts the groups that ties join. A tile is
chosen and coloured point by point. A point that is tied to a chosen one is bound to its colour, and
one that is bound to two colours is dropped. Only the colours that still bind a point can be told
apart, so all the others make one branch.

A set is fixed by a map (g, h) if the colour of g(x) is h of the colour of x. So a whole orbit of g
is chosen and coloured at once, and the colours come in the cycles of h.

**Stacked sets** are r-tuples of tiles whose union has no banned gcd. If every point of X has a
banned gcd with every point of Y, a union misses X or misses Y. So the count is that without X, plus
that without Y, less that without both. When no banned pair is left, any r of the N tiles will do,
which gives N^r.

If a map (g, h) fixes the stack, g fixes the union, so X and Y are taken with their images. One
layer of each cycle of h is free, and is fixed by the power of g that brings it round.
"""

from collections.abc import Iterator
from functools import lru_cache

from ...rhythm.arithmetic import divisors, moebius_terms, primes
from ...runtime.recursion import Steps, first_done
from .expression import IDENTITY, MULTIPLIERS, ONE, Expression, Fixed, Maps, affine_maps
from .sides import Gcds, LayeredSide
from .symmetry import members, symmetries
from .tiles import Clashes, Key, Memo, Subproblem, Tiles

Bound = tuple[int, ...]
"""For each colour of one cycle of h, the points that are bound to it."""


class Counts:
    """Counts that share their work: many sides have the same tiles, or the same periodic sets."""

    def __init__(self) -> None:
        self._tiles = lru_cache(maxsize=16)(Tiles)
        self._sets: dict[LayeredSide, Expression] = {}
        self._fixed: dict[LayeredSide, Fixed] = {}

    def tiles(self, side: LayeredSide) -> Tiles:
        return self._tiles(side.m, side.S, side.not_in_a_tile)

    def aperiodic(self, side: LayeredSide) -> Steps[Expression]:
        """The number of a side's aperiodic subsets of Z_m × Z_r, as a function of r."""
        terms = []
        for sign, periodic in side.inversion():
            if periodic not in self._sets:
                count = _count_stacked if side.stacked else _count_coloured
                self._sets[periodic] = yield count(periodic, self.tiles(periodic))
            terms.append((sign, self._sets[periodic]))
        return Expression.sum(terms)

    def fixed(self, side: LayeredSide) -> Steps[Fixed]:
        """The aperiodic sets that each map fixes. A map of Z_k stands for all that reduce to it."""
        terms = []
        for sign, periodic in side.inversion():
            if periodic not in self._fixed:
                self._fixed[periodic] = yield self._all_fixed(periodic)
            lifts = affine_maps(side.m) // affine_maps(periodic.m)
            terms.append((sign * lifts, self._fixed[periodic]))
        return Fixed.sum(terms)

    def _all_fixed(self, side: LayeredSide) -> Steps[Fixed]:
        count, terms = _fixed_stacked if side.stacked else _fixed_coloured, []
        for g, weight in symmetries(side.m):
            terms.append((weight, (yield count(side, self.tiles(side).fixed_by(g)))))
        return Fixed.sum(terms)


def _count_coloured(
    side: LayeredSide, tiles: Tiles, k: int = 1, spare: bool = False
) -> Steps[Expression]:
    """A polynomial in r, by Kronecker substitution: its coefficients are the digits of a value."""
    r = 1 << side.m  # Z_m has fewer than 2^m tiles
    value = yield Colourings(side.tied, tiles, r, k, spare).count_all()
    digits = ((value >> (c * side.m)) % r for c in range(side.m + 1))
    return Expression((digit, c, 1) for c, digit in enumerate(digits))


def _fixed_coloured(side: LayeredSide, tiles: Tiles) -> Steps[Fixed]:
    """The coloured sets that the map g of `tiles` fixes, with each h.

    A multiplier whose order divides no cycle of g leaves a tile just one colour: the one it fixes.
    """
    N = yield tiles.count(tiles.whole)
    if not N:
        return Fixed({})
    terms: dict[Maps, Expression] = {MULTIPLIERS: Expression([(N, 0, 1)])}
    terms[IDENTITY] = yield _count_coloured(side, tiles)
    for k in divisors(tiles.g.order)[1:]:
        found = yield _count_coloured(side, tiles, k, spare=True)
        terms["order", k] = Expression([*found.terms, (-N, 0, 1)])
    for r in primes(tiles.g.order):
        if side.m % r:
            terms["translation", r] = yield _count_coloured(side, tiles, r)
    return Fixed(terms)


class Colourings:
    """Counts for one r, when h moves the colours in cycles of length k, but for a `spare` one."""

    def __init__(self, tied: Gcds, tiles: Tiles, r: int, k: int = 1, spare: bool = False) -> None:
        self.tiles, self._r, self._k, self._spare = tiles, r, k, spare
        self._counts = Memo[Key, int]()
        self.ties = tiles.grid.around(tied)
        self._near = [ties | near for ties, near in zip(self.ties, tiles.clashes.near, strict=True)]

    def count_all(self) -> Steps[int]:
        """An orbit that cannot go round a cycle of colours needs the spare one."""
        whole, k, stuck = self.tiles.whole, self._k, 0
        for x, orbit in enumerate(self.tiles.g.cycles if k > 1 else ()):
            of_other_colours = sum(1 << y for i, y in enumerate(orbit) if i % k)
            if len(orbit) % k or self.ties[x] & of_other_colours:
                stuck |= 1 << x
        if self._spare:
            return self.count(whole, [(stuck,)])
        return self.count(whole.without(stuck), [])

    def count(self, problem: Subproblem, colours: list[Bound]) -> Steps[int]:
        """The coloured solutions in which each bound point, if chosen, has its colour.

        With few ties it is far quicker to finish one colour before starting the next, and with
        many, to go row by row. So the two orders alternate, on one memo, until either is done.
        """
        return first_done(*(self.in_order(problem, colours, each) for each in (True, False)))

    def in_order(self, problem: Subproblem, colours: list[Bound], by_colour: bool) -> Steps[int]:
        if not problem.rows:
            return 1
        near, clashes = self._near.copy(), self.tiles.clashes
        for points in _each(colours):  # a tie within one colour is already kept
            for x in members(points & problem.points):
                near[x] = (near[x] & ~points) | clashes.near[x]
        components = clashes.split(problem, near)
        product = int(bool(components))
        for component in components:
            here = [tuple(points & component.points for points in bound) for bound in colours]
            here = sorted(filter(any, here), key=lambda bound: (len(bound), bound[0].bit_count()))
            product *= yield self._component(component, here, by_colour)
            if not product:
                break
        return product

    def _component(
        self, component: Subproblem, colours: list[Bound], by_colour: bool
    ) -> Steps[int]:
        tiles, bound = self.tiles, sum(_each(colours))
        if tiles.lacks_one(component):
            return bound.bit_count() + self._r * (component.points ^ bound).bit_count()
        if colours == [(component.points,)]:
            return (yield from tiles.count(component))
        key = tiles.key(component, tuple(_each(colours)))
        if key in self._counts:
            return self._counts[key]
        eligible = bound if bound and by_colour else component.points
        row = min(
            (row for row in component.rows if row & eligible),
            key=lambda row: ((row & ~eligible).bit_count(), row.bit_count(), row),
        )
        total = 0
        if row & ~eligible:
            rest = component.without(tiles.g.with_images(row & eligible))
            total = yield self.in_order(rest, colours, by_colour)
        for x in members(row & eligible):
            rest = tiles.clashes.choose(component, x)
            for own, first, ways in self._choices(x, colours):
                after = [other for other in colours if other != own] + [self._tied(x, own, first)]
                possible = rest.without(twice(after))
                total += ways * (yield self.in_order(possible, after, by_colour))
        return self._counts.keep(key, total)

    def _choices(self, x: int, colours: list[Bound]) -> list[tuple[Bound, int, int]]:
        """The colours that x can take: a cycle, a place in it, and how many that stands for."""
        named = [(bound, i, 1) for bound in colours for i in range(len(bound))]
        if forced := [(bound, i, 1) for bound, i, _ in named if (bound[i] >> x) & 1]:
            return forced
        if self._spare and all(len(bound) > 1 for bound in colours):
            named.append(((0,), 0, 1))
        return [*named, ((0,) * self._k, 0, self._r - len(named))]

    def _tied(self, x: int, bound: Bound, first: int) -> Bound:
        """The points that are bound to a cycle of colours, once x has the one at `first`."""
        after = list(bound)
        for i, y in enumerate(self.tiles.g.cycles[x], first):
            after[i % len(after)] |= self.ties[y]
        return tuple(after)


def twice(colours: list[Bound]) -> int:
    """The points that are bound to two colours."""
    once = again = 0
    for points in _each(colours):
        again |= once & points
        once |= points
    return again


def _each(colours: list[Bound]) -> Iterator[int]:
    return (points for bound in colours for points in bound)


def _count_stacked(side: LayeredSide, tiles: Tiles) -> Steps[Expression]:
    """A sum of terms c·x^r. It leaves out the tuples of r equal tiles, which are periodic."""
    return Stacks(side, tiles).unequal(tiles.whole)


def _fixed_stacked(side: LayeredSide, tiles: Tiles) -> Steps[Fixed]:
    """The stacks of unequal layers that the map g of `tiles` fixes, with each h.

    A multiplier of order k counts as its gcd with the order of g. So the terms are split among the
    divisors of that order, by Möbius inversion. A translation fixes only equal layers, unless r
    divides that order too.
    """
    order, terms = tiles.g.order, dict[Maps, Expression]()
    N = yield tiles.count(tiles.whole)
    equal = Expression([(N, 0, 1)])
    for r in primes(order):
        if side.m % r:
            stacks = yield Stacks(side, tiles, r, spare=False).count_all()
            terms["translation", r] = Expression.sum([(stacks.at(1), ONE), (-1, equal)])
    if equal:
        stacks = yield _count_stacked(side, tiles)
        by_gcd = {1: Expression((c * x, 0, x) for c, _, x in stacks.terms)}  # x^r = x·x^(r − 1)
        terms[IDENTITY] = terms[MULTIPLIERS] = by_gcd[1]
        for k in divisors(order)[1:]:
            stacks = yield Stacks(side, tiles, k, spare=True).count_all()
            by_gcd[k] = Expression.sum([(1, stacks), (-1, equal)])
            inverted = ((sign, by_gcd[k // d]) for d, sign in moebius_terms(k))
            terms["multiple", k] = Expression.sum(inverted)
    return Fixed(terms)


class Stacks:
    """Stacks whose layers come in cycles of length k under g, and with a `spare` one that g fixes.

    The exponent of a count is the number of those cycles.
    """

    def __init__(self, side: LayeredSide, tiles: Tiles, k: int = 1, spare: bool = False) -> None:
        self.tiles, self._layers, self._spare = tiles, tiles.fixed_by(tiles.g.power(k)), spare
        self._clashes = tiles.clashes if k == 1 else _WithImages(self._layers.clashes, tiles)
        self._banned = tiles.g.over_orbits(tiles.grid.around(side.banned))
        self._counts = Memo[Key, Expression]()

    def count_all(self) -> Steps[Expression]:
        return self.count(self._layers.whole.without(~self.tiles.g.avoiding(self._banned)))

    def unequal(self, problem: Subproblem) -> Steps[Expression]:
        stacks, equal = (yield self.count(problem)), (yield self.tiles.count(problem))
        return Expression.sum([(1, stacks), (-equal, ONE)])

    def count(self, problem: Subproblem) -> Steps[Expression]:
        components = self._clashes.split(problem)
        product = ONE if components else Expression()
        for component in components:
            if product and component.points.bit_count() > 1:
                product *= yield self._component(component)
        return product

    def rivals(self, problem: Subproblem) -> tuple[int, int] | None:
        """Sets X and Y of which a stack meets one at most, or None if no banned pair is left."""
        points, banned = problem.points, self._banned
        in_pairs = sum(1 << x for x in members(points) if banned[x] & points)
        if not in_pairs:
            return None
        row = min((row for row in problem.rows if row & in_pairs), key=int.bit_count)
        first = next(members(row & in_pairs))
        X, Y = points, banned[first] & points
        for y in members(Y):
            X &= banned[y]
        return X, Y

    def _component(self, component: Subproblem) -> Steps[Expression]:
        key = self.tiles.key(component)
        if key in self._counts:
            return self._counts[key]

        if not (rivals := self.rivals(component)):
            N = yield self._layers.count_component(component)
            usable = component.without(~self.tiles.whole.points)
            spare = (yield self.tiles.count(usable)) if self._spare else 1
            return self._counts.keep(key, Expression([(spare, 0, N)]))
        X, Y = rivals
        terms = []
        for sign, missed in ((1, X), (1, Y), (-1, X | Y)):
            terms.append((sign, (yield self.count(component.without(missed)))))
        return self._counts.keep(key, Expression.sum(terms))


class _WithImages(Clashes):
    """The clashes of a layer, in a set that g fixes. So a point is dropped with its images."""

    def __init__(self, layer: Clashes, tiles: Tiles) -> None:
        super().__init__(layer.of, tiles.g.orbits)
        self._g = tiles.g

    def narrow(self, problem: Subproblem) -> int:
        while True:
            left = super().narrow(problem)
            if not left:
                return 0
            problem = problem.without(self._g.with_images(problem.points ^ left))
            if problem.points == left:
                return left
