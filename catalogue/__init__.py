"""The mathematics of rhythmic tilings. It needs no catalogue file: for that, see `vuza.db`.

>>> from vuza.catalogue import Rhythm, count
>>> count(Rhythm(72, [0, 8, 16, 18, 26, 34]))
Count(translation_classes=6, affine_classes=2)

Only the names in `__all__` are public.
"""

from typing import TYPE_CHECKING

from .errors import Fault, InputError, Stopped, VuzaError
from .exports import on_first_use

if TYPE_CHECKING:
    from .census.agreement import formula
    from .census.atlas import Entry, atlas
    from .census.formula.expression import Term
    from .census.formula.record import Formula, Value
    from .census.tables import Table
    from .checking.counts import count
    from .checking.cyclotomic import IntegerVerdict
    from .checking.tiling import PairVerdict, Verdict, check, check_integers, check_pair
    from .checking.vuza import Classification, classify
    from .conjecture.query import Candidate, Candidates, candidates
    from .counting.tally import Count
    from .finding.drawing import random_canons
    from .finding.query import Found, find
    from .finding.wanted import NearCanon
    from .notation import Reading, read_canon, read_rhythm, read_rhythm_file
    from .rhythm import Rhythm
    from .rhythm.canon import Canon
    from .rhythm.constructions import Construction, construct, vuza_periods
    from .runtime.stop import Stop
else:  # hidden from a type checker, so that it still catches a misspelt name
    __getattr__ = on_first_use(__name__)

__all__ = [
    "Candidate",
    "Candidates",
    "Canon",
    "Classification",
    "Construction",
    "Count",
    "Entry",
    "Fault",
    "Formula",
    "Found",
    "InputError",
    "IntegerVerdict",
    "NearCanon",
    "PairVerdict",
    "Reading",
    "Rhythm",
    "Stop",
    "Stopped",
    "Table",
    "Term",
    "Value",
    "Verdict",
    "VuzaError",
    "atlas",
    "candidates",
    "check",
    "check_integers",
    "check_pair",
    "classify",
    "construct",
    "count",
    "find",
    "formula",
    "random_canons",
    "read_canon",
    "read_rhythm",
    "read_rhythm_file",
    "vuza_periods",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
