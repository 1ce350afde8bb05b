"""Reading a whole table, or refusing it with one message."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rsn.errors import InputError
from rsn.tables.body import read_body
from rsn.tables.cells import CellError, Line, TableError, Unusable, quoted
from rsn.tables.columns import Column
from rsn.tables.headers import find_header
from rsn.tables.limits import MAX_ROWS
from rsn.tables.options import TableOptions
from rsn.tables.places import Field, find_fields
from rsn.tables.qualifiers import check_qualifiers
from rsn.tables.source import grids_of
from rsn.tables.values import Reader, Value, decimal_marks, reader_of

DEFAULT_OPTIONS = TableOptions()
NO_VALUE = {"na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "–", "—", "?"}


@dataclass(frozen=True, slots=True)
class Row:
    """`number` is the row of a workbook, or the line of a text file on which the row starts.

    `unread` names the table's columns that hold something, and that no field draws on.
    """

    file: str
    number: int
    values: dict[str, Value | None]
    unread: tuple[str, ...]

    def __getitem__(self, name: str) -> Any:
        """The type follows the column's kind. None if it is optional, and blank or absent."""
        return self.values[name]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.file}, row {self.number}: {message}")


def read_table(
    source: Path | bytes,
    columns: Sequence[Column],
    name: str | None = None,
    options: TableOptions = DEFAULT_OPTIONS,
    most_rows: int = MAX_ROWS,
) -> list[Row]:
    """Every row of a CSV, TSV or xlsx table (at least one), or an InputError."""
    name = name or ("The table" if isinstance(source, bytes) else source.name or str(source))
    try:
        header = find_header(grids_of(source, options.encoding), columns)
        names, lines = read_body(header, columns, most_rows)
        fields = find_fields(names, columns)
        check_qualifiers(names, fields, lines)
        readers = _readers(names, fields, lines, header.grid.separator, options)
    except TableError as error:
        where = name if error.row is None else f"{name}, row {error.row}"
        raise InputError(f"{where}: {error}") from None
    absent = dict.fromkeys(column.name for column in columns)
    used = {place.position for field in fields for place in field.places}
    others = ((at, text) for at, text in enumerate(names.cells) if at not in used)
    unread = tuple(text for at, text in others if text and any(one.cell(at) for one in lines))
    return [
        Row(
            name,
            line.number,
            absent | {f.column.name: _value(name, line, f, r) for f, r in readers},
            unread,
        )
        for line in lines
    ]


def _readers(
    header: Line,
    fields: list[Field],
    lines: list[Line],
    separator: str | None,
    options: TableOptions,
) -> list[tuple[Field, Reader]]:
    marks = decimal_marks(fields, lines)
    readers = []
    for field in fields:
        try:
            read = reader_of(field, lines, marks, separator, options)
        except CellError as error:
            message = f"the header {quoted(field.place.header)} {error}"
            raise TableError(message, header.number) from None
        readers.append((field, read))
    return readers


def _value(file: str, line: Line, field: Field, read: Reader) -> Value | None:
    places = [field.date, field.place] if field.date else [field.place]
    cells = [line.cell(place.position) for place in places]
    try:
        for cell in cells:
            if isinstance(cell, Unusable):
                raise CellError(cell.reason)
        if any(cells):
            return read(line)
        if field.column.required:
            raise CellError("is blank. Fill it in, or delete the row.")
    except CellError as error:
        headers = " and ".join(quoted(place.header) for place in places)
        text = " ".join(cells).strip()
        advice = " Leave it blank if there is no value." * (
            text.lower() in NO_VALUE and not field.column.required
        )
        raise InputError(
            f"{file}, row {line.number}, column{'s' * (len(places) > 1)} {headers}: "
            f"{quoted(text) if text else 'the cell'} {error}{advice}"
        ) from None
    return None
