"""Each field's reader: from a line to a value."""

import re
import unicodedata
from collections.abc import Callable
from datetime import datetime
from functools import partial

from rsn.tables.cells import CellError, Line, SheetDate
from rsn.tables.columns import Number, Text, Time
from rsn.tables.decimals import marks_shown
from rsn.tables.options import TableOptions
from rsn.tables.places import Field
from rsn.tables.quantities import NumberReader
from rsn.tables.times import TimeReader

Value = str | float | datetime | bool
Reader = Callable[[Line], Value]

# With the words that Excel writes for TRUE and FALSE in German, French, Spanish and Portuguese.
YES = {"yes", "y", "true", "t", "1", "on", "x", "✓", "wahr", "vrai", "verdadero", "verdadeiro"}
NO = {"no", "n", "false", "f", "0", "off", "falsch", "faux", "falso"}


def decimal_marks(fields: list[Field], lines: list[Line]) -> set[str]:
    marks: set[str] = set()
    for field in fields:
        if isinstance(field.column.kind, Number):
            cells = (line.cell(field.place.position) for line in lines)
            marks |= marks_shown(cells, grouped=field.column.kind.unit != "deg")
    return marks


def reader_of(
    field: Field, lines: list[Line], marks: set[str], separator: str | None, options: TableOptions
) -> Reader:
    kind = field.column.kind
    if isinstance(kind, Time):
        return TimeReader(field, kind, lines, options)
    read: Callable[[str], Value] = _flag
    if isinstance(kind, Number):
        read = NumberReader(field.column, kind, field.place.match.note, marks, separator)
    elif isinstance(kind, Text):
        read = partial(_text, kind)
    return lambda line: read(line.cell(field.place.position))


def _text(kind: Text, cell: str) -> str:
    if isinstance(cell, SheetDate):
        raise CellError(
            "is an Excel date, which is what Excel makes of names such as MAR1. "
            "Format the column as text and retype it."
        )
    text = unicodedata.normalize("NFC", str(cell).replace("\u00a0", " "))
    if len(text) > kind.max_length:
        raise CellError(f"has {len(text)} characters, over the limit of {kind.max_length}.")
    return text


def _flag(cell: str) -> bool:
    word = re.sub(r"[.,]0+$", "", cell.lower())
    if word not in YES and word not in NO:
        raise CellError("is neither yes nor no. Write yes or no.")
    return word in YES
