"""A column of times: its date order, its zone, and the column that holds its dates."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from rsn.tables.cells import CellError, Line
from rsn.tables.columns import Time
from rsn.tables.options import TableOptions
from rsn.tables.places import Field, Place
from rsn.tables.stamps import Dates, Stamp, read_stamp
from rsn.tables.zones import find_zone, to_utc

# What a header may say of the layout, such as (dd/mm/yyyy hh:mm).
LAYOUT = re.compile(
    r"(?<![\w/])(?:[ymd]+(?:[-/.][ymd]+){2}|yyyymmdd|iso ?(?:8601)?|24 ?h|optional|required)"
    r"(?:T(?=h))?|h+:mm(?::ss(?:[.,][sf0]+)?)?|\btime\b|,",
    re.IGNORECASE,
)
ORDER_HINTS = {"dmy": r"\bd+[-/.]m+[-/.]y", "mdy": r"\bm+[-/.]d+[-/.]y"}
ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
SET_ORDER = "Set the date order (--date-order dmy or mdy), or write dates like 2026-03-04."


class TimeReader:
    def __init__(self, field: Field, kind: Time, lines: list[Line], options: TableOptions) -> None:
        self.field, self.kind, self.time_zone = field, kind, options.time_zone
        self.date_place = field.date or field.shared_date
        places = [place for place in (field.place, self.date_place) if place]
        self.header_zone = _header_zone([place for place in (field.place, field.date) if place])
        self.shared_zone = _header_zone([field.shared_date] if field.shared_date else [])
        self.orders = set(ORDER_WORDS)
        self.settled_by = ""
        if order := _header_order(places) or options.date_order:
            self.orders, self.settled_by = {order}, f"the date order is {order}"
        else:
            self._learn_order(lines, places)

    def _learn_order(self, lines: list[Line], places: list[Place]) -> None:
        for line in lines:
            for cell in (line.cell(place.position) for place in places):
                # Most tables put the year first, and need not be parsed twice.
                if cell[:4].isdigit():
                    continue
                with suppress(CellError):
                    fitting = self.orders.intersection(read_stamp(cell).dates)
                    if fitting and fitting != self.orders:
                        self.orders = fitting
                        ways = " or ".join(ORDER_WORDS[order] for order in sorted(fitting))
                        self.settled_by = f"row {line.number} has the {ways}"

    def __call__(self, line: Line) -> datetime:
        stamp = read_stamp(_cell(line, self.field.place))
        label = self.header_zone
        if self.field.date or not stamp.dates:
            stamp = self._joined(read_stamp(_cell(line, self.date_place)), stamp)
            label = label or self.shared_zone
        if not stamp.dates:
            raise CellError("has no date. Add it here, or in a column named date.")
        if stamp.clock is None and not self.kind.date_only:
            raise CellError("has no time of day. Add it, like 2026-03-04 14:05:30.")
        label = stamp.zone or _cell(line, self.field.zone) or label
        midnight = datetime.combine(self._date(stamp.dates), time())
        try:
            return to_utc(midnight + (stamp.clock or timedelta()), label, self.time_zone)
        except OverflowError:
            raise CellError("is past the end of the calendar. Use an earlier date.") from None

    def _joined(self, day: Stamp, main: Stamp) -> Stamp:
        if day.dates and main.dates and self._date(day.dates) != self._date(main.dates):
            raise CellError("gives two different dates. Correct one, or remove its column.")
        # Exports give a bare date the time 00:00.
        if day.clock and main.clock is not None and day.clock != main.clock:
            raise CellError("gives two different times of day. Correct one, or remove it.")
        clock = day.clock if main.clock is None else main.clock
        return Stamp(main.dates or day.dates, clock, main.zone or day.zone)

    def _date(self, dates: Dates) -> date:
        if "any" in dates:
            return dates["any"]
        possible = sorted({day for order, day in dates.items() if order in self.orders})
        if not possible:
            ways = " or ".join(ORDER_WORDS[order] for order in dates)
            raise CellError(f"has the {ways}, but {self.settled_by}. Use one order throughout.")
        if len(possible) > 1:
            days = " or ".join(f"{day.day} {day:%B %Y}" for day in possible)
            raise CellError(f"could be {days}. {SET_ORDER}")
        return possible[0]


def _cell(line: Line, place: Place | None) -> str:
    return line.cell(place.position) if place else ""


def _header_order(places: list[Place]) -> str | None:
    notes = " ".join(place.match.note for place in places).lower()
    return next((order for order, hint in ORDER_HINTS.items() if re.search(hint, notes)), None)


def _header_zone(places: list[Place]) -> str:
    """Whatever the headers say beyond the layout is taken as a zone, so nothing is overlooked."""
    labels = [" ".join(LAYOUT.sub(" ", place.match.note).split()) for place in places]
    labels = [re.sub(r"^local (?=\S)", "", label, flags=re.IGNORECASE) for label in labels if label]
    if len({label.lower() if label.isalpha() else find_zone(label) for label in labels}) > 1:
        raise CellError("names another zone than its column of dates does. Use one zone for both.")
    return labels[0] if labels else ""
