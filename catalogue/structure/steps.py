"""Taking a tiling of Z_n apart into tilings of Z_m, where m = n/p for a prime p.

Exactly one side, Y, has equally many onsets in each class mod p. Its *layers* are the sets
Y_j = {(y − j)/p : y ≡ j}. The other side, X, *flattens* to X′ = {⌊x/p⌋ + ρ·(x mod p)}, where ρ is
the inverse of p mod the part of m that is prime to p. Then X′ ⊕ Y_j = Z_m for every j.

repeat      A side has the period m. The one part is both sides mod m.
interleave  Otherwise, X lies in a coset of pZ. The parts are X′ with each layer.
colour      Otherwise the canon has full rank, and the parts are again X′ with each layer.

In an interleave, X′ is a translate of X divided by p. So the first two steps are the classical
concatenation and multiplexing. That the third always works is claimed by arXiv:2609.22280, which is
unrefereed. So every part is checked pulse by pulse.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple

from ..errors import Fault, InputError, bug
from ..rhythm import Rhythm, check_rhythm
from ..rhythm.arithmetic import prime_to, primes
from ..rhythm.canon import Canon, Side, canon_with, facing
from ..runtime.stop import Stop
from ..wording import braces

Kind = Literal["repeat", "interleave", "colour"]
SIDES: tuple[Side, Side] = ("A", "B")


class Counterexample(Fault):
    """A colour step gave a part that is no tiling."""


class Step(NamedTuple):
    """`side` is the one that repeats, or else X, which all the parts share."""

    kind: Kind
    p: int
    side: Side
    parts: tuple[Canon, ...]


def step_of(canon: Canon) -> Step | None:
    """The first step, with its parts checked. None if a side has one onset.

    >>> kind, p, side, (part,) = step_of(Canon(Rhythm(12, [0, 1, 5]), Rhythm(12, [0, 3, 6, 9])))
    >>> kind, p, side, part.as_dict()
    ('repeat', 2, 'B', {'n': 6, 'A': [0, 1, 5], 'B': [0, 3]})
    """
    if 1 in (canon.A.size, canon.B.size):
        return None
    kind, p, side = _choice(canon)
    (X, Y), m = facing(canon, side), canon.n // p
    if kind == "repeat":
        shared, layers = [x for x in X if x < m], [[y % m for y in Y]]
    else:
        shared, layers = _flattened(X, p), [[] for _ in range(p)]
        for y in Y:
            layers[y % p].append(y // p)
    try:
        first = Rhythm(m, shared)
        part = cache(lambda layer: canon_with(side, first, Rhythm(m, layer)))
        return Step(kind, p, side, tuple(part(tuple(layer)) for layer in layers))
    except InputError:
        raise _failure(canon, kind, p) from None


def _choice(canon: Canon) -> tuple[Kind, int, Side]:
    """The side with the shorter period, or the greater subgroup index, and the least prime."""
    n, sides = canon.n, dict(zip(SIDES, (canon.A, canon.B), strict=True))
    side = min(sides, key=lambda name: sides[name].least_period)
    if not sides[side].aperiodic:
        return "repeat", primes(n // sides[side].least_period)[0], side
    side = max(sides, key=lambda name: sides[name].subgroup_index)
    if sides[side].subgroup_index > 1:
        return "interleave", primes(sides[side].subgroup_index)[0], side
    p = primes(n)[0]
    return "colour", p, "B" if p in canon.A.S else "A"  # Φ_p divides Y's polynomial


def colour_shift(n: int, p: int) -> int:
    """ρ: how far the onsets of X in the class 1 mod p move, when X is flattened.

    >>> colour_shift(900, 2), colour_shift(8, 2)
    (113, 0)
    """
    return pow(p, -1, prime_to(p, n))


def _flattened(X: Rhythm, p: int) -> list[int]:
    rho = colour_shift(X.n, p)
    return [x // p + rho * (x % p) for x in X]


def _failure(canon: Canon, kind: Kind, p: int) -> Fault:
    if kind != "colour":
        return bug(f"The step '{kind}' gave a part that is no tiling.")
    return Counterexample(
        f"COUNTEREXAMPLE: with p = {p}, this tiling does not flatten to tilings of period "
        f"{canon.n // p}, against the claim of arXiv:2609.22280. It and its parts were checked "
        f"pulse by pulse. Keep this output.\nn = {canon.n}; A = {braces(canon.A)}; "
        f"B = {braces(canon.B)}"
    )


@dataclass(frozen=True, repr=False)
class Explanation:
    """A canon, the step that takes it apart, and the same for each part. `str` gives it in words.

    At a leaf a side has one onset. It has no `parts`, and its `kind`, `p` and `side` are None.
    """

    canon: Canon
    kind: Kind | None = None
    p: int | None = None
    side: Side | None = None
    """The side that repeats, or else the one that all the parts share."""
    parts: Sequence["Explanation"] = field(default=(), compare=False)  # the canon decides them
    steps: int = field(default=0, init=False)
    """Those of the whole tree."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "steps", bool(self.parts) + sum(part.steps for part in self.parts))

    @property
    def n(self) -> int:
        """The period."""
        return self.canon.n

    @property
    def A(self) -> Rhythm:
        """The motif."""
        return self.canon.A

    @property
    def B(self) -> Rhythm:
        """The entries."""
        return self.canon.B

    @property
    def delays(self) -> tuple[int, ...] | None:
        """For a repeat: what `Canon.repeated` needs to make this canon from its part."""
        if not (self.kind == "repeat" and self.side):
            return None
        m, other = self.parts[0].n, facing(self.canon, self.side)[1]
        return tuple(y // m for y in sorted(other, key=lambda y: y % m))

    def as_dict(self) -> dict[str, Any]:
        """The tree that `vuza explain --json` prints."""
        step = {"kind": self.kind, "p": self.p, "side": self.side} if self.parts else {}
        return self.canon.as_dict() | step | {"parts": [part.as_dict() for part in self.parts]}

    def __str__(self) -> str:
        from .account import as_text

        return as_text(self.canon, self.steps)

    def __repr__(self) -> str:
        step = f", kind={self.kind!r}, p={self.p}, side={self.side!r}" if self.parts else ""
        return f"<Explanation n={self.n}{step}, steps={self.steps}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def explain(A: Canon | Rhythm, B: Rhythm | None = None, *, stop: Stop | None = None) -> Explanation:
    """Take a canon down to trivial ones, and check each step. The work is about linear in n.

    >>> tree = explain(Rhythm(72, [0, 8, 16, 18, 26, 34]))
    >>> tree.kind, tree.p, [(part.n, part.kind) for part in tree.parts]
    ('interleave', 2, [(36, 'repeat'), (36, 'repeat')])

    Args:
        A: A `Canon`, or its motif.
        B: After a motif, the entries. Without them a partner is picked, aperiodic if any is.
        stop: When it comes, `Stopped` is raised.
    """
    stop = stop or Stop()

    @cache  # equal parts are taken apart once
    def tree(canon: Canon) -> Explanation:
        stop.check()
        if not (step := step_of(canon)):
            return Explanation(canon)
        return Explanation(canon, step.kind, step.p, step.side, tuple(map(tree, step.parts)))

    if isinstance(A, Canon) and B is None:
        return tree(Canon(A.A, A.B))
    A = check_rhythm(A, "A")
    if B is None:
        from ..checking.report import partner_of  # late, since it brings the solvers

        B = partner_of(A, stop=stop)
    return tree(Canon(A, B))
