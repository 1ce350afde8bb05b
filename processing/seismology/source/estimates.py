"""A value with its 90% interval, or a bound where the data limits it on one side only."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Bound = Literal["lower", "upper"]
# Standard deviations either side that hold 90%
Z_90 = 1.645


@dataclass(frozen=True)
class Estimate:
    """The truth is at least a lower bound's value, which has no `high`, and likewise an upper."""

    value: float
    low: float | None
    high: float | None

    @property
    def bound(self) -> Bound | None:
        return "lower" if self.high is None else "upper" if self.low is None else None


def interval(draws: NDArray[np.float64]) -> tuple[float, float, float]:
    """The median, and the 5% and 95% points."""
    ordered, count = np.sort(draws), len(draws)
    median, low, high = ordered[[count // 2, count // 20, -1 - count // 20]].tolist()
    return median, low, high


def estimate(
    draws: NDArray[np.float64], may_be_less: bool = False, may_be_more: bool = False
) -> Estimate | None:
    """From equally likely values. None if the truth may lie beyond them on both sides."""
    median, low, high = interval(draws)
    if may_be_less:
        return None if may_be_more else Estimate(high, None, high)
    return Estimate(low, low, None) if may_be_more else Estimate(median, low, high)
