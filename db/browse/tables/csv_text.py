"""Text in a CSV file that a spreadsheet would run as a formula gets an apostrophe before it."""

import re
from types import SimpleNamespace
from typing import Any

from datasette.utils.asgi import AsgiStream

_FORMULA = re.compile(r"[\t\r]|\s*[-+=@]")
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?|-inf")
_FIELD = re.compile(r'"([^"]*(?:""[^"]*)*)"|[^,\r\n]+')


def as_text(cell: str) -> str:
    """A cell that no spreadsheet takes for a formula. A number stays as it is.

    >>> print(*map(as_text, ["=A1", "-1+2", "-1", "[0,8,16]"]))
    '=A1 '-1+2 -1 [0,8,16]
    """
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def without_formulas(file: AsgiStream) -> AsgiStream:
    """A CSV file of Datasette's own, which has no hook for cells but writes a row at a time."""

    async def send(writer: Any) -> None:
        rows = SimpleNamespace(write=lambda row: writer.write(_FIELD.sub(_field, row)))
        await file.stream_fn(rows)

    return AsgiStream(send, file.status, file.headers, file.content_type)


def _field(found: re.Match[str]) -> str:
    return as_text(found[0]) if found[1] is None else f'"{as_text(found[1])}"'
