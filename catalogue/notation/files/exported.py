"""The files that `export` writes, in this release or an earlier one, where they are not data."""

import re
from collections.abc import Iterator
from hashlib import sha256
from itertools import accumulate

from ...rhythm import Rhythm
from ..data import Given, Spelling, pass_over
from ..literals import without_comments

_SET = r"\{([0-9]{1,6}(?:, [0-9]{1,6})*+)\}"
_SOURCE = rf"vuza (?:canon|rhythm): n = ([0-9]{{1,6}}); A = {_SET}(?:; B = {_SET}|(?!; B))"
_GAPS = r"\(([1-9][0-9]{0,5}(?: [1-9][0-9]{0,5})*+)\)"
_STARTS = r":starts \(([0-9]{1,6}) ([0-9]{1,6})\)"
_LISP = re.compile(rf"(?m)(?:; {_SOURCE}\s*+)?^\({_GAPS}\s*+{_GAPS}(?:\s*+{_STARTS})?\)")
_PROGRAM = re.compile(
    r"(?ms)^(?:(?:const|var) sounds = |x :?= ).*?(?=^\S++ [\w ]+? of period [0-9]|\Z)"
)
_PROGRAMS = {
    *("d0791824b187e6ac", "17f7b4b722c4ceee"),  # Sage, for a canon and for a rhythm
    *("132691740b1af30b", "dc1b6e2cca2aec26"),  # GAP
    *("a41ae315a857fb0c", "82aa2a9f221061a7"),  # PARI/GP
    *("7dfb9f6ccc79ab25", "9fec05df2d8c2e6b"),  # Strudel, from 3.0.0 on and before it
    *("6cdc9733806ebe5f", "6a622cf2979d0c92"),  # SuperCollider, likewise
}
"""The `_fingerprint` of each program that a release writes below the data, and which keeps it."""


def source_lines(text: str) -> Iterator[tuple[Given, list[Rhythm]]]:
    """What each line that `export` put in a picture, a score or a patch gives, and its sides."""
    for n, *lists in re.findall(_SOURCE, text):
        sides = [Rhythm(int(n), map(int, side.split(","))) for side in lists if side]
        A, *B = (Spelling(list(side.onsets), "onsets") for side in sides)
        yield Given(1, int(n), A, B[0] if B else None), sides


def as_data(text: str) -> str:
    """A text without vuza's own programs, and with its Lisp as records. No line moves."""
    text = _LISP.sub(_with_starts, text) if "((" in text else text
    return _PROGRAM.sub(_unless_known, text) if " of period " in text else text


def _unless_known(found: re.Match[str]) -> str:
    program = found[0]
    if _fingerprint(program) not in _PROGRAMS:
        return program
    pass_over("the program that vuza wrote")
    ends_block = program.startswith("var")  # SuperCollider has brackets round it all
    return ")" * ends_block + "\n" * program.count("\n")


def _fingerprint(program: str) -> str:
    """It is the same for every canon, sound and tempo, and changes with any word of the code."""
    code = without_comments(program, ".js" if "sounds" in program[:12] else "")
    code = re.sub(r"(?s)^\w+ sounds = [^;(]*+|true|false|[\s0-9.]", "", code)
    return sha256(code.encode(errors="replace")).hexdigest()[:16]


def _with_starts(form: re.Match[str]) -> str:
    """Intervals cannot say where a side starts. A comment does, or in 1.0.0 the key :starts."""
    _, A, B, *gaps, a, b = form.groups()
    sides = [list(map(int, each.split())) for each in gaps]
    starts = [int(x.partition(",")[0]) for x in ((A, B) if B else (a, b)) if x]
    n = sum(sides[0])
    if not starts or sum(sides[1]) != n:
        return form[0]
    onsets = [list(accumulate(s[:-1], initial=x)) for s, x in zip(sides, starts, strict=True)]
    if B and [f"[{A}]", f"[{B}]"] != list(map(str, onsets)):  # the intervals have been edited
        return form[0]
    record = f'{{"n": {n}, "A onsets": {onsets[0]}, "B onsets": {onsets[1]}}}'
    return "\n" * form[0].count("\n") + record
