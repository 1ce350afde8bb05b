from dataclasses import dataclass, field
from datetime import UTC, datetime

MAX_EVENTS = 200_000


@dataclass(frozen=True)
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

    @property
    def key(self) -> str:
        return self.id or self.time.astimezone(UTC).isoformat()
