"""The kernel's cache, damaged or out of reach, and the life of the process that fills it."""

import os
import resource
import shutil
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from support import ROOT

# It loads the smallest entry alone, since compiling the whole kernel would take far longer.
SMALL = """
from vuza.catalogue import Stop
from vuza.catalogue.counting.compiled import compiling, covers, kernel

def exercise():
    covers.CompiledCovers(covers.Problem.of(4, [0, 1]))._make_room()

def main():
    loader = compiling.Loader(exercise)
    loader.load(Stop())
    print("apart" if loader._compiler else "")
    print("cached" if kernel.index.stats.cache_hits else "here")
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads from an install that cannot be written, and says where the compiling was done."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    copy = tmp_path / "vuza" / "catalogue"
    shutil.copytree(ROOT / "catalogue", copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "counting" / "compiled" / "__pycache__").touch()  # permissions do not hold root back
    (tmp_path / "small.py").write_text(SMALL)

    def run(user_cache, **options):
        env = {"PYTHONPATH": str(tmp_path), "XDG_CACHE_HOME": str(user_cache)}
        command = [sys.executable, "-c", "import small; small.main()"]
        return subprocess.check_output(command, env=os.environ | env, text=True, **options).split()

    return run


def test_the_users_cache_is_filled_and_a_damaged_one_is_replaced(load, tmp_path, capfd):
    cache = tmp_path / "cache"
    assert load(cache) == ["apart", "cached"]
    (data,) = cache.rglob("*.nbc")
    os.truncate(data, data.stat().st_size // 2)
    assert load(cache) == ["apart", "cached"]
    assert capfd.readouterr().err.count("Compiling") == 2
    assert load(cache) == ["cached"] and capfd.readouterr().err == ""


def test_with_no_cache_folder_it_compiles_once(load, tmp_path):
    assert load(tmp_path / "small.py" / "no folder") == ["here"]


def test_a_cache_with_no_room_is_done_without(load, tmp_path, monkeypatch):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    assert load(tmp_path / "cache", preexec_fn=little_room) == ["apart", "here"]


def using(cache):
    """The live processes that were given this folder for Numba's cache."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("NUMBA_CACHE_DIR") == str(cache):
                found.append(process)
    return found


def test_a_stop_ends_the_wait_and_the_compiler_ends_with_the_command(vuza, tmp_path):
    vuza.env["NUMBA_CACHE_DIR"] = str(tmp_path)
    assert "being compiled" in vuza("random", 1800, "--time-limit", 0, status=3).stderr
    assert using(tmp_path) == []


def test_the_compiler_ends_with_a_command_that_is_killed(vuza, tmp_path):
    vuza.env["NUMBA_CACHE_DIR"] = str(tmp_path)
    with vuza.start("random", 1800) as command:
        while not psutil.Process(command.pid).children():
            assert command.poll() is None
            time.sleep(0.02)
        command.kill()
    while using(tmp_path):
        time.sleep(0.02)
    assert not list(tmp_path.rglob("*.nbc"))
