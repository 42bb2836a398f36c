"""What tests share: the right values, and the command in a shell."""

import gzip
import json
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

from filelock import FileLock
from forking import Forked

from vuza.catalogue import Rhythm
from vuza.catalogue.runtime.stop import Stop

ROOT = Path(__file__).resolve().parents[1]
VUZA = str(Path(sys.executable).with_name("vuza"))
OFTEN = {"vuza.db.search.COMMIT_SECONDS": 0.05, "vuza.db.search.HEAD_START_SECONDS": 0.1}
"""The `constants` of a command that a test stops at its first commit."""
WHOLE = bool(os.environ.get("VUZA_TEST_WHOLE"))
"""Set by `make test-whole`: a sweep takes every case, and not a sample."""


def sample(cases, one_in, turn=0):
    """Evenly spaced cases of a sweep, or all if `WHOLE`. Successive turns take different ones."""
    return list(cases) if WHOLE else list(cases)[turn % one_in :: one_in]


def data(name):
    """The right values in tests/data/NAME.json."""
    return json.loads((Path(__file__).parent / "data" / f"{name}.json").read_text("utf-8"))


def instance(id_):
    """A benchmark instance, with its `rhythm` and the `words` that name it to a command."""
    (known,) = (each for each in data("benchmark")["instances"] if each["id"] == id_)
    words = str(known["n"]), ",".join(map(str, known["A"]))
    return SimpleNamespace(**known, rhythm=Rhythm(known["n"], known["A"]), words=words)


def built_once(name, build):
    """A folder that `build(folder)` fills once in a run of the tests, however many workers ask.

    Tests share it, so one that writes takes a copy.
    """
    root = Path(os.environ["VUZA_TEST_FOLDER"])  # see conftest.py
    folder, done = root / name, root / f"{name}.done"
    with FileLock(root / f"{name}.lock"):
        if not done.exists():
            shutil.rmtree(folder, ignore_errors=True)  # what a failed build left
            folder.mkdir()
            build(folder)
            done.touch()
    return folder


class StopAfter(Stop):
    """A stop that comes after a number of checks. A `rude` one raises, as a second Ctrl-C does."""

    def __init__(self, checks, rude=False):
        super().__init__()
        self.checks, self.rude = checks, rude

    def due(self):
        self.checks -= 1
        if self.rude and self.checks == -1:
            raise KeyboardInterrupt
        return super().due() or self.checks < 0


class Shell:
    """Runs the command in a folder of its own, where the catalogue is vuza.db.

    Each run is a real process. It is `Forked`, unless the test is about how the installed script
    starts or ends: it says so by `forks`, by `preexec_fn`, or by a variable of Python or Numba.
    """

    def __init__(self, folder):
        self.folder, self.db, self.forks = folder, folder / "vuza.db", True
        self.env = {key: value for key, value in os.environ.items() if key != "VUZA_DB"}

    def start(self, *words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": self.env} | options
        changed = {key for key, _ in options["env"].items() ^ os.environ.items()}
        at_start = "preexec_fn" in options or any(
            k.startswith(("PYTHON", "NUMBA")) for k in changed
        )
        kind = Forked if self.forks and not at_start else partial(subprocess.Popen, text=True)
        return kind([VUZA, *map(str, words)], cwd=self.folder, **options)

    def __call__(self, *words, status=0, stdin="", **options):
        with self.start(*words, stdin=subprocess.PIPE, **options) as process:
            try:
                out, err = process.communicate(stdin, timeout=240)
            finally:
                process.kill()
        assert "Traceback" not in err, err
        assert process.returncode == status, (process.returncode, out[-2000:], err)
        return subprocess.CompletedProcess(words, status, out, err)

    def json(self, *words, **options):
        return json.loads(self(*words, "--json", **options).stdout)


def release(version):
    """The catalogue that a release wrote. test_migration.py says what it holds."""
    return gzip.decompress((ROOT / f"tests/data/releases/{version}.db.gz").read_bytes())


def within(then, now):
    """What is left of some JSON when the keys that it has gained are taken out."""
    if isinstance(then, dict):
        return {key: within(value, now[key]) for key, value in then.items()}
    if isinstance(then, list):
        return [within(*pair) for pair in zip(then, now, strict=True)]
    return now
