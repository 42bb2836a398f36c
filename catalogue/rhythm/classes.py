"""Affine classes in the form in which they are stored."""

from dataclasses import dataclass

from ..runtime.stop import Stop
from . import Rhythm
from .affine import AffineClass, affine_class, label_of, onsets_text
from .family import Family

Row = tuple[str, str, int]
"""A row of the table `rhythms`: the label, the form as JSON, and its translation classes."""


@dataclass(frozen=True)
class Classes:
    family: Family
    rows: list[Row]


def row_of(n: int, found: AffineClass) -> Row:
    return label_of(n, found.onsets), onsets_text(found.onsets), found.translation_classes


def class_of(rhythm: Rhythm, stop: Stop | None = None) -> Classes:
    return Classes(rhythm.family, [row_of(rhythm.n, affine_class(rhythm.n, rhythm.onsets, stop))])
