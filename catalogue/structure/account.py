"""How a canon is built, in words.

The account has a numbered paragraph for the canon, then for its parts, then for theirs. Parts that
differ only by translation share one. A paragraph tells one interleave or colour step, or a whole
chain of repeats. Only the steps that are told are worked out.
"""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from ..rhythm import Rhythm
from ..rhythm.affine import least_rotation
from ..rhythm.canon import Canon, Side, facing
from ..wording import counted, listed
from .steps import SIDES, Step, colour_shift, step_of

MOST_PARAGRAPHS = 10
_MOST_PARTS = 6
"""The different parts that one paragraph names."""
_MOST_LAYERS_NAMED = 5
_LONGEST_SIDE = 160


class Part(NamedTuple):
    """A shorter canon that a paragraph leads to."""

    name: str
    canon: Canon
    paragraph: int | None
    """The number of the one that takes it apart, if any does."""


class Paragraph(NamedTuple):
    canon: Canon
    text: str
    parts: list[Part]
    left_out: int
    """The further different parts."""


def account_of(canon: Canon) -> list[Paragraph]:
    """The first paragraphs. That of the canon itself is number 1."""
    numbers, paragraphs = {canon: 1}, list[Paragraph]()
    while len(paragraphs) < len(numbers):
        subject = list(numbers)[len(paragraphs)]
        sentences, named = _told(subject)
        for _, part in named[:_MOST_PARTS]:
            if not _is_trivial(part) and len(numbers) < MOST_PARAGRAPHS:
                numbers.setdefault(part, len(numbers) + 1)
        parts = [Part(name, part, numbers.get(part)) for name, part in named[:_MOST_PARTS]]
        paragraphs.append(Paragraph(subject, " ".join(sentences), parts, len(named) - len(parts)))
    return paragraphs


def _is_trivial(canon: Canon) -> bool:
    return 1 in (canon.A.size, canon.B.size)


def _told(canon: Canon) -> tuple[list[str], list[tuple[str, Canon]]]:
    """The sentences of a paragraph, and the parts that are left, each with a name."""
    sentences: list[str] = []
    step = step_of(canon)
    while step and step.kind == "repeat":
        side, n = step.side, canon.n
        while step and (step.kind, step.side) == ("repeat", side):
            (canon,) = step.parts
            step = step_of(canon)
        pulses = "at every pulse" if canon.n == 1 else f"after {canon.n} pulses"
        if sentences:
            sentences.append(f"In Z_{n}, {side} repeats {pulses}.")
        else:
            sentences.append(f"{side} repeats {pulses}, so take both sides mod {canon.n}.")
    if not sentences:
        if not step:
            return ["It is trivial: one side has a single onset, and the other every pulse."], []
        return list(_layering(canon, step)), _named_layers(step)
    kind = "a Vuza canon" if step else "a trivial tiling"
    return [*sentences, f"That leaves {kind}."], [("what is left", _moved(canon))]


def _layering(canon: Canon, step: Step) -> Iterator[str]:
    """The sentences of an interleave or a colour step."""
    n, p, X = canon.n, step.p, step.side
    Y: Side = "B" if X == "A" else "A"
    layers = f"the even and the odd onsets of {Y}" if p == 2 else f"the {p} classes of {Y} mod {p}"
    divided = ("halved" if p == 2 else f"divided by {p}") + " and rounded down"
    if step.kind == "interleave":
        c = facing(canon, X)[0].onsets[0] % p
        every = ("even", "odd")[c] if p == 2 else f"{c} mod {p}" if c else f"a multiple of {p}"
        yield f"Neither side repeats, but every onset of {X} is {every}."
        yield f"So {layers} cover separate pulses, and can be chosen independently."
        yield f"With all pulses {divided}, each of these layers tiles Z_{n // p} with {X}."
        yield f"The canon interleaves {'the two' if p == 2 else 'those'} tilings."
    else:
        yield "Neither side repeats, and neither lies in a coset of a smaller subgroup:"
        yield "the canon has full rank."
        yield f"So colour each onset x of {X} by its class mod {p}, and flatten it to"
        yield f"⌊x/{p}⌋ + {colour_shift(n, p)}·(x mod {p}), mod {n // p}."
        yield f"Take {layers} as layers."
        yield f"Each of them, {divided}, tiles Z_{n // p} with the flattened {X}."
    periods = defaultdict(list)
    for j, part in enumerate(step.parts):
        periods[p * facing(part, Y)[0].least_period].append(j)
    if n not in periods and len(periods) <= _MOST_PARTS:
        (first, own), *others = periods.items()
        yield f"Within Z_{n}, a shift by {first} pulses fixes {_name(own, p)}."
        yield from (f"One by {period} fixes {_name(own, p)}." for period, own in others)
        yield f"No shorter shift than {n} fits them all, which is why {Y} does not repeat."


