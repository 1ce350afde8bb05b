"""A station's polarization."""

from collections.abc import Sequence

from processing.seismology.site_response import polarization
from processing.seismology.site_response.disturbance import without_disturbed
from processing.seismology.site_response.polarization import Polarization
from processing.seismology.site_response.polarization_tally import Tally, WaveletPlan, tally
from processing.seismology.site_response.spectra import Spectra, has_responses, window_spectra
from processing.surveys.measuring.task import Outcome, Task, around, pieces
from processing.surveys.method_settings import Band, PolarizationSettings, band_text
from processing.surveys.packing import storable
from processing.surveys.sources.stations import Sensor
from rsn.errors import InputError

# The shortest record that the paper used
_ENOUGH_S = 300

storable(Polarization, polarization.BandPolarization, polarization.Directions)


def steps(task: Task[PolarizationSettings]) -> list[str]:
    return list(task.stations)


def measure(task: Task[PolarizationSettings], station: str) -> Outcome[Polarization]:
    sensor = task.source.best(station, task.window, task.settings.top_hz)
    bands, notes = _fitting(sensor, task.settings.bands_hz)
    plan = WaveletPlan(bands, sensor.rate_hz)
    length_s = plan.windowing.length_s
    groups = pieces(sensor.spans, length_s, plan.step_s)
    if not groups:
        raise InputError(f"{station} has no unbroken {length_s:g} s, which this band needs.")
    parts: list[Tally] = []
    doubts: dict[str, None] = {}
    for n, starts_ns in enumerate(groups):
        task.tick(n / len(groups))
        components = sensor.read(around(starts_ns, length_s))
        as_velocity = has_responses(components)
        spectra = window_spectra(components, starts_ns, plan.windowing, as_velocity=as_velocity)
        _check_directions(station, spectra)
        if not task.settings.keeps_disturbed:
            spectra = without_disturbed(spectra, bands)
        parts.append(tally(spectra, plan))
        doubts |= dict.fromkeys(f"{one}, so its direction is suspect." for one in spectra.doubts)
    result = polarization.summarise(Tally.joined(parts), plan)
    if result is None:
        raise InputError(f"{station} is flat, or broken by gaps, throughout.")
    if result.used_s < _ENOUGH_S:
        notes.append(
            f"{station} has only {result.used_s:g} s of usable noise. Five minutes is safer."
        )
    return Outcome(station, task.source.places[station], result, (*notes, *doubts), bool(doubts))


def _fitting(sensor: Sensor, bands: Sequence[Band]) -> tuple[tuple[Band, ...], list[str]]:
    sensor.check_reaches(min(high for _, high in bands))
    fitting, notes = [], []
    for band in bands:
        try:
            sensor.check_reaches(band[1])
            fitting.append(band)
        except InputError as error:
            notes.append(f"{error} Its {band_text(band)} band is left out.")
    return tuple(fitting), notes


def _check_directions(station: str, spectra: Spectra) -> None:
    if not (spectra.has_vertical and spectra.has_horizontals):
        raise InputError(f"{station} needs a vertical and two horizontals for polarization.")
    if not spectra.is_oriented:
        raise InputError(f"{station} needs its horizontals' azimuths, square to each other.")
