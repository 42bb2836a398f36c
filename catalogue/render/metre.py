"""Time signatures, and the beats of their bars."""

import re
from dataclasses import dataclass
from math import gcd
from typing import Self

from ..errors import InputError

NOTE_VALUES = {2: "half", 4: "quarter", 8: "eighth", 16: "sixteenth", 32: "thirty-second"}
"""The notes that a pulse or a metre can count in, by how many make a whole note."""
MAX_UNITS = 64
"""In a bar."""

_USUAL = "4/4 3/4 2/4 5/4 6/4 9/8 5/8 7/8 3/8 15/16 9/16 1/4 11/8 11/16 13/16 7/16 5/16 3/16 1/8"
_WRITTEN = re.compile(r"\(?([0-9]{1,2}(?:[ +]+[0-9]{1,2}){0,31})\)? ?/ ?([0-9]{1,2})")


@dataclass(frozen=True)
class Metre:
    """A time signature. The upper number may be a sum of beats, as in 2+2+3/8."""

    terms: tuple[int, ...]
    unit: int

    @classmethod
    def read(cls, text: str) -> Self:
        """A space serves for a plus, since a URL turns one into the other."""
        if written := _WRITTEN.fullmatch(text):
            terms, unit = tuple(map(int, re.findall("[0-9]+", written[1]))), int(written[2])
            longest = MAX_UNITS if len(terms) == 1 else 4
            fits = min(terms) >= 1 and max(terms) <= longest and sum(terms) <= MAX_UNITS
            if fits and unit in NOTE_VALUES:
                return cls(terms, unit)
        raise InputError(
            f"{text!r:.40} is not a metre. Write one such as 3/4, 9/8 or 2+2+3/8: up to "
            f"{MAX_UNITS} over 2, 4, 8, 16 or 32, and in a sum each beat from 1 to 4."
        )

    def __str__(self) -> str:
        return f"{'+'.join(map(str, self.terms))}/{self.unit}"

    def bar(self, pulse: int) -> int:
        return sum(self.terms) * pulse // self.unit

    def beats(self, pulse: int) -> list[int]:
        """The pulses in each beat. Short units go in threes if they can, or else in twos.

        >>> [Metre.read(metre).beats(16) for metre in ("3/4", "9/8", "7/8", "3+2/8")]
        [[4, 4, 4], [6, 6, 6], [4, 4, 6], [6, 4]]
        """
        units = sum(self.terms)
        if len(self.terms) > 1:
            groups = list(self.terms)
        elif self.unit < 8 or units == 1:
            groups = [1] * units
        elif units % 3 == 0:
            groups = [3] * (units // 3)
        else:
            groups = [2] * (units // 2 - 1) + [2 + units % 2]
        return [group * pulse // self.unit for group in groups]

    def cut_to(self, pulses: int, pulse: int) -> "Metre":
        """The time signature of a bar that ends after so many pulses.

        >>> print(*(Metre.read("4/4").cut_to(pulses, 16) for pulses in (8, 10, 15)))
        2/4 5/8 15/16
        """
        unit = max(self.unit, pulse // gcd(pulses, pulse))
        return self if pulses == self.bar(pulse) else Metre((pulses * unit // pulse,), unit)


def usual_metre(n: int, pulse: int) -> Metre:
    """The commonest metre whose bar divides the period, or else common time.

    >>> print(usual_metre(72, 16), usual_metre(72, 8), usual_metre(17, 16))
    3/4 4/4 4/4
    """
    common = Metre((4,), min(4, pulse))
    metres = (common, *map(Metre.read, _USUAL.split()))
    dividing = (metre for metre in metres if metre.unit <= pulse and n % metre.bar(pulse) == 0)
    return next(dividing, common)
