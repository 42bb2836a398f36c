"""Variations of one side of a canon, named in words, as `--vary-a` and the site take them."""

import re
from collections.abc import Callable
from itertools import islice

from ..errors import InputError
from ..rhythm import Rhythm
from ..rhythm.traits import exchanges
from ..wording import counted

MAX_STEPS = 16
MAX_WORK = 2_000_000
"""Onsets that the steps may move in all, to compare images or neighbours: a second or so."""

_STEP = re.compile(
    r"(?P<plain>reverse|even)|(?P<name>rotate|multiply|neighbou?r)[ =:]*(?P<k>[-+]?[0-9]{1,9})?"
)
_NUMPY_GAIN = 20  # images are compared in arrays, and neighbours one by one


def vary(rhythm: Rhythm, text: str, tell: Callable[[str], None] = lambda note: None) -> Rhythm:
    """Apply steps, from the left. The result tiles with whatever the rhythm tiles with.

    `tell` is told which neighbour is taken, and of how many.

    >>> vary(Rhythm(12, [0, 1, 5]), "reverse, rotate 5").onsets
    (0, 4, 5)
    """
    steps = [step.strip() for step in re.split("[,;]", text.lower()) if step.strip()]
    if len(steps) > MAX_STEPS:
        raise InputError(f"There are {len(steps):,} variations. Give {MAX_STEPS} at most.")
    for step in steps:
        rhythm = _step(rhythm, step, MAX_WORK // (len(steps) * rhythm.size), tell)
    return rhythm


def _step(rhythm: Rhythm, step: str, most_compared: int, tell: Callable[[str], None]) -> Rhythm:
    read = _STEP.fullmatch(step)
    match read and (read["plain"] or read["name"], read["k"] and int(read["k"])):
        case "reverse", None:
            return rhythm.reversed()
        case "rotate", int(pulses):
            return rhythm.rotated(pulses)
        case "multiply", int(u):
            return rhythm.multiplied(u)
        case "even", None:
            _check_work("images", rhythm.n // _NUMPY_GAIN, most_compared)
            return rhythm.most_even()
        case (("neighbour" | "neighbor"), k):
            choices = islice(exchanges(rhythm.n, rhythm.onsets), most_compared + 1)
            _check_work("neighbours", sum(1 for _ in choices), most_compared)
            return _neighbour(rhythm, k if isinstance(k, int) else 1, tell)
    if step.startswith(("rotate", "multiply")):
        verb = "rotate" if step.startswith("rotate") else "multiply"
        raise InputError(f"Give a whole number to {verb} by, such as 5.")
    raise InputError(
        f"{step!r:.40} is not a variation. They are written as in “rotate 3, reverse, multiply 5, "
        "even, neighbour 2”."
    )


def _neighbour(rhythm: Rhythm, k: int, tell: Callable[[str], None]) -> Rhythm:
    """They are counted from 1, and round again."""
    if not (neighbours := list(rhythm.neighbours())):
        raise InputError(
            "This side has no neighbour: each exchange of residue classes only rotates it. "
            "Try the other side."
        )
    taken = (k - 1) % len(neighbours) + 1
    wrapped = "" if taken == k else f", so neighbour {k} is neighbour {taken}"
    tell(f"It has {counted(len(neighbours), 'neighbour')}{wrapped}.")
    return neighbours[taken - 1]


def _check_work(what: str, compared: int, most: int) -> None:
    if compared > most:
        raise InputError(
            f"The side has too many {what} to compare here. Take fewer steps at once, "
            "or use the methods of `Rhythm` in Python."
        )
