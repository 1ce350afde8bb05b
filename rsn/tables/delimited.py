"""Text split into cells, at each separator that it might use."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from rsn.tables.cells import Grid, Line, TableError, trimmed
from rsn.tables.limits import MAX_LINE_CHARACTERS, MAX_ROWS

SEPARATORS = (",", ";", "\t", "|")
SPACES = " "
# A quoted cell, or a word with the bracketed unit that follows it.
SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]*[)\]])?)')
OPEN_QUOTE = 'a quotation mark (") opens a cell that swallows the next rows. Close or remove it.'


def text_grids(text: str) -> list[Grid]:
    # CR CR LF is what a CSV writer leaves in a Windows text file.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") >= MAX_ROWS:
        raise TableError(f"it is over the limit of {MAX_ROWS:,} rows. Split it.")
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_CHARACTERS:
            raise TableError(f"it is over the limit of {MAX_LINE_CHARACTERS:,} characters.", number)
    grids = [Grid(partial(_split, lines, separator), separator) for separator in SEPARATORS]
    return [*grids, Grid(partial(_split_at_spaces, lines), SPACES)]


def _split(lines: list[str], separator: str) -> Iterator[Line]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for record in reader:
            if reader.line_num > done + 1:
                _check_quotes(lines[done : reader.line_num], separator)
            cells = [trimmed(cell) for cell in record]
            if any(cells):
                yield Line(done + 1, cells)
            done = reader.line_num
    except csv.Error:
        raise TableError(OPEN_QUOTE, done + 1) from None


def _check_quotes(lines: list[str], separator: str) -> None:
    """Quoting may be sloppy within a line, but across lines a slip would lose rows."""
    [record] = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    # Two stray marks, such as dittos, make a valid cell out of the whole rows between them.
    width = len(record) - 1
    if width and all(line.count(separator) >= width for line in (lines[0], lines[-1])):
        raise csv.Error


def _split_at_spaces(lines: list[str]) -> Iterator[Line]:
    for number, line in enumerate(lines, 1):
        cells = [trimmed(inside or bare) for inside, bare in SPACED_CELL.findall(line)]
        if len(cells) > 1 and cells[0] == "#":
            cells[:2] = [f"# {cells[1]}"]
        if any(cells):
            yield Line(number, cells)
