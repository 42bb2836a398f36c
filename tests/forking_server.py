"""What the process that `forking` forks has done before any command."""

import gc
from importlib import import_module

from typer.testing import CliRunner

from vuza.catalogue.counting.compiled.covers import load_kernel
from vuza.catalogue.runtime.stop import Stop
from vuza.cli.main import app
from vuza.db.site.response import _templates

LATE = (
    "catalogue.checking.report catalogue.search.master_problem db.api db.site.browse.server"
    " db.site.browse.errors"
)
for name in LATE.split():
    import_module(f"vuza.{name}")
for name in ("forking", "pytest"):  # a child of multiprocessing runs its parent's script again
    import_module(name)
CliRunner().invoke(app, ["periods", "--up-to", "72"])  # Typer imports most of itself on first use
load_kernel(Stop())
for name in _templates.list_templates():
    _templates.get_template(name)
gc.freeze()
