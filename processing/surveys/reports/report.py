"""What tables and figures are made from, and the forms that they take."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from processing.seismology.site_response.disturbance import Dropped
from processing.surveys.measuring.task import Outcome
from processing.surveys.sources.places import Place
from rsn.clock import from_ns

S = TypeVar("S")
R = TypeVar("R")
Row = dict[str, Any]


@dataclass(frozen=True)
class Movement:
    """Of a point on the ground, as measured by other means."""

    name: str
    place: Place
    azimuth_deg: float
    displacement_mm: float | None


@dataclass(frozen=True)
class Choice:
    """What a reader has chosen to see. None leaves it to the results."""

    station: str | None = None
    frequency_hz: float | None = None
    azimuth_deg: float | None = None


@dataclass(frozen=True)
class Report(Generic[S, R]):
    settings: S
    outcomes: Sequence[Outcome[R]]
    choice: Choice = field(default_factory=Choice)
    movements: Sequence[Movement] = ()
    reference_place: Place | None = None

    @property
    def measured(self) -> list[tuple[Outcome[R], R]]:
        return [(one, one.result) for one in self.outcomes if one.result is not None]

    @property
    def chosen(self) -> list[tuple[Outcome[R], R]]:
        return [pair for pair in self.measured if self.choice.station in (None, pair[0].station)]

    def of_station(self, station: str | None) -> "Report[S, R]":
        return replace(self, choice=replace(self.choice, station=station))


@dataclass(frozen=True)
class Table:
    about: str
    rows: Callable[[Report], Iterator[Row]]


def rounded(value: Any, decimals: int) -> float | None:
    return (
        None if value is None or not math.isfinite(value) else round(float(value), decimals) + 0.0
    )


def digits(value: Any, count: int = 4) -> float | None:
    return None if value is None or not math.isfinite(value) else float(f"{value:.{count}g}")


def angle(value_deg: Any, whole_deg: int = 180) -> float | None:
    """179.97° must round to 0°."""
    return None if (near := rounded(value_deg, 1)) is None else round(near % whole_deg, 1)


def listed(values: ArrayLike, decimals: int) -> Any:
    """Nested lists for JSON, which has no NaN."""
    numbers = np.round(np.asarray(values, dtype=float), decimals)
    return np.where(np.isfinite(numbers), numbers.astype(object), None).tolist()  # type: ignore[call-overload]


def iso(time_ns: int) -> str:
    return from_ns(time_ns).isoformat().replace("+00:00", "Z")


def dropped_rows(station: str, stretches: Sequence[Dropped]) -> Iterator[Row]:
    for one in stretches:
        times = {"start": iso(one.start_ns), "end": iso(one.end_ns)}
        yield {"station": station, **times, "reason": one.reason}
