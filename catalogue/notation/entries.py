"""What every kind of file comes down to: entries, each with the text of a period and a rhythm."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Kind = Literal["onsets", "intervals"]
KIND_NAMES: dict[str, Kind] = {
    "onset": "onsets",
    "onsets": "onsets",
    "interval": "intervals",
    "intervals": "intervals",
    "durations": "intervals",
    "ioi": "intervals",
    "iois": "intervals",
}

_ROLES = {
    "period": "n period periods modulus order pulses zn",
    "rhythm": "a rhythm rhythms motif pattern inner innerrhythm innervoice set tile",
    "label": "label",
}
_ROLE_OF: dict[str, str] = {
    **{name: role for role, names in _ROLES.items() for name in names.split()},
    **KIND_NAMES,
}
RHYTHM_ROLES = ("onsets", "rhythm", "intervals", "label")
"""The fields that can give the rhythm. The first that is filled in is used."""


@dataclass(frozen=True)
class Entry:
    """One rhythm of a file, still as text. A label needs no period."""

    place: str
    period: str
    text: str
    kind: Kind | None = None


@dataclass(frozen=True)
class Problem:
    """A part of a file that is no entry."""

    place: str
    message: str


@lru_cache(maxsize=256)
def _role(name: str) -> str | None:
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[][^()\[\]]*[)\]]\s*$", "", name.lower()))
    roles = {_ROLE_OF.get(word) for word in words}
    if roles == {"rhythm", "onsets"} or roles == {"rhythm", "intervals"}:
        roles.remove("rhythm")
    return _ROLE_OF.get("".join(words)) or (roles.pop() if len(roles) == 1 else None)


def role_of(name: str) -> str | None:
    """What a column or a key holds, going by its name.

    >>> [role_of(name) for name in ("Period (n)", "Rhythm A", "ONSETS", "size")]
    ['period', 'rhythm', 'onsets', None]
    """
    return _role(name) if len(name) <= 40 else None


def entry_of(place: str, fields: Iterable[tuple[str, str]]) -> Entry | Problem:
    """The entry of a row or a record, from the roles and texts of its fields."""
    texts: dict[str, str] = {}
    for role, text in fields:
        if (text := text.strip()) and texts.setdefault(role, text) != text:
            return Problem(place, f"Two fields give the {role}. Remove or rename one.")
    for role in RHYTHM_ROLES:
        if role in texts:
            return Entry(place, texts.get("period", ""), texts[role], KIND_NAMES.get(role))
    return Problem(place, "There is no rhythm. Give one under onsets, intervals, rhythm or A.")
