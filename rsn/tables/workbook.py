"""The visible sheets of an .xlsx workbook."""

import warnings
from bisect import bisect_right
from collections.abc import Iterator
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from rsn.tables.cells import Grid, Line, TableError, Unusable, trimmed
from rsn.tables.limits import (
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    MAX_WORKBOOK_CELLS,
    MEGABYTE,
)
from rsn.tables.sheet_numbers import sheet_number

NO_RESULT = "holds a formula with no saved result. Open the workbook in Excel and save it."
MERGED = "is merged with the one above. Unmerge them and give each row its own value."


class _SheetParser(WorkSheetParser):
    """The parser under openpyxl's sheets.

    The sheets themselves round times to the millisecond, trust a size that some writers state
    wrongly, and show merged cells and uncomputed formulas as blanks.
    """

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        valueless = cell["value"] is None and cell["data_type"] != "str"
        if valueless and element.find(FORMULA_TAG) is not None:
            cell["value"] = Unusable("=", NO_RESULT)
        return cell


def sheet_grids(content: bytes) -> list[Grid]:
    try:
        _check_unpacked_size(content)
        # The warnings are about features that would be lost on saving.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            book = load_workbook(BytesIO(content), read_only=True, keep_links=False)
            return _grids([sheet for sheet in book.worksheets if sheet.sheet_state == "visible"])
    except TableError:
        raise
    # A damaged workbook raises whatever the zip, zlib, XML or openpyxl layer met first.
    except Exception as error:
        raise TableError(
            "it is a damaged workbook, or another kind of zip file (.ods, .xlsb, .numbers). "
            "Save it as .xlsx or CSV."
        ) from error


def _check_unpacked_size(content: bytes) -> None:
    """zipfile never unpacks more than a member's stated size, so the statement can be trusted."""
    with ZipFile(BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise TableError(
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} "
                "MB. Save the table's sheet as CSV."
            )


def _grids(sheets: list[Any]) -> list[Grid]:
    grids, cells = [], 0
    for sheet in sheets:
        lines = []
        with sheet._get_source() as xml:
            parser = _SheetParser(xml, sheet._shared_strings, data_only=True)
            for line in _lines(sheet, parser):
                lines.append(line)
                cells += len(line.cells)
                _check_extent(sheet.title, line, cells)
        if parser.merged_cells:
            _mark_merged(lines, parser.merged_cells.mergeCell)
        grids.append(Grid(lines.__iter__, sheet=sheet.title))
    return grids


def _lines(sheet: Any, parser: _SheetParser) -> Iterator[Line]:
    for number, cells in parser.parse():
        if filled := {cell["column"]: text for cell in cells if (text := _text(sheet, cell))}:
            yield Line(number, [filled.get(n + 1, "") for n in range(max(filled))])


def _check_extent(sheet: str, line: Line, cells: int) -> None:
    for count, limit, what in (
        (line.number, MAX_ROWS, "rows"),
        (len(line.cells), MAX_COLUMNS, "columns"),
        (cells, MAX_WORKBOOK_CELLS, "cells in a workbook"),
    ):
        if count > limit:
            raise TableError(f"sheet {sheet!r} is over the limit of {limit:,} {what}.", line.number)


def _text(sheet: Any, cell: dict[str, Any]) -> str:
    value = cell["value"]
    if value is None:
        return ""
    if isinstance(value, Unusable):
        return value
    if cell["data_type"] == "e":
        return Unusable(value, "is an Excel error. Mend the formula or type the value.")
    if cell["data_type"] == "n":
        return sheet_number(value, ReadOnlyCell(sheet, **cell).number_format, sheet.parent.epoch)
    if cell["data_type"] == "b":
        return str(value).upper()
    return trimmed(str(value))


def _mark_merged(lines: list[Line], ranges: Any) -> None:
    """A value merged over several rows may be that of each, or their total."""
    numbers = [line.number for line in lines]
    merged = Unusable("", MERGED)
    for area in ranges:
        if area.min_col > MAX_COLUMNS:
            continue
        below = slice(bisect_right(numbers, area.min_row), bisect_right(numbers, area.max_row))
        for line in lines[below]:
            line.cells.extend([""] * (area.min_col - len(line.cells)))
            if line.cells[area.min_col - 1] is merged:
                raise ValueError("Merged ranges overlap.")
            line.cells[area.min_col - 1] = merged
