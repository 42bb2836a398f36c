"""Reading and writing the JSON files that ship with vuza. Each is named by a number."""

import json
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from ..errors import Fault

T = TypeVar("T")


def numbers_in(folder: Path) -> list[int]:
    return sorted(int(path.stem) for path in folder.glob("[0-9]*.json"))


def is_shipped(folder: Path, number: int) -> bool:
    return (folder / f"{number}.json").exists()


def read(folder: Path, number: int, parse: Callable[[int, Any], T], kind: str) -> T | None:
    """`parse(number, record)`, or None if there is no file. An error calls the file a `kind`."""
    path = folder / f"{number}.json"
    return cast(T, _read(path, path.stat().st_mtime_ns, parse, kind)) if path.exists() else None


@cache
def _read(path: Path, modified: int, parse: Callable[[int, Any], object], kind: str) -> object:
    try:
        return parse(int(path.stem), json.loads(path.read_text("utf-8")))
    except (ValueError, LookupError, TypeError, Fault) as error:
        raise Fault(
            f"vuza failed to read the {kind} {path} ({error}). Reinstall vuza. "
            "If that does not help, this is a bug: please report it."
        ) from error


def write(folder: Path, number: int, fields: Mapping[str, str], blocks: Iterable[str]) -> Path:
    """Replace a file atomically. Each field and block, given as JSON, starts a line, for diffs."""
    head = "".join(f'"{name}": {text},\n ' for name, text in fields.items())
    body = ",\n  ".join(blocks)
    draft = folder / f"{number}.tmp"
    draft.write_text(f'{{{head}"blocks": [\n  {body}]}}\n', "utf-8")
    return draft.replace(draft.with_suffix(".json"))


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
