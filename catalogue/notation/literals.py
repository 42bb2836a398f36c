r"""The one grammar of data in a script's dress, whatever the language. No program is read.

script     = {import | definition | [key] literal}, each ended by a new line or a semicolon
definition = "(" ("setq" | "defvar" | …) {name literal} ")"
literal    = number | string | true | false | null | numbers | [maker] bracket
bracket    = "[" {literal} "]" | "{" {key literal} "}", in brackets of any shape
key        = [const | let | var] name [":" type] ("=" | ":=" | "<-" | ":") | ":" name

A maker is a word such as `c`, `dict` or `np.array`. Commas are optional, as in Lisp. `numbers` is a
bracket of numbers or a range, which stays text for the reader of notations.
"""

import re
from collections.abc import Iterator

from .data import Flaw, Record, Statement, Value, check_stop, pass_over
from .lists import CLOSERS, MAKERS
from .plain import quoted

_MAX_DEPTH = 60
STRING = (
    r""""(?:[^"\\\n]|\\.)*+"|`[^`$(\n]*+`"""
    r"|(?<![\w)}\]\\])'(?:(?!\()(?:[^'\\\n]|\\.)*+|\([^'()\n]*+\))'"  # '(0 1) is Lisp's list
)

_BLOCK = r"(?<![\w*.])/\*(?s:.*?)(?:\*/|(?P<open>\Z))"
_DOCSTRING = r"""(?P<quotes>"{3}|'{3})(?s:.*?)(?P=quotes)"""
_LISP = r"(?<!\\);.*|\#\|(?s:.*?)(?:\|\#|(?P<open>\Z))|^\#lang .*"
_COMMENTS = {
    ".py .sage": rf"#.*|{_DOCSTRING}",
    ".r .g .gap": r"#.*",
    ".js .mjs .ts .strudel .scd": rf"//.*|{_BLOCK}",
    ".gp": rf"\\\\.*|{_BLOCK}",
    ".m": r"%.*|\.\.\.(?=[ \t]*+(?:%|$)).*|\(\*(?s:.*?)(?:\*\)|(?P<open>\Z))",
    ".lisp .scm .clj": _LISP,
}
SCRIPTS = {suffix: comment for names, comment in _COMMENTS.items() for suffix in names.split()}
"""How the names of scripts end, and what a comment is in each."""
_ANY_COMMENT = rf"""(?x: {_BLOCK} | {_DOCSTRING} | \(\*[ ][^\W\d]{{2}}[^*]*+\*\)
    | (?<![^\s,;)\]}}]) \# (?![-0-9(\[.]|\#++\.[.\#]*+$|[A-Z/0]++[!?]|N/A) .*  # no box or #N/A
    | ^[ \t]*+ (?: % | // | ;++[ ](?:[^;\n]*+$|[^\W\d]{{2,}}+[ ][^\W\d]) ) .*
    | (?<=[,;{{\[]) [ \t]*+ // .* | (?:^|(?<=;)) [ \t]*+ \\\\[ ][^\W\d] .*
    # After a value, % and // may be operators, and ; may part two sides. Plain words must follow.
    | (?: (?<=[)\]}};])[ \t]*+% | (?<=[)\]}}])[ \t]*+;++ | (?<!:)// ) [ \t]*+ (?:[0-9]++[ ])?
      (?P<word> (?!del\b|[xXoO]++\b) [^\W\d]{{3}}\w*+ ) (?!\.\w) [^\n()\[=%]*+ $ )"""

_DEFINITION = r"\((?i:setq|setf|def(?:ine|var|parameter|constant|const)?)\s"
_IMPORT = r"""(?x: import[ ][\w.,*{}'"/@ -]++ | from[ ][\w.]++[ ]import[ ](?:\([^()]*+\)|[\w,* ]++)
    | (?:library|require|LoadPackage)\([\w."'/-]++\) | \((?:in-package|require|ns)[ ][^()]*+\)
    | (?:const|let|var)[ ][\w{}, ]++=[ ]require\([^()]*+\) | export[ ]\{[\w, ]*+\}
    | ['"]use[ ]strict['"] )"""
