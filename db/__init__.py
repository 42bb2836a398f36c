"""The catalogue file, and in `site` the website that shows it.

`Catalogue`, `verify_atlas`, `publish` and their results are public.
"""

from typing import TYPE_CHECKING

from ..catalogue.exports import on_first_use

if TYPE_CHECKING:
    from .api import Catalogue
    from .merge import Merger
    from .outcomes import SomeFailed
    from .records.censuses import Census
    from .records.rhythms import StoredRhythm
    from .records.room import Room
    from .records.searches import Search
    from .site.publishing.site import PublishedSite, publish
    from .verify import Verification, verify_atlas
else:  # hidden from a type checker, so that it still catches a misspelt name
    __getattr__ = on_first_use(__name__)

__all__ = [
    "Catalogue",
    "Census",
    "Merger",
    "PublishedSite",
    "Room",
    "Search",
    "SomeFailed",
    "StoredRhythm",
    "Verification",
    "publish",
    "verify_atlas",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
