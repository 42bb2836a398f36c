"""The commands, and how they end. Their modules import the library late, for a quick `--help`."""

import gc
import os
import sys
import warnings
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ..catalogue.errors import InputError, Stopped, VuzaError
from .commands.atlas import atlas
from .commands.candidates import candidates
from .commands.census import census
from .commands.check import check
from .commands.count import count
from .commands.explain import explain
from .commands.export import export
from .commands.find import find
from .commands.formula import formula
from .commands.list import list_rhythms, show
from .commands.merge import merge
from .commands.model import model
from .commands.periods import construct, periods
from .commands.publish import publish
from .commands.random import random
from .commands.run import resume, run
from .commands.serve import serve
from .commands.status import status
from .commands.verify import verify
from .output import STOPPED, note
from .reading import RhythmCommand
from .streams import outlast_readers

JOBS = {
    "Search and browse": "run resume serve status list show census",
    "Find a canon, and hear it": "find random construct export",
    "Ask about a rhythm or a period": "check explain count atlas formula periods candidates",
    "Look after a catalogue": "verify model merge publish",
}


class _ByJob(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        room = formatter.width - width - 4
        for job, names in JOBS.items():
            with formatter.section(job):
                formatter.write_dl(
                    [
                        (name.ljust(width), self.commands[name].get_short_help_str(room))
                        for name in names.split()
                    ]
                )


app = typer.Typer(
    name="vuza",
    cls=_ByJob,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from ..catalogue.version import installed_version

        print(f"vuza {installed_version()}")
        raise typer.Exit


@app.callback()
def vuza(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """The catalogue of Vuza canons: tilings A ⊕ B = Z_n in which neither side is periodic."""


app.command()(atlas)
app.command()(formula)
app.command(cls=RhythmCommand)(random)
app.command(cls=RhythmCommand)(find)
app.command(cls=RhythmCommand)(check)
app.command(cls=RhythmCommand)(explain)
app.command(cls=RhythmCommand)(count)
app.command()(candidates)
app.command(cls=RhythmCommand)(run)
app.command()(resume)
app.command()(census)
app.command()(status)
app.command("list", cls=RhythmCommand)(list_rhythms)
app.command()(show)
app.command()(periods)
app.command()(construct)
app.command(cls=RhythmCommand)(export)
app.command()(verify)
app.command(cls=RhythmCommand)(model)
app.command()(merge)
app.command()(serve)
app.command()(publish)


def main() -> None:
    sys.set_int_max_str_digits(0)  # exact counts can have tens of thousands of digits
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # at the usual 700, a fifth of the start goes into collecting
    outlast_readers()
    warnings.showwarning = lambda message, *where: note(f"Warning: {message}")
    try:
        try:
            app()
        finally:
            sys.stdout.flush()  # here, so that a full disk is reported like any other fault
    except Stopped as error:
        note(f"{error} Allow more time with --time-limit.")
        sys.exit(STOPPED)
    except VuzaError as error:
        note(f"Error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        note(
            "Error: The memory ran out. Anything already stored is kept. Take a smaller period or "
            "input, use fewer --jobs, or run the command where there is more memory."
        )
        sys.exit(1)
    except OSError as error:
        note(f"Error: {error}. Check the path, its permissions and the space on its disk.")
        sys.exit(1)
