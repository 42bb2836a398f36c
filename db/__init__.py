"""The catalogue file. `Catalogue` is its public interface, imported on first use."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api import Catalogue

__all__ = ["Catalogue"]

if not TYPE_CHECKING:  # hidden, so that a type checker still catches a misspelt name

    def __getattr__(name: str) -> object:
        if name != "Catalogue":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .api import Catalogue

        return Catalogue


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
