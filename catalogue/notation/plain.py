"""Turning pasted Unicode and LaTeX into the few plain symbols that the parsers know.

A symbol is removed only where it is known to be markup. Any other stays, for a parser to refuse.
"""

import re
import unicodedata

from ..errors import InputError

_LOOKALIKES = {
    "-": "−‐‑‒–—―﹣",
    "'": '"`´‘’“”„′«»',
    "·": "⋅∙×",
    "*": "∗",
    "⊕": "⨁",
    "∪": "⋃⊔⊎",
    "⊂": "⊆⊊∈",
    "Φ": "φϕ",
    "Δ": "∆",
    ",": "、‚",
    "=": "≔≡",
    "...": "⋯",
    "<": "⟨\u2329\u3008",
    ">": "⟩\u232a\u3009",
}
_PLAIN = {char: plain for plain, chars in _LOOKALIKES.items() for char in chars}
_COMMANDS = {
    " ": "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr quad qquad displaystyle"
    " textstyle hline newline mathbb mathbf Bbb rm bf set Set , ; : ! \\ ( ) [ ]",
    "{": "{ lbrace",
    "}": "} rbrace",
    "<": "langle",
    ">": "rangle",
    "[": "lbrack",
    "]": "rbrack",
    "⊕": "oplus bigoplus",
    "∪": "cup sqcup uplus",
    "⊂": "subset subseteq in",
    "·": "cdot times",
    "...": "dots ldots cdots dotsc dotsb",
    "=": "coloneqq equiv",
    "Φ": "Phi phi varphi",
    "Δ": "Delta",
    " mod ": "mod bmod pmod",
    "\\frac": "frac dfrac tfrac",
    "_": "_",
}
_COMMAND_TEXT = {name: plain for plain, names in _COMMANDS.items() for name in names.split()}
_FONT = re.compile(
    r"\\(?:math[a-z]{2,4}|text[a-z]{0,2}|operatorname|mbox|bm|Bbb"
    r"|(?:overline|bar)(?= ?\{[0-9]+\})) ?\{([^{}]*)\}"  # a bar over a set is its complement
)
_THIN_THOUSANDS = re.compile(r"(?<=[0-9])(?:\\,|[\u2009\u202f]|\{,\})(?=[0-9]{3}(?![0-9]))")
_QUOTATION = re.compile(r"(?<![\w)}\]])'((?!\()[^']*+|\([^'()]*+\))'(?![\w(])")
_DATE = re.compile(
    r"\b(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[-./][0-9]{1,2}[-./](?:19|20)[0-9]{2}"
    r"|[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?!:)|(?:19|20)[0-9]{2})(?![0-9])"
)
_IS_PLAIN = re.compile(r"[-0-9 ,.(){}\[\]]*+")


def plain_text(text: str) -> str:
    r"""The text with one symbol for each meaning, and single spaces.

    >>> plain_text(r"$8\mathbb{I}_3 \oplus \left\{0, −54\right\}$"), plain_text("1 + 𝑥¹⁸")
    ('8I_3 ⊕ {0, -54 }', '1 + x^{18}')
    """
    if _IS_PLAIN.fullmatch(text):
        return " ".join(text.split())
    if re.search(r"[0-9] ?(?<!\\), ", text):  # commas part the numbers, so thin spaces group digits
        text = _THIN_THOUSANDS.sub("", text)
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", r"^{\g<0>}", text)
    text = re.sub("[₀₁₂₃₄₅₆₇₈₉]+", r"_{\g<0>}", text)
    text = text.translate({ord(char): _plain_char(char) for char in set(text)})
    if hidden := re.search("([0-9])\u200b++([0-9])", text):
        raise InputError(
            f"An invisible character stands between the digits {hidden[1]} and {hidden[2]}. "
            "Type that part again."
        )
    text = text.replace("\u200b", "")
    is_paired = text.count("\\{") == text.count("\\}")  # a lone backslash is a difference of sets
    if is_paired and re.search(r"\\\S|,\\ |\$", text):
        text = _without_latex(text)
    text = re.sub(r"(?<![A-Za-z\\])[Pp]hi(?![a-z])", "Φ", text.replace("(+)", "⊕"))
    text = re.sub(r"<([^<>a-z]*+)>", _angles, text)
    return " ".join(_without_quotes(text.strip()).split())


def _plain_char(char: str) -> str:
    if unicodedata.category(char) == "Cf":  # byte-order marks, joiners, direction marks
        return "\u200b"
    if char in "\u0304\u0305":  # the bar over a residue class
        return "\u200b"
    if char.isdecimal():
        return str(int(char))
    if char in _PLAIN:
        return _PLAIN[char]
    return "".join(_PLAIN.get(part, part) for part in unicodedata.normalize("NFKC", char))


def _without_latex(text: str) -> str:
    if re.search(r"\\\\|\\begin|\$ ?&", text):  # the cells of a table, or aligned lines
        text = text.replace("&", " ")
    if text.count("$") % 2 == 0:
        text = text.replace("$", " ")
    text = re.sub(r"\\[A-Za-z]++(?=\\)", r"\g<0> ", text)  # or \in\mathbb{Z} would be \inZ
    text = _FONT.sub(r"\1", re.sub(r"\\(?:begin|end)\{[a-z]+\*?\}", " ", text))
    text = re.sub(r"(?<=[,=])~|~(?=[=\\])", " ", text)
    return re.sub(r"\\(?:\s|([A-Za-z]+|.))", lambda c: _COMMAND_TEXT.get(c[1] or ",", c[0]), text)


def _angles(found: re.Match[str]) -> str:
    """Angle brackets hold generators, unless 0 or a repeated number shows them to hold a list."""
    numbers = re.findall(r"[0-9]+", found[1])
    is_list = len(numbers) > 1 and ("0" in numbers or len(set(numbers)) < len(numbers))
    return f"({found[1]})" if is_list else found[0]


def _without_quotes(text: str) -> str:
    """Quotes round a part of the text keep it together, as brackets do. Lisp's stand alone."""
    if whole := re.fullmatch(r"'([^']*+)'", text):
        return whole[1]
    text = _QUOTATION.sub(lambda q: f"({q[1]})" if re.search(r"[ ,;]", q[1]) else f" {q[1]} ", text)
    return re.sub(r"(?<![\w)}\]])'(?=\()", " ", text)


def quoted(text: str) -> str:
    """A piece of the user's text, short and safe to print in a message."""
    return repr(text if len(text) <= 30 else text[:29] + "…").replace("\\\\", "\\")


def without_dates(text: str) -> str:
    """A text without the numbers that give a date or a time."""
    return _DATE.sub("", text)
