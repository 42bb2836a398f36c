"""The component cache stays within its budget, and forgetting changes no answer."""

from functools import partial

from vuza.catalogue.exact_cover.board import ComponentCache
from vuza.catalogue.exact_cover.problem import Problem
from vuza.catalogue.runtime.stop import Stop
from vuza.catalogue.search import witness


def test_a_full_cache_forgets_all_but_the_newest_answer():
    cache, sizes = ComponentCache(72, most_bytes=10_000), []
    for key in range(100):
        assert cache.keep(key, -key, answer_bytes=1000) == cache[key] == -key
        sizes.append(len(cache))
    assert 5 < max(sizes) < 10


def test_forgetting_changes_no_answer(monkeypatch):
    problem = Problem.of(72, [0, 8, 16, 18, 26, 34])
    expected = witness.earliest_solution(problem, Stop())
    monkeypatch.setattr(witness, "ComponentCache", partial(ComponentCache, most_bytes=0))
    assert expected and witness.earliest_solution(problem, Stop()) == expected
