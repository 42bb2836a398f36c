"""Writing a folder whole or not at all, and only in the place of one that was written here.

The files go into a draft beside the folder, and two renamings then put the draft in its place.
A manifest names the files, so that the next run can tell them from any that the user has added.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ...catalogue.errors import Fault, InputError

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
    if Path.cwd().is_relative_to(real) or os.path.ismount(real):
        raise InputError(
            f"{folder} is replaced whole, so it cannot be a mount point or hold the current "
            f"folder. Name one inside it, such as {folder / 'site'}, or work from outside it."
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
        _discard(stale, real)
    draft = Path(tempfile.mkdtemp(prefix=prefix, dir=real.parent))
    try:
        (first := draft / "first").touch()
        sizes = {name: _write(draft / "new" / name, content) for name, content in files}
        manifest = json.dumps({"written by": _WRITER, "files": sorted(sizes)}, indent=0)
        sizes[MANIFEST] = _write(draft / "new" / MANIFEST, f"{manifest}\n".encode())
        if real.exists():
            _keep_additions(folder, draft / "new")
        if not first.exists():
            raise Fault(f"Another `vuza publish` is writing {folder}. Let one run at a time.")
        if real.exists():
            real.rename(draft / "old")
        (draft / "new").rename(real)
    finally:
        _discard(draft, real)
    return sizes


def _write(path: Path, content: bytes) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.write_bytes(content)


def _discard(draft: Path, folder: Path) -> None:
    """Remove a draft. If its run ended between the two renamings, the old folder comes back."""
    if (draft / "old").exists() and not folder.exists():
        (draft / "old").rename(folder)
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


def _keep_additions(folder: Path, new: Path) -> None:
    """Carry over what the user has put in, such as .git or CNAME. The old folder is not changed."""
    shutil.copymode(folder, new)
    for path in _additions(folder):
        kept = new / path.relative_to(folder)
        is_folder = path.is_dir() and not path.is_symlink()
        if os.path.lexists(kept) and not (is_folder and kept.is_dir()):
            raise InputError(f"{path} is not from `vuza publish`, which needs its name. Move it.")
        kept.parent.mkdir(parents=True, exist_ok=True)
        if is_folder:
            kept.mkdir(mode=path.stat().st_mode | 0o700, exist_ok=True)
        else:
            shutil.copy2(path, kept, follow_symlinks=False)


def _additions(folder: Path) -> Iterator[Path]:
    """Every file, link and folder that the manifest does not account for, each before its own."""
    files = {folder / name for name in _own_files(folder)}
    own = files.union(*(path.parents for path in files))

    def walk(parent: Path) -> Iterator[Path]:
        for path in sorted(parent.iterdir()):
            if path not in own:
                yield path
            if path.is_dir() and not path.is_symlink():
                yield from walk(path)

    return walk(folder)
