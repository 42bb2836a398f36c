"""The definitions of the About page. They are the manual's own page of terms, which ships too."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

TERMS_FILE = Path(__file__).parents[2] / "docs" / "terms.md"


class Term(NamedTuple):
    name: str
    definition: Markup


@cache
def terms() -> list[Term]:
    """One for each heading of the page, with its indices lowered and its exponents raised."""
    from markdown_it import MarkdownIt

    text = re.sub(r"(?<=[ZΦ])_(\w+)", r"<sub>\1</sub>", TERMS_FILE.read_text("utf-8"))
    text = re.sub(r"\^(\w+)", r"<sup>\1</sup>", text).replace("Z<sub>", "ℤ<sub>")
    sections = (section.split("\n", 1) for section in text.split("\n## ")[1:])
    return [Term(name, Markup(MarkdownIt().render(body))) for name, body in sections]
