import gc
import io
import os
import subprocess
import sys
import tempfile

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as `vuza` sets it, before NumPy is imported

import pytest
from support import Shell, built_once

from vuza.catalogue.runtime.stop import Stop
from vuza.cli.main import main

os.environ.pop("COLUMNS", None)  # or tables would fold to the width of whatever runs the tests
# Many containers forbid bytecode files. Every process of a test would then compile vuza again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
gc.set_threshold(50_000)  # as `vuza` does

LONGEST = """
    test_publish test_site_browser test_site_queries test_play_browser test_published_browser
    test_published_faults test_formulas test_solvers test_near test_atlas test_manual test_faults
""".split()  # noqa: SIM905
"""These files go first, so that no worker is left alone with one at the end. The two that share
the published site are apart, so that neither waits for the other to write it."""


def pytest_configure(config):
    """Make the folder of `support.built_once`. The workers of xdist inherit its name."""
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(prefix="vuza-tests-", ignore_cleanup_errors=True)
        config.add_cleanup(folder.cleanup)
        os.environ["VUZA_TEST_FOLDER"] = folder.name


def pytest_collection_modifyitems(items):
    place = {name: k for k, name in enumerate(LONGEST)}
    items.sort(key=lambda item: place.get(item.path.stem, len(place)))


def pytest_collection_finish(session):
    gc.freeze()  # or the collector would walk every test and library, again and again
    if hasattr(session.config, "workerinput"):  # one worker compiles the kernel for all
        from vuza.catalogue.counting.compiled.covers import load_kernel

        built_once("kernel", lambda folder: load_kernel(Stop()))


@pytest.fixture
def vuza(tmp_path):
    return Shell(tmp_path)


@pytest.fixture
def quick(tmp_path, monkeypatch, capsys):
    """Like `vuza`, but each call runs in this process, where a test can patch it."""

    class InProcess(Shell):
        def __call__(self, *words, status=0, stdin=""):
            monkeypatch.setattr(sys, "argv", ["vuza", *map(str, words)])
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
            with pytest.raises(SystemExit) as ended:
                main()
            out, err = capsys.readouterr()
            assert ended.value.code == status, (ended.value.code, out[-2000:], err)
            return subprocess.CompletedProcess(words, status, out, err)

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("VUZA_DB", raising=False)
    digits = sys.get_int_max_str_digits()
    yield InProcess(tmp_path)
    sys.set_int_max_str_digits(digits)
