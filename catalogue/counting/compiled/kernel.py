"""The compiled inner loops: count exact covers by components, with a memo up to symmetry.

Why equal keys mean equal counts. Let f be the map that must fix the solutions, perhaps the
identity. A component is a set C of free tiles that f permutes, with the P uncovered pulses that
they can cover. Tiles that do not clash do not overlap, so the covers are exactly the subsets of C
that have P/|A| tiles, no clash, and are fixed by f. For some permutation σ of the trees of
`exact_cover.normal_form`, the key holds P, the set σC, and what σfσ⁻¹ does to each leaf under σC.
An affine map acts on each tree by itself, so that says what σfσ⁻¹ does to σC. If two keys are
equal, σ′⁻¹σ therefore takes C to C′, turns f into f′, and keeps every gcd. Clashes depend on gcds
alone (Sands), so it pairs off the covers. A memo serves one problem and compares whole keys: hashes
choose σ and the slot, and so affect only the time.

A bit set is an array of 64-bit words, and a count an array of 31-bit digits. All the loops are in
this one file, because Numba renews its cache of a function only when that function's file changes.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from ...runtime.libraries import needing

with needing("numba"):
    from numba import njit
    from numba.extending import intrinsic

Array = np.ndarray[Any, Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])
DIGIT_BITS = 31
DONE, PAUSED, MEMO_FULL, OVERFLOW = range(4)


class Tables(NamedTuple):
    """The moves of one problem. The bit set for x begins at `start[x]`, or at `clash_start[x]`."""

    tile_size: int
    start: Array
    covered: Array
    options: Array
    clash_start: Array
    clashes: Array
    image: Array
    """Where the map that solutions must be fixed by takes each tile."""
    leaf: Array
    """For each tree and tile, its leaf. The leaves of a subtree are neighbours."""
    trees: Array
    """For each tree: its prime, its number of leaves, and the bit of a key where they begin."""
    leaf_image: Array
    leaf_cycle: Array
    """For each tree and leaf, where the map takes it, and the length of its cycle."""
    leaf_bits: int


class Stack(NamedTuple):
    """The recursion, made explicit so that it can pause: a node for each component in progress.

    Node 0 is the whole question. A node's bit sets are its tiles, its pulses, the options not yet
    tried, the tiles that the current branch has not yet split off, and those that it has placed.
    """

    depth: Array
    sets: Array
    keys: Array
    sums: Array
    """By node: the total of the finished branches, and the product of the current one."""


TILES, UNCOVERED, UNTRIED, REST, CHOSEN = range(5)
TOTAL, PRODUCT = range(2)


class Memo(NamedTuple):
    """A hash table from keys to counts. A slot holds its entry's number plus one."""

    used: Array
    slots: Array
    keys: Array
    counts: Array


_entries: dict[str, Any] = {}
_uncached = njit(nogil=True, error_model="numpy")


