"""Finding the table: its sheet or separator, and its header row."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from rsn.tables.cells import Grid, Line, TableError, quoted
from rsn.tables.columns import Column
from rsn.tables.delimited import SPACES
from rsn.tables.limits import MAX_COLUMNS, MAX_HEADER_ROW
from rsn.tables.names import match_header


@dataclass(frozen=True)
class Header:
    grid: Grid
    line: Line
    found: frozenset[str]
    missing: tuple[Column, ...]

    @property
    def complete(self) -> bool:
        return bool(self.found) and not self.missing

    def rank(self) -> tuple[bool, bool, int, int]:
        """A title's words can look like a header split at spaces, so other separators win."""
        separated = bool(self.found) and self.grid.separator != SPACES
        width = len(self.line.cells) if separated else 0
        return self.complete, separated and self.complete, len(self.found), width


def find_header(grids: Sequence[Grid], columns: Sequence[Column]) -> Header:
    headers, errors = [], []
    for grid in grids:
        try:
            headers.extend(_best_line(grid, columns))
        except TableError as error:
            # Quoting that is wrong under one separator can be right under another.
            errors.append(error)
    best = max(headers, key=Header.rank, default=None)
    if errors and not (best and best.complete):
        raise errors[0]
    if best is None:
        raise TableError("it is empty.")
    _check(best, columns)
    sheets = [repr(h.grid.sheet) for h in headers if h.complete and h.grid.sheet is not None]
    if len(sheets) > 1:
        raise TableError(
            f"sheets {' and '.join(sheets)} each hold such a table. "
            "Hide or delete all but one, or save that one as CSV."
        )
    return best


def _best_line(grid: Grid, columns: Sequence[Column]) -> list[Header]:
    """The first line with every required field, or else the nearest miss; none in an empty grid."""
    tried = []
    for line in islice(grid.lines(), MAX_HEADER_ROW):
        cells = [cell for cell in line.cells[:MAX_COLUMNS] if any(c.isalpha() for c in cell)]
        found = {c.name for c in columns if any(match_header(cell, c) for cell in cells)}
        missing = tuple(c for c in columns if c.required and c.name not in found)
        tried.append(Header(grid, line, frozenset(found), missing))
        # A title such as "Station: North" may be all that a one-field table requires.
        if tried[-1].complete and len(found) >= min(2, len(columns)):
            break
    best = sorted(tried, key=lambda header: (not header.complete, -len(header.found)))
    return best[:1]


def _check(header: Header, columns: Sequence[Column]) -> None:
    line = header.line
    if any(line.cells[MAX_COLUMNS:]):
        raise TableError(f"it is over the limit of {MAX_COLUMNS} columns.", line.number)
    if not header.found:
        names = ", ".join(column.name for column in header.missing or columns)
        raise TableError(
            f"no header was found in the first {MAX_HEADER_ROW} rows. "
            f"Put a row above the values that names the columns: {names}."
        )
    if header.missing:
        wanted = " or for ".join(_spellings(column) for column in header.missing)
        present = ", ".join(quoted(cell) for cell in line.cells[:30] if cell)
        raise TableError(
            f"there is no column for {wanted}. The header has {present}. Add or rename a column.",
            line.number,
        )


def _spellings(column: Column) -> str:
    return f"{column.name} (or {', '.join(column.aliases)})" if column.aliases else column.name
