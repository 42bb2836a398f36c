"""The flag for each parameter that the library's messages name."""

from ..catalogue.errors import renamed

_SPELT_ALIKE = (
    "complements_of count_only cuts each_key force full_rank instrument jobs limit max_gap "
    "max_seconds min_gap min_seconds near pages_only periodic players pulse rest runtime scheduler "
    "size solo solver staggered strike title transpose up_to url voices R"
)
FLAGS = {name: "--" + name.replace("_", "-") for name in _SPELT_ALIKE.split()} | {
    'kind="intervals"': "--intervals",
    'kind="onsets"': "--onsets",
    "list_all": "--all",
    "n": "N before the file",
    "partner": "--with",
    "path": "--db",
}


def with_flags(message: str) -> str:
    """A message of the library, as the command line says it.

    >>> with_flags("`count_only` and `list_all` contradict each other.")
    '--count-only and --all contradict each other.'
    """
    return renamed(message, FLAGS)
