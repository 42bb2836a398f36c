"""The entry point. Command modules import the library late, so that `--help` is instant."""

import io
import os
import sys

import typer

from ..catalogue.errors import InputError, Stopped, VuzaError
from .census import census
from .check import check, count
from .export import export
from .listing import list_rhythms, show
from .merge import merge
from .output import STOPPED, note
from .periods import construct, periods
from .reading import RHYTHM_COMMAND
from .run import resume, run
from .serve import serve
from .status import status
from .verify import verify

app = typer.Typer(
    name="vuza",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


@app.callback()
def vuza() -> None:
    """The catalogue of Vuza canons: tilings A ⊕ B = Z_n in which neither side is periodic."""


app.command(**RHYTHM_COMMAND)(run)
app.command()(resume)
app.command()(census)
app.command()(status)
app.command("list", **RHYTHM_COMMAND)(list_rhythms)
app.command()(show)
app.command(**RHYTHM_COMMAND)(check)
app.command(**RHYTHM_COMMAND)(count)
app.command()(periods)
app.command()(construct)
app.command(**RHYTHM_COMMAND)(export)
app.command()(verify)
app.command()(merge)
app.command()(serve)


def main() -> None:
    """Run a command, and turn its errors into a line on stderr and an exit status."""
    sys.set_int_max_str_digits(0)  # exact counts can have tens of thousands of digits
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except Stopped as error:
        note(f"{error} Allow more time with --time-limit.")
        sys.exit(STOPPED)
    except VuzaError as error:
        note(f"Error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:
        note(f"Error: {error}. Check the path, its permissions and the space on its disk.")
        sys.exit(1)
