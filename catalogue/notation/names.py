"""What a column, a key or a variable holds, going by its name."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

Kind = Literal["onsets", "intervals"]
KIND_NAMES: dict[str, Kind] = {
    "onset": "onsets",
    "onsets": "onsets",
    "interval": "intervals",
    "intervals": "intervals",
    "durations": "intervals",
    "gaps": "intervals",
    "ioi": "intervals",
    "iois": "intervals",
}

Holds = Literal["period", "rhythm", "partner"]


class Role(NamedTuple):
    """What a field holds. Of a record's fields that hold the same, the least rank is read."""

    holds: Holds
    rank: int = 1
    kind: Kind | None = None


PERIOD, RHYTHM, PARTNER = Role("period"), Role("rhythm"), Role("partner")
CANON, LABEL, COMPLEMENT = Role("rhythm", 3), Role("rhythm", 4), Role("partner", 3)

_NAMES = {
    PERIOD: "n period periods modulus order pulses zn",
    RHYTHM: "a rhythm rhythms motif motifs pattern inner innerrhythm innervoice set tile",
    PARTNER: "b with partner entries outer outerrhythm outervoice",
    COMPLEMENT: "complement",
    CANON: "canon canons tiling tilings",
    LABEL: "label",
    Role("rhythm", 5): "polynomial coefficients boxes",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_NOUNS = ("rhythm", "rhythms", "motif", "motifs", "canon", "canons", "onsets", "intervals")
_MAX_NAME = 40
PULSES_OR_STEPS = "Either pulses or steps may be the period. Call the period n, and drop pulses."


def has_unclear_period(names: Iterable[str]) -> bool:
    """Lists of Euclidean rhythms call the onsets pulses, and the period steps."""
    return {"pulses", "steps"} <= {name.strip().lower() for name in names}


def is_plural(name: str) -> bool:
    """Whether the name is that of many rhythms, or of voices. One number under it is a count."""
    return name.lower().endswith(("rhythms", "motifs", "canons", "tilings", "entries"))


def role_of(name: str) -> Role | None:
    """The role of a column or a key. Each word of its name must speak of that role.

    >>> [role and role.holds for role in map(role_of, ["Period (n)", "Rhythm B", "size of A"])]
    ['period', 'partner', None]
    >>> role_of("A_intervals")
    Role(holds='rhythm', rank=2, kind='intervals')
    """
    return _role(name) if len(name) <= _MAX_NAME else None


@lru_cache(maxsize=256)
def role_of_variable(name: str) -> Role | None:
    """As `role_of`, but a variable may be numbered, or qualified as `vuzaMotif` is.

    >>> [role_of_variable(name) == RHYTHM for name in ("A2", "MY_RHYTHM", "R_A")]
    [True, True, False]
    """
    stem = numbered(name)[0]
    words = _words(stem)
    noun = words[-1] if words and words[-1] in _NOUNS else ""
    return role_of(name) or role_of(stem) or role_of(noun)


def numbered(name: str) -> tuple[str, int | None]:
    """A name without the number at its end, and that number.

    >>> numbered("onset_3"), numbered("A[0]"), numbered("A")
    (('onset', 3), ('A', 0), ('A', None))
    """
    end = re.search(r"[ _.#]?[\[({]?([0-9]{1,6})[\])}]?\s*$", name[:_MAX_NAME])
    return (name[: end.start()].strip(), int(end[1])) if end else (name, None)


@lru_cache(maxsize=256)
def _role(name: str) -> Role | None:
    words = _words(re.sub(r"[(\[][^()\[\]0-9]*[)\]]\s*$", "", name))
    if role := _ROLES.get("".join(words)):
        return role
    kinds = {KIND_NAMES[word] for word in words if word in KIND_NAMES}
    roles = {_ROLES.get(word) for word in words if word not in KIND_NAMES}
    if PARTNER in roles:
        roles.discard(RHYTHM)
    if not words or len(roles) > 1 or len(kinds) > 1:
        return None
    role = roles.pop() if roles else RHYTHM
    if role is None or not kinds:
        return role
    kind = kinds.pop()
    return None if role == PERIOD else Role(role.holds, 0 if kind == "onsets" else 2, kind)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