_DRESS = rf"{_IMPORT} *+(?![^;\n])|(?:export|const|var) \w|module\.exports|[\w.]++ *+<- ?\w"
_TYPE = r"[\w.]++(?:\[[\w\[\], .]*?\]|<\w++>)*"
_NUMBERS = r"\s*+[0-9][0-9.\s,;]*+"
_TERMINALS = {
    "import": _IMPORT,
    "definition": _DEFINITION,
    "symbol": r"[^][(){}\s\"']++",
    "key": rf"""(?:(?:export|const|let|var|local)\s++)*+({STRING}|[^\W\d][\w.]*+|[0-9]++)\s*+"""
    rf"(?:: *+{_TYPE} *+=|:=|<<?-|=>?|:)|:([^\W\d][\w-]*+)|export default",
    "numbers": rf"(?:new )?(?:{MAKERS}|['#])?(\({_NUMBERS}\)|\[{_NUMBERS}\]|\{{{_NUMBERS}\}})"
    r"|(range\([-0-9, ]++\))",
    "number": r"-?\.?[0-9][0-9.]*+(?:[eE][-+]?[0-9]++)?(?![-\w])",
    "string": STRING,
    "constant": r"(?i:true|false|null|none|nil)\b",
    "open": rf"(?:new )?(?:({MAKERS}|dict|rec|Rhythm|Canon|Object\.freeze) ?|['`#]*+)([(\[{{])"
    r"(?:(?:list|quote|vector)\s)?",
    "close": r"[)\]}]",
    "comma": r"[,;]++",
}
_PATTERNS = {name: re.compile(rf"\s*+(?:{pattern})") for name, pattern in _TERMINALS.items()}
_END = re.compile(r"(?: as const)?[ \t]*+(?:[;\n]|\Z|,(?=\s*+\w++ ?=))[;\s]*+")
_VECTOR = re.compile(r"\s*+c ?\(")
_JOINED = re.compile(rf"(?<=[\"'])\s*+(?:{STRING})|(?<=\])\s*+\[")
_CONSTANTS = {"true": True, "false": False}


def without_comments(text: str, suffix: str = "") -> str:
    """The text without its comments. Every line keeps its number. `suffix` ends its file's name."""
    has_definitions = re.search(rf"(?m)^[ \t]*+{_DEFINITION}", text)
    comment = SCRIPTS.get(suffix, _LISP if has_definitions else _ANY_COMMENT)
    variables = set(re.findall(r"\b(\w++) *+(?::?=|<-)", text) if "=" in text else ())

    def kept(found: re.Match[str]) -> str:
        check_stop()
        parts, start, newlines = found.groupdict(), found.start(), "\n" * found[0].count("\n")
        if parts.get("open") is not None:
            raise Flaw(text.count("\n", 0, start) + 1, "A comment is never closed.")
        if parts["comment"] is None or parts.get("word") in variables:
            return found[0]
        if parts.get("quotes") and text.endswith(("=", "= "), 0, start):  # no docstring
            return '"' + re.sub(r"""[\s"\\]+""", " ", found[0][3:-3]) + '"' + newlines
        pass_over("comments")
        return newlines or " "

    if not re.search(r"""[#%/;*\\"']""", text):
        return text
    return re.sub(f"(?m)(?P<comment>{comment})|{STRING}", kept, text)


def is_script(text: str, suffix: str = "") -> bool:
    """Whether a text has the name of a script, or a line that only a script has."""
    return suffix in SCRIPTS or bool(re.search(rf"(?m)^[ \t]*+(?:{_DEFINITION}|{_DRESS})", text))


def read_script(text: str) -> Iterator[Statement]:
    """The statements of a text without comments. The first of any other kind raises a `Flaw`.

    >>> from vuza.catalogue.notation.data import new_ledger
    >>> with new_ledger():
    ...     [each[1:] for each in read_script("n := 9;; A <- list(c(0, 3..6), 'x..')")]
    [('n', 9), ('A', ['(0, 3..6)', 'x..'])]
    """
    return _Parser(text, 1).script()


def read_literal(text: str, line: int) -> Value:
    """The data of a text that is one literal. Any other raises a `Flaw`."""
    parser = _Parser(text, line)
    value = parser.literal()
    if parser.text[parser.at :].strip():
        raise parser.refusal()
    return value


class Program(Flaw):
    """A statement that is not data."""

    def __init__(self, line: int, text: str) -> None:
        remedy = "Keep only lines such as A = [0, 1, 5], or have the program print JSON."
        super().__init__(line, f"{quoted(text)} is not data, and programs are not read. {remedy}")


