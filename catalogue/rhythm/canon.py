"""A canon: two rhythms that together strike every pulse once."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from ..errors import InputError, bug
from ..limits import check_period
from . import Rhythm, check_list, check_rhythm, first_collision, whole_number
from .family import Family

Side = Literal["A", "B"]


@dataclass(frozen=True)
class Canon:
    """A tiling A ⊕ B = Z_n: the motif `A`, played from each of the entries `B`.

    It is checked pulse by pulse when it is made.

    >>> canon = Canon(Rhythm(8, [0, 1]), Rhythm(8, [0, 2, 4, 6]))
    >>> canon.as_dict(), canon.voices, canon.is_vuza
    ({'n': 8, 'A': [0, 1], 'B': [0, 2, 4, 6]}, 4, False)
    """

    A: Rhythm
    B: Rhythm

    def __post_init__(self) -> None:
        if reason := why_no_tiling(self.A, self.B):
            raise InputError(f"The two rhythms do not tile Z_{self.n}: {reason}.")

    @property
    def n(self) -> int:
        """The period."""
        return self.A.n

    @property
    def voices(self) -> int:
        """The number of entries."""
        return self.B.size

    @property
    def is_vuza(self) -> bool:
        """Whether both sides are aperiodic. The tiling of Z_1 does not count."""
        return is_vuza_pair(self.A, self.B)

    @property
    def full_rank(self) -> bool:
        """Whether both sides have the subgroup index 1."""
        return self.A.subgroup_index == self.B.subgroup_index == 1

    def repeated(
        self, times: int, side: Side = "B", delays: Iterable[int] | None = None
    ) -> "Canon":
        """The canon of period `times`·n in which one side is played so many times over.

        >>> Canon(Rhythm(2, [0, 1]), Rhythm(2, [0])).repeated(3, delays=[0, 2]).as_dict()
        {'n': 6, 'A': [0, 5], 'B': [0, 2, 4]}

        Args:
            times: How often the side is played.
            side: The side that repeats, "A" or "B".
            delays: For each onset of the other side, by how many periods it comes later.
        """
        n, (pattern, other) = self.n, facing(self, side)
        if whole_number(times, "number of times") < 1:
            raise InputError("The number of times must be 1 or more.")
        longer = check_period(n * int(times))
        later = [0] * other.size if delays is None else list(check_list(delays, "delays"))
        if len(later) != other.size:
            raise InputError(f"Give {other.size} `delays`, one for each onset of the other side.")
        moved = (x + n * whole_number(k, "delay") for x, k in zip(other, later, strict=True))
        copies = (x + start for start in range(0, longer, n) for x in pattern)
        return canon_with(side, Rhythm(longer, copies), Rhythm(longer, moved))

    def interleaved(self, *others: "Canon", side: Side | None = None) -> "Canon":
        """This canon and the `others`, k in all, taking turns pulse by pulse in the period k·n.

        They must share a side, which becomes k times that side. The others become its layers.

        >>> A = Rhythm(4, [0, 2])
        >>> Canon(A, Rhythm(4, [0, 1])).interleaved(Canon(A, Rhythm(4, [0, 3]))).as_dict()
        {'n': 8, 'A': [0, 4], 'B': [0, 1, 2, 7]}

        Args:
            others: The canons that take the second turn, the third, and so on.
            side: The side that they share, "A" or "B". By default it is A, if they share that.
        """
        if not all(isinstance(each, Canon) for each in others):
            raise InputError(
                "Give each canon as an argument of its own, as in interleaved(*canons)."
            )
        side = side or ("A" if all(each.A == self.A for each in others) else "B")
        shared, layers = zip(*(facing(each, side) for each in (self, *others)), strict=True)
        if len(set(shared)) > 1:
            raise InputError("The canons do not share a side. Give them all one A, or one B.")
        k = len(layers)
        n = check_period(k * self.n)
        woven = (k * y + j for j, layer in enumerate(layers) for y in layer)
        return canon_with(side, Rhythm(n, (k * x for x in shared[0])), Rhythm(n, woven))

    def as_dict(self) -> dict[str, Any]:
        """The record that `--json` prints."""
        return record_of(self.A, self.B)

    def _repr_html_(self) -> str:
        from ..render.notebook import as_html

        return as_html(self.A, self.B)


def why_no_tiling(A: Rhythm, B: Rhythm) -> str:
    """A pulse that is struck twice or never. It is empty if the two tile."""
    n = check_rhythm(A, "A").n
    if check_rhythm(B, "B").n != n:
        raise InputError(f"The rhythms have the periods {n} and {B.n}. Give two of one period.")
    if A.tiles_with(B):
        return ""
    if collision := first_collision(A, B):
        return "pulse {} is struck twice, as {} and as {}".format(*collision)
    silent = min(set(range(n)).difference(A + B))
    return f"pulse {silent} is never struck: {A.size} × {B.size} onsets cannot fill {n} pulses"


def facing(canon: Canon, side: Side) -> tuple[Rhythm, Rhythm]:
    """The side of that name, and the other one."""
    if side not in ("A", "B"):
        raise InputError(f'There is no side {side!r:.40}. Give `side` as "A" or "B".')
    return (canon.A, canon.B) if side == "A" else (canon.B, canon.A)


def canon_with(side: Side, named: Rhythm, other: Rhythm) -> Canon:
    """The inverse of `facing`."""
    return Canon(named, other) if side == "A" else Canon(other, named)


def record_of(A: Rhythm, B: Rhythm | None = None) -> dict[str, Any]:
    return {"n": A.n, "A": list(A.onsets)} | ({"B": list(B.onsets)} if B else {})


def is_vuza_pair(A: Rhythm | Family, B: Rhythm | Family) -> bool:
    return A.n > 1 and A.aperiodic and B.aperiodic


def found_canon(A: Rhythm, B: Rhythm, *, vuza: bool = True) -> Canon:
    """Check a canon that vuza itself found. A failure is then a `Fault`, not an `InputError`."""
    try:
        canon = Canon(A, B)
    except InputError:
        raise bug("A canon failed its check.") from None
    if vuza and not canon.is_vuza:
        raise bug("A Vuza canon has a periodic side.")
    return canon
