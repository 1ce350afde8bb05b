"""From a clock's reading and its zone to UTC."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

from rsn.tables.cells import CellError

OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+−]) ?(\d{1,2})(?::?([0-5]\d))?", re.IGNORECASE)
SET_ZONE = "set the time zone (--time-zone), such as Australia/Perth"


@lru_cache(maxsize=256)
def find_zone(name: str) -> tzinfo | None:
    if name.upper() in ("Z", "UT", "UTC", "GMT"):
        return UTC
    if offset := OFFSET.fullmatch(name):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        if size > timedelta(hours=14):
            return None
        return timezone(size if offset[1] == "+" else -size)
    known = _zone_names().get(name.lower())
    return ZoneInfo(known) if known else None


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if name != "localtime"}


def to_utc(clock: datetime, label: str, time_zone: str) -> datetime:
    """`label` is what the table says of the zone, if anything; `time_zone` is the user's."""
    if label.lower() == "local":
        if time_zone == "UTC":
            raise CellError(f"is a local time. Say where: {SET_ZONE}.")
        label = ""
    # An abbreviation can belong to several zones (CST, IST), so it must fit the user's.
    abbreviated = label.isalpha() and label.upper() not in ("Z", "UT", "UTC", "GMT")
    name = label if label and not abbreviated else time_zone
    zone = find_zone(name)
    if zone is None:
        raise CellError(f"has the unknown zone {name!r}. Write an offset such as +08:00.")
    if isinstance(zone, timezone) and not abbreviated:
        return clock.replace(tzinfo=zone).astimezone(UTC)
    return _only_instant(clock, zone, name, label.upper() if abbreviated else "")


def _only_instant(clock: datetime, zone: tzinfo, name: str, abbreviation: str) -> datetime:
    folds = [clock.replace(tzinfo=zone, fold=fold) for fold in (0, 1)]
    if folds[0].astimezone(UTC).astimezone(zone).replace(tzinfo=None) != clock:
        raise CellError(
            f"never happened in {name}: the clocks went forward over it. "
            "Correct it, or add its offset from UTC."
        )
    instants = {fold.astimezone(UTC) for fold in folds if abbreviation in ("", fold.tzname())}
    if not instants:
        raise CellError(
            f"is marked {abbreviation}, which is not the time of {name} on that date. "
            f"Write an offset such as +08:00 in its place, or {SET_ZONE}."
        )
    if len(instants) > 1:
        offsets = " or ".join(fold.isoformat(timespec="seconds")[19:] for fold in folds)
        raise CellError(
            f"happened twice in {name}, as the clocks went back. Add its offset: {offsets}."
        )
    return instants.pop()
