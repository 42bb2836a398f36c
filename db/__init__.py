"""The catalogue file, and in `site` the website that shows it.

`Catalogue`, `verify_atlas`, `publish` and their results are public.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
