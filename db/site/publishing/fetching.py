"""The packages of the runtime: Python for a browser, its libraries, and the engraver.

runtime.sha256 pins each file, in the form that `sha256sum` writes and checks. A name says all that
npm or pip needs to fetch it. MarkupSafe has no wheel for a browser, so its Python is taken from
another, whose compiled part it can do without. The last file is compiled from the others.
"""

import shutil
import sys
import tempfile
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT, Popen, TimeoutExpired

from platformdirs import user_cache_path

from ....catalogue.errors import Fault, InputError
from ....catalogue.runtime.stop import TICK_SECONDS, Progress, Stop
from .runtime import BYTECODE, Packages, prepare_compiling

_LINES = Path(__file__).with_name("runtime.sha256").read_text("utf-8").splitlines()
PINNED = {name: digest for digest, name in map(str.split, _LINES)}
_PYTHON, _NODE = "3.14", "Node.js 18 or later"
_INSTEAD = "Or name a folder that has its files with `runtime`, or use `pages_only`."


def cache_folder() -> Path:
    return user_cache_path("vuza", appauthor=False) / "runtime"


def runtime_packages(given: Path | None, stop: Stop, progress: Progress) -> Packages:
    """Each pinned file, from a folder that is `given`, or else from the cache, which is filled."""
    folder = given or cache_folder()
    found = {name: _verified(folder / name) for name in PINNED}
    missing = [name for name, content in found.items() if not content]
    if given and missing:
        raise InputError(
            f"{given} lacks {len(missing)} of the runtime's {len(PINNED)} files, or has them "
            f"altered. The first is {missing[0]}. Copy them from {cache_folder()} on a machine "
            "that has published, or leave out `runtime` to fetch them."
        )
    for done, name in enumerate(missing):
        progress("Fetching the runtime", done, len(missing))
        found[name] = _make(name, folder, found, stop)
    return found


def _verified(path: Path) -> bytes:
    """Empty, unless the file is the pinned one."""
    return content if _digest(content := _content(path)) == PINNED[path.name] else b""


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def _make(name: str, folder: Path, found: Packages, stop: Stop) -> bytes:
    """Fetch a file into the folder, or compile it from those `found`."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as scratch:
        made = Path(scratch, name)
        program, *words = (
            prepare_compiling(found, made.parent) if name == BYTECODE else _fetching(name)
        )
        if not (installed := shutil.which(program)):
            raise Fault(f"The runtime needs {program}. Install {_NODE}, with npm. {_INSTEAD}")
        status, output = _run([installed, *words], scratch, stop)
        if status:
            lines = [line for line in output.splitlines() if "error" in line.lower()]
            cause = "".join(lines[:1]).strip().rstrip(".") or f"exit status {status}"
            remedy = f"Use {_NODE}" if name == BYTECODE else "Check the network, and try again"
            raise Fault(
                f"The runtime's file {name} could not be had ({cause:.200}). {remedy}. {_INSTEAD}"
            )
        if not (content := _verified(made)):
            raise Fault(
                f"What {Path(program).name} gave is not the pinned file {name}. "
                f"Its SHA-256 is {_digest(_content(made))}. {_INSTEAD}"
            )
        made.replace(folder / name)
    return content


def _fetching(name: str) -> list[str]:
    if name.endswith(".tgz"):
        return ["npm", "pack", "--ignore-scripts", name.removesuffix(".tgz").replace("-", "@")]
    package, version, *_, platforms = name.removesuffix(".whl").split("-")
    target = ["--python-version", _PYTHON, "--platform", platforms.split(".")[0]]
    options = ["--no-deps", "--only-binary", ":all:", "--disable-pip-version-check", *target]
    return [sys.executable, "-m", "pip", "download", *options, f"{package}=={version}"]


def _run(command: list[str], folder: str, stop: Stop) -> tuple[int, str]:
    with Popen(command, cwd=folder, stdin=DEVNULL, stdout=PIPE, stderr=STDOUT) as client:
        try:
            while True:
                stop.check()
                with suppress(TimeoutExpired):
                    output, _ = client.communicate(timeout=TICK_SECONDS)
                    return client.returncode, output.decode(errors="replace")
        finally:
            client.kill()
