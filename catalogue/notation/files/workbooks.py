"""The sheets of an .xlsx or .ods workbook, as python-calamine reads them."""

import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from io import BytesIO
from lzma import LZMAError
from zipfile import BadZipFile, ZipFile

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetVisibleEnum,
    WorksheetNotFound,
    XmlError,
    ZipError,
)

from ...errors import InputError
from ...limits import MAX_FILE
from ..data import check_stop

_BAD_ZIP = BadZipFile, zlib.error, LZMAError, OSError, EOFError, ValueError, RuntimeError
"""What `zipfile` raises for bytes that it cannot unpack."""
_BAD_BOOK = CalamineError, XmlError, ZipError, WorksheetNotFound
"""What calamine raises for a bad file. Its other kinds of `CalamineError` are about the call."""
_MAX_CELLS = MAX_FILE // 4
_CELL = re.compile(rb"<((?:\w+:)?)c( [^<>]*[^<>/])>(.*?)</\1c>", re.DOTALL)
_ODS_ERROR = re.compile(rb'string-value=""(?=[^<>]*value-type="error")')
_REFERENCE = re.compile(rb"""<(?:\w+:)?(?:c|row) [^<>]*?\br=["']([A-Z]*)([0-9]+)["'][^<>]*[^/]>""")


def sheet_texts(data: bytes, name: str) -> list[tuple[str, str]]:
    """The title of each sheet that is shown, and its cells between tabs. Row k is line k."""
    parts = _unpacked(data, name)
    checked, has_merges = _checked(parts, name), "content.xml" not in parts  # none for an .ods
    with _loading(name):
        book = CalamineWorkbook.from_filelike(checked)
    texts = []
    for each in book.sheets_metadata:
        if each.visible == SheetVisibleEnum.Visible:
            with _loading(name):
                sheet = book.get_sheet_by_name(each.name, load_merged_cells=has_merges)
            texts.append((each.name, "\n".join(_lines(sheet, has_merges))))
    return texts


def _no_workbook(name: str, cause: Exception) -> InputError:
    return InputError(
        f"{name} is a zip archive, but no whole workbook ({cause!s:.80}). "
        "Save the sheet as .xlsx or CSV."
    )


@contextmanager
def _loading(name: str) -> Iterator[None]:
    try:
        yield
    except CalamineError as error:
        if type(error) not in _BAD_BOOK:
            raise
        raise _no_workbook(name, error) from error


def _unpacked(data: bytes, name: str) -> dict[str, bytes]:
    try:
        with ZipFile(BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) <= MAX_FILE:
                return {part.filename: archive.read(part) for part in archive.infolist()}
    except _BAD_ZIP as error:
        raise _no_workbook(name, error) from error
    raise InputError(f"{name} unpacks to over {MAX_FILE >> 20} MiB. Save it as CSV.")


def _checked(parts: dict[str, bytes], name: str) -> BytesIO:
    """An archive of the parts that is safe to load, and in which no cell is wrongly empty."""
    if "META-INF/container.xml" in parts:
        raise InputError(f"{name} is a compressed score (.mxl). Save it as MIDI.")
    if "score.musicxml" in parts:
        raise InputError(f"{name} is a zip of scores. Unpack it, and give its score.musicxml.")
    books = (xml for filename, xml in parts.items() if filename.endswith("workbook.xml"))
    is_stale = any(re.search(rb'fullCalcOnLoad="(?:1|true)"', book) for book in books)
    with ZipFile(copy := BytesIO(), "w") as checked:
        for filename, xml in parts.items():
            check_stop()
            if filename.endswith(".bin") and "worksheets" in filename:
                raise InputError(f"{name} is a binary workbook. Save the sheet as .xlsx or CSV.")
            if _area(xml, filename) > _MAX_CELLS:  # calamine holds the whole rectangle
                raise InputError(f"{name} has too many cells. Save its rhythms as CSV.")
            if re.search(rb"""<(?:\w+:)?f[ >/]|t=["']e["']""", xml) and b"sheetData" in xml:
                xml = _CELL.sub(lambda cell: _with_errors_as_text(cell, is_stale), xml)
            checked.writestr(filename or "unnamed", _ODS_ERROR.sub(b'string-value="#N/A"', xml))
    copy.seek(0)
    return copy


def _area(xml: bytes, filename: str) -> int:
    """The cells of the rectangle that reaches from A1 to every filled cell."""
    height = width = rows = 0
    if filename == "content.xml":  # OpenDocument says how often each row and cell repeats
        for row in re.split(rb"(?=<\w+:table-row[ >/])", xml)[1:]:
            check_stop()
            rows += _repeats(row.partition(b">")[0])
            if filled := row[: max(0, row.rfind(b"value-type"))]:
                cells = re.findall(rb"<\w+:(?:covered-)?table-cell[^<>]*", filled)
                height, width = rows, max(width, sum(map(_repeats, cells)))
    for cell in _REFERENCE.finditer(xml):
        if cell[1]:
            column = sum(26**k * (letter - 64) for k, letter in enumerate(cell[1][::-1]))
            height, width = max(height, int(cell[2])), max(width, column)
        else:
            check_stop()
    return height * width


def _repeats(tag: bytes) -> int:
    found = re.search(rb"""-repeated=["']([0-9]{1,12})""", tag)
    return int(found[1]) if found else 1


def _with_errors_as_text(cell: re.Match[bytes], is_stale: bool) -> bytes:
    """calamine gives an error, and a formula that has no value, as empty cells. Make them text.

    A program that cannot compute writes 0 for the value, and asks for it to be computed on loading.
    """
    prefix, attributes, content = cell.groups()
    value = b"".join(re.findall(rb"<(?:\w+:)?v>([^<]*)", content))
    kind = b"".join(re.findall(rb"""\bt=["'](\w+)""", attributes))
    is_formula = re.search(rb"<(?:\w+:)?f[ >/]", content) and kind != b"str"
    if is_formula and (not value or (is_stale and value == b"0")):
        value = b"uncomputed_formula"
    elif kind != b"e":
        return cell[0]
    place = b"".join(re.findall(rb""" r=["']\w+["']""", attributes))
    return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, place, prefix, value, prefix, prefix)


def _lines(sheet: CalamineSheet, has_merges: bool) -> Iterator[str]:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges if has_merges else ():
        for row in rows[top + 1 : bottom + 1]:  # a cell that is merged down holds for each row
            row[left : left + 1] = rows[top][left : left + 1]
    for row in rows:
        check_stop()
        yield "\t".join(map(_text, row))


def _text(value: object) -> str:
    """What is no number, though it was meant as one, gets a text that the reader will refuse."""
    if isinstance(value, date | time | timedelta):
        return "date_or_time"
    if isinstance(value, float) and value.is_integer() and abs(value) < 10**15:
        return str(int(value))
    return re.sub(r'[\s"]+', " ", str(value))
