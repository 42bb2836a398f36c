"""Numbers and sets as messages and headings write them."""

from collections.abc import Iterable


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


def counted(count: int, one: str, many: str = "") -> str:
    """A number with its noun, whose plural takes an s unless `many` gives it.

    >>> counted(1, "voice"), counted(1200, "class", "classes")
    ('1 voice', '1,200 classes')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"
