"""Writing a folder, and only in the place of one that was written here.

The files go into a draft beside the folder, and are moved in once they are all there. A manifest
has the checksum of each, so that the next run can tell them from any that the user has added or
edited. Added files are never touched, nor is the folder itself: another program may be using them.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from ....catalogue.errors import Fault, InputError
from ....catalogue.wording import some_of

File = tuple[str, bytes]
"""A path under the folder, with slashes, and what the file holds."""
Checksums = dict[str, list[str]]
"""Those that each file may have. It has two while it is being replaced."""

MANIFEST = "vuza-site.json"
_WRITER = "vuza publish"
_MOST_NAMED = 3


def checksum(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def check_folder(folder: Path) -> set[str]:
    """Refuse a folder that cannot be replaced. Returns the names of the files written there."""
    real = folder.resolve()
    above = next(each for each in (*real.parents, real) if each.exists())
    for each in real, above:
        if each.exists() and not each.is_dir():
            raise InputError(f"{each} is a file. Name a folder.")
    own = _own_files(folder)
    if os.path.ismount(real):
        raise InputError(
            f"{folder} is a mount point, so no draft can be made beside it. "
            f"Name a folder inside it, such as {folder / 'site'}."
        )
    if not os.access(above, os.W_OK | os.X_OK):
        raise Fault(f"{above} is read-only. Change its permissions, or name another folder.")
    return set(own)


def url_of(folder: Path) -> str:
    """The address that a folder was last published for, or "" if none."""
    return (
        str(json.loads((folder / MANIFEST).read_bytes()).get("url", ""))
        if _own_files(folder)
        else ""
    )


def edits_in(folder: Path) -> str:
    """In words, the edits that writing the folder again would lose. It is empty if none."""
    own = _own_files(folder)
    if not all(own.values()):
        return "any edit to its files, of which an earlier vuza kept no checksums"
    edited = [name for name in own if _is_edited(folder / name, own[name])]
    return f"the edits to {some_of(edited, _MOST_NAMED, 'more files')}" if edited else ""


def _is_edited(path: Path, checksums: list[str]) -> bool:
    return path.is_symlink() or (path.is_file() and checksum(path.read_bytes()) not in checksums)


def write_folder(
    folder: Path, files: Iterable[File], force: bool = False, url: str = ""
) -> dict[str, int]:
    """Returns the size of each file. If `files` raises an error, the folder stays as it was.

    So it does if a file has been edited, even meanwhile, unless `force` gives the edit up. The
    manifest keeps the site's `url`.
    """
    check_folder(folder)
    real = folder.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    prefix = f".{real.name}.vuza-draft-"
    for stale in [each for each in real.parent.iterdir() if each.name.startswith(prefix)]:
        _discard(stale)
    draft = Path(tempfile.mkdtemp(prefix=prefix, dir=real.parent))
    try:
        (first := draft / "first").touch()
        sizes, new = dict[str, int](), Checksums()
        for name, content in files:
            sizes[name], new[name] = _write(draft / "new" / name, content), [checksum(content)]
        if not first.exists():
            raise Fault(f"Another `vuza publish` is writing {folder}. Let one run at a time.")
        if not force and (edits := edits_in(real)):
            raise InputError(f"{folder} would lose {edits}. Copy those, and give `force`.")
        old = _own_files(real)
        stale_paths = _stale_paths(real, set(old), set(new))
        # Until all are moved, the manifest has both the old files and the new, in case of a kill.
        _write_manifest(
            real, old | {name: old.get(name, []) + new[name] for name in new}, url, draft
        )
        for path in stale_paths:
            _remove(path)
        for name in sizes:
            (real / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / "new" / name).replace(real / name)
        sizes[MANIFEST] = _write_manifest(real, new, url, draft)
    finally:
        _discard(draft)
    return sizes


def _write(path: Path, content: bytes) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.write_bytes(content)


def _write_manifest(folder: Path, own: Checksums, url: str, draft: Path) -> int:
    files = {name: " ".join(own[name]) for name in sorted(own)}
    manifest = {"written by": _WRITER, "url": url, "files": files}
    size = _write(draft / MANIFEST, f"{json.dumps(manifest, indent=0)}\n".encode())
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


def _own_files(folder: Path) -> Checksums:
    if not folder.exists() or not any(folder.iterdir()):
        return {}
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["written by"] == _WRITER:
            files = manifest["files"]  # version 3.0.0 wrote a list of the names
            return {name: files[name].split() if type(files) is dict else [] for name in files}
    raise InputError(
        f"{folder} holds files, and `vuza publish` did not write it. Name a new or an empty folder."
    )


def _stale_paths(folder: Path, old_names: set[str], names: set[str]) -> list[Path]:
    """The old site's paths that the new one lacks, each after those in it. Nothing is changed.

    It refuses a folder in which the new files could not all be put.
    """
    old, new = ({folder / name for name in (*each, MANIFEST)} for each in (old_names, names))
    old_folders, new_folders = ({up for path in each for up in path.parents} for each in (old, new))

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
