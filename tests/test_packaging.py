"""The wheel holds the whole product, and works away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from itertools import chain
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from support import instance

ROOT = Path(__file__).parents[1]
FOLDERS = ("catalogue", "db", "cli")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a source distribution of a copy, so that no earlier build can lend it a file."""
    copy = tmp_path_factory.mktemp("source")
    for folder in (*FOLDERS, "docs"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", copy], check=True, cwd=copy)
    (built,) = copy.glob("dist/*.whl")
    return built


def test_the_wheel_holds_every_file_and_no_other(wheel):
    sources = {
        f"vuza/{path.relative_to(ROOT).as_posix()}"
        for folder in FOLDERS
        for path in (ROOT / folder).rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    } | {"vuza/docs/terms.md"}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == sources


def test_the_wheel_runs_the_main_job(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    # -S skips the .pth file through which an editable install would find the checkout.
    # It also leaves out the built-in `help`, which gurobipy needs.
    folders = [tmp_path / "site", sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders)), "VUZA_DB": "vuza.db"}

    def vuza(*words):
        script = "import site; site.sethelper(); from vuza.cli.main import main; main()"
        command = [sys.executable, "-S", "-c", script, *words, "--jobs", "1"]
        return subprocess.run(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True)

    main = instance(11)
    assert vuza("run", *main.words, "--solver", "gurobi", "--max-classes", "50").returncode == 3
    (record,) = json.loads(vuza("resume", "--json").stdout)
    assert (record["status"], record["affine_classes"]) == ("complete", main.affine_classes)


def test_the_lock_file_pins_every_dependency_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (ROOT / "requirements.lock").read_text("utf-8").splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    here = {pin.name: pin for pin in pins if not pin.marker or pin.marker.evaluate()}
    asked = chain(project["dependencies"], *project["optional-dependencies"].values())
    for each in map(Requirement, asked):
        if not each.marker or each.marker.evaluate():
            (pinned,) = here[each.name.lower()].specifier
            assert pinned.operator == "==" and each.specifier.contains(pinned.version, True)
