"""Threads that each have a catalogue of their own."""

import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

from vuza.catalogue import Rhythm, count, find, random_canons
from vuza.catalogue.counting.compiled.classes import ClassCounter
from vuza.catalogue.counting.compiled.covers import CompiledCovers
from vuza.db import Catalogue

A = Rhythm(180, [0, 12, 24, 45, 57, 69])


def test_threads_share_no_counter_and_agree(tmp_path, monkeypatch):
    """A race on a small period is seldom lost, so this notes which threads use each counter."""
    users = defaultdict(set)

    def note_users(kind, name):
        method = getattr(kind, name)

        def noted(self, *arguments):
            users[self].add(threading.get_ident())
            return method(self, *arguments)

        monkeypatch.setattr(kind, name, noted)

    note_users(ClassCounter, "translation_classes")
    note_users(CompiledCovers, "fixed_by")
    together = threading.Barrier(2, timeout=60)

    def work(name):
        with Catalogue(tmp_path / name) as catalogue:
            together.wait()
            totals = catalogue.census(144, count_only=True).canons, catalogue.run(A).affine_classes
        drawn = list(islice(random_canons(144, seed=1), 3))
        return *totals, count(A).affine_classes, drawn, find(72, voices=12).canons

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(work, ["a.db", "b.db"])
    assert first == second and first[:3] == (30_312, 136, 136)
    assert {len(threads) for threads in users.values()} == {1}
