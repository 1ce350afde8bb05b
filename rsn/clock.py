"""Between datetimes, which rows hold, and the nanoseconds since 1970 that samples are timed in."""

from datetime import UTC, date, datetime, timedelta

SECOND_NS = 1_000_000_000
DAY_NS = 86_400 * SECOND_NS
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def to_ns(moment: datetime) -> int:
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000


def from_ns(time_ns: int) -> datetime:
    return _EPOCH + timedelta(microseconds=(int(time_ns) + 500) // 1000)


def day_of(time_ns: int) -> date:
    return _EPOCH.date() + timedelta(days=time_ns // DAY_NS)


def midnight_ns(day: date) -> int:
    return (day - _EPOCH.date()).days * DAY_NS


def seconds_ns(seconds: float) -> int:
    return round(seconds * SECOND_NS)
