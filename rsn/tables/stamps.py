"""The spellings of dates and times.

dateutil's parser is not used for them, since it guesses: it fills in missing parts from today,
swaps day and month when it must, and reads UTC+2 as two hours west.
"""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache

from dateutil.parser import parserinfo

from rsn.tables.cells import CellError, check_spelling_length

NAMES = parserinfo()
CLOCK = re.compile(
    r"""(?:^|(?<=\d)[T_]|,?\ (?:at\ )?)
    (?:
        (?P<hour>\d{1,2})[:h](?P<minute>\d\d)(?::(?P<second>\d\d?(?:[.,]\d+)?))?
        |(?<=\dT)(?P<packed>\d{4}(?:\d\d(?:[.,]\d+)?)?)
        |(?P<whole_hour>\d{1,2})(?=\ ?[ap]\.?m\b)
    )
    (?:\ ?(?P<half>[ap])\.?m\b\.?)?
    \ ?(?P<zone>(?:UTC|GMT)?\ ?[-+−]\d{1,2}(?::?\d\d)?|[A-Z]{1,5}|[A-Z]+/[-+\w/]+)?$""",
    re.VERBOSE | re.IGNORECASE,
)
CLOCK_FIRST = re.compile(
    r"(?P<clock>\d\d?:\d\d[:.\d]*(?: ?[ap]m)?),? (?P<date>\d+[-/.]\w+[-/.]\d+)", re.IGNORECASE
)
# A smaller year is a slip, or a program's way of writing "none".
FIRST_YEAR = 1900
UNREADABLE = "is not a date and time that can be read. Write it like 2026-03-04 14:05:30."

Dates = dict[str, date]


@dataclass(frozen=True)
class Stamp:
    """`dates` has the date under each order that fits (dmy, mdy, ymd), or under "any"."""

    dates: Dates
    clock: timedelta | None = None
    zone: str = ""


def read_stamp(text: str) -> Stamp:
    check_spelling_length(text)
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    if not text:
        return Stamp({})
    if swapped := CLOCK_FIRST.fullmatch(text):
        text = f"{swapped['date']} {swapped['clock']}"
    if clock := CLOCK.search(text):
        day = text[: clock.start()]
        return Stamp(_dates(day) if day else {}, _time_of_day(clock), (clock["zone"] or "").strip())
    if re.fullmatch(r"\d+([.,]\d+)?", text) and not re.fullmatch(r"(19|20)\d{6}", text):
        raise CellError(
            "is a bare number, not a time. Format the cell as a date and time, "
            "or write it like 2026-03-04 14:05:30."
        )
    return Stamp(_dates(text))


def _time_of_day(clock: re.Match[str]) -> timedelta:
    packed = clock["packed"] or ""
    hour = int(clock["hour"] or clock["whole_hour"] or packed[:2])
    minute = int(clock["minute"] or packed[2:4] or 0)
    second = Decimal((clock["second"] or packed[4:] or "0").replace(",", "."))
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise CellError("has am or pm with an hour that is not 1 to 12.")
        hour = hour % 12 + (12 if clock["half"].lower() == "p" else 0)
    # A leap second runs into the next minute, and 24:00 ends a day of rainfall.
    ordinary = hour < 24 and minute < 60 and second < (61 if minute == 59 else 60)
    if not ordinary and (hour != 24 or minute or second):
        raise CellError("is not a time of day: the hour, minute or second is too large.")
    return timedelta(hours=hour, minutes=minute, microseconds=round(second * 1_000_000))


@lru_cache(maxsize=4096)
def _dates(text: str) -> Dates:
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        parts = list(packed.groups())
    elif re.fullmatch(r"[A-Za-z\d ,./-]+", text):
        parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b| of ", " ", text.lower()))
    else:
        raise CellError(UNREADABLE)
    if len(parts) == 4 and NAMES.weekday(parts[0]) is not None:
        del parts[0]
    spellings = _orders(parts)
    if not spellings:
        raise CellError(UNREADABLE)
    dates = {}
    for order, (year, month, day) in spellings.items():
        with suppress(ValueError):
            dates[order] = date(_year(year), NAMES.month(month) or int(month), int(day))
    if not dates:
        raise CellError("is not a date in the calendar.")
    if min(dates.values()).year < FIRST_YEAR:
        raise CellError(f"is before {FIRST_YEAR}. Check the year.")
    return dates


def _orders(parts: list[str]) -> dict[str, tuple[str, str, str]]:
    """The year, month and day under each order that the shape of the parts allows."""
    if len(parts) != 3:
        return {}
    a, b, c = parts
    shape = " ".join("M" if NAMES.month(p) else str(len(p)) if p.isdigit() else "?" for p in parts)
    shapes = (
        ("4 [12M] [12]", "any", (a, b, c)),
        ("[12] M [24]", "any", (c, b, a)),
        ("M [12] [24]", "any", (c, a, b)),
        ("[12] [12] [24]", "dmy", (c, b, a)),
        ("[12] [12] [24]", "mdy", (c, a, b)),
        ("2 2 2", "ymd", (a, b, c)),
    )
    return {order: ymd for pattern, order, ymd in shapes if re.fullmatch(pattern, shape)}


def _year(digits: str) -> int:
    """Two digits mean 1969 to 2068, as in POSIX."""
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 69 else 2000)
