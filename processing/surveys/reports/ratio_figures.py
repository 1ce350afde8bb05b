"""Ratios against frequency and azimuth: the paper's figure 3."""

import numpy as np

from processing.seismology.site_response import ratios
from processing.surveys.measuring.ratio_pairs import SiteRatios
from processing.surveys.reports import figures
from processing.surveys.reports.figures import Figure, Plain
from processing.surveys.reports.ratio_tables import RatioReport
from processing.surveys.reports.report import listed

_MOST_SIGNALS_DRAWN = 40


def overview(report: RatioReport) -> list[Figure]:
    return []


def details(report: RatioReport) -> list[Figure]:
    reference = report.settings.reference
    measure = f"Ratio to {figures.as_text(reference)}" if reference else "H/V"
    across = {"xaxis": figures.log_axis("Frequency (Hz)")}
    drawn = []
    for outcome, result in report.chosen:
        found = result.ratios
        caption = "Geometric means, with one standard deviation around the first."
        caption += " Thin lines are single events or marked windows." * bool(result.signals)
        layout = across | {"yaxis": figures.log_axis(measure), "showlegend": True}
        drawn.append(Figure(f"{outcome.station}: ratios", caption, _curves(result), layout))
        if found.counts[ratios.TURNED].any():
            turned = listed(found.means[ratios.TURNED], 2)
            hz, azimuths = listed(found.frequencies_hz, 4), ratios.AZIMUTHS_DEG.tolist()
            drawn.append(
                Figure(
                    f"{outcome.station}: against azimuth",
                    "The horizontals, turned in steps of 5° from north.",
                    [figures.image(hz, azimuths, turned, measure)],
                    across | {"yaxis": figures.axis("Azimuth (°)", tickvals=[0, 45, 90, 135])},
                    "square",
                )
            )
    return drawn


def _curves(result: SiteRatios) -> list[Plain]:
    found = result.ratios
    hz = listed(found.frequencies_hz, 4)
    vertical, along, across = ratios.main_rows(found.peak)
    styles = {along: ("--accent", "solid"), across: ("--s", "dash"), vertical: ("--quiet", "dot")}
    if result.assessment:
        styles = {ratios.HORIZONTAL: ("--ink", "solid")} | styles
    styles = {row: style for row, style in styles.items() if found.counts[row].any()}
    first = next(iter(styles))
    unlisted = {"showlegend": False, "hoverinfo": "skip"}
    spread = np.nan_to_num(found.scatters[first], nan=1)
    data = [
        figures.line(hz, listed(found.means[first] * factor, 3), "", "--edge", width=0.8) | unlisted
        for factor in (spread, 1 / spread)
    ]
    for one in result.signals[:_MOST_SIGNALS_DRAWN]:
        for row, curve in zip((along, across), one.curves[1:], strict=True):
            if row in styles:
                single = figures.line(hz, listed(curve, 3), one.name, *styles[row], width=0.7)
                data.append(single | {"opacity": 0.45, "showlegend": False})
    for row, style in styles.items():
        data.append(figures.line(hz, listed(found.means[row], 3), _name(row), *style, width=2.5))
    return data


def _name(row: int) -> str:
    names = {ratios.VERTICAL: "Vertical", ratios.HORIZONTAL: "Both horizontals"}
    return names.get(row) or f"{ratios.AZIMUTHS_DEG[row - 2]}°"
