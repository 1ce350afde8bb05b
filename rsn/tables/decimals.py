"""Numbers as they are written, with either decimal mark."""

import re
from collections.abc import Iterable
from decimal import Decimal

from rsn.tables.cells import CellError, SheetNumber
from rsn.tables.limits import MAX_SPELLING_CHARACTERS

FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
PLAIN = FULL_WIDTH | str.maketrans("−–‐‑\u00a0\u202f\u2009’", "----   '")
# A number, then perhaps a unit.
QUANTITY = re.compile(r"([-+]? ?[.,]?\d(?:[\d.,' ]*[\d.,])?(?:[eE][-+]?\d{1,3})?) *([^\W\d_].*|%|)")


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?P<group>[{group}' ])\d{{3}}(?:(?P=group)\d{{3}})*|\d*"
    return re.compile(rf"[-+]? ?(?:{whole})(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?")


SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
# Separators that speak against each mark as a thousands mark. None is a workbook.
CONTRARY_SEPARATORS = {".": (",", None), ",": (";",)}
NOT_A_NUMBER = "is not a number."


def split_quantity(text: str) -> tuple[str, str]:
    """The number and the unit after it."""
    if parts := QUANTITY.fullmatch(text.translate(PLAIN)):
        return parts[1], parts[2]
    raise CellError(NOT_A_NUMBER)


def readings(digits: str) -> dict[str, Decimal]:
    """The value under each decimal mark that the spelling allows."""
    marks = [mark for mark, spelling in SPELLINGS.items() if spelling.fullmatch(digits)]
    if "e" in digits.lower() and len(marks) == 2:
        # Nobody groups the digits before an exponent.
        marks = [mark for mark in marks if mark in digits] or marks
    return {
        mark: Decimal(re.sub(rf"[^-+\deE{mark}]", "", digits).replace(",", ".")) for mark in marks
    }


def marks_shown(cells: Iterable[str], grouped: bool = True) -> set[str]:
    """The decimal marks of those cells that can be read in only one way.

    Without `grouped` the values are too small to have thousands, so every mark is decimal.
    """
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, SheetNumber) or len(cell) > MAX_SPELLING_CHARACTERS:
            continue
        if not grouped:
            marks.update(re.findall(r"\d([.,])\d", cell))
        elif parts := QUANTITY.fullmatch(cell.translate(PLAIN)):
            allowed = [mark for mark, spelling in SPELLINGS.items() if spelling.fullmatch(parts[1])]
            if len(allowed) == 1:
                marks.update(allowed)
    return marks


def read_decimal(digits: str, marks: set[str], separator: str | None) -> Decimal:
    """`marks` are the decimal marks that the table's other numbers use."""
    values = readings(digits)
    if not values:
        raise CellError(NOT_A_NUMBER)
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    used = "." if "." in digits else ","
    # A point is decimal unless something suggests a locale of decimal commas, as semicolons do.
    if marks == {used} or (used == "." and not marks and separator != ";"):
        return values[used]
    # One slip of the finger elsewhere must not multiply by 1,000, so the separator has to agree.
    if len(marks) == 1 and separator not in CONTRARY_SEPARATORS[used]:
        return values[next(iter(marks))]
    small, large = sorted(values.values(), key=abs)
    raise CellError(
        f"could be {small} or {large}, and the other numbers do not settle it. "
        f"Write {small}0 or {large}."
    )
