"""A script. If it is not Python, each statement is put as Python and parsed by itself.

A statement that is then no Python is code. A name that it assigns or changes has no known value.
"""

import re
from collections.abc import Iterator
from typing import Literal

from .data import MAX_DEPTH, TOO_DEEP, Code, Flaw, Script, check_stop
from .lists import CLOSERS
from .names import role_of_variable
from .python import CHANGERS, Variables, parsed

Language = Literal["python", "javascript", "other"]
MAX_PARTS = 400_000
"""Commas and lines that `ast` is given at once. It cannot be stopped, and each takes 2 kB."""
STRING = r""""(?:[^"\\\n]|\\.)*+"|(?<![\w)}\]\\])'(?!\()(?:[^'\\\n]|\\.)*+'"""
REMARK = (
    r"(?<![^\s,;)\]}])#(?![-0-9(\[]|[A-Z/0]++[!?]|N/A).*|^[ \t]*+%.*|(?:^|(?<=[,;{\[]))[ \t]*+//.*"
    r"|(?:(?<=[)\]};])[ \t]*+%|(?<=[)\]}])[ \t]*+;++|(?<!:)//)[ \t]*+[^\W\d]{3}[^\n()=]*+$"
)
"""A comment in any language. Elsewhere, % and // may be operators, and ; may part two sides."""
_NUMBERS = r"\s*+(?:-?[0-9][0-9.]*+(?:\s*+,\s*+|\s++(?!-)|(?=[)\]}])))++"
LIST = rf"\[{_NUMBERS}\]|\((?![0-9]++\)){_NUMBERS}\)|\{{{_NUMBERS}\}}"

_BLOCK = r"/\*(?s:.*?)(?:\*/|\Z)"
_COMMENTS = {
    "python": r"""#.*|\"{3}(?s:.*?)(?:\"{3}|\Z)|'{3}(?s:.*?)(?:'{3}|\Z)""",
    "javascript": rf"//.*|{_BLOCK}|`[^`]*+`|(?<=\()/(?:\\.|[^/\n\\])++/"
    r"|^\($(?=\nvar)|^\)$(?=\s*+\Z)",  # the brackets round a block of SuperCollider
    "other": rf"#(?![(\[]).*|{REMARK}|\\\\.*|{_BLOCK}|\(\*\s(?s:.*?)(?:\*\)|\Z)",
}
_AS_PYTHON = {
    r"^(?:(?:export|default|const|let|var|local) )++|\bnew ": "",
    r" as const\b|(?<=\w): \w++\[\](?= =)": "",
    r":=|<<?-": "=",
    r"\((\w++: [^()]*+)\)": r"{\1}",  # a record of SuperCollider, and then one of PARI/GP
    r'Map\(\["n",([ 0-9]*+); "A",([^;()]*)\]\)': r"{n:\1, A:\2}",
    r'Map\(\["n",([ 0-9]*+); "A",([^;]*+); "B",([^;()]*)\]\)': r"{n:\1, A:\2, B:\3}",
}
_PUNCTUATION = re.compile(
    rf"""{STRING}
    | (?P<block> \{{ (?!\s*+(?:["'0-9{{}}\[.-]|\w++\s*+[:,}}])) )  # not of a record or a set
    | (?P<bracket> [][(){{}}] )
    | (?P<end> ; | \Z | (?<![-,=+*/ ]) [ ]*+ \n (?!\s{{,99}}+[.+*/?|]) # unless an operator goes on
             | (?<=[0-9)\]]) , (?=\s*+\w++[ ]=[ ]) )               # let n = 9, A = …""",
    re.VERBOSE,
)
_CHANGE = re.compile(
    rf"(?:\b{CHANGERS}\([ ~]*+|\+\+|\bdel |\bfor[ (]++(?:\w++ (?=\w++ (?:of|in)))?|(?<=\)) ?->>? ?)"
    r"([^\W\d]\w*+)|(?<![\w.$])(\w++)(?=(?:\[[^=]{0,99}?\]|\([^=]{0,40}?\)|[.$]\w++){0,3}?"
    rf"(?:(?:, ?\w++){{0,9}}+\]? ?(?:[-+*/|&%^]{{0,2}}=(?![=>])|\+\+|--)|\.{CHANGERS}\())"
)


