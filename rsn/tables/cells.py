"""The form that text files and workbooks share: numbered lines of trimmed cells."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from rsn.tables.limits import MAX_SPELLING_CHARACTERS

INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
# How exports stop Excel from turning 001 into 1.
TEXT_FORMULA = re.compile(r'="([^"]*)"')


class TableError(Exception):
    """A cause and its remedy. The reader adds the name of the file."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


class CellError(Exception):
    """The rest of a sentence that starts with the cell's value."""


class SheetNumber(str):
    """A workbook's number, whose point is certainly a decimal point."""


class SheetDate(str):
    """A workbook's date or time, in ISO spelling."""


class Unusable(str):
    """A workbook's cell that is an error in a column that is read, and harmless elsewhere."""

    reason: str

    def __new__(cls, text: str, reason: str) -> "Unusable":
        cell = super().__new__(cls, text)
        cell.reason = reason
        return cell


class Line(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, position: int | None) -> str:
        return "" if position is None or position >= len(self.cells) else self.cells[position]


@dataclass(frozen=True)
class Grid:
    """A sheet of a workbook, or a text file split at one separator. It has no empty lines."""

    lines: Callable[[], Iterator[Line]]
    separator: str | None = None
    sheet: str | None = None


def trimmed(text: str) -> str:
    text = (text if text.isascii() else INVISIBLE.sub("", text)).strip()
    if text.startswith("=") and (formula := TEXT_FORMULA.fullmatch(text)):
        return formula[1].strip()
    return text


def quoted(text: str) -> str:
    """A cell as messages show it: on one line, and short."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def check_spelling_length(text: str) -> None:
    if len(text) > MAX_SPELLING_CHARACTERS:
        raise CellError(f"is over the limit of {MAX_SPELLING_CHARACTERS} characters.")
