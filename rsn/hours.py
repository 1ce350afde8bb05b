"""Hours of the week, as people write them: "06:00-06:30, Mon-Fri 17:45-18:15"."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Self
from zoneinfo import ZoneInfo

from rsn.errors import InputError

_DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_DAY = f"({'|'.join(_DAYS)})[a-z]*"
_CLOCK = r"(\d\d?):([0-5]\d)"
_TO = r" ?(?:-|–|to) ?"
_DAY_RANGE = re.compile(f"{_DAY}(?:{_TO}{_DAY})?")
_PERIOD = re.compile(rf"(?:{_DAY_RANGE.pattern} )?{_CLOCK}{_TO}{_CLOCK}")
# Past midnight and longer than this, the two times have probably been swapped.
_LONGEST_NIGHT_MINUTES = 18 * 60
_DAY_MINUTES = 24 * 60
_WEEK_MINUTES = 7 * _DAY_MINUTES


@dataclass(frozen=True)
class Hours:
    """Each period as minutes from the start of Monday, and a length. It may run past midnight."""

    periods: tuple[tuple[int, int], ...]

    @classmethod
    def parse(cls, text: str) -> Self:
        parts = (" ".join(part.split()) for part in re.split("[,;]", text.lower()))
        return cls(tuple(period for part in _spelt_out(parts) for period in _periods(part)))

    def __bool__(self) -> bool:
        return bool(self.periods)

    def covers(self, moment: datetime, time_zone: str) -> bool:
        """By the clock on the wall, so the hours follow daylight saving."""
        local = moment.astimezone(ZoneInfo(time_zone))
        minute = local.weekday() * _DAY_MINUTES + local.hour * 60 + local.minute
        return any((minute - start) % _WEEK_MINUTES < length for start, length in self.periods)


def _spelt_out(parts: Iterable[str]) -> Iterator[str]:
    """Days that stand alone, as in "Mon, Wed 12:00-13:00", take the hours that follow them."""
    waiting: list[str] = []
    had_days = False
    for part in filter(None, parts):
        if _DAY_RANGE.fullmatch(part):
            waiting.append(part)
            continue
        days = _DAY_RANGE.match(part)
        if had_days and not days and _PERIOD.fullmatch(part):
            raise InputError(f"Name the days of {part!r} too. Every day is Mon-Sun.")
        yield from (f"{other} {part[days.end() if days else 0 :].strip()}" for other in waiting)
        yield part
        waiting, had_days = [], bool(days)
    yield from waiting


def _periods(text: str) -> list[tuple[int, int]]:
    fault = InputError(f"Write hours as 06:00-06:30, or as Mon-Fri 17:45-18:15, not {text!r}.")
    if not (match := _PERIOD.fullmatch(text)):
        raise fault
    first, last, *clock = match.groups()
    start, end = (60 * int(hour) + int(minute) for hour, minute in (clock[:2], clock[2:]))
    if start >= _DAY_MINUTES or end > _DAY_MINUTES or start == end:
        raise fault
    first_day = _DAYS.index(first or "mon")
    count = (_DAYS.index(last or first or "sun") - first_day) % 7 + 1
    length = (end - start) % _DAY_MINUTES or _DAY_MINUTES
    if end < start and length > _LONGEST_NIGHT_MINUTES:
        raise InputError(f"{text!r} would last {length / 60:.0f} hours. Are its times swapped?")
    return [((first_day + n) % 7 * _DAY_MINUTES + start, length) for n in range(count)]
