"""The SESAME (2004) checks of an H/V curve's reliability, and of its peak's clarity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.site_response.smoothing import highest_peak

# Below each frequency: the most scatter of the peak's frequency, as a share, and of its height.
_LIMITS = ((0.2, 0.25, 3.0), (0.5, 0.2, 2.5), (1, 0.15, 2.0), (2, 0.1, 1.78), (np.inf, 0.05, 1.58))


@dataclass(frozen=True)
class Check:
    """It passes with a value over the limit if that is a `floor`, and else with one under it."""

    name: str
    subject: str
    value: float
    limit: float
    is_floor: bool

    @property
    def passes(self) -> bool:
        return self.value > self.limit if self.is_floor else self.value < self.limit


@dataclass(frozen=True)
class Assessment:
    frequency_hz: float
    ratio: float
    reliability: tuple[Check, ...]
    clarity: tuple[Check, ...]

    @property
    def is_reliable(self) -> bool:
        return all(check.passes for check in self.reliability)

    @property
    def is_clear(self) -> bool:
        return sum(check.passes for check in self.clarity) >= 5


def assess(
    hz: Samples, mean: Samples, scatter: Samples, window_peaks_hz: Sequence[float], window_s: float
) -> Assessment | None:
    """`scatter` is a factor. None for a curve with no peak, or of a single window."""
    if len(window_peaks_hz) < 2 or (n := highest_peak(mean)) is None:
        return None
    peak_hz, height = float(hz[n]), float(mean[n])
    cycles = window_s * len(window_peaks_hz) * peak_hz
    near = float(np.nanmax(scatter[(hz > peak_hz / 2) & (hz < 2 * peak_hz)]))
    reliability = (
        Check("reliability 1", "Cycles in a window", peak_hz * window_s, 10, True),
        Check("reliability 2", "Cycles in all windows", cycles, 200, True),
        Check("reliability 3", "Scatter within an octave", near, 2 + (peak_hz <= 0.5), False),
    )
    below = float(np.nanmin(mean[(hz > peak_hz / 4) & (hz < peak_hz)]))
    above = float(np.nanmin(mean[(hz > peak_hz) & (hz < 4 * peak_hz)]))
    edges = [highest_peak(curve) or 0 for curve in (mean * scatter, mean / scatter)]
    shift = 100 * float(np.abs(hz[edges] / peak_hz - 1).max())
    share, factor = next(limits[1:] for limits in _LIMITS if peak_hz < limits[0])
    wander_hz = float(np.std(window_peaks_hz, ddof=1))
    clarity = (
        Check("clarity 1", "Least H/V in two octaves below", below, height / 2, False),
        Check("clarity 2", "Least H/V in two octaves above", above, height / 2, False),
        Check("clarity 3", "Height of the peak", height, 2, True),
        Check("clarity 4", "Shift of the peak at ± the scatter (%)", shift, 5, False),
        Check("clarity 5", "Scatter of the windows' peaks (Hz)", wander_hz, share * peak_hz, False),
        Check("clarity 6", "Scatter at the peak", float(scatter[n]), factor, False),
    )
    return Assessment(peak_hz, height, reliability, clarity)
