"""An event's energy over that of others with its moment: high where the rock is highly stressed."""

from dataclasses import dataclass

import numpy as np

from processing.seismology.filters import Samples

LEAST_EVENTS = 5
RUNNING_EVENTS = 11
# Over a smaller ratio of moments the slope is chance, and is taken as 1: constant apparent stress.
_LEAST_RANGE = 10


@dataclass(frozen=True)
class EnergyLine:
    """log₁₀(energy in J) = intercept + slope × log₁₀(moment in N·m)"""

    intercept: float
    slope: float

    def index(self, moments_n_m: Samples, energies_j: Samples) -> Samples:
        return energies_j / 10 ** (self.intercept + self.slope * np.log10(moments_n_m))


def energy_line(moments_n_m: Samples, energies_j: Samples) -> EnergyLine | None:
    """By least squares. None for too few events."""
    if len(moments_n_m) < LEAST_EVENTS:
        return None
    x, y = np.log10(moments_n_m), np.log10(energies_j)
    is_wide = moments_n_m.max() >= _LEAST_RANGE * moments_n_m.min()
    slope = float(np.polyfit(x, y, 1)[0]) if is_wide else 1.0
    return EnergyLine(float(np.mean(y - slope * x)), slope)


def running_median(values: Samples) -> Samples:
    """Of each value and those just before it, so that no later event changes the past."""
    padded = np.concatenate([np.full(RUNNING_EVENTS, np.nan), values])
    return np.nanmedian(
        np.lib.stride_tricks.sliding_window_view(padded, RUNNING_EVENTS)[1:], axis=1
    )
