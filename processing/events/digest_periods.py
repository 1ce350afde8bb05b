"""Weeks from Monday, and calendar months, by a network's own clock."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Self
from zoneinfo import ZoneInfo

from stations.models import Interval


@dataclass(frozen=True)
class Period:
    """`after` is the first day that is not in it."""

    kind: str
    first: date
    after: date
    zone: ZoneInfo

    @classmethod
    def before(cls, kind: str, day: date, zone: ZoneInfo) -> Self:
        """The last that had ended when this day began."""
        if kind == Interval.WEEK:
            after = day - timedelta(days=day.weekday())
            return cls(kind, after - timedelta(days=7), after, zone)
        after = day.replace(day=1)
        return cls(kind, (after - timedelta(days=1)).replace(day=1), after, zone)

    def __str__(self) -> str:
        if self.kind == Interval.MONTH:
            return f"{self.first:%B %Y}"
        return f"{self.first} to {self.after - timedelta(days=1)}"

    @property
    def previous(self) -> Self:
        return self.before(self.kind, self.first, self.zone)

    @property
    def start(self) -> datetime:
        return datetime.combine(self.first, time(), self.zone)

    @property
    def end(self) -> datetime:
        return datetime.combine(self.after, time(), self.zone)

    @property
    def days(self) -> int:
        return (self.after - self.first).days
