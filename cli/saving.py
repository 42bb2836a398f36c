"""Writing canons to a file or to stdout: what `export` and each `-o` share."""

import os
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from ..catalogue.errors import Fault, InputError
from ..catalogue.wording import counted
from .options import option, switch
from .output import note

if TYPE_CHECKING:
    from ..catalogue.render.algebra import Sides
    from ..catalogue.render.arrangement import Arrangement
    from ..catalogue.render.formats import Format
    from ..catalogue.rhythm import Rhythm
    from ..catalogue.rhythm.canon import Canon

STDOUT = Path("-")
_SQLITE = b"SQLite format 3\0"
CanonFile = Annotated[
    Path | None,
    option(
        "FILE",
        "Also write a file, such as canon.mid or canons.csv, as `vuza export` does.",
        "--output",
        "-o",
        readable=False,
    ),
]
RhythmFile = Annotated[
    Path | None,
    option("FILE", "Also write a list, such as rhythms.csv.", "--output", "-o", readable=False),
]
Extension = Annotated[str | None, option("FORMAT", "By default, the file's extension.", "--format")]
Force = Annotated[bool, switch("--force", "Overwrite the file.")]


class Written(NamedTuple):
    size: int
    summary: str


def check_output(path: Path, force: bool, extension: str | None = None) -> "Format":
    """The format to write, by default that of the suffix. Call it before any long work."""
    from ..catalogue.render.formats import find_format

    if path == STDOUT and not extension:
        raise InputError("Name a file with -o, or print the canon with --format, as --format sage.")
    form = find_format(extension or path.suffix)
    if path != STDOUT:
        check_target(path, force)
    elif not form.is_text and sys.stdout.isatty():
        raise InputError(f"{form.name} is not text. Name a file with -o, or pipe it to a program.")
    return form


def check_list_output(path: Path, force: bool) -> "Format":
    """As `check_output`, for a format that holds a list of rhythms."""
    if not (form := check_output(path, force)).holds_list:
        raise InputError(f"{form.name} cannot hold a list. Name a file such as rhythms.csv.")
    return form


def write_rhythms(rhythms: "Sequence[Rhythm]", path: Path, force: bool) -> None:
    if not rhythms:
        note(f"{path} was not written.")
        return
    rows = [(A,) for A in rhythms]
    note(write_rows(rows, check_list_output(path, force), [], path, force).summary)


def write_canons(
    canons: "Sequence[Canon]", path: Path, force: bool, pace: "Arrangement | None" = None
) -> None:
    """Write canons in the format of the suffix: all if it holds a list, or else the first."""
    from ..catalogue.render.arrangement import Arrangement

    form = check_output(path, force)
    rows = [(canon.A, canon.B) for canon in (canons if form.holds_list else canons[:1])]
    note(write_rows(rows, form, [pace or Arrangement()] * len(rows), path, force).summary)
    if len(rows) < len(canons):
        note(f"It holds the first of the {len(canons):,} canons.")


def write_rows(
    rows: "Sequence[Sides]",
    form: "Format",
    arrangements: "Sequence[Arrangement]",
    path: Path,
    force: bool,
    whole: "Arrangement | None" = None,
) -> Written:
    """Write a rhythm, a canon, a piece or a list, and note what the user may not expect of it.

    Each canon has its arrangement. Several canons are a piece if the format holds no list.
    """
    from ..catalogue.render.piece import Piece

    notes = []
    match rows:
        case [(A, B), *others] if not (others and form.holds_list):
            sections = [(A, B, each) for (A, B), each in zip(rows, arrangements, strict=True)]
            piece = Piece.of(sections, whole)
            data, notes = form.of_piece(piece), form.notes(piece)
            what = f"period {A.n}, {counted(B.size, 'voice')}"
            if others:
                what = f"{len(rows)} sections, {piece.seconds:,.0f} s"
            if piece.role == "Player":
                what += f", {counted(piece.seats, 'player')}"
        case [(A,)] if form.write_rhythm or not form.holds_list:
            data, what = form.of_rhythm(A), f"a rhythm of period {A.n}"
        case _:
            has_canons = any(len(row) == 2 for row in rows)
            data = form.of_list(rows, arrangements=arrangements)
            what = counted(len(rows), "canon" if has_canons else "rhythm")
    save(data, path, force)
    for text in notes:
        note(text)
    return Written(len(data), f"Wrote {path}: {form.name}, {what}.")


def save(data: bytes, path: Path, force: bool) -> None:
    """The file appears whole or not at all, and a failure leaves an old one as it was."""
    if path == STDOUT:
        sys.stdout.buffer.write(data)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".vuza-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)  # before it holds anything
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if force or not _link(draft, target):
            check_target(path, force)
            draft.replace(target)
    except OSError as error:
        raise Fault(
            f"Cannot write {path}: {error.strerror}. Check the folder's permissions and free space."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


def _link(draft: Path, target: Path) -> bool:
    """Give the draft its name in one step, unless that is taken or the disk has no links."""
    try:
        os.link(draft, target)
    except OSError:
        return False
    return True


def check_target(path: Path, force: bool) -> None:
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it, or change -o.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is a folder or a device. Name a file with -o.")
    if _is_database(path):
        raise InputError(f"{path} is a database, which -o never overwrites. Name another file.")
    if os.path.lexists(path) and not force:
        raise InputError(f"{path} exists. Overwrite it with --force, or name another file.")


def _is_database(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_SQLITE)) == _SQLITE
    return False
