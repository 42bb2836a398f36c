"""Direct sums, such as 8I_3 ⊕ 18I_2, where I_k is {0, …, k − 1}.

union   = sum {"∪" sum}
sum     = product {("⊕" | "+" | "-") product}
product = {number ["·"]} (number | set {"·" number})
set     = "I" k | "Z" k | a list in brackets | a union in brackets
"""

from ..errors import InputError
from .lists import CLOSERS, fill_ellipses
from .tokens import Tokens

_TIMES = ("·", "*")


def read_sum(n: int, text: str) -> list[int]:
    """The onsets, not yet reduced mod n.

    >>> sorted(read_sum(72, "8I_3 ⊕ 18{0, 1}"))
    [0, 8, 16, 18, 26, 34]
    """
    tokens = Tokens(n, text, "8I_3 ⊕ 18I_2 or {0,8,16} + {0,18}")
    onsets = _union(tokens)
    tokens.expect("")
    return onsets


def _union(tokens: Tokens) -> list[int]:
    onsets = _sum(tokens)
    while tokens.take("∪", "U"):
        more = _sum(tokens)
        tokens.spend(len(onsets) + len(more))
        known = {x % tokens.n for x in onsets}
        onsets += [x for x in more if x % tokens.n not in known]
    return onsets


def _sum(tokens: Tokens) -> list[int]:
    onsets = _product(tokens)
    while tokens.take("⊕", "+") or tokens.peek() == "-":
        onsets = _direct_sum(tokens, onsets, _product(tokens))
    return onsets


def _direct_sum(tokens: Tokens, left: list[int], right: list[int]) -> list[int]:
    n, size = tokens.n, len(left) * len(right)
    if size > n:
        raise InputError(
            f"The sum is not direct: it has {size:,} terms, for {n} pulses. Check the period."
        )
    tokens.spend(size)
    terms: dict[int, tuple[int, int]] = {}
    for a in left:
        for b in right:
            if (pulse := (a + b) % n) in terms:
                c, d = terms[pulse]
                raise InputError(
                    f"The sum is not direct: {c} + {d} and {a} + {b} are the same pulse mod {n}. "
                    "Check the sets and the period."
                )
            terms[pulse] = a, b
    return [a + b for a, b in terms.values()]


def _product(tokens: Tokens) -> list[int]:
    scale = -1 if tokens.take("-") else 1
    while tokens.at_number():
        scale = tokens.bounded(scale * tokens.number())
        if not tokens.take(*_TIMES):
            if tokens.peek() not in ("I", "Z", *CLOSERS):
                return [scale]
            break
    is_group = tokens.peek() == "Z"
    onsets = _set(tokens)
    while tokens.take(*_TIMES):
        scale = tokens.bounded(scale * tokens.number())
    tokens.spend(len(onsets))
    if is_group and len(onsets) == tokens.n:  # kZ_n is a subgroup
        return sorted({scale * x % tokens.n for x in onsets})
    return [tokens.bounded(scale * x) for x in onsets]


def _set(tokens: Tokens) -> list[int]:
    if letter := tokens.take("I", "Z"):
        tokens.take("_")
        if not 1 <= (k := tokens.script()) <= tokens.n:
            raise InputError(
                f"{letter}_{k} does not fit the period. Use an index from 1 to {tokens.n}."
            )
        return list(range(k))
    with tokens.brackets():
        return _elements(tokens) if _at_list(tokens) else _union(tokens)


def _at_list(tokens: Tokens) -> bool:
    """Whether a number comes next, and then a separator or another number."""
    first = int(tokens.peek() == "-")
    parted = tokens.peek(first + 1) in (",", ";", "...") or tokens.at_number(first + 1)
    return tokens.at_number(first) and parted


def _elements(tokens: Tokens) -> list[int]:
    terms: list[int | None] = []
    while tokens.peek() not in CLOSERS.values():
        terms.append(None if tokens.take("...") else tokens.number())
        tokens.take(",", ";")
    return fill_ellipses(tokens.n, terms)
