"""Lists of whole numbers, in any brackets or none.

list      = term {separator term}
separator = "," | ";" | "|" | a space;  or all along the list one of "-", "/" and ":"
term      = number | number ".." number | "..."
"""

import re
from itertools import pairwise

from ..errors import InputError
from .plain import quoted

MAX_DIGITS = 18
CLOSERS = {"(": ")", "[": "]", "{": "}"}
MAKERS = r"(?i:(?:np\.|numpy\.)?(?:list|quote|vector|(?:frozen)?set|tuple|(?:as)?array|c))"
"""The words with which a language makes a list of what follows."""
VELOCITIES = (
    "The list looks like a row of steps with velocities or accents, and 0 for a rest. "
    "Write 1 for each stroke, or give each onset once."
)

_WHOLE = re.compile(r"([-+]?[0-9]+)(?:\.0{0,2}|\.0{4,})?")  # 1.000 may be a thousand
_SCIENTIFIC = re.compile(r"(-?[0-9])(?:\.([0-9]+))?[eE]\+?0?([0-9])")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[,'’\s]|\.(?!000))[0-9]{3}")
_MAKER = re.compile(rf"(?:#|{MAKERS}) ?(?=[(\[{{])|(?:list|vector) (?=[-0-9])")
_CHAIN = re.compile(r"[0-9]++(-| - | ?[/:] ?)[0-9]++(?:\1[0-9]++)++")
_MAX_NESTING = 8


def whole_number(word: str) -> int:
    """The value of one word. Max and spreadsheets write 8 as `8.`, `8.0` or `8.0E+00`."""
    if match := _WHOLE.fullmatch(word):
        if len(match[1]) > MAX_DIGITS:
            raise InputError(f"{quoted(word)} is too large. Use at most {MAX_DIGITS} digits.")
        return int(match[1])
    if match := _SCIENTIFIC.fullmatch(word):
        decimals, exponent = match[2] or "", int(match[3])
        if len(decimals) < exponent:
            raise InputError(f"{word} may have been rounded. Write all its digits.")
        if not decimals[exponent:].strip("0"):
            return int(match[1] + decimals[:exponent])
    if re.fullmatch(r"[0-9]{1,3}\.000", word):
        raise InputError(f"{word} can be read in two ways. Write it without the point.")
    if re.fullmatch(r"[-+]?[0-9]*[./][0-9]+", word):
        raise InputError(f"{word:.30} is not a whole number. Count in pulses, such as 0,8,16.")
    raise InputError(
        f"Cannot read {quoted(word)} as a number. Write whole numbers, such as 0,8,16,18,26,34."
    )


def unformatted(cell: str) -> str:
    """A cell that holds one number, without the marks that a spreadsheet shows it with.

    >>> [unformatted(cell) for cell in ("1,050", "1 050", "72,0", "0,8")]
    ['1050', '1050', '72', '0,8']
    """
    if _THOUSANDS.fullmatch(cell):
        return re.sub(r"\D", "", cell)
    return re.sub(r"^(-?[0-9]++),00?$", r"\1", cell)


def unwrap(text: str) -> str:
    """What is inside the brackets and words that make a list in Lisp, Max, Python or R.

    >>> unwrap("(list 0 8 16)"), unwrap("set([0, 8])"), unwrap("(0 8) (0 1)")
    ('0 8 16', '0, 8', '(0 8) (0 1)')
    """
    for _ in range(_MAX_NESTING):
        if word := _MAKER.match(text):
            text = text[word.end() :]
        elif text and CLOSERS.get(text[0]) == text[-1] and _balanced(text[1:-1]):
            text = text[1:-1].strip()
        else:
            break
    return text


def _balanced(text: str) -> bool:
    depth = 0
    for bracket in re.findall(r"[][(){}]", text):
        depth += 1 if bracket in CLOSERS else -1
        if depth < 0:
            return False
    return depth == 0


def outside_brackets(text: str) -> str:
    """The text, with all that is inside brackets masked."""
    pieces, depth = [], 0
    for piece in re.split(r"([][(){}])", text):
        depth -= piece in (")", "]", "}")
        pieces.append("#" * len(piece) if depth else piece)
        depth += piece in CLOSERS
    return "".join(pieces)


def read_numbers(n: int, text: str) -> list[int]:
    """The numbers of a list without its brackets. Dots may stand for n of them at most.

    >>> read_numbers(72, "0, 8, ..., 32; "), read_numbers(72, "8-8-56"), read_numbers(72, "0,3..9")
    ([0, 8, 16, 24, 32], [8, 8, 56], [0, 3, 6, 9])
    """
    text = re.sub(r" and (?=[0-9]+$)", " ", text.rstrip(" ,;|").lstrip())
    if _CHAIN.fullmatch(text):
        return _chain(text)
    _refuse_unclear(n, text)
    text = re.sub(r",? ?(?<!\.)\.\.(?!\.),? ?", "..", text).replace("...", " ... ")
    words = re.findall(r"[^ ,;|]+", text.replace("- ", "-"))
    _refuse_run_together(n, words)
    if re.search(r"\b0\.0*+[1-9]", text) and words.count("0") + words.count("0.0") > 1:
        raise InputError(VELOCITIES)
    numbers = _with_ranges(n, words)
    has_bars = re.search(r"[;|]", text) and re.search(r"[0-9][ ,]+-?[0-9]", text)
    if has_bars and min(numbers, default=0) < 1 and any(y <= x for x, y in pairwise(numbers)):
        raise InputError("The text holds several lists. Give one rhythm, or join sets with ⊕.")
    return numbers


def _chain(text: str) -> list[int]:
    numbers = list(map(whole_number, re.findall(r"[0-9]+", text)))
    if text.count(":") == 2 and numbers[0] < max(numbers[1:]):
        raise InputError(
            f"{quoted(text)} may be a range or three numbers. Write 0, 3, ..., 9 or use commas."
        )
    return numbers


def _refuse_unclear(n: int, text: str) -> None:
    """Refuse the brackets, commas and dashes that are not known to part two numbers."""
    if re.search(r"[][(){}]", text):
        if not _balanced(text):
            raise InputError("A bracket has no partner. Check that the whole rhythm was copied.")
        if stray := re.search(r"^[^][(){}]*[^][(){} ,;]|(?<=[)}\]]) ?[^][(){} ,;]++", text):
            raise InputError(
                f"Cannot read {quoted(stray[0].strip())} beside the brackets. "
                "Give the rhythm alone."
            )
        raise InputError("The text holds several lists. Give one rhythm, or join sets with ⊕.")
    if re.search(r"(?:^|[,;|]) ?[,;|]", text):
        raise InputError("Two separators have no number between them. Add it, or remove one.")
    if re.search(r"[0-9] ?- ", text):
        raise InputError(
            "The dashes may be minus signs, ranges or separators. Use commas, or 4..6."
        )
    if ";" in text and (found := re.search(r"(?<![0-9])[0-9]++,[0-9]+", text)):
        raise InputError(
            f"{quoted(found[0])} has a comma, in a list with semicolons. "
            "Use whole numbers and one separator."
        )
    if n >= 1000 and ", " in text:
        tight = re.findall(r"(?<![0-9])[0-9]++(?:,[0-9]++)++", text)
        if tight and all(re.fullmatch(r"[1-9][0-9]?,[0-9]{3}", each) for each in tight):
            raise InputError(
                f"{tight[0]} may be one number or two. Remove the comma, or put a space after it."
            )


def _refuse_run_together(n: int, words: list[str]) -> None:
    """Refuse [047], which is how pitch classes are written, and the 000 of a thousand."""
    padded = [word for word in words if re.fullmatch(r"0[0-9]+", word)]
    is_column = len(words) > 1 and len({len(word) for word in words}) == 1
    if len(words) == 1 and n <= 24 and re.fullmatch(r"[0-9]{2,10}", word := words[0]):
        padded += [word] if int(word) > n and len(set(word)) == len(word) else []
    if padded and not (is_column and len(words[0]) <= len(str(n))):
        raise InputError(
            f"{quoted(padded[0])} may be one number or several. Write 0,4,7 with commas, "
            "and a number with no 0 before it."
        )


def _with_ranges(n: int, words: list[str]) -> list[int]:
    """As in GAP and Sage, a range that is the second term takes its step from the first."""
    terms: list[int | None] = []
    for index, word in enumerate(words):
        if word == "..." or ".." not in word:
            terms.append(None if word == "..." else whole_number(word))
            continue
        start, end = map(whole_number, word.split("..", 1))
        if start > end:
            raise InputError(f"The range {quoted(word)} is empty. Give its lower end first.")
        if index == len(terms) == 1 and ".." not in words[0]:
            terms += [start, None, end] if start < end else [start]
        else:
            terms += spelt_out(n - len(terms), range(start, end + 1), n)
    return fill_ellipses(n, terms)


def spelt_out(room: int, numbers: range, n: int) -> list[int]:
    """The numbers of a range, if there is room for them among the n pulses."""
    if numbers[max(room, 0) :]:  # `len` would overflow in a browser, from 2³¹ on
        raise InputError(f"The range stands for more than {n} onsets. Check the period.")
    return list(numbers)


def fill_ellipses(n: int, terms: list[int | None]) -> list[int]:
    """Replace each None by the arithmetic progression that the terms before it begin."""
    filled: list[int] = []
    start = 0
    for i, term in enumerate(terms):
        if term is not None:
            filled.append(term)
            continue
        run = filled[max(start, len(filled) - 3) :]
        steps = {y - x for x, y in pairwise(run)} or {1}
        step, end = min(steps), terms[i + 1] if i + 1 < len(terms) else None
        is_even = run and end is not None and len(steps) == 1 and step
        if not is_even or end is None or (end - run[-1]) % step or (end - run[-1]) // step < 1:
            raise InputError(
                "The dots do not stand for even steps, as in 0, 8, ..., 32. Write out every onset."
            )
        filled += spelt_out(n - len(filled) - 1, range(run[-1] + step, end, step), n)
        start = len(filled) + 1
    return filled
