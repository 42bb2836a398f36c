"""One side's counts, witnesses and draws, and the possible levels, against plain enumeration."""

import random
from collections import Counter
from itertools import combinations, islice, product
from math import gcd

import pytest
from oracles import assert_fits, naive_complements

from vuza.catalogue import Stop
from vuza.catalogue.census.formula import sampling, tiles
from vuza.catalogue.census.formula.counts import Colourings, Counts
from vuza.catalogue.census.formula.expression import affine_maps
from vuza.catalogue.census.formula.levels import LevelSearch, WitnessSearch
from vuza.catalogue.census.formula.sampling import ColouredSets, StackedSets
from vuza.catalogue.census.formula.sides import LayeredSide, others, standard_gcds, standard_set
from vuza.catalogue.census.formula.symmetry import MovedTree, grid_of, members, symmetries
from vuza.catalogue.rhythm.arithmetic import divisors, prime_powers, primes, units
from vuza.catalogue.runtime.recursion import Job


def done(steps):
    return Job(steps).finish(Stop())


def all_levels(m, S):
    own, theirs = standard_gcds(m, S), standard_gcds(m, others(m, S))
    gcds = [d for d in divisors(m)[:-1] if d not in theirs]
    for heights in product(*(range(d in own, 3) for d in gcds)):
        yield frozenset((d, k + 1) for d, h in zip(gcds, heights, strict=True) for k in range(h))


def random_sides(ms, stacked, each, most=12):
    """Sides under random levels, whose tiles have at most so many points."""
    rng = random.Random(2)
    for m in ms:
        powers = prime_powers(m)
        subsets = (S for k in range(1, len(powers)) for S in combinations(powers, k))
        for own in rng.choices([S for S in subsets if len(standard_set(m, S)) <= most], k=each):
            S = others(m, own) if stacked else own
            yield LayeredSide.of(m, S, rng.choice(list(all_levels(m, S))), stacked)


def naive_tiles(side):
    m, partner = side.m, standard_set(side.m, others(side.m, side.S))
    avoided = side.banned | side.tied if side.stacked else side.banned
    with_0 = [
        T
        for T in naive_complements(m, partner)
        if all(gcd(x - y, m) not in avoided for x in T for y in T)
    ]
    return {frozenset((x + t) % m for x in T) for T in with_0 for t in range(m)}


