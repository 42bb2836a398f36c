"""Statements as people write them in notes and papers, such as `n = 72, A = 8I_3 ⊕ 18I_2`.

statement = name ("=" | ":") value | value | plain words
value     = a rhythm's notation | a literal | plain words

Plain words hold no list of numbers, no run of boxes and no code, and only they are passed over.
"""

import re
from collections.abc import Iterator

from .boxes import looks_like_boxes
from .data import Flaw, Record, Statement, Value, pass_heading, pass_words
from .forms import has_rhythm, is_notation, may_be_rhythm
from .lists import outside_brackets
from .literals import STRING, Program, read_literal
from .names import KIND_NAMES, PERIOD, role_of_variable
from .plain import plain_text

STRAY = "It is no rhythm. Write it like `72 0,8,16,18,26,34`, or start it with # to skip it."

_WORD = r"(?![IZℤΦΔ]_?\{?[0-9])[^\W\d][\w.]*+(?:(?<=_)\{\#++\})?"
_HEAD = re.compile(
    rf"""(?: ^ | (?<=[,;\n]) | (?<=[0-9)\]}}][ ]) | (?<=[)\]}}][.$][ ]) ) [ \t]*+
    (?: (?:and|with|where|[Ll]et|local)[ ] )*+
    ( {_WORD} (?:[ ]{_WORD}){{0,2}} '? (?:[ ]?\(\#\))? ) [ ]*+          # A, inner rhythm, p(x)
    (?: :[ ]*+(?:int|list|tuple|set)\S*+[ ]*+= | :?= | :(?!//) )""",
    re.VERBOSE,
)
"""A name and its sign, in a text whose brackets and strings are masked."""
_GROUP, _SET = r"Z ?[_/]? ?\{? ?([0-9]{1,9}|[nN]) ?\}?Z?", r"[A-HJ-Y](?:_?[0-9]|')?"
_EQUATION = re.compile(
    r"(?:^|[.,;] ?|(?<=[0-9)}\]]) )(?:(?:[Tt]hen|so|so that|such that|with|where|and),? )?"
    rf"(?:{_SET} ?(?:[⊕+] ?{_SET} ?=|, ?{_SET} ?⊂) ?{_GROUP}|{_GROUP} ?= ?{_SET} ?[⊕+] ?{_SET})"
    r"(?= ?(?:[.,;:]|$|with |where )) ?[.,;:]?"
)
"""As in "A ⊕ B = Z_12", which gives the period of two sets that have their own statements."""
_PERIOD_AND_RHYTHM = re.compile(r"(?s)([0-9]++)[\s:,;]++((?:[(\[{x]|0\b|\d++I).*)")  # not 3 600
_STATED = re.compile(
    r"(?:\b(?:[nN]|[Pp]eriod|mod(?:ulo|ulus)?)[ :=,;\t]++(?:is |of )?|[Zℤ][_/]?\{?)"
    r"(\d++)(?![.,]\d)"
)
_REMARK = re.compile(r"(?<=[^\s=:,(\[{])[ \t]++(\([^][(){}\n]*+\)|\[[^][(){}\n]*+\])")
_CHANGING = re.compile(
    r"mod|period|twice|times|backwards?|(?:repeat|shift|revers|rotat|translat)(?:e|e?s|ed)?"
)
_CODE = re.compile(
    r"""\w[(\[] | \bfor[ ]\w++[ ]in\b | [-=]> | ["']\s*+: | \A\w++(?:\.[a-z]\w*+|--)\Z | \Adel[ ]
    | \A(?:if|elif|else|for|while|def|class|try|with|function)\b (?:[ ]?\(|.*(?:[:{]|then|do)\Z)""",
    re.VERBOSE | re.DOTALL,
)
_NO_NAME = re.compile(r"\w\.[a-zAB]|\((?![a-z]\))|^(?:if|elif|for|while|def|class) |^(?:else|try)$")
"""A part of a variable, or the start of a block."""
_CHANGE = re.compile(r"\w++(?: ?[-+*/%|]++=|\+\+)")


def title_period(text: str) -> str | None:
    """The period that plain words state, or "". None if the text is more than plain words."""
    periods, has_word = set(_STATED.findall(text)), re.search(r"[^\W\d_]{2}|^[^\W\d_]", text)
    is_plain = has_word and len(periods) < 2 and not has_rhythm(text) and not _is_code(text)
    return "".join(periods) if is_plain else None


