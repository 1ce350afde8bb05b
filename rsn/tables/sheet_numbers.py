"""What a workbook's number means under its format: a date, a code, a quantity."""

import re
from datetime import datetime, timedelta
from decimal import Decimal

from openpyxl.styles.numbers import is_date_format

from rsn.tables.cells import SheetDate, SheetNumber, Unusable
from rsn.tables.units import kind_of, words

DAY = timedelta(days=1)
DIGITS_FORMAT = re.compile(r"(0+)(?:\.(0+))?")
LITERAL = re.compile(r'"([^"]*)"|\\(.)')
# Colours, conditions and locales; [h] is elapsed hours.
DIRECTIVE = re.compile(r"\[(?!h+\])[^\]]*\]")


def sheet_number(value: float, number_format: str, epoch: datetime) -> str:
    """The whole stored value, however few digits the format shows."""
    if number_format == "General":
        return SheetNumber(_plain(value))
    section = number_format.split(";")[0]
    codes = DIRECTIVE.sub("", LITERAL.sub("", section)).lower()
    if is_date_format(number_format):
        return _date(value, codes, epoch)
    if "%" in codes:
        return SheetNumber(f"{Decimal(repr(value)).scaleb(2):f}%")
    if digits := DIGITS_FORMAT.fullmatch(codes):
        padded = f"{value:0{len(codes)}.{len(digits[2] or '')}f}"
        if float(padded) == value:
            return SheetNumber(padded + _unit_shown(section))
    return SheetNumber(_plain(value) + _unit_shown(section))


def _plain(value: float) -> str:
    return repr(value).removesuffix(".0")


def _unit_shown(section: str) -> str:
    """A format such as 0 "ft" shows a unit that the cell does not hold."""
    literal = "".join(run or character for run, character in LITERAL.findall(section)).strip()
    return f" {literal}" if kind_of(words(literal)) else ""


def _date(days: float, codes: str, epoch: datetime) -> str:
    shows_date = "d" in codes or "y" in codes
    try:
        moment = epoch + _elapsed(days)
    except (OverflowError, ValueError):
        moment = None
    if moment and 0 <= days <= 1 and not shows_date:
        return SheetDate("24:00:00" if moment == epoch + DAY else moment.time().isoformat())
    # Excel counts a 29 February 1900, and only durations and slips give such small numbers.
    if moment is None or days < 61:
        return Unusable(_plain(days), "is formatted as a date but is not one. Mend the cell.")
    if days % 1 or "h" in codes or "s" in codes:
        return SheetDate(moment.isoformat(" "))
    return SheetDate(moment.date().isoformat())


def _elapsed(days: float) -> timedelta:
    """A count of days resolves about 1 µs, or 9 µs where it was saved with 15 digits."""
    elapsed = timedelta(days=days)
    whole_ms = timedelta(milliseconds=round(elapsed / timedelta(milliseconds=1)))
    if abs(elapsed - whole_ms) <= timedelta(microseconds=1):
        return whole_ms
    return whole_ms if float(f"{whole_ms / DAY:.15g}") == days else elapsed
