"""Box notation: one symbol for each pulse, as in x..x..x.. or 100100100."""

import re
from collections.abc import Sequence

from ..errors import InputError
from ..limits import check_period
from ..wording import listed

MARKS = "xX*●■█▪•◼⬛☒✕✗✓✔☑1"
RESTS = ".~-_·○□░▫◦◻⬜☐oO0"
GAPS = ".~-_·"
"""The rests that are never strokes. Beside them, o is a stroke."""
_SYMBOLS = frozenset(MARKS + RESTS)
_LAYOUT = re.compile(r"[][(){} ,;|\ufe0f]+")
_CELLS = {"": ".", "0": ".", "false": ".", "true": "x", "1": "x"}


def read_coefficients(n: int | None, text: str) -> list[int] | None:
    """The onsets of a polynomial's coefficients, which end at its degree and before the period.

    >>> read_coefficients(8, "1 1 0 0 1 1"), read_coefficients(8, "0 1")
    ([0, 1, 4, 5], None)
    """
    bits = re.split(r" ?[,;] ?| ", text.rstrip(" ,;"))
    if len(bits) == 1 and n is not None and len(text) > len(str(n)):
        bits = list(text)
    if not set(bits) <= {"0", "1"} or bits[-1] != "1" or bits in (["1"], ["0", "1"]):
        return None
    is_short = len(bits) < n if n else "0" in bits  # with no period, 1 1 1 are intervals
    return [pulse for pulse, bit in enumerate(bits) if bit == "1"] if is_short else None


def read_boxes(n: int | None, text: str) -> tuple[int, list[int]] | None:
    """The period and the onsets, or None if the text is in another notation.

    >>> read_boxes(None, "x..|x.."), read_boxes(6, "1 0 0 1 0 0"), read_boxes(72, "0 1 10 11")
    ((6, [0, 3]), (6, [0, 3]), None)
    """
    text = _with_usual_mark(text)
    groups = [group for group in _LAYOUT.split(text) if group]
    boxes = "".join(groups)
    symbols = set(boxes)
    if not symbols or not symbols <= _SYMBOLS:
        is_other = re.search(r"[+^/]|[0-9][ ,;]|[ ,;][0-9]|[a-n]{3}.* ", text)
        if not is_other and looks_like_boxes(text):
            raise _unclear_signs(sorted(symbols - _SYMBOLS) + sorted(symbols & set(MARKS)))
        return None
    if n is None:
        if re.fullmatch(r"[01]+\.\.\.?[01]+|[xX]|[01]{1,3}", boxes) and len(groups) < 3:
            return None
        n = len(boxes)
    if symbols <= {"0", "1"}:
        if not _are_bits(n, text, groups):
            return None
    elif symbols & {"0", "1"}:  # 1..1.. and x00x00, but neither 0. 1. nor 1-x
        if len(boxes) != n or n < 4 or {"0", "1"} <= symbols or {"1", "x"} <= symbols:
            return None
    elif boxes in ("x", "X") and n > 1:
        return None
    _refuse_unclear(text, groups)
    if len(boxes) != n:
        raise InputError(
            f"There are {len(boxes)} boxes, but the period is {n}. Write one box for each pulse."
        )
    return check_period(n), [pulse for pulse, box in enumerate(boxes) if box in MARKS]


def _with_usual_mark(text: str) -> str:
    """A drum may be struck with a letter of its own, as in t..t or o--o. Write x for it."""
    signs = set(_LAYOUT.sub("", text))
    letters = "".join(signs - set(GAPS))
    is_own = len(letters) == 1 and letters.isalpha() and len(signs) > 1
    return text.replace(letters, "x") if is_own and len(text) > 2 else text


def _unclear_signs(signs: list[str]) -> InputError:
    return InputError(
        f"The boxes have {listed(map(repr, signs[:3]))}, so it is unclear which are struck. "
        "Write x for an onset and . for a rest."
    )