def _named_layers(step: Step) -> list[tuple[str, Canon]]:
    layers = defaultdict(list)
    for j, part in enumerate(step.parts):
        layers[_moved(part)].append(j)
    return [(_name(own, step.p), part) for part, own in layers.items()]


def _name(layers: list[int], p: int) -> str:
    """What to call the layers that give one part.

    >>> _name([1], 2), _name([0, 2], 3), _name([*range(1, 9)], 11)
    ('the odd layer', 'layers 0 and 2', 'layer 1 and 7 more')
    """
    if len(layers) == p:
        return "either layer" if p == 2 else "any layer"
    if p == 2:
        return f"the {('even', 'odd')[layers[0]]} layer"
    if len(layers) > _MOST_LAYERS_NAMED:
        return f"layer {layers[0]} and {len(layers) - 1:,} more"
    return f"layer{'s' * (len(layers) > 1)} {listed(layers)}"


def _moved(canon: Canon) -> Canon:
    """The same canon for all translates of the sides: each starts at 0, after its longest gap."""

    def moved(side: Rhythm) -> Rhythm:
        _, *gaps = (-gap for gap in least_rotation(tuple(-gap for gap in side.gaps)))
        return Rhythm.unchecked(side.n, tuple(accumulate(gaps, initial=0)))

    return Canon(moved(canon.A), moved(canon.B))


def written(side: Rhythm) -> str:
    """A side's expression, cut short if it would fill several lines."""
    text = side.expression
    if len(text) <= _LONGEST_SIDE:
        return text
    return f"{text[: _LONGEST_SIDE // 2].rpartition(' ')[0]} … ({counted(side.size, 'onset')})"


def as_text(canon: Canon, steps: int, width: int = 100) -> str:
    """The account, which ends with the number of `steps` that were checked."""

    def wrapped(text: str, first: str = "    ", indent: int = 4) -> str:
        return textwrap.fill(
            text,
            max(width, 30),
            initial_indent=first,
            subsequent_indent=" " * indent,
            break_long_words=False,
        )

    def sides(of: Canon) -> str:
        return f"A = {written(of.A)} and B = {written(of.B)}"

    paragraphs, blocks, is_whole = account_of(canon), [], True
    for number, (subject, text, parts, left_out) in enumerate(paragraphs, 1):
        lines = [wrapped(f"Z_{subject.n} = A ⊕ B, with", f"{number}.".ljust(4))]
        for side in SIDES:
            lines += [wrapped(f"{side} = {written(facing(subject, side)[0])}", " " * 6, 10)]
        lines += [wrapped(text)]
        for name, part, paragraph in parts:
            if paragraph:
                lines += [wrapped(f"- {name}: see {paragraph}.")]
            elif not _is_trivial(part):
                lines += [wrapped(f"- {name}: {sides(part)} in Z_{part.n}.", indent=6)]
                is_whole = False
        if left_out:
            lines += [wrapped(f"- and {counted(left_out, 'other part')}.")]
            is_whole = False
        blocks.append("\n".join(lines))
    ending = []
    if len(paragraphs) > 1:
        ending += ["Each part is shown up to translation."]
    if steps:
        ending += [f"The whole tree has {counted(steps, 'step')}, each checked pulse by pulse."]
    if not is_whole:
        ending += ["Not all are told here."]
    return "\n\n".join([*blocks, wrapped(" ".join(ending), "", 0)]).rstrip()
