"""A station with its reference, and the ratios that are gathered for it."""

from collections.abc import Sequence
from dataclasses import dataclass

from processing.seismology.filters import Samples
from processing.seismology.recording import Component
from processing.seismology.site_response import ratios, sesame
from processing.seismology.site_response.disturbance import (
    Dropped,
)
from processing.seismology.site_response.ratios import RatioPlan, Ratios, RatioTally
from processing.seismology.site_response.smoothing import log_spaced_hz
from processing.seismology.site_response.spectra import (
    Fate,
    Spectra,
    Times,
    has_responses,
    window_spectra,
)
from processing.surveys.measuring.task import Task
from processing.surveys.method_settings import RatioSettings
from processing.surveys.packing import storable
from processing.surveys.sources.stations import Sensor
from rsn.errors import InputError
from stations.spans import Span


@dataclass(frozen=True, eq=False)
class SignalRatios:
    """One event's or mark's: vertical, along the site's greatest ratio, and across it."""

    name: str
    curves: Samples


@dataclass(frozen=True)
class SiteRatios:
    """`near_count` is of the signals whose source is too near for the method."""

    ratios: Ratios
    signals: tuple[SignalRatios, ...]
    dropped: tuple[Dropped, ...]
    assessment: sesame.Assessment | None
    near_count: int = 0


storable(SiteRatios, SignalRatios, Ratios, sesame.Assessment, sesame.Check)


class Pair:
    """The station, and after it the reference if there is one."""

    def __init__(self, task: Task[RatioSettings], station: str) -> None:
        self.task, self.settings, self.station = task, task.settings, station
        self.names = [station, *filter(None, [self.settings.reference])]
        self.tally = RatioTally(log_spaced_hz(self.settings.band_hz, ratios.PER_OCTAVE))
        self.notes: dict[str, None] = {}
        self.is_suspect = False

    def add(self, amplitudes: Sequence[Samples]) -> Samples:
        site, reference = amplitudes[0], amplitudes[-1]
        ratio = site / reference if self.settings.reference else ratios.over_vertical(site)
        self.tally.add(ratio)
        return ratio

    def sensor(self, name: str, window: Span) -> Sensor:
        sensor = self.task.source.best(name, window, self.settings.top_hz)
        sensor.check_reaches(self.settings.top_hz)
        return sensor

    def plan(self, sensors: list[Sensor], length_s: float) -> RatioPlan:
        rate_hz = min(one.rate_hz for one in sensors)
        return RatioPlan(self.settings.band_hz, self.settings.bandwidth, length_s, rate_hz)

    def spectra(
        self, read: list[list[Component]], starts_ns: list[Times], plan: RatioPlan
    ) -> list[Spectra]:
        as_velocity = all(map(has_responses, read))
        if not as_velocity and self.settings.reference:
            self._check_alike(read)
        both = [
            window_spectra(components, starts, plan.windowing, as_velocity=as_velocity)
            for components, starts in zip(read, starts_ns, strict=True)
        ]
        for name, spectra in zip(self.names, both, strict=True):
            if not (self.settings.reference or (spectra.has_vertical and spectra.has_horizontals)):
                raise InputError(f"{name} needs a vertical and two horizontals for H/V.")
            if not spectra.is_oriented:
                self.note(f"{name} lacks two horizontals of known azimuth, so none are turned.")
        return [self._sound(one) for one in both]

    def _sound(self, spectra: Spectra) -> Spectra:
        """A ratio with a dead channel could be any size, so none is given."""
        if spectra.dead_channels:
            self.note(f"Left out wherever it is dead: {', '.join(spectra.dead_channels)}.")
            return spectra.dropping(spectra.fates == Fate.KEPT, Fate.FLAT)
        for doubt in spectra.doubts:
            self.note(f"{doubt}, so its ratios are suspect.")
            self.is_suspect = True
        return spectra

    def _check_alike(self, read: list[list[Component]]) -> None:
        if len({components[0].name[-2] == "N" for components in read}) > 1:
            raise InputError(
                f"One of {' and '.join(self.names)} is an accelerometer, so both need responses."
            )
        self.note(
            "Where a response is not known, a site's sensor is taken to be like the reference's."
        )

    def note(self, text: str) -> None:
        self.notes[text] = None