class _Parser:
    def __init__(self, text: str, line: int) -> None:
        maps = r"Map\(\[([^()]*)\]\)"  # PARI/GP has a comma after each key
        self.text = re.sub(maps, lambda found: "{" + found[1].replace('",', '":') + "}", text)
        self.at, self._line, self._counted = 0, line, 0
        self._is_lisp = bool(re.search(rf"{_DEFINITION}|['`#]\(|\((?:list|quote|vector)\s", text))

    def take(self, terminal: str) -> re.Match[str] | None:
        found = _PATTERNS[terminal].match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found

    def line(self) -> int:
        """That of the last sign that was taken."""
        self._line += self.text.count("\n", self._counted, self.at)
        self._counted = self.at
        return self._line

    def refusal(self) -> Flaw:
        if not self.text[self.at :].strip():
            return Flaw(self.line(), "A bracket is never closed. Is the text cut short?")
        if close := self.take("close"):
            return Flaw(self.line(), f"A {close[0].strip()} has no partner. Check the brackets.")
        self.at = len(self.text) - len(self.text[self.at :].lstrip())
        return self.program()

    def program(self) -> Program:
        start = self.text.rfind("\n", 0, self.at) + 1
        return Program(self.line(), self.text[start : start + 200].partition("\n")[0].strip())

    def script(self) -> Iterator[Statement]:
        names: set[str] = set()
        self.text = self.text.rstrip()
        while self.at < len(self.text):
            if self.take("definition"):
                yield from self.definition()
                continue
            if self.take("import"):
                pass_over("imports")
            else:
                name = self.key()
                is_field = "." in name and name.partition(".")[0] in names
                if is_field or self.text.endswith(":", 0, self.at):  # or it starts a block
                    raise self.program()
                names.add(name)
                yield Statement(self.line(), name, self.literal())
            if not (end := _END.match(self.text, self.at)):
                raise self.refusal()
            self.at = end.end()

    def definition(self) -> Iterator[Statement]:
        while not self.take("close"):
            if name := self.take("symbol"):
                yield Statement(self.line(), name[0].strip(), self.literal())
            elif not self.take("string"):  # which documents it
                raise self.refusal()

    def key(self) -> str:
        key = self.take("key")
        return (key[1] or key[2] or "").strip("\"'") if key else ""

    def literal(self, depth: int = 0) -> Value:
        check_stop()
        if numbers := self.take("numbers"):
            return numbers[1] or numbers[2]
        if number := self.take("number"):
            digits = number[0].strip()
            return int(digits) if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", digits) else digits
        if string := self.take("string"):
            return re.sub(r"\\u([0-9a-fA-F]{4})|\\([\\'\"])", _unescaped, string[0].strip()[1:-1])
        if constant := self.take("constant"):
            return _CONSTANTS.get(constant[0].strip().lower())
        if opener := self.take("open"):
            return self.bracket(opener[1] or "", CLOSERS[opener[2]], depth + 1)
        raise self.refusal()

    def bracket(self, maker: str, closer: str, depth: int) -> Value:
        if depth > _MAX_DEPTH:
            raise RecursionError
        line, keys, values, commas = self.line(), list[str](), list[Value](), list[bool]()
        while not (close := _PATTERNS["close"].match(self.text, self.at)):
            key = self.key()
            if key == "dtype":
                self.take("symbol")
                continue
            is_mixed = keys and bool(key) != bool(keys[0])
            if is_mixed or (commas and commas[-1] != commas[0] and not key):  # as in [0, 7 -2]
                raise self.refusal()
            if not key and self.may_be_joined(maker, values[-1:], commas[-1:]):
                remedy = "Write the rhythm in one piece, or give each a name of its own."
                raise Flaw(self.line(), f"Its parts may be one rhythm or several. {remedy}")
            keys.append(key)
            values.append(self.literal(depth))
            commas.append(self.take("comma") is not None)
        if not close[0].endswith(closer):
            raise self.refusal()
        self.at = close.end()
        if maker in ("Rhythm", "Canon") and keys == ["", ""]:
            keys = ["A", "B"] if maker == "Canon" else ["n", "onsets"]
        if any(keys):
            return Record(tuple(keys), values, line)
        return values[0] if maker and len(values) == 1 else values

    def may_be_joined(self, maker: str, last: list[Value], has_comma: list[bool]) -> bool:
        """Whether some language joins the next value to the `last`.

        R joins a c() within a c(), Python two strings with no comma, and MATLAB two such lists.
        """
        if maker == "c" and _VECTOR.match(self.text, self.at):
            return True
        is_bare = has_comma == [False] and isinstance(last[0], str | list) and not self._is_lisp
        return is_bare and bool(_JOINED.match(self.text, self.at))


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16)) if escape[1] else escape[2]
