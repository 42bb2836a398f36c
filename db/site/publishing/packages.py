"""What the site takes from the runtime's packages, which are archives from npm and wheels."""

import re
import tarfile
from collections.abc import Iterable, Mapping
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from .folder import File

Packages = Mapping[str, bytes]
"""The content of each file of the runtime, by its name."""

STANDARD_LIBRARY = "python_stdlib.zip"
_UNUSED = re.compile(
    r"/(tests|examples|f2py|include)/|\.data/|\.(pyi|pxd|c|h|a)$|-linux-gnu\.so$|/$"
)


def from_npm(packages: Packages, package: str) -> dict[str, bytes]:
    (content,) = (packages[name] for name in packages if name.startswith(f"{package}-"))
    with tarfile.open(fileobj=BytesIO(content)) as archive:
        files = ((each.name, archive.extractfile(each)) for each in archive)
        return {name.removeprefix("package/"): file.read() for name, file in files if file}


def libraries(packages: Packages) -> list[File]:
    """The files of the wheels that a page can need, and their licences."""
    files = (
        file for name in packages if name.endswith(".whl") for file in unzipped(packages[name])
    )
    return [
        (name, data) for name, data in files if "/licenses/" in name or not _UNUSED.search(name)
    ]


def unzipped(content: bytes) -> list[File]:
    with ZipFile(BytesIO(content)) as archive:
        return [(name, archive.read(name)) for name in archive.namelist()]


def zipped(files: Iterable[File]) -> bytes:
    """Sorted, and with no dates, so that the bytes repeat."""
    with ZipFile(content := BytesIO(), "w") as archive:
        for name, data in sorted(files):
            archive.writestr(ZipInfo(name), data, ZIP_DEFLATED)
    return content.getvalue()