def without(comment: str, text: str) -> str:
    """The text without its comments. Every line keeps its number."""

    def kept(found: re.Match[str]) -> str:
        check_stop()
        return found[0] if found[1] is None else "\n" * found[1].count("\n") or " "

    return re.sub(f"({comment})|{STRING}", kept, text, flags=re.MULTILINE)


def lists_as_text(text: str) -> str:
    """Put each list of numbers as `_("…")`. `ast` then takes `[0 8]` and `[0..5]`, and is quick."""

    def called(found: re.Match[str]) -> str:
        check_stop()
        newlines = "\n" * found[0].count("\n")
        return f'_("{" ".join(found[1].split())}"{newlines})' if found[1] else found[0]

    text = re.sub(rf"{STRING}|(?<![\w)\]])[#']?({LIST})", called, text)
    if len(text) > MAX_PARTS and len(re.findall(r"[,\n]", re.sub(STRING, "", text))) > MAX_PARTS:
        raise Flaw(1, f"The script has over {MAX_PARTS:,} parts. Save its rhythms as JSON.")
    return text


def read_script(text: str, language: Language) -> Script:
    """The lines of a script.

    >>> [(line.name, line.value) for line in read_script("n := 9;; A := [0, 3..6];;", "other")]
    [('n', 9), ('A', '[0, 3..6]')]
    """
    script = Variables()
    if language == "python" and (module := parsed(lists_as_text(text))) is not None:
        script.take(module)
        return script.lines
    for line, statement, is_certain in statements(without(_COMMENTS[language], text)):
        for pattern, python in _AS_PYTHON.items():
            statement = re.sub(pattern, python, statement)
        script.first_line = line
        if (nodes := parsed(lists_as_text(statement))) is not None:
            script.take(nodes, is_certain)
            continue
        code = Code((statement.partition("=")[2].strip() or statement)[:99])
        names = {found[1] or found[2] for found in _CHANGE.finditer(re.sub(STRING, "", statement))}
        for name in sorted(names):
            script.change(line, script.known.get(name))
            script.assign(line, name, code)
        if re.search(LIST, statement) and not any(map(role_of_variable, names)):
            script.assign(line, "", Flaw(line, "Its lists are in code that cannot be read.", True))
    return script.lines


def statements(text: str, line: int = 1) -> Iterator[tuple[int, str, bool]]:
    """The line and the text of each statement, and whether it stands outside every block."""
    start, closers = 0, list[str]()  # "" stands for the } of a block
    for token in _PUNCTUATION.finditer(text):
        check_stop()
        mark, is_inside = token[0], "" in closers
        is_end = token["block"] or (closers[-1:] in ([], [""]) and token["end"] is not None)
        if mark in CLOSERS:
            closers.append("" if token["block"] else CLOSERS[mark])
        elif token["bracket"]:
            is_end = closers[-1:] == [""]
            if not closers or (closers.pop() or "}") != mark:
                raise Flaw(line, f"A {mark} has no partner. Check the brackets.")
        if len(closers) > MAX_DEPTH:
            raise Flaw(line, TOO_DEEP)
        if is_end:
            piece = text[start : token.start()]
            if statement := piece.lstrip():
                first = line + piece.count("\n", 0, len(piece) - len(statement))
                yield first, statement, not (is_inside or piece.startswith(("  ", "\t")))
            line, start = line + text.count("\n", start, token.end()), token.end()
    if closers:
        raise Flaw(line, "A bracket is never closed. Is the text cut short?")
