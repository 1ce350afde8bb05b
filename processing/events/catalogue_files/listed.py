from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

MAX_EVENTS = 200_000


class Quality(NamedTuple):
    """What a file says of an origin, under the names of Origin's fields."""

    time_error_s: float | None = None
    horizontal_major_km: float | None = None
    depth_error_km: float | None = None
    rms_s: float | None = None
    gap_deg: float | None = None
    pick_count: int | None = None
    site_count: int | None = None
    grade: str | None = None
    at_edge: bool | None = None


class Details(NamedTuple):
    """What an import keeps, and a comparison has no need of."""

    type: str = ""  # In the file's own word
    state: str = "confirmed"
    is_depth_fixed: bool = False
    is_provisional: bool = False
    is_lower_bound: bool = False
    is_simulated: bool = False
    quality: Quality = Quality()


@dataclass(frozen=True, slots=True)
class Listed:
    """An event as a file lists it."""

    source: str = field(compare=False)  # The file and row, for messages
    id: str
    time: datetime
    latitude: float | None = None
    longitude: float | None = None
    depth_km: float | None = None
    magnitude: float | None = None
    magnitude_uncertainty: float | None = None
    magnitude_type: str = ""
    details: Details = Details()  # noqa: RUF009 (it cannot change)

    @property
    def key(self) -> str:
        return self.id or self.time.astimezone(UTC).isoformat()
