"""The settings of the two studies that the monitors follow."""

from dataclasses import dataclass
from typing import Any

from processing.slopes.pairing import BETWEEN


@dataclass(frozen=True)
class Preset:
    label: str
    summary: str
    values: dict[str, Any]


PRESETS = {
    "precursor": Preset(
        "Failure precursor",
        "After de Wit et al.: 6–30 Hz, every pair of components, two-day stacks against a "
        "trailing reference, by cross-spectra. Sites are asked for 80 Hz.",
        {
            "between": list(BETWEEN),
            "low_hz": 6,
            "high_hz": 30,
            "window_s": 10,
            "max_lag_s": 2,
            "normalisation": "one-bit",
            "whitening": "after",
            "method": "mwcs",
            "sides": "both",
            "coda_start_s": None,
            "coda_end_s": 2,
            "moving_window_s": 0.17,
            "stack_hours": 48,
            "reference": "trailing",
        },
    ),
    "shaking": Preset(
        "Shaking and healing",
        "After Huang et al.: 2–20 Hz, verticals, hourly stacks against a fixed reference, by "
        "stretching. The 50 Hz stream is enough.",
        {
            "between": ["ZZ"],
            "low_hz": 2,
            "high_hz": 20,
            "window_s": 3600,
            "max_lag_s": 15,
            "normalisation": "clip",
            "whitening": "before",
            "method": "stretching",
            "sides": "average",
            "coda_start_s": 1,
            "coda_end_s": 12,
            "moving_window_s": None,
            "stack_hours": 1,
            "reference": "fixed",
        },
    ),
}
DEFAULT_PRESET = "precursor"
