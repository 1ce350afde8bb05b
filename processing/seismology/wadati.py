"""The Wadati diagram: S−P against P time is a line of slope Vp/Vs − 1, whatever the model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# With fewer, no majority can outvote a wrong pair.
_LEAST_TO_JUDGE = 4
_OFF_BEYOND = 3


@dataclass(frozen=True)
class WadatiLine:
    vp_over_vs: float
    lag_at_zero_s: float
    is_off: tuple[bool, ...]  # For each pair


def wadati_line(
    p_s: Sequence[float], lags_s: Sequence[float], errors_s: Sequence[float]
) -> WadatiLine | None:
    """By repeated medians (Siegel 1982), which nearly half of the pairs can be wrong in."""
    x, y = np.array(p_s), np.array(lags_s)
    if len(x) < 2 or np.ptp(x) == 0:
        return None
    slopes = [np.median((y - b)[x != a] / (x - a)[x != a]) for a, b in zip(x, y, strict=True)]
    slope = float(np.median(slopes))
    intercept = float(np.median(y - slope * x))
    misses = np.abs(y - slope * x - intercept)
    scatter = 1.4826 * np.median(misses)
    is_off = (misses > _OFF_BEYOND * np.hypot(errors_s, scatter)) & (len(x) >= _LEAST_TO_JUDGE)
    return WadatiLine(1 + slope, intercept, tuple(is_off.tolist()))
