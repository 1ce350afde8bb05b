"""What is drawn on the mine plan: the paper's figures 7 and 4. Points are north, then east."""

import numpy as np

from processing.surveys.method_settings import band_text
from processing.surveys.reports import polarization_tables, ratio_tables
from processing.surveys.reports.figures import Plain
from processing.surveys.reports.polarization_tables import PolarizationReport
from processing.surveys.reports.ratio_tables import RatioReport
from processing.surveys.reports.report import Report, digits, listed
from processing.surveys.sources.places import Place


def plan_of(report: Report) -> Plain | None:
    """None if there is nothing to put on one."""
    if report.settings.name == "polarization":
        return _arrows(report)
    return _amplification(report) if report.settings.name == "ratios" else None


def _arrows(report: PolarizationReport) -> Plain | None:
    places = {one.station: one.place for one, _ in report.measured if one.place}
    if not places:
        return None
    bands = report.settings.bands_hz
    arrows = [
        {name: row[name] for name in ("station", "strike_deg", "height", "verdict")}
        | {"band": bands.index((row["low_hz"], row["high_hz"]))}
        for row in polarization_tables.arrows(report)
        if row["strike_deg"] is not None
    ]
    suspect = {one.station for one in report.outcomes if one.is_suspect}
    movements = [
        {
            "name": one.name,
            "at": _point(one.place),
            "azimuth_deg": one.azimuth_deg,
            "mm": one.displacement_mm,
        }
        for one in report.movements
    ]
    labels = {name: name + " (suspect)" * (name in suspect) for name in places}
    return _frame(places, labels) | {
        "bands": [band_text(one) for one in bands],
        "arrows": arrows,
        "movements": movements,
    }


def _amplification(report: RatioReport) -> Plain | None:
    if (found := ratio_tables.amplification(report)) is None:
        return None
    places = {name: place for name, (place, _) in found.sites.items()}
    ratios = {name: ratio for name, (_, ratio) in found.sites.items()}
    labels = {name: f"{name} ×{digits(ratio, 2):g}" for name, ratio in ratios.items()}
    shading = {
        "frequency_hz": found.frequency_hz,
        "azimuth_deg": found.azimuth_deg,
        "corners": [_point(found.cells[0]), _point(found.cells[-1])],
        "ratios": listed(found.grid, 2),
        "is_blank": not np.isfinite(found.grid).any(),
        "least": min(1, round(min(ratios.values()), 1)) or 0.1,
        "most": max(2, round(max(ratios.values()), 1)),
    }
    return _frame(places, labels) | {"shading": shading}


def _frame(places: dict[str, Place], labels: dict[str, str]) -> Plain:
    sites = [
        {"station": name, "label": labels[name], "at": _point(at)} for name, at in places.items()
    ]
    return {"is_local": next(iter(places.values())).is_local, "sites": sites}


def _point(place: Place) -> list[float | None]:
    return (
        [place.y_north_m, place.x_east_m] if place.is_local else [place.latitude, place.longitude]
    )
