"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..catalogue.errors import InputError
from ..catalogue.limits import MAX_PERIOD

DEFAULT_DB = Path("vuza.db")


def argument(metavar: str, text: str, **more: Any) -> Any:
    return typer.Argument(metavar=metavar, help=text, **more)


def option(metavar: str | None, text: str, *names: str, **more: Any) -> Any:
    """An option that takes a value. With no `metavar`, the help shows its choices."""
    return typer.Option(*names, metavar=metavar, help=text, **more)


def switch(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


Db = Annotated[Path, option("PATH", "The catalogue file.", "--db", envvar="VUZA_DB")]
Json = Annotated[bool, switch("--json", "Print one JSON value.")]
TimeLimit = Annotated[
    float | None, option("SECONDS", "Stop after this long, exit 3.", "--time-limit", min=0)
]
Period = Annotated[int, argument("N", "The period: pulses in one cycle.")]
Jobs = Annotated[
    int | None,
    option(
        "J",
        "Worker processes. By default, all cores once the work is large enough to pay.",
        "--jobs",
        min=1,
        max=1024,
    ),
]
Scheduler = Annotated[
    str | None, option("ADDRESS", "Do the work on this Dask cluster.", "--scheduler")
]
OnlyPeriod = Annotated[int | None, option("N", "Only this period.", "--n", min=1, max=MAX_PERIOD)]
OnlyPeriodWord = Annotated[int | None, argument("[N]", "The same as --n N.", min=1, max=MAX_PERIOD)]


def _number_of_voices(text: str) -> int:
    """`export` takes a side for --voices too, so a side here is shown the way there."""
    if not text.isdecimal():
        raise typer.BadParameter("Give a number. To swap the sides, use `vuza export --voices a`.")
    return int(text)


Voices = Annotated[
    int | None, option("V", "V voices play the motif: it has N/V onsets.", parser=_number_of_voices)
]


def db_is_named(context: typer.Context) -> bool:
    """Whether --db or $VUZA_DB gave the parameter `db`. If not, the file may be missing."""
    source = context.get_parameter_source("db")
    return source is not None and source.name != "DEFAULT"


def one_period(word: int | None, flag: int | None) -> int | None:
    """The period of a command that takes it either first or as --n."""
    if word and flag and word != flag:
        raise InputError(f"{word} and --n {flag} are different periods. Give one of them.")
    return word or flag
