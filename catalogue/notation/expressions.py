r"""Polynomials, and direct sums such as 8I_3 ⊕ 18I_2, where I_k is {0, …, k − 1}.

union   = sum {"∪" sum}
sum     = ["-"] product {("+" | "-" | "⊕") (product | "...")}
product = power {["·" | "*" | "/"] power}
power   = atom ["^" number]
atom    = number | a union in brackets, and then
          in a polynomial:  x | ("Φ" | "Δ") k ["(" x^m ")"] | "\frac" atom atom
          in a direct sum:  a list | ("I" | "Z") k | "⟨" k "⟩" | "range" list

A set A is held as its polynomial A(x). Then A ⊕ B is A(x)·B(x), and kA is A(x^k).
"""

import re
from collections import Counter
from collections.abc import Iterable
from heapq import heappop, heappush
from math import gcd

from ..errors import InputError
from ..rhythm.arithmetic import moebius_terms
from .lists import CLOSERS, MAX_DIGITS, fill_ellipses, read_numbers, spelt_out, whole_number
from .plain import quoted

VARIABLE = re.compile(r"(?<![A-Za-z])[xXyztq](?![A-Za-z])")
_LIST = r"[(\[{] ?-?[0-9]++(?: ?[,;]| ?\.\.| -?[0-9])[-0-9 ,;.]*+[)\]}]|\[[0-9]++\]"
_TOKEN = re.compile(rf"{_LIST}|\.\.\.|[0-9]+(?:\.[0-9]+)?|\\?[A-Za-z]+|\*\*|\S")
_FACTOR = re.compile(rf"{VARIABLE.pattern}|[ΦΔ(\[{{]|\\frac")
_MAX_DEPTH = 30

Polynomial = dict[int, int]
"""The non-zero coefficients, by exponent."""


def read_expression(n: int, text: str, is_polynomial: bool) -> list[int]:
    """The onsets, not yet reduced mod n. The work is in proportion to n and the text's length.

    >>> read_expression(72, "(1 + x^18)(x^24 - 1)/(x^8 - 1)", True)
    [0, 8, 16, 18, 26, 34]
    >>> read_expression(72, "8I_3 ⊕ 18{0, 1}", False), read_expression(12, "1 + <4>", False)
    ([0, 8, 16, 18, 26, 34], [1, 5, 9])
    """
    if len(set(VARIABLE.findall(text))) > 1:
        raise InputError("The polynomial has several variables. Write it in x alone.")
    if re.search(r"\] ?\*|\* ?\[|[0-9], ?[0-9]+\) ?\*", text):
        raise InputError("A * beside a list may repeat it or multiply it. Write out the onsets.")
    parser = _Parser(n, text, is_polynomial)
    polynomial = parser.union()
    parser.expect("")
    for exponent, coefficient in polynomial.items():
        if coefficient != 1:
            raise InputError(f"x^{exponent} has the coefficient {coefficient}. Use 0 and 1 only.")
    return sorted(polynomial)


