"""What the parsers of sums and of polynomials share: a cursor, and a bound on their work."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError
from .lists import CLOSERS, MAX_DIGITS, whole_number
from .plain import quoted

_TOKEN = re.compile(r"\.\.\.|[0-9]+(?:\.[0-9]+)?|\\?[A-Za-z]+|\*\*|\S")
_MAX_DEPTH = 30


class Tokens:
    """A cursor over an expression. Past the end, the token is the empty string."""

    def __init__(self, n: int, text: str, example: str) -> None:
        self.n = n
        self._tokens = _TOKEN.findall(text)
        self._example = example
        self._position = 0
        self._depth = 0
        self._budget = 1000 + 12 * n + 4 * len(self._tokens)

    def peek(self, ahead: int = 0) -> str:
        """A token still to come."""
        position = self._position + ahead
        return str(self._tokens[position]) if position < len(self._tokens) else ""

    def take(self, *wanted: str) -> str:
        """Pass the next token and return it, if it is one of these; else the empty string."""
        if (token := self.peek()) not in wanted:
            return ""
        self._position += 1
        return token

    def expect(self, token: str) -> None:
        """Pass this token, which must come next."""
        if self.peek() != token:
            raise self.unexpected()
        self._position += 1

    def at_number(self, ahead: int = 0) -> bool:
        """Whether a token still to come is a number."""
        return "0" <= self.peek(ahead)[:1] <= "9"

    def number(self) -> int:
        """Pass a whole number, with its sign."""
        sign = -1 if self.take("-") else 1
        if not self.at_number():
            raise self.unexpected()
        return sign * whole_number(self.take(self.peek()))

    def script(self) -> int:
        """Pass a subscript or an exponent, in brackets or not."""
        if self.peek() not in CLOSERS:
            return self.number()
        with self.brackets():
            return self.number()

    @contextmanager
    def brackets(self) -> Iterator[None]:
        """Pass an opening bracket, and its partner after the block."""
        if not (opener := self.take(*CLOSERS)):
            raise self.unexpected()
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise InputError(f"The brackets are over {_MAX_DEPTH} deep. Write it more simply.")
        yield
        self.expect(CLOSERS[opener])
        self._depth -= 1

    def spend(self, steps: int) -> None:
        """Ask for some work before doing it. The allowance grows with the period and the text."""
        self._budget -= steps
        if self._budget < 0:
            raise self._too_large()

    def bounded(self, value: int) -> int:
        """The value, unless it has outgrown the numbers that may be typed."""
        if abs(value) >= 10**MAX_DIGITS:
            raise self._too_large()
        return value

    def _too_large(self) -> InputError:
        return InputError(
            f"The expression is too large for the period {self.n}. Check it, or give the onsets."
        )

    def unexpected(self) -> InputError:
        """The error that points at the next token."""
        if not self.peek():
            return InputError(f"The expression ends too soon. Write it like {self._example}.")
        before = "".join(self._tokens[max(0, self._position - 5) : self._position])
        place = f"after {quoted(before)}" if before else "at the start"
        return InputError(
            f"Cannot read {quoted(self.peek())} {place}. Write it like {self._example}."
        )
