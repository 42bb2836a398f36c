"""From a label to its rhythm: in the catalogue, or else among the few of a short period."""

import re

from sqlite_utils import Database

from ...catalogue.errors import InputError
from ...catalogue.finding.whole import has_few_canons, labelled_rhythms
from ...catalogue.rhythm.affine import LABEL_DIGITS
from ..records.rhythms import StoredRhythm, find_rhythm, is_stored

_WHOLE_LABEL = re.compile(rf"([1-9][0-9]{{0,5}})\.[0-9]{{1,6}}\.[0-9a-f]{{{LABEL_DIGITS}}}")


def find_class(db: Database, label: str) -> StoredRhythm:
    """The start of a label will do only for a class that is stored."""
    whole = _WHOLE_LABEL.fullmatch(label.strip().lower())
    if not whole or is_stored(db, whole[0]):
        return find_rhythm(db, label)
    n = int(whole[1])
    if has_few_canons(n) and (A := labelled_rhythms(n).get(whole[0])):
        return StoredRhythm(whole[0], A.onsets, A.translation_classes, A.family)
    raise InputError(
        f"No stored label starts with {whole[0]}, and a label cannot be turned back into onsets. "
        "Look the rhythm up by its onsets, or in a catalogue that stores it."
    )
