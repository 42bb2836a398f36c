"""The runtime as the files that worker.js loads: Pyodide, Verovio, the libraries, and vuza."""

import json
import re
import tarfile
from collections.abc import Iterable, Iterator, Mapping
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from ...catalogue.version import installed_version
from .folder import File
from .in_browser import settings_of
from .links import FolderLinks

_FOLDER = "-/runtime/"
_FROM_NPM = {
    "pyodide": (
        "pyodide.mjs",
        "pyodide.asm.mjs",
        "pyodide.asm.wasm",
        "python_stdlib.zip",
        "pyodide-lock.json",
    ),
    "verovio": ("dist/verovio.mjs", "dist/verovio-module.mjs"),
}
_UNUSED = re.compile(
    r"/(tests|examples|f2py|include)/|\.data/|\.(pyi|pxd|c|h|a)$|-linux-gnu\.so$|/$"
)
_PACKAGE = Path(__file__).parents[2]
_SOURCES = "catalogue", "db"
_SOURCE_KINDS = ".py", ".json", ".html"


def runtime_files(packages: Mapping[str, bytes], links: FolderLinks) -> Iterator[File]:
    """A script is named .js, since some servers know no media type for .mjs."""
    notice = ["These packages are others' work, each under its own licence."]
    libraries: list[File] = []
    for name, content in packages.items():
        if name.endswith(".whl"):
            libraries += _of_wheel(content)
            notice.append(f"{name}: its licence is in libraries.zip, in its folder .dist-info")
            continue
        with tarfile.open(fileobj=BytesIO(content)) as archive:
            about = json.loads(_member(archive, "package.json"))
            notice.append(
                "{name} {version}: {license}, with its source at {homepage}".format_map(about)
            )
            for member in _FROM_NPM[about["name"]]:
                yield _FOLDER + Path(member).name.replace(".mjs", ".js"), _member(archive, member)
    yield f"{_FOLDER}libraries.zip", _zipped(libraries)
    yield f"{_FOLDER}vuza.zip", _zipped(_own_files())
    yield f"{_FOLDER}settings.json", settings_of(links)
    yield f"{_FOLDER}NOTICE.txt", "\n".join([*notice, ""]).encode()


def _member(archive: tarfile.TarFile, name: str) -> bytes:
    file = archive.extractfile(f"package/{name}")
    assert file is not None
    return file.read()


def _of_wheel(content: bytes) -> list[File]:
    with ZipFile(BytesIO(content)) as wheel:
        names = [n for n in wheel.namelist() if "/licenses/" in n or not _UNUSED.search(n)]
        return [(name, wheel.read(name)) for name in names]


def _own_files() -> Iterator[File]:
    metadata = f"Metadata-Version: 2.1\nName: vuza-catalogue\nVersion: {installed_version()}\n"
    yield f"vuza_catalogue-{installed_version()}.dist-info/METADATA", metadata.encode()
    for source in _SOURCES:
        for path in (_PACKAGE / source).rglob("*"):
            if path.suffix in _SOURCE_KINDS and "__pycache__" not in path.parts:
                yield f"vuza/{path.relative_to(_PACKAGE).as_posix()}", path.read_bytes()


def _zipped(files: Iterable[File]) -> bytes:
    """Sorted, and with no dates, so that the bytes repeat."""
    with ZipFile(archive := BytesIO(), "w") as zipped:
        for name, content in sorted(files):
            zipped.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return archive.getvalue()
