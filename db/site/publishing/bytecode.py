"""The runtime's Python, compiled. A browser that had to compile it would start half as fast.

Only the browser's own Python can write its bytecode, so Node.js runs that, once. The result is
the same on every machine, and is pinned like the files that are fetched. vuza's own source is not
in it, since that changes.
"""

import shutil
from collections.abc import Iterable
from pathlib import Path

from .folder import File
from .packages import STANDARD_LIBRARY, Packages, from_npm, libraries, unzipped, zipped

BYTECODE = "bytecode.zip"
_SCRIPT = Path(__file__).with_name("compile.mjs")


def prepare_compiling(packages: Packages, folder: Path) -> list[str]:
    """Fill a folder, and return the command that writes `BYTECODE` there."""
    pyodide = from_npm(packages, "pyodide")
    for name, content in pyodide.items():
        (folder / name).write_bytes(content)
    files = [*unzipped(pyodide[STANDARD_LIBRARY]), *libraries(packages)]
    (folder / "sources.zip").write_bytes(zipped(file for file in files if file[0].endswith(".py")))
    shutil.copy(_SCRIPT, folder)
    return ["node", _SCRIPT.name]


def compiled(files: Iterable[File], bytecode: dict[str, bytes]) -> list[File]:
    """The files, with its bytecode in the place of each source."""
    return [
        (f"{name}c", bytecode[f"{name}c"]) if name.endswith(".py") else (name, content)
        for name, content in files
    ]
