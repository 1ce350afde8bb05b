"""A site law: peak velocity against scaled distance, v = K (D / √W)^−b."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

LEAST_POINTS = 8
_LEAST_RANGE = 2


@dataclass(frozen=True)
class SiteLaw:
    """Scaled distances are in m/√kg, and velocities in mm/s. `scatter` is in log₁₀."""

    constant: float
    exponent: float
    scatter: float
    count: int
    nearest: float
    furthest: float
    mean_log: float
    spread_log: float  # The sum of squares about that mean

    def median_mm_s(self, scaled: ArrayLike) -> NDArray[np.float64]:
        return self.constant * np.asarray(scaled, float) ** -self.exponent

    def upper_mm_s(self, scaled: ArrayLike) -> NDArray[np.float64]:
        """What 95% of new blasts stay under, the doubt in the line itself included."""
        leverage = 1 / self.count + (np.log10(scaled) - self.mean_log) ** 2 / self.spread_log
        margin = stats.t.ppf(0.95, self.count - 2) * self.scatter * np.sqrt(1 + leverage)
        return self.median_mm_s(scaled) * 10**margin


def fit_site_law(scaled: ArrayLike, ppv_mm_s: ArrayLike) -> SiteLaw:
    x, y = np.log10(scaled), np.log10(ppv_mm_s)
    if len(x) < LEAST_POINTS:
        raise ValueError(f"A site law needs {LEAST_POINTS} final records of blasts, not {len(x)}.")
    if np.ptp(x) < np.log10(_LEAST_RANGE):
        raise ValueError("These records span less than a factor of two in scaled distance.")
    line = stats.linregress(x, y)
    if line.slope + 2 * line.stderr >= 0:
        raise ValueError("In these records, the velocity does not clearly fall with distance.")
    scatter = float(np.std(y - line.intercept - line.slope * x, ddof=2))
    ends = float(10 ** x.min()), float(10 ** x.max())
    spread = float(np.sum((x - x.mean()) ** 2))
    return SiteLaw(
        float(10**line.intercept),
        float(-line.slope),
        scatter,
        len(x),
        *ends,
        float(x.mean()),
        spread,
    )
