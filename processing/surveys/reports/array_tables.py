"""The tables of an array study."""

from collections.abc import Iterator

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.site_response.array_analysis import DispersionPoint, dispersion_point
from processing.seismology.site_response.array_response import array_response
from processing.surveys.measuring.array import ArrayPart, Pick
from processing.surveys.method_settings import ArraySettings
from processing.surveys.reports.report import Report, Row, Table, angle, digits, iso, rounded

ArrayReport = Report[ArraySettings, ArrayPart]


def parts_of(report: ArrayReport) -> list[ArrayPart]:
    return [part for _, part in report.measured]


def dispersion_of(report: ArrayReport) -> list[DispersionPoint]:
    parts = parts_of(report)
    return [
        dispersion_point(float(frequency_hz), waves)
        for n, frequency_hz in enumerate(parts[0].frequencies_hz if parts else ())
        if (waves := [pick.wave for part in parts for pick in part.picks[n]])
    ]


def planes_of(report: ArrayReport) -> tuple[Samples, Samples, Samples, Pick] | None:
    """The axis, the mean plane, and the plane of the most coherent window, with that window."""
    parts = [part for part in parts_of(report) if part.track]
    if not parts:
        return None
    each = ((pick, part) for part in parts for pick in part.track)
    pick, best = max(each, key=lambda pair: pair[0].wave.coherence)
    # Late data may have added a sensor between two steps, and so changed the axis.
    alike = [part for part in parts if np.array_equal(part.axis_s_km, best.axis_s_km)]
    mean = np.sum([part.mean_plane * len(part.track) for part in alike], axis=0)
    return best.axis_s_km, mean / mean.max(), best.strongest_plane, pick


def response_of(part: ArrayPart) -> tuple[Samples, Samples]:
    axis_rad_km = 1.25 * part.limits.side_lobe_rad_km * np.linspace(-1, 1, 141)
    return axis_rad_km, array_response(part.offsets_km, axis_rad_km)


def track(report: ArrayReport) -> Iterator[Row]:
    return (_of_pick(pick) for part in parts_of(report) for pick in part.track)


def picks(report: ArrayReport) -> Iterator[Row]:
    for part in parts_of(report):
        for frequency_hz, row in zip(part.frequencies_hz, part.picks, strict=True):
            yield from (_of_pick(pick) | {"frequency_hz": digits(frequency_hz)} for pick in row)


def dispersion(report: ArrayReport) -> Iterator[Row]:
    for one in dispersion_of(report):
        least, most = parts_of(report)[0].limits.slowness_s_km(one.frequency_hz)
        yield {
            "frequency_hz": digits(one.frequency_hz),
            "slowness_s_km": digits(one.slowness_s_km),
            "velocity_m_s": _velocity_m_s(one.slowness_s_km),
            "lower_quartile_s_km": digits(one.lower_s_km),
            "upper_quartile_s_km": digits(one.upper_s_km),
            "picks": one.picks,
            "standing": one.standing,
            "least_s_km": digits(least),
            "most_s_km": digits(most),
        }


def limits(report: ArrayReport) -> Iterator[Row]:
    for part in parts_of(report)[:1]:
        found = part.limits
        yield {
            "sensors": len(part.stations),
            "aperture_m": digits(1000 * found.aperture_km),
            "resolution_rad_km": digits(found.resolution_rad_km, 3),
            "side_lobe_rad_km": digits(found.side_lobe_rad_km, 3),
            "longest_wave_m": digits(2000 * np.pi / found.resolution_rad_km, 3),
            "shortest_wave_m": digits(4000 * np.pi / found.side_lobe_rad_km, 3),
        }


def plane(report: ArrayReport) -> Iterator[Row]:
    if found := planes_of(report):
        axis, mean, strongest, _ = found
        for north, east in np.ndindex(mean.shape):
            yield {
                "east_s_km": digits(axis[east]),
                "north_s_km": digits(axis[north]),
                "mean_power": rounded(mean[north, east], 2),
                "strongest_window_power": rounded(strongest[north, east], 2),
            }


def response(report: ArrayReport) -> Iterator[Row]:
    for axis, power in map(response_of, parts_of(report)[:1]):
        for north, east in np.ndindex(power.shape):
            place = {"east_rad_km": digits(axis[east]), "north_rad_km": digits(axis[north])}
            yield place | {"power": rounded(power[north, east], 3)}


def _of_pick(pick: Pick) -> Row:
    wave = pick.wave
    return {
        "start": iso(pick.start_ns),
        "back_azimuth_deg": angle(wave.back_azimuth_deg, 360),
        "slowness_s_km": digits(wave.slowness_s_km),
        "velocity_m_s": _velocity_m_s(wave.slowness_s_km),
        "frequency_hz": digits(wave.frequency_hz, 3),
        "coherence": rounded(wave.coherence, 2),
        "standing": wave.standing,
    }


def _velocity_m_s(slowness_s_km: float) -> int | None:
    return round(1000 / slowness_s_km) if slowness_s_km > 1e-4 else None


TABLES = {
    "waves": Table("The strongest wave in each window", track),
    "dispersion": Table("The dispersion curve", dispersion),
    "picks": Table("The picks behind the dispersion curve", picks),
    "limits": Table("The array's limits of resolution", limits),
    "plane": Table("The slowness plane", plane),
    "response": Table("The array's own response", response),
}
