"""Numbers and sets as messages and headings write them."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_DOWN, Context


def braces(numbers: Iterable[object]) -> str:
    """A set as a paper prints it.

    >>> braces([0, 1, 5])
    '{0, 1, 5}'
    """
    return "{" + ", ".join(map(str, numbers)) + "}"


def parentheses(numbers: Iterable[object]) -> str:
    """A list as Lisp prints it, which is how intervals are written.

    >>> parentheses([1, 4, 4])
    '(1 4 4)'
    """
    return "(" + " ".join(map(str, numbers)) + ")"


def commas(numbers: Iterable[object]) -> str:
    return ",".join(map(str, numbers))


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    """A list in a sentence.

    >>> listed([6, 10, 12], "or")
    '6, 10 or 12'
    """
    *others, last = map(str, items)
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def some_of(items: Sequence[object], most: int, rest: str = "more") -> str:
    """The same, with those after the first `most` counted, unless that is only one.

    >>> some_of("abc", 2), some_of("abcd", 2)
    ('a, b and c', 'a, b and 2 more')
    """
    left = len(items) - most
    return listed([*items[:most], f"{left:,} {rest}"] if left > 1 else items)


def at_least(bound: int) -> str:
    """A lower bound. One of over 24 digits is cut to three figures, and never rounded up.

    >>> at_least(1200), at_least(6_849 * 10**30)
    ('at least 1,200', 'at least 6.84e+33')
    """
    cut = Context(prec=3, rounding=ROUND_DOWN).create_decimal(bound)
    return f"at least {bound:,}" if bound < 10**24 else f"at least {cut:.2e}"


def counted(count: int, one: str, many: str = "") -> str:
    """A number with its noun, whose plural takes an s unless `many` gives it.

    >>> counted(1, "voice"), counted(1200, "class", "classes")
    ('1 voice', '1,200 classes')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"
