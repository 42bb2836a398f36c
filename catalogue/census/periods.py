"""What there is in a period: the sizes of its Vuza rhythms, and the tables of its census."""

from collections.abc import Collection, Sequence

from ..errors import InputError
from ..rhythm.arithmetic import divisors, primes
from ..rhythm.constructions import is_vuza_period, nearest_periods, why_no_canon
from ..rhythm.family import t2_is_proved
from ..runtime.stop import Progress, Stop
from ..wording import counted, listed
from .atlas import atlas_entry
from .tables import Table

_computed: dict[tuple[int, frozenset[int]], Sequence[Table]] = {}


def vuza_sizes(n: int) -> list[int]:
    """The sizes of the Vuza rhythms of period n, which are also its numbers of voices.

    Neither size of a Vuza canon is a prime power (Sands). Conversely, in a Vuza period one of two
    such sizes has three prime factors, so it is some p1·p2·n3 of the standard construction.

    >>> vuza_sizes(180), vuza_sizes(36)
    ([6, 10, 12, 15, 18, 30], [])
    """
    sizes = divisors(n) if is_vuza_period(n) else ()
    return [k for k in sizes if len(primes(k)) > 1 and len(primes(n // k)) > 1]


def why_none(n: int, *, voices: int | None = None, size: int | None = None) -> str:
    """Why no Vuza canon has this period and these voices or size, and what there is instead.

    It is empty if there is such a canon. It needs no tables.

    >>> why_none(72, voices=8)
    'Z_72 has no Vuza canon with 8 voices: its canons have 6 or 12.'
    """
    if reason := why_no_canon(n):
        nearest = nearest_periods(n)
        verb = "period that has one is" if len(nearest) == 1 else "periods that have one are"
        return f"{reason} The nearest {verb} {listed(nearest, 'and')}."
    sizes = vuza_sizes(n)
    if voices is not None and voices not in sizes:
        have = listed(sizes, "or")
        return f"Z_{n} has no Vuza canon with {counted(voices, 'voice')}: its canons have {have}."
    if size is not None and size not in sizes:
        have = listed(sizes, "or")
        return f"Z_{n} has no Vuza rhythm of size {size}: its Vuza rhythms have {have} onsets."
    return ""


def known_tables(n: int, tables: Sequence[Table] | None = None) -> Sequence[Table] | None:
    """A period's tables, if that takes no computing. `tables` are those of a catalogue's census."""
    if not is_vuza_period(n):
        return ()
    if entry := atlas_entry(n):
        return entry.tables
    if tables is None:
        return None
    sizes = {k for table in tables if table.block.n == n for k in table.block.sizes}
    if sizes != set(vuza_sizes(n)):
        raise InputError(f"Those are not the tables of period {n}. Give `Catalogue.tables({n})`.")
    return tables


def tables_are_whole(n: int, size: int) -> bool:
    """Tables hold the canons with (T2) on both sides. Whether those are all that have this size."""
    return t2_is_proved(n, size) and t2_is_proved(n, n // size)


def period_tables(
    n: int,
    tables: Sequence[Table] | None,
    stop: Stop,
    progress: Progress | None = None,
    sizes: Collection[int] = (),
) -> Sequence[Table]:
    """The `known_tables`, or else computed ones, which this process keeps. Can raise `Stopped`.

    With `sizes`, it computes only the blocks that have a side of one of them.
    """
    if (known := known_tables(n, tables)) is not None:
        return known
    key = n, frozenset(min(k, n // k) for k in sizes or vuza_sizes(n))
    if key not in _computed:
        from .derivation import tables_of

        _computed[key] = tables_of(n, stop, progress, sizes=sizes)
    return _computed[key]
