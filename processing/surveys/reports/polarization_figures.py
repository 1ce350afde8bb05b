"""Roses, and strike and ellipticity over time and frequency: the paper's figures 6 and 5."""

import math

import numpy as np

from processing.seismology.site_response.polarization import Polarization
from processing.surveys.method_settings import band_text
from processing.surveys.reports import figures
from processing.surveys.reports.figures import BAND_COLOURS, BAND_DASHES, Figure
from processing.surveys.reports.polarization_tables import (
    ROSE_STRIKES_DEG,
    PolarizationReport,
    verdict_of,
)
from processing.surveys.reports.report import angle, listed
from rsn.clock import seconds_ns

# It ends where it starts, as a strike does, and runs from blue to red for colour-blind readers.
_ROUND = ("#e2d9e2", "#7ba1c2", "#5e43a5", "#2f1436", "#8e2c50", "#c6896c", "#e2d9e2")
_CYCLIC = [[n / (len(_ROUND) - 1), colour] for n, colour in enumerate(_ROUND)]
_STRIKE_TICKS = [0, 45, 90, 135, 180]


def overview(report: PolarizationReport) -> list[Figure]:
    """On one scale, so that stable ground looks it."""
    most = max((band.rose.max() for _, one in report.measured for band in one.bands), default=1)
    around_deg = [*ROSE_STRIKES_DEG.tolist(), *(ROSE_STRIKES_DEG + 180).tolist()]
    compass = {"tickvals": [0, 90, 180, 270], "ticktext": ["N", "E", "S", "W"]}
    polar = {
        "bgcolor": "rgba(0,0,0,0)",
        "angularaxis": {"direction": "clockwise", "rotation": 90, "linecolor": "--line"} | compass,
        "radialaxis": {
            "range": [0, max(1.05 * float(most), 2)],
            "tickvals": [1],
            "showticklabels": False,
        },
    }
    roses = []
    for outcome, result in report.measured:
        data, words = [], []
        for band in result.bands:
            edges = band.low_hz, band.high_hz
            n, verdict = report.settings.bands_hz.index(edges), verdict_of(outcome, band)
            data.append(
                {
                    "type": "scatterpolar",
                    "mode": "lines",
                    "theta": [*around_deg, around_deg[0]],
                    "r": listed(np.resize(band.rose, len(around_deg) + 1), 2),
                    "name": band_text(edges),
                    "line": {"color": BAND_COLOURS[n], "dash": BAND_DASHES[n]},
                }
            )
            strike = f", {angle(band.strike_deg):.0f}°" * (verdict in ("clear", "weak"))
            words.append(f"{band_text(edges)}: {verdict}{strike}")
        layout = {"polar": polar, "margin": dict.fromkeys("lrtb", 22)}
        roses.append(Figure(outcome.station, "\n".join(words), data, layout, "rose"))
    return roses


def details(report: PolarizationReport) -> list[Figure]:
    return [figure for one, result in report.chosen for figure in _of_station(one.station, result)]


def _of_station(station: str, result: Polarization) -> list[Figure]:
    hz = listed(result.frequencies_hz, 3)
    low_hz, high_hz = min(b.low_hz for b in result.bands), max(b.high_hz for b in result.bands)
    up = figures.log_axis("Frequency (Hz)", range=[math.log10(low_hz), math.log10(high_hz)])
    end_ns = result.column_starts_ns[-1] + seconds_ns(result.column_s)
    edges = [figures.clock(one) for one in (*result.column_starts_ns, end_ns)]
    through_time = {"xaxis": figures.time_axis() | {"range": [edges[0], edges[-1]]}, "yaxis": up}
    shading = figures.shading(result.dropped, low_hz, high_hz)
    seen, each = result.by_time, result.by_frequency
    bar = {"tickvals": _STRIKE_TICKS}
    strikes = figures.image(
        edges,
        hz,
        listed(seen.strikes_deg.T, 0),
        "Strike (°)",
        _CYCLIC,
        zmin=0,
        zmax=180,
        colorbar=bar,
    )
    flatness = figures.image(
        edges, hz, listed(seen.ellipticities.T, 2), "Ellipticity", zmin=0, zmax=0.7
    )
    roses = figures.image(
        ROSE_STRIKES_DEG.tolist(), hz, listed(result.roses, 2), "Times even", zmin=0
    )
    curves = [
        figures.line(listed(each.directionalities, 3), hz, "Directionality", "--accent"),
        figures.line(listed(each.ellipticities, 3), hz, "Ellipticity", "--s", "dot"),
    ]
    return [
        Figure(
            f"{station}: strike",
            "A mode is a stripe of one colour. Hatched stretches were dropped.",
            [strikes, shading],
            through_time,
        ),
        Figure(
            f"{station}: how often each strike occurs",
            "At each frequency, as a multiple of an even share.",
            [roses],
            {"xaxis": figures.axis("Strike (°)", tickvals=_STRIKE_TICKS), "yaxis": up},
            "square",
        ),
        Figure(
            f"{station}: ellipticity",
            "0 is motion along a line, and 1 around a circle. Plain noise is about 0.4.",
            [flatness, shading],
            through_time,
        ),
        Figure(
            f"{station}: directionality and ellipticity",
            "At a mode the first rises and the second falls.",
            curves,
            {"xaxis": figures.axis("", range=[0, 1]), "yaxis": up, "showlegend": True},
            "square",
        ),
    ]
