"""The rows below the header, checked for cells that have slipped out of their columns."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise, zip_longest

from rsn.tables.cells import Line, TableError, Unusable, quoted
from rsn.tables.columns import Column, Flag, Text
from rsn.tables.delimited import SPACES
from rsn.tables.headers import Header
from rsn.tables.names import match_header
from rsn.tables.units import is_unit, words

# "#12" is how people number blasts, and "#DIV/0!" is a value gone wrong.
COMMENT = re.compile(r"#(?!\s?\d|N/A$|[A-Z/0]+[!?]$)")
# The rule under a Markdown or plain-text header, or the fence around pasted text.
RULE = re.compile(r":?[-=]{3,}:?|```")


def read_body(header: Header, columns: Sequence[Column], most_rows: int) -> tuple[Line, list[Line]]:
    """The header, with any row of units joined to it, and the rows of values."""
    names = header.line
    below = (line for line in header.grid.lines() if line.number > names.number)
    # With room for a row of units, and for one too many
    lines = list(islice((one for one in below if not _is_decoration(one, names)), most_rows + 2))
    if lines and (separator := header.grid.separator):
        shortest = min(len(line.cells) for line in lines)
        for line in lines:
            _check_width(line, len(names.cells), shortest, separator)
    if lines and (joined := _with_units(names, lines[0], columns)):
        names, lines = joined, lines[1:]
    if not lines:
        raise TableError("there are no rows below the header.", names.number)
    if len(lines) > most_rows:
        raise TableError(f"it is over the limit of {most_rows:,} rows for this kind of table.")
    return names, lines


def _with_units(header: Line, below: Line, columns: Sequence[Column]) -> Line | None:
    """The header joined with the line below it, if that line holds only units."""
    notes = (cell.strip("()[]-–") for cell in below.cells)
    pairs = list(zip_longest(header.cells, notes, fillvalue=""))
    wordy = [column for column in columns if isinstance(column.kind, Text | Flag)]
    for name, note in pairs:
        # Under a column of text, "KM" is a station's code.
        if note and (not _is_note(note) or any(match_header(name, c) for c in wordy)):
            return None
    if not any(note for _, note in pairs):
        return None
    return Line(header.number, [f"{name} ({note})" if note else name for name, note in pairs])


def _is_note(text: str) -> bool:
    return is_unit(words(text)) or words(text) in (("utc",), ("local",))


def _is_decoration(line: Line, header: Line) -> bool:
    """A comment, a rule, or the header again where files were joined."""
    first = line.cells[0]
    if line.cells == header.cells or all(RULE.fullmatch(cell) for cell in line.cells if cell):
        return True
    if not COMMENT.match(first) or isinstance(first, Unusable):
        return False
    looks_like_values = len(line.cells) > 1 and any(
        re.match(r"[-+]?\d", cell) for cell in line.cells[1:]
    )
    if looks_like_values and (len(line.cells) == len(header.cells) or first[1:2].strip()):
        raise TableError(
            f"{quoted(first)} starts with #, so the row may be values or a comment. "
            "Remove the # or the row.",
            line.number,
        )
    return True


def _check_width(line: Line, width: int, shortest: int, separator: str) -> None:
    count = len(line.cells)
    if count == width:
        return
    if separator == SPACES:
        remedy = "Spaces cannot mark a blank cell or a value with a space: separate with commas."
    elif any(line.cells[width:]) or (
        # A split number pushes a blank last cell over the edge, where it looks harmless.
        separator == "," and count > max(width, shortest) and _has_split_number(line)
    ):
        remedy = f"Name every column, and put quotes around a value that holds {separator!r}."
    else:
        return
    raise TableError(f"it has {count} cells, but the header has {width}. {remedy}", line.number)


def _has_split_number(line: Line) -> bool:
    return any(a.lstrip("+-").isdigit() and b.isdigit() for a, b in pairwise(line.cells))
