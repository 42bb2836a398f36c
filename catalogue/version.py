"""The version of vuza, which is written in `pyproject.toml` alone, and its year."""

RELEASE_YEAR = 2027
"""For citations. It is that of `CITATION.cff`."""


def installed_version() -> str:
    from importlib.metadata import version

    return version("vuza-catalogue")
