"""The edges of the Python API: its types, its documentation and its errors."""

import ast
import inspect
import re
import typing

import pytest
from support import ROOT

import vuza.catalogue as mathematics
import vuza.db
from vuza.catalogue import Canon, InputError, Rhythm
from vuza.catalogue.render import render, render_list, render_rhythm
from vuza.db import Catalogue

PUBLIC = {
    name: getattr(package, name) for package in (mathematics, vuza.db) for name in package.__all__
}
FUNCTIONS = {name: each for name, each in PUBLIC.items() if inspect.isfunction(each)}
FUNCTIONS |= {each.__name__: each for each in (render, render_list, render_rhythm)}
FUNCTIONS |= {
    f"Catalogue.{name}": each for name, each in vars(Catalogue).items() if not name.startswith("_")
}
CLASSES = {name: PUBLIC[name] for name in ("Canon", "Catalogue", "Rhythm", "Stop")}
A, B = Rhythm(4, [0, 1]), Rhythm(4, [0, 2])


def classes_in(annotation):
    if typing.get_origin(annotation):
        return {each for part in typing.get_args(annotation) for each in classes_in(part)}
    return {annotation} if annotation.__module__.startswith("vuza.") else set()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_type_of_a_result_is_public(name):
    assert classes_in(typing.get_type_hints(FUNCTIONS[name])["return"]) <= set(PUBLIC.values())


@pytest.mark.parametrize("name", FUNCTIONS | CLASSES)
def test_each_parameter_is_documented(name):
    documented = (FUNCTIONS | CLASSES)[name]
    parameters = set(inspect.signature(documented).parameters) - {"self"}
    summary, _, arguments = inspect.getdoc(documented).partition("\nArgs:\n")
    if arguments:
        names = ", ".join(re.findall(r"^    \**([\w, ]+): ", arguments, re.MULTILINE))
        assert set(re.findall(r"\w+", names)) == parameters
    else:
        assert set(re.findall(r"`(\w+)`", summary)) >= parameters


def test_the_manual_has_every_name():
    manual = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in PUBLIC if not re.search(rf"`{name}[`(]", manual)] == []


@pytest.mark.parametrize(
    ("call", "parameter"),
    [
        (lambda wrong: mathematics.check(wrong), "A"),
        (lambda wrong: mathematics.check(A, hint=wrong), "hint"),
        (lambda wrong: mathematics.check_pair(wrong, B), "A"),
        (lambda wrong: mathematics.check_pair(A, wrong), "B"),
        (lambda wrong: mathematics.classify(wrong), "A"),
        (lambda wrong: mathematics.count(wrong), "A"),
        (lambda wrong: mathematics.find(4, complements_of=wrong), "complements_of"),
        (lambda wrong: Canon(wrong, B), "A"),
        (lambda wrong: Canon(A, wrong), "B"),
        (lambda wrong: A.tiles_with(wrong), "other"),
        (lambda wrong: render(wrong, B, "mid"), "A"),
        (lambda wrong: render(A, wrong, "mid"), "B"),
        (lambda wrong: render_rhythm(wrong, "svg"), "A"),
        (lambda wrong: render_list([wrong], "sage"), "rows"),
        (lambda wrong: Catalogue().run(wrong), "A"),
        (lambda wrong: Catalogue().run_many([wrong]), "rhythms"),
        (lambda wrong: Catalogue().search_of(wrong), "A"),
        (lambda wrong: Catalogue().rhythms(complements_of=wrong), "complements_of"),
        (lambda wrong: Catalogue().partners(wrong), "label"),
        (lambda wrong: Catalogue().count_partners(wrong), "label"),
    ],
)
@pytest.mark.parametrize("wrong", [[0, 2], []])
def test_a_list_is_not_a_rhythm(call, parameter, wrong, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=rf"`{parameter}`: .* is not a Rhythm. Write Rhythm\("):
        call(wrong)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Rhythm(4, 1), "`onsets`: 1 is not a list"),
        (lambda: Rhythm(4, "0,1"), "`onsets`: '0,1' is not a list"),
        (lambda: mathematics.check_integers(A), "`onsets`: Rhythm.* is not a list"),
        (lambda: mathematics.read_rhythm(4, [0, 1]), "`text`: .* is not text"),
        (lambda: Catalogue(lazy=True).run_many(A), "`rhythms`: Rhythm.* is not a list"),
        (lambda: Catalogue(lazy=True).census_many(72), "`periods`: 72 is not a list"),
    ],
)
def test_other_wrong_types(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_no_message_of_the_library_names_a_flag():
    """A whole command in backticks is advice for the shell, and may have flags.

    Two files of `publishing` write command lines: those for a page, and those of npm and pip.
    """
    files = [*(ROOT / "catalogue").rglob("*.py"), *(ROOT / "db").rglob("*.py")]
    flagged = [
        (path.name, text)
        for path in files
        if "site" not in path.parts or "publishing" in path.parts  # pages show commands
        if path.parts[-2:] not in {("publishing", "commands.py"), ("publishing", "fetching.py")}
        for text in messages_in(path)
        if re.search(r"(^|\s)--[a-z]{2}", re.sub(r"`vuza [^`]*`|pip install --\w+", "", text))
    ]
    assert flagged == []


def messages_in(path):
    """The strings of a module but its docstrings, each f-string in one piece."""

    def strings(node):
        if isinstance(node, ast.JoinedStr):
            yield "".join(getattr(part, "value", "") for part in node.values if is_text(part))
        elif is_text(node):
            yield node.value
        elif not (isinstance(node, ast.Expr) and is_text(node.value)):
            for child in ast.iter_child_nodes(node):
                yield from strings(child)

    def is_text(node):
        return isinstance(node, ast.Constant) and isinstance(node.value, str)

    return strings(ast.parse(path.read_text("utf-8")))


def test_render_takes_a_canon():
    canon, expected = Canon(A, B), render(A, B, "mid", tempo=120)
    assert render(canon, "mid", tempo=120) == render(canon, extension="mid", tempo=120) == expected
    assert render_list([canon, A], "sage") == render_list([(A, B), (A,)], "sage")
    with pytest.raises(InputError, match="`A`"):
        render(canon, B, "mid")