def _is_code(text: str) -> bool:
    if _CHANGE.match(text):
        return True
    return bool(_CODE.search(text)) and not (is_notation(text) or looks_like_boxes(text))


def without_remarks(text: str) -> str:
    """A text without its brackets of plain words, unless they may change what is meant."""

    def kept(remark: re.Match[str]) -> str:
        words = re.findall(r"[^\W\d_]+", remark[1].lower())
        is_meant = any(KIND_NAMES.get(w) == "intervals" or _CHANGING.fullmatch(w) for w in words)
        is_data = re.search(r"""["\\=]|(?i:true|false|null)""", remark[1]) or is_notation(remark[1])
        if is_meant or is_data or title_period(remark[1]) != "" or max(map(len, words)) < 3:
            return remark[0]
        pass_words(remark[1])
        return ""

    return _REMARK.sub(kept, text)


def read_notes(line: int, text: str, may_have_title: bool = True) -> Iterator[Statement]:
    """The statements of one line, which runs on until its brackets close.

    >>> from vuza.catalogue.notation.data import new_ledger
    >>> with new_ledger():
    ...     [each[1:] for each in read_notes(1, "A = 3I_3 = {0, 3, 6} B = I_3, A ⊕ B = Z_9")]
    [('A', '3I_3 = {0, 3, 6}'), ('B', 'I_3'), ('n', '9')]
    """
    if not re.search(STRING, text):
        text = "\n".join(map(plain_text, text.split("\n")))
        text = _EQUATION.sub(_as_period, text)
    if (first := re.match(r"(\w++)(?:, ?\w++)++ ?=", text)) and role_of_variable(first[1]):
        raise Program(line, text)  # several names take several values
    heads = list(_HEAD.finditer(_masked(text)))
    names = ["", *(text[head.start(1) : head.end(1)] for head in heads)]
    starts, ends = [0, *(h.end() for h in heads)], [*(h.start() for h in heads), len(text)]
    for name, start, end in zip(names, starts, ends, strict=True):
        value = text[start:end].strip(" \t\n,;")
        if _NO_NAME.search(name):
            raise Program(line, name)
        is_title = may_have_title and name and not role_of_variable(name)
        if is_title and _HEAD.match(_masked(value)):  # as in "Example: n = 9"
            pass_words(name)
            yield from read_notes(line, value, may_have_title=False)
        else:
            yield from _named(line, name, value) if name else _alone(line, value)


def _masked(text: str) -> str:
    return outside_brackets(re.sub(STRING, lambda string: "#" * len(string[0]), text))


def _as_period(equation: re.Match[str]) -> str:
    period = equation[1] or equation[2]
    return f", n = {period}," if period.isdigit() else ","


def _named(line: int, name: str, text: str) -> Iterator[Statement]:
    role = role_of_variable(name)
    if role == PERIOD and (parts := _PERIOD_AND_RHYTHM.fullmatch(text)):
        yield Statement(line, name, parts[1])
        yield from _alone(line, parts[2])
    else:
        value = _value(line, text)
        if not role and value == text and has_rhythm(text) and not may_be_rhythm(text):
            raise Flaw(line, STRAY)
        yield Statement(line, name, value)


def _alone(line: int, text: str) -> Iterator[Statement]:
    period = None if may_be_rhythm(text) else title_period(text)
    if period is not None and not re.match(r"""(?s)\W?[(\[{].*["':=]""", text):
        pass_heading(text, period)
        yield from [Statement(line, "n", period)] if period else []
    elif text:
        value = _value(line, text)
        if value == text and text[0].isalpha() and not may_be_rhythm(text) and "=" not in text:
            raise Flaw(line, STRAY)
        yield Statement(line, "", value)


def _value(line: int, text: str) -> Value:
    """A list of lists, a record or a string. Anything else stays text, unless it is code."""
    if not re.match(r"[0-9]|\{\[", text):  # {[0], [8]} is a set of residue classes
        try:
            return read_literal(text, line)
        except Flaw:
            if re.fullmatch(r"(?s)\{\s*+\w++ ?[:=].*\}", text):  # a record with notations in it
                fields = list(read_notes(line, text[1:-1]))
                return Record(tuple(f.name for f in fields), [f.value for f in fields], line)
            if re.match(r"""[\[{(\s]++["']\w++["']\s*+:""", text):
                raise
    if _is_code(text):
        raise Program(line, text)
    return text