class _Parser:
    def __init__(self, n: int, text: str, is_polynomial: bool) -> None:
        self.n, self.is_polynomial = n, is_polynomial
        self.rest: list[str] = ["", *reversed(_TOKEN.findall(text))]  # the next token is the last
        self.depth, self.steps_left = 0, 1000 + 12 * n + 4 * len(text)

    def take(self, *wanted: str) -> str:
        return self.rest.pop() if self.rest[-1] in wanted else ""

    def expect(self, token: str) -> None:
        if self.rest[-1] != token:
            raise self.unexpected()
        self.rest.pop()

    def unexpected(self) -> InputError:
        cause = f"Cannot read {quoted(t)}" if (t := self.rest[-1]) else "The text ends too soon"
        example = "1 + x^8 + x^16" if self.is_polynomial else "8I_3 ⊕ 18I_2 or {0,8,16} + {0,18}"
        return InputError(f"{cause}. Write it like {example}.")

    def spend(self, steps: int, numbers: Iterable[int] = ()) -> None:
        self.steps_left -= steps
        if self.steps_left < 0 or any(abs(number) >= 10**MAX_DIGITS for number in numbers):
            raise InputError(f"The expression is too large for the period {self.n}. Check it.")

    def collected(self, terms: Iterable[tuple[int, int]]) -> Polynomial:
        total: Counter[int] = Counter()
        for exponent, coefficient in terms:
            total[exponent] += coefficient
        self.spend(len(total), [*total, *total.values()])
        return {exponent: c for exponent, c in total.items() if c}

    def number(self) -> int:
        """A whole number with its sign, in brackets or not. {047} may be three numbers."""
        closer = CLOSERS.get(self.take(*CLOSERS))
        sign = -1 if self.take("-") else 1
        if not re.match(r"(?!0[0-9])[0-9]", self.rest[-1]):
            raise self.unexpected()
        value = sign * whole_number(self.rest.pop())
        if closer:
            self.expect(closer)
        return value

    def union(self) -> Polynomial:
        total = self.sum()
        if not self.is_polynomial and self.rest[-1] in ("∪", "U"):
            known = {x % self.n for x in total}
            while self.take("∪", "U"):
                more = self.sum()
                self.spend(len(more))
                total |= {x: 1 for x in more if x % self.n not in known}
                known.update(x % self.n for x in more)
        return total

    def sum(self) -> Polynomial:
        if not self.is_polynomial:
            return self.direct_sum()
        terms, powers = list[tuple[int, int]](), list[int | None]()  # None stands for dots
        sign = self.take("+", "-") or "+"
        while sign:
            if sign == "+" and self.take("..."):
                powers.append(None)
            elif list((term := self.product()).values()) == [1] and sign == "+":
                powers.extend(term)
            else:
                terms += [(e, c if sign == "+" else -c) for e, c in term.items()]
            sign = self.take("+", "-")
        return self.collected([*terms, *((e, 1) for e in fill_ellipses(self.n, powers))])

    def direct_sum(self) -> Polynomial:
        is_list, total = self.rest[-1][:1] in ("[", "("), self.multiple()
        while sign := self.take("⊕", "+", "-"):
            start, more = self.rest[-1][:1], self.multiple()
            may_join = sign == "+" and is_list and start in "[(" and total.keys().isdisjoint(more)
            if may_join or (sign == "-" and (not start.isdigit() or len(more) > 1)):
                raise InputError(f"Between sets, {sign} has two meanings. Write ⊕, ∪ or onsets.")
            size, more = len(total) * len(more), {-x if sign == "-" else x: 1 for x in more}
            total = self.times(total, more) if size <= self.n else {}
            if len({x % self.n for x in total}) < size:
                raise InputError(f"The sum is not direct mod {self.n}. Check the sets and period.")
        return total

    def multiple(self) -> Polynomial:
        """A product in a direct sum: a number, or a set with any numbers that multiply it."""
        scale = -1 if self.take("-") else 1
        while self.rest[-1][:1].isdigit():
            self.spend(1, [scale := scale * self.number()])
            if not (
                scale and (self.take("·", "*") or self.rest[-1][:1] in ("I", "Z", "<", *CLOSERS))
            ):
                return {scale: 1}
        is_group, onsets = self.rest[-1] == "Z", self.onsets()
        while self.take("·", "*"):
            self.spend(1, [scale := scale * self.number()])
        if is_group and len(onsets) == self.n:  # kZ_n is a subgroup
            return {scale * x % self.n: 1 for x in onsets}
        if len(scaled := self.collected((scale * x, 1) for x in onsets)) < max(1, len(onsets)):
            raise InputError("A set has an onset twice, or none. Give each onset once.")
        return scaled

    def onsets(self) -> list[int]:
        if letter := self.take("I", "Z"):
            return list(range(self.index(letter)))
        if self.take("<"):
            generator = self.number()
            if not self.take(">"):
                raise InputError("⟨ ⟩ may hold generators or a list. Give one generator, or { }.")
            return list(range(0, self.n, gcd(generator, self.n)))
        if self.take("range") and self.rest[-1][:1] == "(":
            if len(bounds := self.onsets()) > 3 or bounds[2:] == [0]:
                raise InputError("Cannot read the range. Write it like range(0, 12, 3).")
            return spelt_out(self.n, range(*bounds), self.n)
        if len(token := self.rest[-1]) > 1 and CLOSERS.get(token[0]) == token[-1]:
            return read_numbers(self.n, self.rest.pop()[1:-1])
        return list(self.bracketed())

    def bracketed(self) -> Polynomial:
        if not (opener := self.take(*CLOSERS)):
            raise self.unexpected()
        if self.depth == _MAX_DEPTH:
            raise InputError(f"The brackets are over {_MAX_DEPTH} deep. Write it more simply.")
        self.depth += 1
        inside = self.union()
        self.depth -= 1
        self.expect(CLOSERS[opener])
        return inside

    def index(self, letter: str) -> int:
        self.take("_")
        if not 1 <= (k := self.number()) <= self.n:
            raise InputError(f"{letter}_{k} does not fit. Use an index from 1 to {self.n}.")
        return k

    def product(self) -> Polynomial:
        total = self.power()
        while (sign := self.take("/", "·", "*")) or _FACTOR.fullmatch(self.rest[-1]):
            total = (self.quotient if sign == "/" else self.times)(total, self.power())
        return total

    def power(self) -> Polynomial:
        if VARIABLE.fullmatch(self.rest[-1]):
            self.rest.pop()  # copying from a PDF turns x^8 into x8
            return {self.number() if self.take("^", "**") or self.rest[-1].isdigit() else 1: 1}
        power = base = self.atom()
        if self.take("^", "**"):
            if (exponent := self.number()) < 1:
                raise InputError("Only x can have an exponent below 1. Write a quotient with /.")
            self.spend(exponent)
            for _ in range(exponent - 1):
                power = self.times(power, base)
        return power

    def atom(self) -> Polynomial:
        if self.rest[-1][:1].isdigit():
            return self.collected([(0, self.number())])
        if self.take("\\frac"):
            return self.quotient(self.bracketed(), self.bracketed())
        if not (letter := self.take("Φ", "Δ")):
            return self.bracketed()
        k, m, named = self.index(letter), 1, {0: 1}
        if self.rest[-1] == "(" and VARIABLE.fullmatch(self.rest[-2]):
            self.expect("(")
            (m,) = self.power()
            self.expect(")")
        # Φ_k is the product of (x^(k/d) − 1)^μ(d) over d | k, and Δ_k is (x^k − 1)/(x − 1).
        factors = moebius_terms(k) if letter == "Φ" else [(1, 1), (k, -1)]
        for d, mu in sorted(factors, key=lambda factor: -factor[1]):
            named = (self.times if mu > 0 else self.quotient)(named, {k // d: 1, 0: -1})
        return self.collected((e * m, c) for e, c in named.items())

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        self.spend(len(left) * len(right))
        return self.collected((a + b, c * d) for a, c in left.items() for b, d in right.items())

    def quotient(self, dividend: Polynomial, divisor: Polynomial) -> Polynomial:
        """Long division from the lowest term up, which must leave nothing."""
        if not divisor:
            raise InputError("The expression divides by 0. Check the denominator.")
        low, last = min(divisor), max(dividend, default=0) - max(divisor)
        rest, pending, quotient = dict(dividend), sorted(dividend), {}
        while pending:
            if not (coefficient := rest[lowest := heappop(pending)]):
                continue
            if lowest - low > last or coefficient % divisor[low]:
                raise InputError("The quotient is not a polynomial. Check the denominator.")
            factor = quotient[lowest - low] = coefficient // divisor[low]
            self.spend(len(divisor), [factor])
            for exponent, c in divisor.items():
                if (place := lowest - low + exponent) not in rest:
                    heappush(pending, place)
                rest[place] = rest.get(place, 0) - factor * c
        return quotient
