"""The one reader of the tables that people bring. docs/tables.md says what it accepts."""

from rsn.tables.columns import Column, Flag, Number, Text, Time
from rsn.tables.options import TableOptions, add_table_arguments, table_options
from rsn.tables.reader import Row, read_table

__all__ = [
    "Column",
    "Flag",
    "Number",
    "Row",
    "TableOptions",
    "Text",
    "Time",
    "add_table_arguments",
    "read_table",
    "table_options",
]
