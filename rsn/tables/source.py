"""From a file or its bytes to the grids that may hold the table."""

import re
from pathlib import Path

from rsn.tables.cells import Grid, TableError
from rsn.tables.decoding import decode
from rsn.tables.delimited import text_grids
from rsn.tables.limits import MAX_FILE_BYTES, MEGABYTE

SAVE_AS = "Save it as .xlsx or CSV."
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "it is an old .xls workbook, or one with a password. "
    "Save it as .xlsx without a password, or as CSV.",
    b"%PDF": "it is a PDF. Bring the table as .xlsx or CSV.",
    b"\x1f\x8b": "it is compressed. Unpack it first.",
}


def grids_of(source: Path | bytes, encoding: str | None) -> list[Grid]:
    """The content decides the format: names of uploads and exports are often wrong."""
    content = source if isinstance(source, bytes) else _read(source)
    if len(content) > MAX_FILE_BYTES:
        raise TableError(f"it is over the limit of {MAX_FILE_BYTES // MEGABYTE} MB. Split it.")
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        # openpyxl is slow to import, and most tables are text.
        from rsn.tables.workbook import sheet_grids

        return sheet_grids(content)
    for signature, message in OTHER_FORMATS.items():
        if content.startswith(signature):
            raise TableError(message)
    text = decode(content, encoding)
    if text.lstrip()[:9].lower().startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise TableError(f"it is XML or a web page, not a table. {SAVE_AS}")
    if re.match(r'\s*(?:\[\s*)?\{\s*"', text):
        raise TableError("it is JSON, not a table. Bring it as .xlsx or CSV.")
    return text_grids(text)


def _read(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise TableError("it is a folder. Name the CSV or .xlsx file inside it.")
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise TableError("there is no such file.") from None
    except OSError as error:
        raise TableError(f"it cannot be read: {error.strerror}.") from None
