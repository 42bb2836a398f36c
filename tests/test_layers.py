"""Imports run one way, and what checks a result shares no solver or counter with it."""

import ast
from functools import cache
from importlib.util import resolve_name

import pytest
from support import ROOT

LAYERS = {
    "": "cli db catalogue",
    "db": ("api site merge verify census search records handle connection files schema outcomes"),
    "catalogue": (
        "render structure conjecture finding checking census search counting exact_cover notation"
        " rhythm independent runtime limits errors version wording"
    ),
}
"""The parts of each package. A part imports only those after it."""
FOR_NOTEBOOKS = "catalogue.render.notebook"
"""The one exception: a rhythm or a canon imports it when a notebook asks for its picture."""


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


FILES = {name_of(path): path for top in LAYERS[""].split() for path in (ROOT / top).rglob("*.py")}


@cache
def imports(module):
    """The modules that one names in any import, late ones too."""
    package = ".".join(["vuza", *FILES[module].relative_to(ROOT).parts[:-1]])
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            base = base.removeprefix("vuza.")
            found |= {
                f"{base}.{a.name}" if f"{base}.{a.name}" in FILES else base for a in node.names
            }
    return {name.removeprefix("vuza.") for name in found} - {FOR_NOTEBOOKS}


def within(module, *packages):
    return any(f"{module}.".startswith(f"{package}.") for package in packages)


def reached_from(package):
    seen = {module for module in FILES if within(module, package)}
    while more := {name for module in seen & FILES.keys() for name in imports(module)} - seen:
        seen |= more
    return seen


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_down_the_layers(package):
    parts = [f"{package}.{part}".lstrip(".") for part in LAYERS[package].split()]
    inner = [module for module in FILES if module.startswith(package) and module != package]
    assert [module for module in inner if not within(module, *parts)] == []
    upward = [
        (module, name)
        for i, part in enumerate(parts)
        for module in inner
        if within(module, part)
        for name in imports(module)
        if within(name, *parts[:i])
    ]
    assert upward == []


@pytest.mark.parametrize("package", ["catalogue.independent", "catalogue.census.formula"])
def test_a_second_method_imports_no_solver_and_no_counter(package):
    solvers = "gurobipy", "pysat", *(f"catalogue.{p}" for p in ("search", "finding", "checking"))
    counters = (f"catalogue.{part}" for part in ("counting", "exact_cover", "census"))
    banned, reached = [*solvers, *counters], reached_from(package)
    assert len(reached) > 3
    reached -= {"catalogue.census.shipped"}  # reads and writes JSON, and counts nothing
    assert {
        name for name in reached if within(name, *banned) and not within(name, package)
    } == set()


def test_the_pages_import_neither_host_and_the_hosts_not_each_other():
    hosts = "db.site.browse", "db.site.publishing"
    crossing = [
        (module, name)
        for host in hosts
        for module in FILES
        if within(module, "db.site") and not within(module, host)
        for name in imports(module)
        if within(name, host)
    ]
    assert crossing == []


def test_the_commands_and_the_mathematics_hold_no_sql():
    storage = "sqlite3", "sqlite_utils", "db.connection", "db.schema"
    modules = [module for module in FILES if within(module, "cli", "catalogue")]
    assert [(m, name) for m in modules for name in imports(m) if within(name, *storage)] == []


def test_no_test_imports_another():
    for path in (ROOT / "tests").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        names = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
        names += [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
        assert not [name for name in names if "test_" in name], path
