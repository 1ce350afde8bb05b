"""A station's direction, resonance and directionality through the months."""

import math
from collections.abc import Callable

from processing.surveys.method_settings import band_text
from processing.surveys.models import Reading, Study
from processing.surveys.reports import figures
from processing.surveys.reports.figures import BAND_COLOURS, Figure, Plain
from processing.surveys.reports.report import digits
from rsn.clock import to_ns

_SYMBOLS = ("circle", "diamond", "square", "triangle-up")


def history_figures(study: Study, station: str) -> list[Figure]:
    """None until there are two stretches to compare."""
    readings = list(study.readings.filter(station=station))
    if len({one.start for one in readings}) < 2:
        return []
    bands = sorted({(one.low_hz, one.high_hz) for one in readings})
    # On an axis from 0°, a strike near north would leap from end to end.
    northness = sum(
        one.directionality * math.cos(math.radians(2 * one.strike_deg)) for one in readings
    )
    least_deg = -90 if northness > 0 else 0

    def strike_deg(one: Reading) -> float | None:
        wrapped_deg = (one.strike_deg - least_deg) % 180 + least_deg
        return None if one.verdict == "none" else round(wrapped_deg, 1)

    def marks(value: Callable[[Reading], float | None]) -> list[Plain]:
        data = []
        for n, band in enumerate(bands):
            own = [one for one in readings if (one.low_hz, one.high_hz) == band]
            symbols = [_SYMBOLS[n] + "-open" * (one.verdict != "clear") for one in own]
            data.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": band_text(band),
                    "x": [figures.clock(to_ns(one.start)) for one in own],
                    "y": [None if one.verdict == "suspect" else value(one) for one in own],
                    "marker": {"color": BAND_COLOURS[n], "symbol": symbols, "size": 6},
                }
            )
        return data

    def figure(title: str, caption: str, data: list[Plain], up: Plain) -> Figure:
        return Figure(
            title,
            caption,
            data,
            {"xaxis": figures.time_axis(), "yaxis": up, "showlegend": True},
            "strip",
        )

    return [
        figure(
            "Strike",
            "Open marks have only a weak direction. Strikes that are 180° apart are the same.",
            marks(strike_deg),
            figures.axis("Strike (°)", range=[least_deg - 5, least_deg + 185], dtick=45),
        ),
        figure(
            "Resonant frequency",
            "It falls as rock bridges break, and moves with temperature, water and ice too.",
            marks(lambda one: digits(one.resonance_hz)),
            figures.axis("Frequency (Hz)"),
        ),
        figure(
            "Directionality",
            "0 is every direction alike, and 1 is one direction alone.",
            marks(lambda one: round(one.directionality, 3)),
            figures.axis("Directionality", range=[0, 1]),
        ),
    ]
