"""A canon laid out in time, as every format needs it. A pulse is a sixteenth note."""

from dataclasses import dataclass
from numbers import Integral, Real

from ..errors import InputError
from ..rhythm import Rhythm

DEFAULT_TEMPO = 90.0
DEFAULT_CYCLES = 2
TEMPO_RANGE = (10, 1000)
MAX_CYCLES = 1000

_BAR_LENGTHS = (16, 12, 8, 20, 24, 18, 10, 14, 6, 15, 9, 4, 22, 11, 13, 7, 5, 3, 2)


@dataclass(frozen=True)
class Score:
    """The motif A, played by a voice for each entry in B."""

    A: Rhythm
    B: Rhythm
    tempo: float
    cycles: int
    staggered: bool

    def __post_init__(self) -> None:
        check_canon(self.A, self.B)
        slowest, fastest = TEMPO_RANGE
        if not isinstance(self.tempo, Real) or not slowest <= self.tempo <= fastest:
            raise InputError(
                f"The tempo must be from {slowest} to {fastest} quarter notes a minute, "
                f"not {self.tempo!r:.20}."
            )
        if not isinstance(self.cycles, Integral) or not 1 <= self.cycles <= MAX_CYCLES:
            raise InputError(f"The number of cycles must be a whole number from 1 to {MAX_CYCLES}.")

    @property
    def title(self) -> str:
        """A heading, in ASCII."""
        return title_of(self.A, self.B)

    @property
    def voices(self) -> int:
        """The number of voices."""
        return self.B.size

    @property
    def length(self) -> int:
        """The number of pulses."""
        return self.A.n * self.cycles

    @property
    def pulse_seconds(self) -> float:
        """How long a pulse lasts."""
        return 15 / self.tempo

    @property
    def bar(self) -> int:
        """The pulses in a bar: a divisor of the period, if it has one of a usual length."""
        return next((length for length in _BAR_LENGTHS if self.A.n % length == 0), 16)

    @property
    def time_signature(self) -> tuple[int, int]:
        """The beats in a bar, and the note value of a beat."""
        beat = next(pulses for pulses in (4, 2, 1) if self.bar % pulses == 0)
        return self.bar // beat, 16 // beat

    def strikes(self, voice: int) -> list[int]:
        """The pulses that a voice strikes, in order.

        What runs past the end comes round to the start, unless the voices enter one by one.
        """
        n, entry = self.A.n, self.B.onsets[voice]
        cycle = sorted((entry + a) % n for a in self.A.onsets)
        first = entry + self.A.onsets[0] if self.staggered else 0
        pulses = (start + pulse for start in range(0, self.length, n) for pulse in cycle)
        return [pulse for pulse in pulses if pulse >= first]


def title_of(A: Rhythm, B: Rhythm) -> str:
    """What the canon is called in a heading."""
    kind = "Vuza canon" if A.aperiodic and B.aperiodic and A.n > 1 else "Tiling canon"
    return f"{kind} of period {A.n} for {B.size} voice{'s' * (B.size > 1)}"


def check_canon(A: Rhythm, B: Rhythm) -> None:
    """Raise `InputError` unless A ⊕ B = Z_n."""
    if A.n != B.n:
        raise InputError(f"The rhythms have the periods {A.n} and {B.n}. Give two of one period.")
    if not A.tiles_with(B):
        raise InputError(
            f"The two rhythms do not tile Z_{A.n}. `vuza check {A.n} A --with B` says why."
        )


def check_size(name: str, amount: float, limit: int, unit: str, remedy: str) -> None:
    """Refuse a file that would be too large, before any of it is made."""
    if amount > limit:
        raise InputError(
            f"The {name} file would have {amount:,.0f} {unit}; the limit is {limit:,}. {remedy}"
        )
