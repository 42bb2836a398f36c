"""The addresses whose answers depend on their arguments, and the command that does each one's job.

A folder has one file for such an address, whatever its arguments. Where nothing can be computed,
command.js fills a recipe in with them.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ....catalogue.render import arrangement
from ....catalogue.render.formats import FORMATS, LIST_FORMATS, RHYTHM_FORMATS
from ..pages.canon import SHEET
from ..pages.search import ARGUMENTS, SWITCHES

OPEN = "/-/open"
"""It stands for every address that has no file, and takes that as its argument `path`."""


class Command(NamedTuple):
    example: str
    recipe: Mapping[str, object]
    always: bool = True
    """Whether the address must be computed even with no arguments."""


def _flags(names: tuple[str, ...], switches: tuple[str, ...] = ()) -> dict[str, str]:
    """The flag for `name`, which takes the argument's value, or for `name=value`."""
    return {name + "=1" * (name in switches): "--" + name.replace("_", "-") for name in names}


def _command(
    name: str, example: str, words: list[str], flags: dict[str, str], last: str = ""
) -> Command:
    """`words` are the arguments that come first. One that ends in "?" may be missing."""
    recipe = {"first": f"vuza {name}", "words": words, "flags": flags, "last": last}
    return Command(f"vuza {name} {example} {last}".strip(), recipe)


def _search(last: str = "") -> Command:
    return _command("find", "180 --voices 6", ["n?"], _flags(ARGUMENTS, SWITCHES), last)


def _look_up(name: str, last: str = "") -> Command:
    flags = {f"as={kind}": f"--{kind}" for kind in ("onsets", "intervals")}
    return _command(name, "72 0,8,16,18,26,34", ["n?", "q"], flags, last)


def _play(extension: str) -> Command:
    flags, last = _flags(arrangement.OPTIONS, arrangement.SWITCHES), f"-o canon.{extension}"
    return _command("export", "72 0,8,16,18,26,34", ["n?", "a", "b?"], flags, last)


def _with_a_page(command: Command) -> Command:
    return command._replace(always=False)


COMMANDS = {
    "/search": _with_a_page(_search()),
    **{f"/search.{extension}": _search(f"--format {extension}") for extension in LIST_FORMATS},
    "/search.json": _search("--json"),
    "/find": _with_a_page(_look_up("check")),
    **{f"/find.{end}": _look_up("export", f"--alone -o rhythm.{end}") for end in RHYTHM_FORMATS},
    "/find.json": _look_up("check", "--json"),
    "/play": _with_a_page(_play("mid")),
    **{f"/play.{extension}": _play(extension) for extension in FORMATS},
    f"/play.{SHEET}": _play("pdf"),
    "/random": _command(
        "random", "180", ["n"], _flags(("voices", "seed", "complements_of")), "-o canon.mid"
    ),
    OPEN: Command("vuza serve", {}),
}
