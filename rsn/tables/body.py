"""The rows below the header, checked for cells that have slipped out of their columns."""

import re
from itertools import pairwise

from rsn.tables.cells import Line, TableError, Unusable, quoted
from rsn.tables.delimited import SPACES
from rsn.tables.headers import Header, with_units

# "#12" is how people number blasts.
COMMENT = re.compile(r"#(?!\s?\d)")
# The rule under a Markdown or plain-text header.
RULE = re.compile(r":?[-=]{3,}:?")


def read_body(header: Header) -> tuple[Line, list[Line]]:
    """The header, with any row of units joined to it, and the rows of values."""
    names = header.line
    lines = [
        line
        for line in header.grid.lines()
        if line.number > names.number and not _is_decoration(line, names)
    ]
    if lines and (joined := with_units(names, lines[0])):
        names, lines = joined, lines[1:]
    if not lines:
        raise TableError("there are no rows below the header.", names.number)
    if separator := header.grid.separator:
        shortest = min(len(line.cells) for line in lines)
        for line in lines:
            _check_width(line, len(names.cells), shortest, separator)
    return names, lines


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
