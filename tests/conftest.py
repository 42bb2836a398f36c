import io
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from vuza.catalogue import Rhythm
from vuza.catalogue.stop import Stop
from vuza.cli.main import main

VUZA = str(Path(sys.executable).with_name("vuza"))


def data(name):
    """The right values in tests/data/NAME.json."""
    return json.loads((Path(__file__).parent / "data" / f"{name}.json").read_text("utf-8"))


def instance(id_):
    """A benchmark instance, with its `rhythm` and the `words` that name it to a command."""
    (known,) = (each for each in data("benchmark")["instances"] if each["id"] == id_)
    words = str(known["n"]), ",".join(map(str, known["A"]))
    return SimpleNamespace(**known, rhythm=Rhythm(known["n"], known["A"]), words=words)


class StopAfter(Stop):
    """A stop that comes after a number of checks."""

    def __init__(self, checks):
        super().__init__()
        self.checks = checks

    def due(self):
        self.checks -= 1
        return super().due() or self.checks < 0


class Shell:
    """Runs the installed command in a folder of its own, where the catalogue is vuza.db."""

    def __init__(self, folder):
        self.folder = folder
        self.db = folder / "vuza.db"
        self.env = {key: value for key, value in os.environ.items() if key != "VUZA_DB"}

    def start(self, *words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": self.env} | options
        return subprocess.Popen([VUZA, *map(str, words)], cwd=self.folder, text=True, **options)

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


@pytest.fixture
def vuza(tmp_path):
    return Shell(tmp_path)


@pytest.fixture
def quick(tmp_path, monkeypatch, capsys):
    """Like `vuza`, but each call runs in this process, which saves a second of start-up."""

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
