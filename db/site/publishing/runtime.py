"""The runtime as the files that worker.js loads: Pyodide, Verovio, the libraries, and vuza."""

import json
from collections.abc import Iterator
from pathlib import Path

from ....catalogue.version import installed_version
from ..pages.home import TERMS_FILE
from .bytecode import BYTECODE, compiled
from .folder import File
from .in_browser import settings_of
from .links import FolderLinks
from .packages import STANDARD_LIBRARY, Packages, from_npm, libraries, unzipped, zipped

_FROM_NPM = {
    "pyodide": ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"),
    "verovio": ("dist/verovio.mjs", "dist/verovio-module.mjs"),
}
_PACKAGE = Path(__file__).parents[3]
_SOURCES = "catalogue", "db"
_SOURCE_KINDS = ".py", ".pyi", ".json", ".html"


def runtime_files(packages: Packages, links: FolderLinks) -> Iterator[File]:
    return ((f"-/runtime/{name}", content) for name, content in _files(packages, links))


def _files(packages: Packages, links: FolderLinks) -> Iterator[File]:
    notice = ["These packages are others' work, each under its own licence."]
    unpacked = {package: from_npm(packages, package) for package in _FROM_NPM}
    for package, names in _FROM_NPM.items():
        about = json.loads(unpacked[package]["package.json"])
        notice.append(
            "{name} {version}: {license}, with its source at {homepage}".format_map(about)
        )
        for name in names:  # as .js, since some servers know no media type for .mjs
            yield Path(name).name.replace(".mjs", ".js"), unpacked[package][name]
    notice += [f"{name}: see libraries.zip" for name in packages if name.endswith(".whl")]
    yield "NOTICE.txt", "\n".join([*notice, ""]).encode()
    bytecode = dict(unzipped(packages[BYTECODE]))
    standard = unzipped(unpacked["pyodide"][STANDARD_LIBRARY])
    yield STANDARD_LIBRARY, zipped(compiled(standard, bytecode))
    yield "libraries.zip", zipped(compiled(libraries(packages), bytecode))
    yield "vuza.zip", zipped(_own_files())
    yield "settings.json", settings_of(links)


def _own_files() -> Iterator[File]:
    metadata = f"Metadata-Version: 2.1\nName: vuza-catalogue\nVersion: {installed_version()}\n"
    yield f"vuza_catalogue-{installed_version()}.dist-info/METADATA", metadata.encode()
    found = (path for source in _SOURCES for path in (_PACKAGE / source).rglob("*"))
    sources = (p for p in found if p.suffix in _SOURCE_KINDS and "__pycache__" not in p.parts)
    for path in (*sources, TERMS_FILE):
        yield f"vuza/{path.relative_to(_PACKAGE).as_posix()}", path.read_bytes()
