"""Caching objects that change as they are used, in a program that may have several threads."""

import threading
from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


def cache_per_thread(maxsize: int) -> Callable[[_Function], _Function]:
    """Like `lru_cache`, but each thread has its own results, which are freed when it ends.

    Use it for a result that its callers change. A plain `lru_cache` is for those that they only
    read, since it hands the same object to every thread.

    >>> from concurrent.futures import ThreadPoolExecutor
    >>> notes = cache_per_thread(1)(list)
    >>> with ThreadPoolExecutor() as other:
    ...     notes() is notes(), notes() is other.submit(notes).result()
    (True, False)
    """

    def decorate(function: _Function) -> _Function:
        own = threading.local()

        @wraps(function)
        def cached(*arguments: Hashable) -> Any:
            if not hasattr(own, "function"):
                own.function = lru_cache(maxsize)(function)
            return own.function(*arguments)

        return cast(_Function, cached)

    return decorate
