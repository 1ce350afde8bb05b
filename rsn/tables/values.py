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


def decimal_marks(fields: list[Field], lines: list[Line]) -> dict[str, set[str]]:
    """The marks that each column of numbers shows or, if it shows none, that the others do."""
    own = {
        field.column.name: marks_shown(
            {line.cell(field.place.position) for line in lines}, field.column.kind.unit != "deg"
        )
        for field in fields
        if isinstance(field.column.kind, Number)
    }
    anywhere = set().union(*own.values())
    return {name: marks or anywhere for name, marks in own.items()}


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
