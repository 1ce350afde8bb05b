"""The stations that can serve in an array, and the spectra of their verticals."""

import numpy as np

from processing.seismology.site_response.array_analysis import ArrayPlan, ArraySpectra
from processing.seismology.site_response.spectra import (
    UP,
    Fate,
    Times,
    Windowing,
    has_responses,
    window_spectra,
)
from processing.surveys.measuring.task import Task
from processing.surveys.method_settings import ArraySettings
from processing.surveys.sources.places import Place, offsets_m
from processing.surveys.sources.stations import Sensor
from rsn.clock import SECOND_NS, seconds_ns
from rsn.errors import InputError
from stations.spans import Span

MOST_SENSORS = 60
# Relief over aperture: a slope of about ten degrees
_MOST_RELIEF = 0.2


class Array:
    def __init__(self, task: Task[ArraySettings]) -> None:
        self.task, self.settings = task, task.settings
        self.notes: list[str] = []
        self.sensors: list[Sensor] = []
        places: list[Place] = []
        if len(task.stations) > MOST_SENSORS:
            raise InputError(f"An array can have at most {MOST_SENSORS} stations.")
        for station in task.stations:
            try:
                place, sensor = self._usable(station)
            except InputError as error:
                self.notes.append(f"{error} It is left out.")
            else:
                places.append(place)
                self.sensors.append(sensor)
        offsets_km = offsets_m(places) / 1000 if places else np.empty((0, 2))
        self.plan = ArrayPlan(offsets_km, self.settings.method, self.settings.max_slowness_s_km)
        try:
            aperture_m = 1000 * self.plan.limits.aperture_km
        except ValueError as error:
            raise InputError(" ".join([str(error), *self.notes[:3]])) from error
        if (
            relief_m := np.ptp([one.elevation_m or 0 for one in places])
        ) > _MOST_RELIEF * aperture_m:
            self.notes.append(
                f"The sensors differ in height by {relief_m:.0f} m across {aperture_m:.0f} m. "
                "Slowness is per km on the map, and waves from below will seem turned."
            )

    def spectra(
        self, layouts: list[tuple[Times, float]], as_velocity: bool = True
    ) -> list[ArraySpectra]:
        """For each layout of windows, reading every sensor once. Responses go if all are known."""
        top_hz = self.settings.top_hz
        windowings = [Windowing(length_s, top_hz) for _, length_s in layouts]
        end_ns = max(int(starts[-1]) + seconds_ns(length_s + 1) for starts, length_s in layouts)
        window = Span(int(layouts[0][0][0]) - SECOND_NS, min(end_ns, self.task.window.end_ns))
        found = []
        for (starts_ns, length_s), windowing in zip(layouts, windowings, strict=True):
            hz, shape = windowing.frequencies_hz, (len(starts_ns), len(self.sensors))
            values = np.zeros((*shape, len(hz)), complex)
            found.append(ArraySpectra(hz, length_s, values, np.zeros(shape, bool)))
        for n, sensor in enumerate(self.sensors):
            self.task.tick(n / len(self.sensors) / 2)
            components = sensor.read(window)
            if as_velocity and components[0].traces and not has_responses(components):
                self._check_alike()
                return self.spectra(layouts, as_velocity=False)
            for into, (starts_ns, _), windowing in zip(found, layouts, windowings, strict=True):
                own = window_spectra(components, starts_ns, windowing, as_velocity=as_velocity)
                into.values[:, n] = own.values[:, UP]
                into.present[:, n] = (own.fates == Fate.KEPT) & own.has_vertical
                if (own.fates == Fate.FLAT).any():
                    self.notes.append(f"{sensor.station} is left out wherever it is flat.")
        return found

    def _usable(self, station: str) -> tuple[Place, Sensor]:
        if (place := self.task.source.places[station]) is None:
            raise InputError(f"{station} is not in the station table.")
        sensor = self.task.source.best(
            station, self.task.window, self.settings.top_hz, vertical=True
        )
        sensor.check_reaches(self.settings.top_hz)
        if not sensor.is_timed:
            raise InputError(f"{station} has no GPS time.")
        if len(sensor.channels) < 3 and not sensor.channels[0].is_vertical:
            raise InputError(f"{station} has no vertical.")
        return place, sensor

    def _check_alike(self) -> None:
        if len({one.instrument == "N" for one in self.sensors}) > 1:
            raise InputError("An array that mixes accelerometers with others needs every response.")
        self.notes.append("Not every response is known, so the sensors are taken to be alike.")
