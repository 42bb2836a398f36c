"""The libraries that are not installed on every platform, since some have no wheel of them.

The main job (`run` and `resume` with the default solver, `list` and `serve`) needs none of them.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Literal

from ..errors import Fault

Library = Literal["gurobipy", "numba", "python-sat"]

_USES: dict[Library, tuple[str, str]] = {
    "gurobipy": ("The Gurobi solver", 'use `solver="cover"`'),
    "numba": ("A census", "see `vuza atlas N` for totals and examples"),
    "python-sat": ("The default solver of `find`", 'use `solver="gurobi"`'),
}
"""What needs each library, and what a user can do without it."""

INSTALL_ENGRAVER = "pip install verovio typst"
"""It names the extra's libraries, since vuza may have been installed with no clone at hand."""


class Missing(Fault):
    """A library that the work needs is not there."""


@contextmanager
def needing(library: Library) -> Iterator[None]:
    """Around a library's imports: if they fail, raise a `Fault` that names the remedy."""
    try:
        yield
    except (ImportError, OSError) as error:  # an OSError comes from a binary that does not load
        use, instead = _USES[library]
        if sys.platform == "emscripten":
            raise Missing(
                f"{use} needs {library}, which does not run in a browser. "
                f"Install vuza to have it, or {instead}."
            ) from error
        raise Missing(
            f"{use} needs {library}, which cannot be imported ({_cause(error)}). "
            f"Run `pip install {library}` if this platform has it, or {instead}."
        ) from error


@contextmanager
def needing_engraver() -> Iterator[None]:
    """The same for the libraries of the extra `score`, which is not installed unasked."""
    try:
        yield
    except (ImportError, OSError) as error:
        raise Missing(
            f"Engraving needs the extra `score` ({_cause(error)}). Run `{INSTALL_ENGRAVER}`. "
            "Or write .musicxml, which a notation program prints."
        ) from error


def _cause(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")


def check_installed(library: Literal["numba"]) -> None:
    """Raise that `Fault` before any work is recorded, without the cost of an import."""
    with needing(library):
        if find_spec(library) is None:
            raise ModuleNotFoundError(f"No module named {library!r}")