def naive_sets(side, r):
    """The aperiodic sets of a side in Z_m × Z_r, from the definition, each with its marks."""
    m, found = side.m, naive_tiles(side)
    if side.stacked:
        sets = ({(x, i) for i, T in enumerate(Ts) for x in T} for Ts in product(found, repeat=r))
    else:
        colours = (zip(T, c, strict=True) for T in found for c in product(range(r), repeat=len(T)))
        sets = map(set, colours)
    shifts = [(m // p, 0) for p in primes(m)] + [(0, 1)]
    for points in sets:
        pairs = {(gcd(x - y, m), i == j) for (x, i), (y, j) in combinations(points, 2)}
        clash = any(
            d in side.banned or (d in side.tied and same == side.stacked) for d, same in pairs
        )
        moved = ({((x + s) % m, (i + t) % r) for x, i in points} for s, t in shifts)
        if not clash and points not in moved:
            yield frozenset(points), {(d, 1 if same else 2) for d, same in pairs}


@pytest.mark.parametrize("stacked", [False, True])
@pytest.mark.parametrize(("ms", "r", "most"), [((6, 8, 12), 3, 4), ((12, 18), 2, 6)])
def test_counts_and_witnesses_of_a_side(ms, r, most, stacked):
    outcomes = set()
    for side in set(random_sides(ms, stacked, 10, most)):
        sets = [marks for _, marks in naive_sets(side, r)]
        assert done(Counts().aperiodic(side)).at(r) == len(sets), side
        witness = done(WitnessSearch(side).witness())
        assert witness in sets if sets else witness is None, side
        outcomes.add(bool(sets))
        for d, k in [] if stacked else product(divisors(side.m)[:-1], (1, 2)):
            expected = any({(d, k), (d, 2)} & marks for marks in sets)
            assert bool(done(WitnessSearch(side).witness((d, k)))) == expected, (side, d, k)
    assert outcomes == {False, True}


def naive_affine_classes(sets, m, r):
    """Orbits under a shift and every multiplier, in Z_m and in Z_r."""
    maps = [(1, 1, 1, 0), (1, 0, 1, 1), *((1, 0, v, 0) for v in units(r))]
    maps += [(u, 0, 1, 0) for u in units(m)]
    left, classes = set(sets), 0
    while left:
        classes, waiting = classes + 1, [left.pop()]
        while waiting:
            points = waiting.pop()
            for u, c, v, e in maps:
                image = frozenset(((u * x + c) % m, (v * i + e) % r) for x, i in points)
                assert image in sets
                if image in left:
                    left.remove(image)
                    waiting.append(image)
    return classes


def small_sides(m, r, stacked, most_tried):
    """The sides that have aperiodic sets and are quick to list, with those sets, in any order."""
    powers = prime_powers(m)
    subsets = (S for k in range(1, len(powers)) for S in combinations(powers, k))
    sides = [LayeredSide.of(m, S, levels, stacked) for S in subsets for levels in all_levels(m, S)]
    for side in random.Random(m).sample(sides, len(sides)):
        found = naive_tiles(side)
        tried = len(found) ** r if stacked else sum(r ** len(tile) for tile in found)
        if tried <= most_tried and (sets := {points for points, _ in naive_sets(side, r)}):
            yield side, sets


@pytest.mark.parametrize(
    ("ms", "r", "stacked"),
    [
        *(((9, 15), 2, stacked) for stacked in (False, True)),
        *(((8, 14, 20), 3, stacked) for stacked in (False, True)),
        ((4, 6, 8, 12), 5, False),
        ((4,), 5, True),
        ((4, 6, 8), 7, False),
    ],
)
def test_the_affine_classes_of_a_side(ms, r, stacked):
    """With 2 and 3 a map of Z_m can have the order r, and with 5 and 7 a multiplier has several."""
    cases = [case for m in ms for case in islice(small_sides(m, r, stacked, 5000), 3)]
    assert cases
    for side, sets in cases:
        fixed = done(Counts().fixed(side)).at(r)
        assert fixed == naive_affine_classes(sets, side.m, r) * affine_maps(side.m * r), side


@pytest.mark.parametrize("m", [8, 9, 16, 20, 27, 36])
def test_one_map_stands_for_all_of_its_kind(m):
    S = (primes(m)[0],)
    cover = tiles.Tiles(m, S, standard_gcds(m, others(m, S)))
    found = naive_tiles(LayeredSide(m, S, False, standard_gcds(m, others(m, S)), frozenset()))
    expected = Counter(
        sum({(u * x + c) % m for x in tile} == tile for tile in found)
        for u in units(m)
        for c in range(m)
    )
    weights = Counter()
    for g, weight in symmetries(m):
        fixed = cover.fixed_by(g)
        weights[done(fixed.count(fixed.whole))] += weight
    assert weights == expected


@pytest.mark.parametrize("q", [16, 25, 27, 32])
def test_a_moved_tree_is_sorted_by_a_reordering_that_commutes_with_the_map(q):
    (p,), grid, rng = primes(q), grid_of(q), random.Random(q)
    for g, _ in symmetries(q):
        image = [grid.place[(g.u * x + g.c) % q] for x in grid.points]
        names = [chr(200 + leaf) for leaf in rng.sample(range(q), q)]
        order = list(map(names.index, MovedTree(p, image).sorted(names)))
        assert sorted(order) == list(range(q))
        assert [image[leaf] for leaf in order] == [order[leaf] for leaf in image]
        pairs = combinations(range(q), 2)
        assert all(grid.gcd(i, j) == grid.gcd(order[i], order[j]) for i, j in pairs)


@pytest.mark.parametrize(
    ("stacked", "most_tries"), [(False, 8), (True, 8), (True, 0)], ids=["A", "B", "B exactly"]
)
def test_each_set_of_a_side_is_drawn_equally_often(stacked, most_tries, monkeypatch):
    monkeypatch.setattr(sampling, "_MOST_TRIES", most_tries)
    cases = [
        (side, r, sets)
        for m, r in [(8, 3), (12, 2), (16, 2), (18, 2)]
        for side, sets in islice(small_sides(m, r, stacked, 1500), 8)
        if 10 < len(sets) <= 80
    ]
    chance = random.Random(1)
    assert len(cases) > 3
    for side, r, sets in cases:
        own = StackedSets(side, r, Counts()) if stacked else ColouredSets([(1, side)], r, Counts())
        assert done(own.size()) == len(sets)
        drawn = Counter(
            frozenset((x, i) for i, layer in enumerate(done(own.draw(chance))) for x in layer)
            for _ in range(6 * len(sets))
        )
        assert_fits(drawn, dict.fromkeys(sets, 1))


@pytest.mark.parametrize("stacked", [False, True])
def test_a_witness_exists_just_when_the_count_is_not_0(stacked):
    outcomes = Counter()
    for side in random_sides((24, 30, 36), stacked, 25):
        count = done(Counts().aperiodic(side))
        assert bool(done(WitnessSearch(side).witness())) == bool(count) == bool(count.at(3)), side
        outcomes[bool(count)] += 1
    assert min(outcomes[False], outcomes[True]) > 5


@pytest.mark.parametrize(("m", "S"), [(24, (3, 4)), (36, (2, 3)), (36, (2, 9)), (40, (4, 5))])
def test_no_levels_that_occur_are_missed(m, S):
    counts, exact = Counts(), {}
    for levels in sorted(all_levels(m, S), key=len):
        if done(counts.aperiodic(LayeredSide.of(m, S, levels, stacked=True))):
            under = done(counts.aperiodic(LayeredSide.of(m, S, levels, stacked=False))).at(101)
            exact[levels] = under - sum(k for lower, k in exact.items() if lower < levels)
    occurring = {levels for levels, k in exact.items() if k}
    assert occurring and min(exact.values()) >= 0
    assert occurring <= set(done(LevelSearch(m, S, Counts()).levels())) <= set(exact)


@pytest.mark.parametrize("by_colour", [False, True])
def test_each_order_of_colouring_gives_the_sum_over_the_tiles(by_colour):
    for side in random_sides((12, 18, 24, 30), False, 12, most=6):
        expected = 0
        for tile in naive_tiles(side):
            groups = []
            for x in tile:
                joined = [g for g in groups if any(gcd(x - y, side.m) in side.tied for y in g)]
                groups = [g for g in groups if g not in joined] + [{x}.union(*joined)]
            expected += 1009 ** len(groups)
        cover = tiles.Tiles(side.m, side.S, side.banned)
        count = Colourings(side.tied, cover, 1009).in_order(cover.whole, [], by_colour)
        assert done(count) == expected, side


def test_a_full_memo_changes_no_count(monkeypatch):
    sides = [*random_sides([24], False, 6), *random_sides([24], True, 6)]
    expected = [done(Counts().aperiodic(side)) for side in sides]
    monkeypatch.setattr(tiles, "_MOST_ENTRIES", 3)
    assert [done(Counts().aperiodic(side)) for side in sides] == expected


@pytest.mark.parametrize(("m", "layers"), [(8, 1), (36, 1), (60, 1), (12, 3)])
def test_a_normal_form_keeps_the_gcds(m, layers):
    grid, rng = grid_of(m), random.Random(m)

    def relations(digits):
        return Counter(
            frozenset(
                Counter(
                    (a, b, grid.gcd(i % m, j % m), i // m == j // m) for j, b in enumerate(digits)
                ).items()
            )
            for i, a in enumerate(digits)
        )

    for _ in range(10):
        digits = [rng.choice("01234") for _ in range(m * layers)]
        none, _, *colours = (sum(1 << i for i, d in enumerate(digits) if d == k) for k in "01234")
        bits = (1 << m * layers) - 1 - none
        assert relations(grid.normal_form(bits, colours, layers)) == relations(digits)


def test_the_points_at_a_gcd_and_the_normal_forms_of_pairs():
    grid = grid_of(36)
    for d in divisors(36)[:-1]:
        around = grid.around([d])
        assert all(
            list(members(around[i])) == [j for j in range(36) if grid.gcd(i, j) == d]
            for i in range(36)
        )
        assert (
            len({grid.normal_form(1 << i | 1 << j) for i in range(36) for j in members(around[i])})
            == 1
        )
