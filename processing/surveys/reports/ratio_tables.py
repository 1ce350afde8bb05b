"""The tables of a study of spectral ratios."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.site_response import ratios
from processing.seismology.site_response.interpolation import interpolated
from processing.surveys.measuring.ratio_pairs import SiteRatios
from processing.surveys.method_settings import RatioSettings
from processing.surveys.reports.report import Report, Row, Table, angle, digits, dropped_rows
from processing.surveys.sources.places import Place, moved, offsets_m

RatioReport = Report[RatioSettings, SiteRatios]
MAP_CELLS = 120
_ROW_NAMES: list[Row] = [
    {"component": "vertical", "azimuth_deg": None},
    {"component": "horizontal", "azimuth_deg": None},
    *({"component": "turned", "azimuth_deg": int(one)} for one in ratios.AZIMUTHS_DEG),
]


@dataclass(frozen=True, eq=False)
class Amplification:
    """At one frequency and azimuth. The grid's rows run north, and `cells` are their middles."""

    frequency_hz: float
    azimuth_deg: int | None
    sites: dict[str, tuple[Place, float]]
    cells: list[Place]
    grid: Samples


def curves(report: RatioReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        found = result.ratios
        for row, n in np.argwhere(found.counts):
            yield (
                {"station": outcome.station}
                | _ROW_NAMES[row]
                | {
                    "frequency_hz": digits(found.frequencies_hz[n], 5),
                    "ratio": digits(found.means[row, n]),
                    "scatter": digits(found.scatters[row, n], 3),
                    "windows": int(found.counts[row, n]),
                }
            )


def peaks(report: RatioReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        peak, sesame = result.ratios.peak, result.assessment
        row: Row = {
            "station": outcome.station,
            "azimuth_deg": peak and angle(peak.azimuth_deg),
            "frequency_hz": peak and digits(peak.frequency_hz, 3),
            "ratio": peak and digits(peak.ratio, 3),
            "ratio_across": peak and digits(peak.across, 3),
            "windows": peak.count if peak else int(result.ratios.counts.max()),
            "is_at_edge": bool(peak and peak.is_at_edge),
            "is_suspect": outcome.is_suspect,
        }
        if report.settings.reference and report.settings.signal == "events":
            row["near_events"] = result.near_count
        if not report.settings.reference and report.settings.signal == "noise":
            row["hv_peak_hz"] = sesame and digits(sesame.frequency_hz, 3)
            row["hv_peak"] = sesame and digits(sesame.ratio, 3)
            row["is_reliable"] = bool(sesame and sesame.is_reliable)
            row["is_clear"] = bool(sesame and sesame.is_clear)
        yield row


def checks(report: RatioReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        sesame = result.assessment
        for one in sesame.reliability + sesame.clarity if sesame else ():
            yield {
                "station": outcome.station,
                "check": one.name,
                "subject": one.subject,
                "value": digits(one.value, 3),
                "must_be": "over" if one.is_floor else "under",
                "limit": digits(one.limit, 3),
                "passes": one.passes,
            }


def signals(report: RatioReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        rows = ratios.main_rows(result.ratios.peak)
        for one in result.signals:
            for k, n in np.argwhere(np.isfinite(one.curves[: len(set(rows))])):
                yield (
                    {"station": outcome.station, "signal": one.name}
                    | _ROW_NAMES[rows[k]]
                    | {
                        "frequency_hz": digits(result.ratios.frequencies_hz[n], 5),
                        "ratio": digits(one.curves[k, n]),
                    }
                )


def mapped(report: RatioReport) -> Iterator[Row]:
    if found := amplification(report):
        chosen = {"frequency_hz": found.frequency_hz, "azimuth_deg": found.azimuth_deg}
        for cell, ratio in zip(found.cells, found.grid.ravel(), strict=True):
            if np.isfinite(ratio):
                yield cell.pair | chosen | {"ratio": digits(ratio, 3)}


def dropped(report: RatioReport) -> Iterator[Row]:
    for outcome, result in report.chosen:
        yield from dropped_rows(outcome.station, result.dropped)


def amplification(report: RatioReport) -> Amplification | None:
    """Unless others are chosen, at the frequency and azimuth of the greatest ratio of any site."""
    sound = [
        (o.station, o.place, r.ratios) for o, r in report.measured if o.place and not o.is_suspect
    ]
    tops = [found.peak for *_, found in sound if found.peak]
    if not tops:
        return None
    top, choice, hz = (
        max(tops, key=lambda one: one.ratio),
        report.choice,
        sound[0][2].frequencies_hz,
    )
    n = int(np.argmin(np.abs(np.log(hz / (choice.frequency_hz or top.frequency_hz)))))
    azimuth_deg = top.azimuth_deg if choice.azimuth_deg is None else choice.azimuth_deg
    row = ratios.HORIZONTAL if azimuth_deg is None else ratios.row_of(azimuth_deg)
    sites = {
        station: (place, float(found.means[row, n]))
        for station, place, found in sound
        if found.counts[row, n]
    }
    if report.reference_place:
        sites[report.settings.reference] = report.reference_place, 1.0
    if not sites:
        return None
    places, values = zip(*sites.values(), strict=True)
    at_m = offsets_m(places)
    east_m, north_m = np.meshgrid(*np.linspace(at_m.min(axis=0), at_m.max(axis=0), MAP_CELLS).T)
    grid = interpolated(at_m, np.array(values), np.stack([east_m, north_m], axis=-1))
    cells = moved(places[0], east_m.ravel(), north_m.ravel())
    return Amplification(float(f"{hz[n]:.3g}"), _ROW_NAMES[row]["azimuth_deg"], sites, cells, grid)


TABLES = {
    "ratios": Table("Mean ratios at each azimuth and frequency", curves),
    "peaks": Table("Each station's greatest ratio", peaks),
    "signals": Table("Each event's or marked window's own ratios", signals),
    "sesame": Table("The SESAME checks of H/V", checks),
    "map": Table("The interpolated map of amplification", mapped),
    "dropped": Table("The stretches of noise that were left out", dropped),
}
