"""Every command explains itself, in its help and in the manual."""

import re
import subprocess
import sys

import pytest
import typer
from support import ROOT

from vuza.cli.main import app

COMMANDS = typer.main.get_command(app).commands
MANUAL = (ROOT / "docs" / "commands.md").read_text("utf-8")
EXPORT = (ROOT / "docs" / "export.md").read_text("utf-8")


def section(title):
    return re.search(rf"^## {title}\n(.*?)(?=^## |\Z)", MANUAL, re.MULTILINE | re.DOTALL)[1]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(quick, name):
    assert re.search(rf"Examples?:\n +vuza {name}\b", quick(name, "--help").stdout)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manual_has_the_command_and_its_options(name):
    text = section(name) + section("Shared options") + (EXPORT if name == "export" else "")
    assert f"vuza {name}" in section(name)
    options = [opt for param in COMMANDS[name].params for opt in param.opts if opt[:2] == "--"]
    assert [opt for opt in options if not re.search(rf"{opt}(?![\w-])", text)] == []


def test_help_imports_nothing_heavy():
    script = "import sys; from vuza.cli.main import app\n"
    script += "app(['--help'], standalone_mode=False); print(*sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "vuza.cli.commands.run" in words
    assert not {"numpy", "sqlite_utils", "gurobipy", "datasette", "mido"} & set(words)
