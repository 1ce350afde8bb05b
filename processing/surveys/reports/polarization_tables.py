"""The tables of a polarization study."""

from collections.abc import Iterator

import numpy as np

from processing.seismology.site_response.polarization import (
    ROSE_STEP_DEG,
    BandPolarization,
    Directions,
    Polarization,
)
from processing.seismology.site_response.strikes import turn_deg
from processing.surveys.measuring.task import Outcome
from processing.surveys.method_settings import PolarizationSettings
from processing.surveys.reports.report import (
    Movement,
    Report,
    Row,
    Table,
    angle,
    digits,
    dropped_rows,
    iso,
    rounded,
)
from processing.surveys.sources.places import Place, offsets_m

PolarizationReport = Report[PolarizationSettings, Polarization]
ROSE_STRIKES_DEG = np.arange(ROSE_STEP_DEG / 2, 180, ROSE_STEP_DEG)


def verdict_of(outcome: Outcome[Polarization], band: BandPolarization) -> str:
    return "suspect" if outcome.is_suspect else band.verdict


def bands(report: PolarizationReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        for band in result.bands:
            peaks_deg = [*band.peaks_deg, None, None]
            yield _of_band(outcome, band) | {
                "strike_deg": angle(band.strike_deg),
                "dip_deg": rounded(band.dip_deg, 1),
                "ellipticity": rounded(band.ellipticity, 3),
                "directionality": rounded(band.directionality, 3),
                "noise_level": rounded(band.noise_level, 3),
                "greatest_directionality": rounded(band.greatest_directionality, 3),
                "verdict": verdict_of(outcome, band),
                "resonance_hz": digits(band.resonance_hz, 3),
                "peak_deg": angle(peaks_deg[0]),
                "second_peak_deg": angle(peaks_deg[1]),
                "mean_strike_deg": angle(band.mean_strike_deg),
                "dips_towards_deg": angle(band.dips_towards_deg, 360),
                "used_s": round(result.used_s),
            }


def arrows(report: PolarizationReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        if outcome.place is None:
            continue
        nearest, distance_m = _nearest(outcome.place, report)
        for band in result.bands:
            verdict = verdict_of(outcome, band)
            strikes_deg = [band.strike_deg, *band.peaks_deg[1:]]
            for strike_deg in strikes_deg if verdict in ("clear", "weak") else [None]:
                yield (
                    _of_band(outcome, band)
                    | outcome.place.pair
                    | {
                        "verdict": verdict,
                        "strike_deg": angle(strike_deg),
                        "height": None if strike_deg is None else _height(band, strike_deg),
                        "nearest_point": nearest and nearest.name,
                        "point_distance_m": rounded(distance_m, 0),
                        "point_azimuth_deg": nearest and angle(nearest.azimuth_deg, 360),
                        "difference_deg": _difference_deg(nearest, strike_deg),
                    }
                )


def roses(report: PolarizationReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        for band in result.bands:
            for strike_deg, height in zip(ROSE_STRIKES_DEG, band.rose, strict=True):
                yield _of_band(outcome, band) | _of_rose(strike_deg, height)


def frequency_roses(report: PolarizationReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        for frequency_hz, rose in zip(result.frequencies_hz, result.roses, strict=True):
            named = {"station": outcome.station, "frequency_hz": digits(frequency_hz)}
            yield from (
                named | _of_rose(*pair) for pair in zip(ROSE_STRIKES_DEG, rose, strict=True)
            )


def frequencies(report: PolarizationReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        for n, frequency_hz in enumerate(result.frequencies_hz):
            named = {"station": outcome.station, "frequency_hz": digits(frequency_hz)}
            yield named | _of_directions(result.by_frequency, n)


def times(report: PolarizationReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        for column, n in np.argwhere(np.isfinite(result.by_time.ellipticities)):
            yield {
                "station": outcome.station,
                "start": iso(result.column_starts_ns[column]),
                "length_s": result.column_s,
                "frequency_hz": digits(result.frequencies_hz[n]),
            } | _of_directions(result.by_time, (column, n))


def dropped(report: PolarizationReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        yield from dropped_rows(outcome.station, result.dropped)


def displacements(report: PolarizationReport) -> Iterator[Row]:
    for one in report.movements:
        moved = {"azimuth_deg": one.azimuth_deg, "displacement_mm": one.displacement_mm}
        yield {"point": one.name} | one.place.pair | moved


def _of_band(outcome: Outcome[Polarization], band: BandPolarization) -> Row:
    return {"station": outcome.station, "low_hz": band.low_hz, "high_hz": band.high_hz}


def _of_rose(strike_deg: float, height: float) -> Row:
    return {"strike_deg": float(strike_deg), "height": rounded(height, 3)}


def _of_directions(found: Directions, at: int | tuple[int, int]) -> Row:
    return {
        "strike_deg": angle(found.strikes_deg[at]),
        "directionality": rounded(found.directionalities[at], 3),
        "ellipticity": rounded(found.ellipticities[at], 3),
    }


def _height(band: BandPolarization, strike_deg: float) -> float | None:
    return rounded(np.interp(strike_deg, ROSE_STRIKES_DEG, band.rose, period=180), 2)


def _difference_deg(movement: Movement | None, strike_deg: float | None) -> float | None:
    if movement is None or strike_deg is None:
        return None
    return rounded(abs(turn_deg(movement.azimuth_deg, strike_deg)), 0)


def _nearest(place: Place, report: PolarizationReport) -> tuple[Movement | None, float | None]:
    """A point that has not moved has no direction to compare with."""
    if not (moved := [one for one in report.movements if one.displacement_mm != 0]):
        return None, None
    distances_m = np.hypot(*offsets_m([place, *(one.place for one in moved)])[1:].T)
    return moved[int(np.argmin(distances_m))], float(distances_m.min())


TABLES = {
    "bands": Table("Each station's direction in each band", bands),
    "arrows": Table("The arrows of the map, with the nearest displacement", arrows),
    "displacements": Table("The imported displacements on the map", displacements),
    "roses": Table("Histograms of strike in each band", roses),
    "frequencies": Table("Direction at each frequency", frequencies),
    "frequency-roses": Table("Histograms of strike at each frequency", frequency_roses),
    "times": Table("Direction at each time and frequency", times),
    "dropped": Table("The stretches that were left out", dropped),
}