def _are_bits(n: int, text: str, groups: list[str]) -> bool:
    """Whether numbers written with 0 and 1 alone are boxes, and not onsets such as 0, 1, 10."""
    first = groups[0]
    if len(groups) == 1:
        return len(first) > 1 and (len(first) == n or len(first) > len(str(n)))
    if all(len(group) == 1 for group in groups):
        return len(groups) > 2
    even = all(len(group) == len(first) for group in groups[:-1]) and len(groups[-1]) <= len(first)
    fits = sum(map(len, groups)) == n or len(first) > len(str(n))
    return "|" in text or (even and fits and "," not in text)


def _refuse_unclear(text: str, groups: list[str]) -> None:
    """A third symbol may be a stroke or a rest. In Tidal, brackets divide and commas stack."""
    symbols = set("".join(groups).lower())
    for alike in (sorted(symbols & set(RESTS)), sorted(symbols & set(MARKS))):
        if len(alike) > 1:
            raise _unclear_signs(alike)
    if " " in text and symbols != {"1"} and not re.search(r"[][(){},;]", text):
        are_even = len(set(map(len, groups))) == 1 or " " not in re.sub(r" ?\| ?", "", text)
        if not are_even or symbols.isdisjoint(RESTS):
            raise InputError(
                "A space among the boxes may be a rest. Write . for each rest, and put spaces "
                "only between groups of one length."
            )
    beats = re.findall(r"\[[^][(){}]*+\]|\([^][(){}]*+\)|\{[^][(){}]*+\}|[^ ,;|]", text)
    lengths = {len(_LAYOUT.sub("", beat)) for beat in beats if beat != "\ufe0f"}
    commas = len(re.findall(r"[,;]", text.rstrip(" ,;")))
    if len(lengths) > 1 or commas not in (0, len(groups) - 1) or (commas and len(groups) == 2):
        raise InputError(
            "The brackets or commas among the boxes may divide a step, or part two voices. "
            "Write one box for each pulse, as in x..x..x."
        )


def looks_like_boxes(text: str) -> bool:
    """Whether a text is meant as boxes, though it may have a stray symbol.

    >>> [looks_like_boxes(text) for text in ("x..?|x...", "b.b.bb.", "1000 1010", "t  t t")]
    [True, True, True, True]
    >>> [looks_like_boxes(text) for text in ("too.", "0, 1, 10", "cha-cha-cha", "U.S.A.")]
    [False, False, False, False]
    """
    boxes = re.sub(r"[\s|]", "", text[:1000])
    if _is_run(boxes) or re.fullmatch(r"([^\W\d])\1*+(?: ++\1++)++", text.strip("| ")):
        return True
    if len(boxes) < 4 or re.search(r"[0-9]", boxes):
        return re.fullmatch(r"[01]{8,}|(?:[01]{4}[ |]*+){2,}|(?:[01] ){7,}[01]", text) is not None
    known = sum(box in _SYMBOLS for box in boxes)
    return known == len(boxes) or (4 * known >= 3 * len(boxes) and not set(boxes).isdisjoint(MARKS))


def _is_run(signs: str) -> bool:
    """Whether a few signs come again and again, as they do in no word and no number."""
    strokes = [sign for sign in signs if sign not in GAPS]
    rests, kinds = len(signs) - len(strokes), len(set(strokes))
    if any(map(str.isdigit, strokes)):
        return rests > len(strokes) > 1 and len(signs) > 7
    if not rests:
        return signs.isalpha() and kinds < 3 and len(signs) > 3 * kinds
    return 0 < kinds <= min(rests, 5) and len(signs) > max(3, 2 * kinds)


def boxes_of(cells: Sequence[str]) -> str | None:
    """The boxes of a row with a box in each cell. An empty cell is a rest.

    >>> boxes_of(["x", "", "0", "TRUE"]), boxes_of(["0", "4"])
    ('x..x', None)
    """
    boxes = [_CELLS.get(cell.lower(), cell.removesuffix("\ufe0f")) for cell in cells]
    return "".join(boxes) if _SYMBOLS.issuperset(boxes) else None
