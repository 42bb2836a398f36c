"""What searches have found, kept so that a page, its files and Back all give the same.

A search that is cut short finds other rhythms each time, so its arguments do not determine its
answer. Its address therefore gains a `found`, which is a checksum of the question and the answer.
"""

import json
import threading
from collections.abc import Callable
from hashlib import sha256
from typing import Any

from ...catalogue.finding.query import Found
from ...catalogue.finding.wanted import NearCanon
from ...catalogue.rhythm import Rhythm
from ...catalogue.rhythm.canon import Canon

MOST_ANSWERS, MOST_CHARACTERS = 1000, 30_000_000
"""Past either, the answer that has gone unused for longest makes room."""


class Kept:
    """Answers as JSON, by their checksums. Several threads may use it.

    `store` is given each new one with its checksum, for a host that can keep it longer.
    """

    def __init__(self, store: Callable[[str, str], object] = lambda key, text: None) -> None:
        self._store = store
        self._texts: dict[str, str] = {}
        self._lock = threading.Lock()

    def keep(self, question: str, found: Found) -> str:
        """Returns the checksum."""
        text = json.dumps(found.as_dict(), separators=(",", ":"))
        self.put(key := _checksum(question, text), text)
        self._store(key, text)
        return key

    def recall(self, question: str, key: str) -> Found | None:
        """The answer, if it is still here and is one to this question."""
        text = self._texts.get(key, "")
        if not text or _checksum(question, text) != key:
            return None
        self.put(key, text)
        record = json.loads(text)
        return Found(**record | {"canons": tuple(map(_canon, record["canons"]))})

    def put(self, key: str, text: str) -> None:
        with self._lock:
            self._texts.pop(key, None)
            size = len(text) + sum(map(len, self._texts.values()))
            while self._texts and (size > MOST_CHARACTERS or len(self._texts) >= MOST_ANSWERS):
                size -= len(self._texts.pop(next(iter(self._texts))))
            self._texts[key] = text


def _checksum(question: str, text: str) -> str:
    return sha256(f"{question}\n{text}".encode()).hexdigest()[:12]


def _canon(record: dict[str, Any]) -> Canon:
    A, B = (Rhythm(record["n"], record[side]) for side in "AB")
    return NearCanon(A, B, record["distance"]) if "distance" in record else Canon(A, B)
