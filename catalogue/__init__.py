"""The mathematics of rhythmic tilings. It needs no catalogue file: for that, see `vuza.db`.

>>> from vuza.catalogue import Rhythm, count
>>> count(Rhythm(72, [0, 8, 16, 18, 26, 34]))
Count(translation_classes=6, affine_classes=2)

Only the names in `__all__` are public.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
