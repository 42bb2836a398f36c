"""A result as a file: every row or an error, and never a short file that looks whole.

Datasette's own CSV stops at a page of rows, at `max_csv_mb` or after a failure, with status 200.
These files read one cursor, and so one snapshot of the catalogue.
"""

import asyncio
import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, islice
from time import monotonic
from typing import Any

from datasette import Response
from datasette.app import DEFAULT_SETTINGS
from datasette.utils import sqlite3, tilde_encode  # pysqlite3, where that is installed

from .....catalogue.render.formats import LIST_FORMATS
from .....catalogue.rhythm import Rhythm
from ....files import check_unchanged, unchanged
from ...request import BadArgument, TooLarge
from ...response import download
from ..answering import for_datasette
from ..catalogues import Datasette, prepared_connection
from .routing import LANGUAGES, Asked

Rows = Sequence[Any]

CHUNK_ROWS = 1000
MOST_IN_A_LANGUAGE = 20_000
QUERY_LIMITS = 20
"""How many times `sql_time_limit_ms` a file may take; each chunk of it, if it has no size limit."""
_FORMULA = re.compile(r"[\t\r]|\s*[-+=@]")
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


def sides_in(columns: Collection[str]) -> tuple[str, ...]:
    """The columns that hold onsets, if the period is there too."""
    choices = ("onsets_a", "onsets_b"), ("A", "B"), ("onsets",)
    return next((sides for sides in choices if {"n", *sides} <= {*columns}), ())


async def file_of(datasette: Datasette, request: Any, data: dict[str, Any]) -> Any:
    """Datasette has checked the permissions, and `data` is its first page of the result."""
    asked: Asked = request.scope["vuza"]
    if data.get("error") or "rows" not in data:
        raise BadArgument(data.get("error") or "Give a table, or a query as ?sql=.")
    columns, is_own_sql = data["columns"], asked.table is None
    limit: int = datasette.setting("max_csv_mb")
    if not is_own_sql and limit == DEFAULT_SETTINGS["max_csv_mb"]:
        limit = 0  # the default is for a reader's own SQL, which may never end
    chunks = _chunks(datasette, asked, data, renewing=not limit)
    if asked.extension in LANGUAGES:
        file = await asyncio.to_thread(_in_a_language, columns, chunks, asked.extension)
        return for_datasette(datasette, request, file)
    if not datasette.setting("allow_csv_stream"):
        chunks = iter([await asyncio.to_thread(_at_most, datasette.max_returned_rows, chunks)])
    write = _as_csv if asked.extension == "csv" else _as_json
    texts = _within(limit, write(asked, columns, chunks))
    first = await asyncio.to_thread(list, texts if limit else islice(texts, 1))
    headers = {}
    if asked.get("_dl"):
        name = tilde_encode(asked.table or data["database"])
        headers["content-disposition"] = f'attachment; filename="{name}.{asked.extension}"'
    kind = "application/json" if write is _as_json else "text/csv" if headers else "text/plain"
    return _Stream(chain(first, texts), request.receive, headers, f"{kind}; charset=utf-8")


def _chunks(
    datasette: Datasette, asked: Asked, data: dict[str, Any], renewing: bool
) -> Iterator[Rows]:
    """The rows. There is always a first chunk, and Datasette's query has then been run."""
    is_table = "table" in data
    if is_table and not (asked.is_whole and "query" in data):
        yield data["rows"]
        return
    sql = data["query"]["sql"]
    if is_table:  # it was asked for a page of no rows, for which Datasette fetches one
        sql, _ = sql.rsplit(" limit 1", 1)
    seconds = QUERY_LIMITS * datasette.sql_time_limit_ms / 1000
    deadline, served = monotonic() + seconds, datasette.get_database(data["database"])
    try:
        with closing(prepared_connection(datasette, served)) as conn, unchanged(conn):
            conn.set_progress_handler(lambda: monotonic() > deadline, 100_000)
            cursor = conn.execute(sql, data["query"]["params"])
            while True:
                rows = cursor.fetchmany(CHUNK_ROWS)
                check_unchanged(conn)
                yield rows
                if len(rows) < CHUNK_ROWS:
                    return
                deadline = monotonic() + seconds if renewing else deadline
    except sqlite3.DatabaseError as error:
        slow = f"The query took too long: a file may take {seconds:g} s. Ask for fewer rows."
        raise BadArgument(slow if str(error) == "interrupted" else str(error)) from error


