"""Writing a folder, and only in the place of one that was written here.

The files go into a draft beside the folder, and are moved in once they are all there. A manifest
names them, so that the next run can tell them from any that the user has added. Those are never
touched, nor is the folder itself, since another program may be using them.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ....catalogue.errors import Fault, InputError

File = tuple[str, bytes]
"""A path under the folder, with slashes, and what the file holds."""

MANIFEST = "vuza-site.json"
_WRITER = "vuza publish"


def check_folder(folder: Path) -> None:
    """Refuse a folder that `write_folder` may not, or cannot, replace."""
    real = folder.resolve()
    above = next(each for each in (*real.parents, real) if each.exists())
    for each in real, above:
        if each.exists() and not each.is_dir():
            raise InputError(f"{each} is a file. Name a folder.")
    _own_files(folder)
    if os.path.ismount(real):
        raise InputError(
            f"{folder} is a mount point, so no draft can be made beside it. "
            f"Name a folder inside it, such as {folder / 'site'}."
        )
    if not os.access(above, os.W_OK | os.X_OK):
        raise Fault(f"{above} is read-only. Change its permissions, or name another folder.")


def write_folder(folder: Path, files: Iterable[File]) -> dict[str, int]:
    """Returns the size of each file. If `files` raises an error, the folder stays as it was."""
    check_folder(folder)
    real = folder.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    prefix = f".{real.name}.vuza-draft-"
    for stale in [each for each in real.parent.iterdir() if each.name.startswith(prefix)]:
        _discard(stale)
    draft = Path(tempfile.mkdtemp(prefix=prefix, dir=real.parent))
    try:
        (first := draft / "first").touch()
        sizes = {name: _write(draft / "new" / name, content) for name, content in files}
        stale_paths = _stale_paths(real, set(sizes))
        if not first.exists():
            raise Fault(f"Another `vuza publish` is writing {folder}. Let one run at a time.")
        # Until all are moved, the manifest names both the old files and the new, in case of a kill.
        _write_manifest(real, {*sizes, *_own_files(real)} - {MANIFEST}, draft)
        for path in stale_paths:
            _remove(path)
        for name in sizes:
            (real / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / "new" / name).replace(real / name)
        sizes[MANIFEST] = _write_manifest(real, set(sizes), draft)
    finally:
        _discard(draft)
    return sizes


def _write(path: Path, content: bytes) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.write_bytes(content)


def _write_manifest(folder: Path, names: set[str], draft: Path) -> int:
    manifest = json.dumps({"written by": _WRITER, "files": sorted(names)}, indent=0)
    size = _write(draft / MANIFEST, f"{manifest}\n".encode())
    folder.mkdir(exist_ok=True)
    (draft / MANIFEST).replace(folder / MANIFEST)
    return size


def _remove(path: Path) -> None:
    """Remove a file, or a folder unless the user has something in it."""
    if not _is_folder(path):
        path.unlink()
    elif not any(path.iterdir()):
        path.rmdir()


def _discard(draft: Path) -> None:
    with suppress(FileNotFoundError):
        (draft / "first").unlink()  # before any other file, in case its run is still going on
    shutil.rmtree(draft, ignore_errors=True)


def _own_files(folder: Path) -> set[str]:
    if not folder.exists() or not any(folder.iterdir()):
        return set()
    with suppress(OSError, ValueError, LookupError, TypeError):
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["written by"] == _WRITER:
            return {MANIFEST, *map(str, manifest["files"])}
    raise InputError(
        f"{folder} holds files, and `vuza publish` did not write it. Name a new or an empty folder."
    )


def _stale_paths(folder: Path, names: set[str]) -> list[Path]:
    """The old site's paths that the new one lacks, each after those in it. Nothing is changed.

    It refuses a folder in which the new files could not all be put.
    """
    old, new = ({folder / name for name in each} for each in (_own_files(folder), names))
    old_folders, new_folders = ({up for path in each for up in path.parents} for each in (old, new))
    new.add(folder / MANIFEST)

    def stale_in(parent: Path) -> Iterator[Path]:
        if not os.access(parent, os.W_OK | os.X_OK):
            raise Fault(f"{parent} is read-only. Change its permissions, or name another folder.")
        for path in sorted(parent.iterdir()):
            if _is_folder(path) and (path in old_folders or path in new_folders):
                yield from stale_in(path)
                if path not in new_folders:
                    yield path
            elif path in old and not _is_folder(path):
                if path not in new:
                    yield path
            elif path in new or path in new_folders or not new.isdisjoint(path.parents):
                raise InputError(
                    f"{path} is not from `vuza publish`, which needs its name. Move it."
                )

    return list(stale_in(folder)) if folder.exists() else []


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()
