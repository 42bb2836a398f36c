"""Affine classes in the form in which they are stored."""

from dataclasses import dataclass

from .affine import affine_class, label_of, onsets_text
from .family import Family
from .rhythm import Rhythm
from .stop import Stop

Row = tuple[str, str, int]
"""A label, the canonical form as JSON, and the number of translation classes."""


@dataclass(frozen=True)
class Classes:
    """Some affine classes of one family."""

    family: Family
    rows: list[Row]


def class_of(rhythm: Rhythm, stop: Stop | None = None) -> Classes:
    """The class of one rhythm."""
    found = affine_class(rhythm.n, rhythm.onsets, stop)
    row = label_of(rhythm.n, found.onsets), onsets_text(found.onsets), found.translation_classes
    return Classes(rhythm.family, [row])
