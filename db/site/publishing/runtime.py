"""The runtime as the files that worker.js loads: Pyodide, Verovio, the libraries, and vuza.

They are taken from packages, which are archives from npm and wheels. The Python in those is
compiled, or a browser would start half as fast. Only the browser's own Python can write its
bytecode, so Node.js runs that, once. The result is the same on every machine, and is pinned like a
package. vuza's own source is not in it, since that changes.
"""

import json
import re
import shutil
import tarfile
from collections.abc import Iterable, Iterator, Mapping
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ....catalogue.version import installed_version
from ..pages.home import TERMS_FILE
from .folder import File, checksum

Packages = Mapping[str, bytes]
"""The content of each file of the runtime, by its name."""

BYTECODE = "bytecode.zip"
_FOLDER, _NOTICE = "-/runtime", "NOTICE.txt"
_COMPILER = Path(__file__).with_name("compile.mjs")
_STANDARD_LIBRARY = "python_stdlib.zip"
_UNUSED = re.compile(
    r"/(tests|examples|f2py|include)/|\.data/|\.(pyi|pxd|c|h|a)$|-linux-gnu\.so$|/$"
)
_FROM_NPM = {
    "pyodide": ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"),
    "verovio": ("dist/verovio.mjs", "dist/verovio-module.mjs"),
}
_PACKAGE = Path(__file__).parents[3]
_SOURCES = "catalogue", "db"
_SOURCE_KINDS = ".py", ".pyi", ".json", ".html"


def runtime_files(packages: Packages, catalogue: bytes | None) -> tuple[list[File], File]:
    """The files, each with its checksum in its name, and the list by which the worker finds them.

    So a browser keeps each for as long as it does not change, and no longer.
    """
    named = dict(_files(packages)) | ({"vuza.db": catalogue} if catalogue else {})
    files, index = [(f"{_FOLDER}/{_NOTICE}", named.pop(_NOTICE))], {}
    for name, content in named.items():
        files.append((path := f"{_FOLDER}/{checksum(content)}-{name}", content))
        index[name] = {"path": path, "size": len(content)}
    return files, ("runtime.json", json.dumps(index).encode())


def _files(packages: Packages) -> Iterator[File]:
    notice = ["These packages are others' work, each under its own licence."]
    unpacked = {package: _from_npm(packages, package) for package in _FROM_NPM}
    for package, names in _FROM_NPM.items():
        about = json.loads(unpacked[package]["package.json"])
        notice.append(
            "{name} {version}: {license}, with its source at {homepage}".format_map(about)
        )
        yield from ((Path(name).name, unpacked[package][name]) for name in names)
    notice += [f"{name}: see libraries.zip" for name in packages if name.endswith(".whl")]
    yield _NOTICE, "\n".join([*notice, ""]).encode()
    bytecode = dict(_unzipped(packages[BYTECODE]))
    standard = _unzipped(unpacked["pyodide"][_STANDARD_LIBRARY])
    yield _STANDARD_LIBRARY, _zipped(_compiled(standard, bytecode))
    yield "libraries.zip", _zipped(_compiled(_libraries(packages), bytecode))
    yield "vuza.zip", _zipped(own_files())


def own_files() -> Iterator[File]:
    """All of vuza that a page is made by: its code, its templates and the atlas."""
    metadata = f"Metadata-Version: 2.1\nName: vuza-catalogue\nVersion: {installed_version()}\n"
    yield f"vuza_catalogue-{installed_version()}.dist-info/METADATA", metadata.encode()
    found = (path for source in _SOURCES for path in (_PACKAGE / source).rglob("*"))
    sources = (p for p in found if p.suffix in _SOURCE_KINDS and "__pycache__" not in p.parts)
    for path in (*sources, TERMS_FILE):
        yield f"vuza/{path.relative_to(_PACKAGE).as_posix()}", path.read_bytes()


def prepare_compiling(packages: Packages, folder: Path) -> list[str]:
    """Fill a folder, and return the command that writes `BYTECODE` there."""
    pyodide = _from_npm(packages, "pyodide")
    for name, content in pyodide.items():
        (folder / name).write_bytes(content)
    files = [*_unzipped(pyodide[_STANDARD_LIBRARY]), *_libraries(packages)]
    sources = [(name, content) for name, content in files if name.endswith(".py")]
    (folder / "sources.zip").write_bytes(_zipped(sources))
    shutil.copy(_COMPILER, folder)
    return ["node", _COMPILER.name]


def _compiled(files: Iterable[File], bytecode: dict[str, bytes]) -> list[File]:
    """The files, with its bytecode in the place of each source."""
    return [
        (f"{name}c", bytecode[f"{name}c"]) if name.endswith(".py") else (name, content)
        for name, content in files
    ]


def _from_npm(packages: Packages, package: str) -> dict[str, bytes]:
    (content,) = (packages[name] for name in packages if name.startswith(f"{package}-"))
    with tarfile.open(fileobj=BytesIO(content)) as archive:
        files = ((each.name, archive.extractfile(each)) for each in archive)
        return {name.removeprefix("package/"): file.read() for name, file in files if file}


def _libraries(packages: Packages) -> list[File]:
    """The files of the wheels that a page can need, and their licences."""
    files = (
        file for name in packages if name.endswith(".whl") for file in _unzipped(packages[name])
    )
    return [
        (name, data) for name, data in files if "/licenses/" in name or not _UNUSED.search(name)
    ]


def _unzipped(content: bytes) -> list[File]:
    with ZipFile(BytesIO(content)) as archive:
        return [(name, archive.read(name)) for name in archive.namelist()]


def _zipped(files: Iterable[File]) -> bytes:
    """Sorted, and with no dates, so that the bytes repeat."""
    with ZipFile(content := BytesIO(), "w") as archive:
        for name, data in sorted(files):
            archive.writestr(ZipInfo(name), data, ZIP_DEFLATED)
    return content.getvalue()