def _entry(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached, with all that it calls."""
    compiled = _entries[function.__name__] = _uncached(function)
    with suppress(RuntimeError):  # no folder for the cache can be written
        compiled.enable_caching()
    return cast(_Function, compiled)


def cache_folder() -> str | None:
    """The first that can be written of $NUMBA_CACHE_DIR, `__pycache__` and the user's cache."""
    return cast(str | None, _entries["advance"].stats.cache_path)


def forgo_cache() -> None:
    """Replace the entries by ones that neither read nor write a cache, for when it is unusable."""
    if cache_folder():
        _entries.update({name: _uncached(entry.py_func) for name, entry in _entries.items()})
        globals().update(_entries)


def _inner(function: _Function) -> _Function:
    """Compile a function that only compiled code calls, and that allocates nothing.

    Counting references would slow a census by a quarter or more. Numba has only the private option
    `_nrt` to turn that off, so a test checks that the option still does so.
    """
    flags: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(_Function, njit(function, error_model="numpy", **flags))


def _population_count(_context: Any, word: Any) -> Any:
    return word(word), lambda _, builder, __, values: builder.ctpop(values[0])


_ones: Any = intrinsic(_population_count)


@_inner
def _less_one(word: Any) -> Any:
    """word − 1, computed unsigned, because bit 63 alone would overflow a signed integer."""
    return np.int64(np.uint64(word) - np.uint64(1))


@_inner
def _lowest(word: Any) -> Any:
    return _ones(~word & _less_one(word))


@_inner
def _scramble(value: Any) -> Any:
    mixed = (value ^ (value >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(1)
    return mixed ^ (mixed >> np.uint64(29))


@_inner
def _members(bits: Array, out: Array) -> int:
    found = 0
    for w in range(len(bits)):
        word = bits[w]
        while word:
            out[found] = 64 * w + _lowest(word)
            found += 1
            word &= _less_one(word)
    return found


@_inner
def _propagate(t: Tables, free: Array, uncovered: Array, gone: Array, scratch: Array) -> bool:
    """Rule out each tile that clashes with all the options of a pulse. False if one has none.

    Only the pulses that have lost an option, to `gone`, need to be looked at again.
    """
    words, options, clashes = len(free), t.options, t.clashes
    common, fresh = scratch[0], scratch[1]
    changed = True
    while changed:
        changed = False
        for v in range(words):
            fresh[v] = 0
        for b in range(words):
            pulses = uncovered[b]
            while pulses:
                row = np.uint64(t.start[64 * b + _lowest(pulses)])
                pulses &= _less_one(pulses)
                touched = left = 0
                for u in range(np.uint64(words)):
                    covering = options[row + u]
                    touched |= covering & gone[u]
                    left |= covering & free[u]
                    common[u] = free[u] & ~covering
                if not left:
                    return False
                for w in range(np.uint64(words)):
                    if not touched:
                        break
                    tiles = options[row + w] & free[w]
                    while tiles and touched:
                        clash = np.uint64(t.clash_start[64 * np.int64(w) + _lowest(tiles)])
                        tiles &= _less_one(tiles)
                        touched = 0
                        for u in range(np.uint64(words)):
                            common[u] &= clashes[clash + u]
                            touched |= common[u]
                if touched:
                    changed = True
                    for v in range(words):
                        free[v] &= ~common[v]
                        fresh[v] |= common[v]
        for v in range(words):
            gone[v] = fresh[v]
    return True


@_entry
def propagate(t: Tables, free: Array, uncovered: Array, gone: Array, scratch: Array) -> bool:
    return _propagate(t, free, uncovered, gone, scratch)


@_inner
def _take_component(t: Tables, rest: Array, uncovered: Array, node: Array, queue: Array) -> int:
    """Move the first component of `rest` to the node. Returns its size; `queue` lists it."""
    words, tiles, pulses = len(rest), node[TILES], node[UNCOVERED]
    size = 0
    for w in range(words):
        tiles[w], pulses[w] = rest[w], 0
        if rest[w] and not size:
            queue[0], size = 64 * w + _lowest(rest[w]), 1
            rest[w] &= _less_one(rest[w])
    done = 0
    while done < size:
        x = queue[done]
        done += 1
        y = t.image[x]
        if (rest[y >> 6] >> (y & 63)) & 1:
            rest[y >> 6] ^= 1 << (y & 63)
            queue[size] = y
            size += 1
        row, clash, near = np.uint64(t.start[x]), np.uint64(t.clash_start[x]), 0
        for u in range(np.uint64(words)):
            pulses[u] |= t.covered[row + u]
            near |= t.clashes[clash + u] & rest[u]
        for w in range(words if near else 0):
            word = t.clashes[np.int64(clash) + w] & rest[w]
            rest[w] ^= word
            while word:
                queue[size] = 64 * w + _lowest(word)
                size += 1
                word &= _less_one(word)
    for w in range(words):
        tiles[w] &= ~rest[w]
        pulses[w] &= uncovered[w]
    return size


@_inner
def _colour_leaves(t: Tables, tree: int, tiles: Array, marks: Array, colours: Array) -> None:
    """Colour each leaf of a tree by its tiles' marks: the sums of their other leaves' colours."""
    leaf, seen = t.leaf[tree], colours[-1]
    for j in range(t.trees[tree, 1]):
        seen[j] = 0
    for i in range(len(tiles)):
        marks[i] -= colours[tree, leaf[tiles[i]]]
        seen[leaf[tiles[i]]] += _scramble(marks[i])
    for j in range(t.trees[tree, 1]):
        seen[j] *= np.uint64(2 * t.leaf_cycle[tree, j] - 1)


@_inner
def _sort_tree(p: int, leaves: int, seen: Array, own: Array, place: Array, by_place: bool) -> None:
    """Sort the children of each node by colour. `place` says where each leaf goes.

    A leaf's new colour in `own` is its place, or else a mix of its ancestors' colours.
    """
    for j in range(leaves):
        place[j], own[j] = 0, np.uint64(p)
    width = 1
    while width < leaves:
        for node in range(0, leaves, width * p):
            parent = np.uint64(0)
            for child in range(node, node + width * p, width):
                colour, before = seen[child], 0
                for other in range(node, node + width * p if by_place else node, width):
                    before += seen[other] < colour or (seen[other] == colour and other < child)
                for j in range(child, child + width):
                    place[j] += before * width
                    own[j] = _scramble(own[j] + colour)
                parent += _scramble(colour) if colour else colour
            seen[node] = parent
        width *= p
    for j in range(leaves if by_place else 0):
        own[j] = _scramble(np.uint64(place[j] * 1_000_003 + p))


@_inner
def _write_key(
    t: Tables, tiles: Array, key: Array, marks: Array, colours: Array, at: Array
) -> None:
    """Write the key of some tiles. `at` becomes σ: where each leaf of each tree goes."""
    trees = len(t.trees)
    for i in range(len(tiles)):
        marks[i] = 0
    for tree in range(trees):
        for j in range(t.trees[tree, 1]):
            colours[tree, j] = 0
    for sweep in range(3):
        for tree in range(trees):
            _colour_leaves(t, tree, tiles, marks, colours)
            p, leaves = t.trees[tree, 0], t.trees[tree, 1]
            _sort_tree(p, leaves, colours[-1], colours[tree], at[tree], sweep > 0)
            for i in range(len(tiles)):
                marks[i] += colours[tree, t.leaf[tree, tiles[i]]]
    for w in range(len(key)):
        key[w] = 0
    for x in tiles:
        cell = 0
        for tree in range(trees):
            leaf = t.leaf[tree, x]
            place = at[tree, leaf]
            cell = cell * t.trees[tree, 1] + place
            bit = t.trees[tree, 2] + place * t.leaf_bits
            key[bit >> 6] |= (place ^ at[tree, t.leaf_image[tree, leaf]]) << (bit & 63)
        key[cell >> 6] |= 1 << (cell & 63)


@_inner
def _slot(memo: Memo, key: Array) -> np.int64:
    """The slot that holds the key, or the empty one that would."""
    mixed = np.uint64(0)
    for word in key:
        mixed = _scramble(mixed + np.uint64(word))
    slot = np.int64(mixed >> np.uint64(1)) % len(memo.slots)
    while memo.slots[slot]:
        differs = 0
        for w in range(len(key)):
            differs |= memo.keys[memo.slots[slot] - 1, w] ^ key[w]
        if not differs:
            break
        slot = (slot + 1) % len(memo.slots)
    return slot


@_inner
def _remember(memo: Memo, key: Array, count: Array) -> None:
    slot, entry = _slot(memo, key), memo.used[0]
    if not memo.slots[slot]:
        memo.used[0], memo.slots[slot] = entry + 1, entry + 1
        for w in range(len(key)):
            memo.keys[entry, w] = key[w]
        for i in range(len(count)):
            memo.counts[entry, i] = count[i]


@_entry
def index(memo: Memo) -> None:
    """Fill the slots of a memo whose entries were copied in."""
    for entry in range(memo.used[0]):
        memo.slots[_slot(memo, memo.keys[entry])] = entry + 1


@_inner
def _tightest(t: Tables, node: Array, moduli: Array, pulses: Array, tally: Array) -> int:
    """The pulse with the fewest options, in the residue classes that are nearest to covered."""
    left = _members(node[UNCOVERED], pulses)
    for m in moduli:
        for r in range(m):
            tally[r] = 0
        for i in range(left):
            x = np.uint32(pulses[i])
            tally[x % np.uint32(m)] += 2**20 + ((node[TILES, x >> 6] >> (x & 63)) & 1)
        nearest = pulses[0] % m
        for r in range(m):
            if 0 < tally[r] < tally[nearest]:
                nearest = r
        kept = 0
        for i in range(left):
            pulses[kept] = pulses[i]
            kept += np.uint32(pulses[i]) % np.uint32(m) == nearest
        left = kept
    best, fewest, tiles = 0, 2**30, node[TILES]
    for i in range(left):
        row, ways = np.uint64(t.start[pulses[i]]), 0
        for u in range(np.uint64(len(tiles))):
            ways += _ones(t.options[row + u] & tiles[u])
        if ways < fewest:
            best, fewest = pulses[i], ways
    return best


@_inner
def _carry(number: Array) -> bool:
    """Bring each digit into range. True if the number does not fit."""
    carry = 0
    for i in range(len(number)):
        carry += number[i]
        number[i] = carry & (2**DIGIT_BITS - 1)
        carry >>= DIGIT_BITS
    return bool(carry)


@_inner
def _multiply(number: Array, factor: Array) -> bool:
    """Multiply in place. True if the product does not fit."""
    digits, lost = len(number), 0
    for i in range(digits - 1, -1, -1):
        digit, number[i] = number[i], 0
        for j in range(digits if digit else 0):
            term = digit * factor[j]
            if i + j + 1 < digits:
                number[i + j] += term & (2**DIGIT_BITS - 1)
                number[i + j + 1] += term >> DIGIT_BITS
            else:
                lost |= term
    return bool(_carry(number) or lost)


@_inner
def _or_all(words: Array) -> int:
    found = 0
    for word in words:
        found |= word
    return found


@_inner
def _set(number: Array, value: int) -> None:
    for i in range(len(number)):
        number[i] = 0 if i else value


@_inner
def _next_branch(t: Tables, node: Array, scratch: Array) -> bool:
    """Place the first untried tile with its orbit, and propagate. False at a dead end."""
    words, uncovered, gone, x = node.shape[1], scratch[2], scratch[3], -1
    for w in range(words):
        if x < 0 and node[UNTRIED, w]:
            x = 64 * w + _lowest(node[UNTRIED, w])
            node[UNTRIED, w] &= _less_one(node[UNTRIED, w])
        uncovered[w], node[CHOSEN, w] = node[UNCOVERED, w], 0
    clash = t.clash_start[x]
    while not (node[CHOSEN, x >> 6] >> (x & 63)) & 1:
        node[CHOSEN, x >> 6] |= 1 << (x & 63)
        for w in range(words):
            uncovered[w] &= ~t.covered[t.start[x] + w]
        x = t.image[x]
    for w in range(words):
        gone[w] = node[TILES, w] & t.clashes[clash + w]
        node[REST, w] = node[TILES, w] & ~gone[w] & ~node[CHOSEN, w]
    return _propagate(t, node[REST], uncovered, gone, scratch)


@_entry
def advance(t: Tables, stack: Stack, memo: Memo, moduli: Array, first: bool, steps: int) -> int:
    """Work for some steps. The answer is node 0's product.

    With `first`, it stops at the first solution, which is node 0's `CHOSEN`, and remembers only
    the components that have none.
    """
    n, words = len(t.image), stack.sets.shape[2]
    scratch, queue, tally = (
        np.empty((4, words), np.int64),
        np.empty(n, np.int64),
        np.empty(n, np.int64),
    )
    marks, at = np.empty(n, np.uint64), np.empty((len(t.trees), n), np.int64)
    colours = np.empty((len(t.trees) + 1, n), np.uint64)
    for _ in range(steps):
        d = stack.depth[0]
        node, total, product = stack.sets[d], stack.sums[d, TOTAL], stack.sums[d, PRODUCT]
        if _or_all(product) and _or_all(node[REST]):  # the next component of this branch
            child, key, factor = stack.sets[d + 1], stack.keys[d + 1], stack.sums[d + 1, TOTAL]
            size, pulses = _take_component(t, node[REST], node[UNCOVERED], child, queue), 0
            for word in child[UNCOVERED]:
                pulses += _ones(word)
            if pulses == t.tile_size:  # any one of its tiles covers them all
                node[CHOSEN, queue[0] >> 6] |= 1 << (queue[0] & 63)
                _set(factor, 1 if first else size)
            else:
                _write_key(t, queue[:size], key, marks, colours, at)
                key[-1] = pulses
                entry = memo.slots[_slot(memo, key)]
                if entry:
                    for i in range(len(factor)):
                        factor[i] = memo.counts[entry - 1, i]
                else:
                    row = t.start[_tightest(t, child, moduli, queue, tally)]
                    for w in range(words):
                        child[UNTRIED, w] = t.options[row + w] & child[TILES, w]
                    _set(factor, 0)
                    _set(stack.sums[d + 1, PRODUCT], 0)
                    stack.depth[0] += 1
                    continue
            if _multiply(product, factor):
                return OVERFLOW
            continue
        if d == 0:
            return DONE
        if memo.used[0] == len(memo.keys):
            return MEMO_FULL
        for i in range(len(total)):
            total[i] += product[i]
        if _carry(total):
            return OVERFLOW
        found = first and total[0] > 0
        if _or_all(node[UNTRIED]) and not found:
            _set(product, 1 if _next_branch(t, node, scratch) else 0)
            continue
        if found:
            for w in range(words):
                stack.sets[d - 1, CHOSEN, w] |= node[CHOSEN, w]
        else:
            _remember(memo, stack.keys[d], total)
        stack.depth[0] -= 1
        if _multiply(stack.sums[d - 1, PRODUCT], total):
            return OVERFLOW
    return PAUSED


@_entry
def orbit_clashes(image: Array, start: Array, clashes: Array, words: int) -> tuple[Array, Array]:
    """For each tile, those that clash with its orbit; and whether the orbit is free of clashes."""
    n = len(image)
    rows, usable = np.zeros(n * words, np.int64), np.zeros(n, np.bool_)
    for x in range(n):
        y, clash = image[x], 0
        while y != x and not clash:
            clash = (clashes[start[x] + (y >> 6)] >> (y & 63)) & 1
            y = image[y]
        usable[x] = not clash
        while not clash:
            for w in range(words):
                rows[x * words + w] |= clashes[start[y] + w]
            y = image[y]
            clash = y == x
    return rows, usable
