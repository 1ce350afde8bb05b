"""An export as CSV or xlsx. Text never becomes a formula."""

import csv
from collections.abc import Iterator
from io import StringIO
from tempfile import TemporaryFile
from typing import Any

from processing.events.exchange.columns import Export
from rsn.errors import InputError
from rsn.output import inert
from rsn.tables.limits import MAX_ROWS


def as_csv(export: Export) -> Iterator[str]:
    yield ",".join(export.names) + "\r\n"
    for batch in export.batches():
        text = StringIO()
        csv.writer(text).writerows([_text(value) for value in one.values()] for one in batch)
        yield text.getvalue()


def _text(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    return inert(value) if isinstance(value, str) else value


def as_xlsx(export: Export) -> Iterator[bytes]:
    if (count := export.events.count()) >= MAX_ROWS:
        raise InputError(
            f"A sheet holds {MAX_ROWS - 1:,} events, and there are {count:,}. Use CSV."
        )
    return _workbook(export)


def _workbook(export: Export) -> Iterator[bytes]:
    """Times are text, since Excel's dates have no zone and lose the microseconds."""
    # openpyxl is slow to import, and few requests need it.
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        if not isinstance(value, str) or value.isalnum():
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"
        return text

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Events")
    sheet.freeze_panes = "A2"
    for number, name in enumerate(export.names, 1):
        width = 29 if name == "time" else max(len(name) + 2, 14)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.append(export.names)
    for batch in export.batches():
        for record in batch:
            sheet.append([cell(value) for value in record.values()])
    with TemporaryFile() as file:
        book.save(file)
        file.seek(0)
        yield from iter(lambda: file.read(1 << 18), b"")
