"""What a calibration would do to the latest events, beside another."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import pstdev

from processing.events.magnitudes import rate
from processing.events.models import Calibration, Event
from processing.events.richter.applying import CURRENT_AMPLITUDES
from processing.events.richter.versions import measured

EVENTS_TRIED = 200


@dataclass(frozen=True)
class Outcome:
    """Each event's magnitude, and each site's readings less their events' magnitudes."""

    magnitudes: list[float | None] = field(default_factory=list)
    residuals: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))

    @property
    def scatter(self) -> float | None:
        values = [value for own in self.residuals.values() for value in own]
        return pstdev(values) if values else None


@dataclass(frozen=True)
class Effect:
    events: list[Event]
    before: Outcome
    after: Outcome

    @property
    def changes(self) -> list[tuple[Event, float, float]]:
        rows = zip(self.events, self.before.magnitudes, self.after.magnitudes, strict=True)
        return [(event, old, new) for event, old, new in rows if None not in (old, new)]  # type: ignore[misc]


def effect_of(calibration: Calibration, instead_of: Calibration) -> Effect:
    rows = measured(calibration.network).standing().prefetch_related(CURRENT_AMPLITUDES)
    events = list(rows[:EVENTS_TRIED])
    return Effect(events, _outcome(events, instead_of), _outcome(events, calibration))


def _outcome(events: list[Event], calibration: Calibration) -> Outcome:
    outcome = Outcome()
    for event in events:
        rated = rate(list(event.amplitudes.all()), calibration, event.left_out_sites)
        outcome.magnitudes.append(value := rated.magnitude.value)
        for part in rated.sites:
            if part.is_sound and (rated.magnitude.site_count or 0) > 1:
                outcome.residuals[part.site.code].append((part.value or 0) - (value or 0))
    return outcome
