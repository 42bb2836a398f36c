"""Reading and writing the JSON files that ship with vuza. Most are named by a number."""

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


def read_file(path: Path, parse: Callable[[Path, Any], T], kind: str) -> T | None:
    """`parse(path, record)`, or None if there is no file. An error calls the file a `kind`."""
    return cast(T, _read(path, path.stat().st_mtime_ns, parse, kind)) if path.exists() else None


@cache
def _read(path: Path, modified: int, parse: Callable[[Path, Any], object], kind: str) -> object:
    try:
        return parse(path, json.loads(path.read_text("utf-8")))
    except (ValueError, LookupError, TypeError, Fault) as error:
        raise Fault(
            f"vuza failed to read the {kind} {path} ({error}). Reinstall vuza. "
            "If that does not help, this is a bug: please report it."
        ) from error


def write(folder: Path, number: int, fields: Mapping[str, str], blocks: Iterable[str]) -> Path:
    """Each field and block, given as JSON, starts a line, for diffs."""
    head = "".join(f'"{name}": {text},\n ' for name, text in fields.items())
    body = ",\n  ".join(blocks)
    return _replace(folder / f"{number}.json", f'{{{head}"blocks": [\n  {body}]}}\n')


def write_by_period(path: Path, records: Mapping[int, object]) -> Path:
    """One file for many periods, each on a line, for diffs."""
    lines = (f'"{n}":{compact(records[n])}' for n in sorted(records))
    return _replace(path, "{" + ",\n".join(lines) + "}\n")


def _replace(path: Path, text: str) -> Path:
    """Replace a file atomically."""
    draft = path.with_suffix(".tmp")
    draft.write_text(text, "utf-8")
    return draft.replace(path)


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
