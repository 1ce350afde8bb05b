"""All that an event's source parameters are measured from."""

import hashlib
from dataclasses import dataclass, replace
from typing import Self

from processing.events.locating import predicted_arrivals
from processing.events.models import Event, Origin
from processing.events.recordings import SiteData
from processing.events.setup import Setup
from processing.events.solutions import neighbouring_origins
from processing.seismology.source.settings import SourceSettings
from processing.seismology.source.sites import SiteRecord
from processing.seismology.source.windows import Window
from processing.seismology.velocity_model import Phase
from processing.sources.models import Adjustment, adjustments_of
from processing.sources.setup import checked, given_settings
from rsn.clock import to_ns

Times = dict[str, dict[Phase, int]]
# Origins that are closer in time are two copies of one event.
_SAME_EVENT_S = 0.1


@dataclass(frozen=True)
class Inputs:
    event: Event
    origin: Origin
    settings: SourceSettings
    adjustments: dict[str, Adjustment]
    neighbours: list[Origin]

    @classmethod
    def of(cls, event: Event) -> Self | None:
        """None for an event that has no location, or was imported and so has no data."""
        if (origin := event.preferred_origin) is None or event.imported_from:
            return None
        settings = checked(given_settings(event.network))
        return cls(event, origin, settings, adjustments_of(event), neighbouring_origins(event))

    @property
    def digest(self) -> str:
        """The origin stands for its picks and its velocity model, which never change."""
        rows = [self.origin, *self.adjustments.values(), *self.neighbours]
        parts = [self.event.data_digest, self.settings, [(type(row), row.pk) for row in rows]]
        return hashlib.blake2b(repr(parts).encode(), digest_size=16).hexdigest()

    def setup(self) -> Setup:
        return replace(Setup.of_event(self.event), velocity_model=self.origin.velocity_model)

    def records(self, setup: Setup, data: dict[str, SiteData]) -> list[SiteRecord]:
        due = self._arrivals(setup)
        others = [
            predicted_arrivals(setup, other)
            for other in self.neighbours
            if abs((other.time - self.origin.time).total_seconds()) > _SAME_EVENT_S
        ]
        records = []
        for code, found in data.items():
            later = (t for other in others for t in other[code].values() if t > due[code]["P"])
            chosen = self.adjustments.get(code) or Adjustment()
            records.append(
                SiteRecord(
                    found.recording,
                    _burial_m(found, self.event),
                    due[code],
                    min(later, default=None),
                    {name: Window(*ends_ns) for name, ends_ns in chosen.windows.items()},
                    chosen.is_left_out,
                )
            )
        return records

    def _arrivals(self, setup: Setup) -> Times:
        """The picks. A phase with none moves with the other, to allow for the site's clock."""
        due = predicted_arrivals(setup, self.origin)
        picked: dict[str, dict[str, int]] = {}
        trusted = self.origin.arrivals.filter(is_enabled=True, disagrees=False)
        rows = trusted.order_by("pick__time")
        for code, phase, time in rows.values_list("pick__site__code", "pick__phase", "pick__time"):
            picked.setdefault(code, {}).setdefault(phase, to_ns(time))
        for code in picked.keys() & due.keys():
            picks, times = picked[code], due[code]
            late_ns = next(picks[phase] - times[phase] for phase in times if phase in picks)
            due[code] = {phase: picks.get(phase, times[phase] + late_ns) for phase in times}
        return due


def _burial_m(data: SiteData, event: Event) -> float:
    epochs = (stream.channel.epoch_at(event.time) for stream in data.streams.values())
    return next((epoch.burial_m for epoch in epochs if epoch), data.site.burial_m)