def _at_most(most: int, chunks: Iterable[Rows]) -> Rows:
    if len(rows := list(islice(chain.from_iterable(chunks), most + 1))) > most:
        raise TooLarge(f"This kind of file holds up to {most:,} rows here. Filter them.")
    return rows


def _within(limit: int, texts: Iterable[str]) -> Iterator[str]:
    size = 0
    for text in texts:
        size += len(text)
        if limit and size > (limit << 20):
            raise TooLarge(
                f"This file would pass the site's limit of {limit} MiB. Ask for fewer rows, "
                "or use `vuza list --format csv`."
            )
        yield text


def _as_csv(asked: Asked, columns: list[str], chunks: Iterable[Rows]) -> Iterator[str]:
    heading = [] if asked.get("_header") == "off" else [columns]
    for rows in chunks:
        csv.writer(text := io.StringIO()).writerows(
            map(_csv_cell, row) for row in (*heading, *rows)
        )
        heading = []
        yield text.getvalue()


def _csv_cell(value: object) -> object:
    """A cell that no spreadsheet takes for a formula. A number stays as it is.

    >>> print(*map(_csv_cell, ["=A1", "-1+2", "-1", "[0,8,16]"]))
    '=A1 '-1+2 -1 [0,8,16]
    """
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value
    return value.hex() if isinstance(value, bytes) else value


def _as_json(asked: Asked, columns: list[str], chunks: Iterable[Rows]) -> Iterator[str]:
    """In two of Datasette's shapes: its default, or an array of objects."""
    is_array = asked.get("_shape") == "array"
    if asked.get("_shape") not in ("", "arrays", "array") or asked.get("_nl") or asked.get("_json"):
        raise BadArgument("With _stream, JSON takes no option but _shape=array.")
    start = "[" if is_array else f'{{"columns": {json.dumps(columns)}, "rows": ['
    for rows in chunks:
        records = [dict(zip(columns, row, strict=True)) if is_array else [*row] for row in rows]
        if records:
            yield start + json.dumps(records, default=bytes.hex)[1:-1]
            start = ",\n"
    end = "]" if is_array else '], "truncated": false, "next": null, "next_url": null}'
    yield start.removeprefix(",\n") + end


def _in_a_language(columns: list[str], chunks: Iterable[Rows], extension: str) -> Any:
    if not (sides := sides_in(columns)):
        raise BadArgument("Select n with onsets, or with onsets_a and onsets_b.")
    rows = _at_most(MOST_IN_A_LANGUAGE, chunks)
    try:
        rhythms = [[Rhythm(row["n"], json.loads(row[side])) for side in sides] for row in rows]
    except (ValueError, TypeError) as error:
        raise BadArgument(f"A row is no rhythm: {error}") from error
    form, name = LIST_FORMATS[extension], "canons" if len(sides) == 2 else "rhythms"
    return download(
        form.of_list(rhythms, alone=len(sides) == 1), f"{name}.{extension}", form.media_type
    )


class _Stream(Response):  # type: ignore[misc]
    """An error after the first text breaks the transfer, which a browser or curl reports."""

    def __init__(self, texts: Iterator[str], receive: Any, headers: dict[str, str], kind: str):
        super().__init__(headers=headers | {"content-type": kind})
        self._texts, self._receive = texts, receive

    async def asgi_send(self, send: Any) -> None:
        headers = [(name.lower().encode(), value.encode()) for name, value in self.headers.items()]
        await send({"type": "http.response.start", "status": self.status, "headers": headers})
        gone = asyncio.ensure_future(self._disconnected())
        try:
            while not gone.done() and (text := await asyncio.to_thread(next, self._texts, "")):
                await send({"type": "http.response.body", "body": text.encode(), "more_body": True})
        finally:
            gone.cancel()
        await send({"type": "http.response.body", "body": b""})

    async def _disconnected(self) -> None:
        while (await self._receive())["type"] != "http.disconnect":
            pass
