"""The public Python interface."""

import re

import pytest
from support import ROOT, instance

import vuza.catalogue
import vuza.db
from vuza.catalogue import InputError
from vuza.db import Catalogue

MANUAL = (ROOT / "docs" / "api.md").read_text("utf-8")


@pytest.fixture
def catalogue(tmp_path):
    with Catalogue(tmp_path / "vuza.db") as catalogue:
        yield catalogue


@pytest.mark.parametrize("package", [vuza.catalogue, vuza.db])
def test_public_names_exist_and_are_documented(package):
    for name in package.__all__:
        assert getattr(package, name).__doc__
        assert re.search(rf"`{name}\b", MANUAL), name
    assert set(package.__all__) <= set(dir(package))
    assert not hasattr(package, "misspelt")


def test_every_method_is_documented():
    for name in vars(Catalogue):
        assert name.startswith("_") or f"`{name}(" in MANUAL


def test_the_api_and_the_commands_agree(catalogue, quick):
    A = instance(1).rhythm
    search = catalogue.run(A)
    assert [each.as_dict() for each in catalogue.status()] == quick.json("status")
    assert [each.as_dict() for each in catalogue.rhythms()] == quick.json("list")
    assert catalogue.show(search.label).rhythm == A.canonical
    assert list(catalogue.partners(search.label)) == list(catalogue.rhythms(complements_of=A))
    assert len(list(catalogue.rhythms(complements_of=A, up_to="translation"))) == 6


def test_limits_are_results(catalogue):
    assert catalogue.run(instance(2).rhythm, time_limit=0).status == "incomplete"
    assert catalogue.census(72, time_limit=0).status == "incomplete"
    assert [(type(each).__name__, each.status) for each in catalogue.resume()] == [
        ("Search", "complete"),
        ("Census", "complete"),
    ]
    assert catalogue.resume() == []


def test_searching_while_streaming(catalogue):
    catalogue.run(instance(2).rhythm)
    found = {catalogue.run(B.rhythm).status for B in catalogue.rhythms(size=18)}
    assert found == {"complete"}


def test_merge_and_verify(catalogue, tmp_path):
    with Catalogue(tmp_path / "other.db") as other:
        other.run(instance(1).rhythm)
    assert catalogue.merge(tmp_path / "other.db").new_rhythms == 3
    assert catalogue.verify().ok
    assert [search.status for search in catalogue.status(n=72)] == ["complete"]


@pytest.mark.parametrize(
    "call",
    [
        lambda c: c.run([0, 1]),
        lambda c: c.run(instance(1).rhythm, solver="simplex"),
        lambda c: c.run(instance(1).rhythm, max_classes=-1),
        lambda c: c.run(instance(1).rhythm, max_classes=1.5),
        lambda c: c.run(instance(1).rhythm, time_limit=-1),
        lambda c: c.census(0),
        lambda c: c.rhythms(up_to="rotation"),
        lambda c: c.rhythms(n="72"),
        lambda c: c.partners("72.6"),
        lambda c: c.merge("missing.db"),
    ],
)
def test_bad_input_changes_nothing(catalogue, call):
    with pytest.raises(InputError):
        call(catalogue)
    assert catalogue.status() == []


def test_read_only_and_closed(catalogue, tmp_path):
    with pytest.raises(InputError, match="no catalogue"):
        Catalogue(tmp_path / "missing.db", read_only=True)
    with Catalogue(tmp_path / "vuza.db", read_only=True) as reader:
        late = reader.rhythms()
        with pytest.raises(InputError, match="read_only"):
            reader.run(instance(1).rhythm)
    with pytest.raises(InputError, match="closed"):
        next(late)


def test_the_commands_reach_the_data_through_the_api_alone():
    """They may name a record's type, and start the site."""
    allowed = {"db", "db.site.browse.server"}
    for path in (ROOT / "cli").rglob("*.py"):
        text = re.sub(r"if TYPE_CHECKING:\n(    .*\n|\n)+", "", path.read_text("utf-8"))
        assert set(re.findall(r"from \.+(db\S*) import", text)) <= allowed, path
        assert "sqlite" not in text, path
