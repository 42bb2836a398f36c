"""The filters with which templates write numbers, sets and the library's messages."""

import re
from collections.abc import Iterable
from decimal import Decimal

from markupsafe import Markup, escape

from ...catalogue import wording
from ...catalogue.errors import renamed
from ...catalogue.render.arrangement import OPTIONS
from ...catalogue.rhythm.arithmetic import divisors, factorisation
from ...catalogue.rhythm.family import cannot_tile
from ...catalogue.wording import listed

FIELDS = {
    "n": "Period",
    "near": "Sketch",
    "up_to": "Longest cycle",
    "min_seconds": "Seconds, at least",
    "max_seconds": "Seconds, at most",
    "tempo": "Tempo",
    "pulse": "Pulse",
    "size": "Notes",
    "voices": "Voices",
    "max_gap": "Longest gap",
    "min_gap": "Shortest gap",
    "strike": "Strike",
    "rest": "Rest",
    "complements_of": "Complements of",
    "periodic": "Periodic too",
    "full_rank": "Full rank",
    "palindrome": "Palindrome",
    "prefer": "Most even first",
    "limit": "Results",
}
"""What the search form calls the library's parameters."""
SOUND_FIELDS = {name: name.replace("_", " ").capitalize() for name in OPTIONS} | {
    "staggered": "Voices enter one by one",
    "transpose": "Transpositions",
    "mute": "Voices",
    "vary_a": "Vary A",
    "vary_b": "Vary B",
    "swap": "Swap",
}
"""What the page of a canon calls them."""
_SPELT_OUT = {f'kind="{kind}"': f"the prefix “{kind}:”" for kind in ("onsets", "intervals")}
_SPELT_OUT['solver="cover"'] = "solver=cover in the address"
_ONE_LINE = 10**21
_READABLE = 10**100


def number(value: int | None, most: int = _READABLE) -> str:
    """A count that can wrap between groups of digits. From `most` on, it shows rounded at first.

    >>> number(281_232), number(None)
    ('281,232', 'unknown')
    """
    if value is None:
        return "unknown"
    digits = f"{Decimal(value):,}"  # free of Python's limit on the digits of an int
    if value >= _ONE_LINE:
        digits = Markup('<span class="long">{}</span>').format(
            Markup(",<wbr>").join(digits.split(","))
        )
    if value < most:
        return digits
    folded = Markup('<details class="digits"><summary>{}</summary><div>{}</div></details>')
    return folded.format(roughly(value), digits)


def roughly(value: int) -> str:
    """`rounded`, with a raised exponent."""
    return rounded(value, Markup("10<sup>{}</sup>"))


def rounded(value: int, power: str = "10^{}") -> str:
    """A count, to three digits if it has over twelve.

    >>> rounded(890_568), rounded(29_955_187_535_084).split()
    ('890,568', ['≈', '3.00', '×', '10^13'])
    """
    if value < 10**12:
        return f"{value:,}"
    mantissa, exponent = f"{Decimal(value):.2e}".split("e+")
    return f"≈\xa0{mantissa}\xa0×\xa0" + power.format(exponent)


def counted(value: int | None, noun: str) -> str:
    """A count and its noun.

    >>> print(counted(1, "affine class"), counted(1200, "canon"))
    1 affine class 1,200 canons
    """
    ending = "" if value == 1 else "es" if noun.endswith("s") else "s"
    return Markup("{} {}{}").format(number(value), noun, ending)


def braces(numbers: Iterable[int], most: int | None = None) -> str:
    """A set as a paper prints it, cut short after `most` members.

    >>> braces([3, 4]), braces([]), braces(range(9), most=2)
    ('{3, 4}', '∅', '{0, 1, …}')
    """
    members = list(numbers)
    shown = [*map(str, members[:most]), *(["…"] if most and members[most:] else [])]
    return wording.braces(shown) if members else "∅"


def factorised(n: int) -> str:
    """The product of prime powers.

    >>> print(factorised(120))
    2<sup>3</sup>·3·5
    """
    powers = [f"{p}<sup>{k}</sup>" if k > 1 else f"{p}" for p, k in factorisation(n)]
    return Markup("·".join(powers) or "1")


def subscripted(text: str) -> Markup:
    """A text of the library, with its Z_n and I_k as a paper prints them.

    >>> print(subscripted("8I_3 in Z_72"))
    8I<sub>3</sub> in ℤ<sub>72</sub>
    """
    return Markup(re.sub("_([0-9]+)", r"<sub>\1</sub>", str(escape(text)).replace("Z_", "ℤ_")))


def duration(seconds: float) -> str:
    """A time in the largest unit that suits it.

    >>> duration(0.25), duration(90), duration(9000)
    ('0.25 s', '90 s', '2.5 h')
    """
    if seconds >= 7200:
        return f"{seconds / 3600:,.1f} h"
    return f"{seconds / 60:.0f} min" if seconds >= 600 else f"{seconds:.3g} s"


def named_as_fields(message: str) -> Markup:
    """A message of the library, as a page says it: with the names of fields, and commands as code.

    >>> print(named_as_fields('Lower `max_gap`, use `kind="onsets"`, or run `vuza find`.'))
    Lower “Longest gap”, use the prefix “onsets:”, or run <code>vuza find</code>.
    """
    words = {name: f"“{field}”" for name, field in (FIELDS | SOUND_FIELDS).items()}
    text = escape(type(message)(renamed(message, words | _SPELT_OUT)))  # Markup stays as it is
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(text)))


def named_as_arguments(message: str) -> str:
    """A message of the library, for a program that writes the address itself."""
    return renamed(message, {name: name for name in FIELDS | SOUND_FIELDS} | _SPELT_OUT)


_OWN = number, roughly, rounded, counted, listed, braces, factorised, duration, named_as_fields
FILTERS = {each.__name__: each for each in (*_OWN, subscripted, divisors, cannot_tile)}
