"""The magnitude of completeness and the b-value, with intervals from the bootstrap."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

BIN = 0.1
LEAST_EVENTS = 50
_RESAMPLINGS = 400
# The fullest bin lies where only some events are caught (Woessner and Wiemer 2005).
_ABOVE_FULLEST = 2
_STABLE_BINS = 5


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float  # The 95% interval
    high: float


@dataclass(frozen=True)
class FrequencyMagnitude:
    """With too few events above completeness, it has neither figure."""

    magnitudes: NDArray[np.float64]
    counts: NDArray[np.int64]
    completeness: Estimate | None = None
    b_value: Estimate | None = None
    complete_count: int = 0


def frequency_magnitude(magnitudes: ArrayLike) -> FrequencyMagnitude:
    bins = np.floor(np.asarray(magnitudes, float) / BIN + 0.5 + 1e-9).astype(np.int64)
    least = int(bins.min()) if len(bins) else 0
    counts = np.bincount(bins - least)
    centres: NDArray[np.float64] = (least + np.arange(len(counts), dtype=float)) * BIN
    if len(bins) < LEAST_EVENTS:
        return FrequencyMagnitude(centres, counts)
    first, b_value = _fit(counts)
    complete = int(counts[first:].sum())
    if complete < LEAST_EVENTS or not math.isfinite(b_value):
        return FrequencyMagnitude(centres, counts, complete_count=complete)
    # Completeness is found anew each time, so its own doubt is in the b-value's interval.
    resampled = np.random.default_rng(0).multinomial(len(bins), counts / len(bins), _RESAMPLINGS)
    firsts, b_values = np.transpose([_fit(one) for one in resampled])
    completeness = Estimate(centres[first], *(least + np.percentile(firsts, [2.5, 97.5])) * BIN)
    interval = np.percentile(b_values[np.isfinite(b_values)], [2.5, 97.5])
    return FrequencyMagnitude(centres, counts, completeness, Estimate(b_value, *interval), complete)


def _fit(counts: NDArray[np.int64]) -> tuple[int, float]:
    """The first complete bin, from which b stops rising (Cao and Gao 2002), and that b."""
    b_values, totals = _b_values(counts)
    fullest = int(np.argmax(np.convolve(counts, [1, 2, 1])[1:-1]))
    # A catalogue that was cut at some magnitude is complete from its first bin.
    is_cut = counts[:2].max() == counts.max()
    start = min(int(np.argmax(counts)) if is_cut else fullest + _ABOVE_FULLEST, len(counts) - 1)
    for first in range(start, len(counts) - _STABLE_BINS):
        if totals[first] < LEAST_EVENTS:
            break
        error = b_values[first] / math.sqrt(totals[first])
        if b_values[first : first + _STABLE_BINS].mean() - b_values[first] <= error:
            return first, float(b_values[first])
    return start, float(b_values[start])


def _b_values(counts: NDArray[np.int64]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """From each bin up, by the likelihood for binned magnitudes (Tinti and Mulargia 1987)."""
    totals = counts[::-1].cumsum()[::-1]
    steps_above = totals[::-1].cumsum()[::-1] - totals
    with np.errstate(all="ignore"):
        return np.log10(1 + totals / steps_above) / BIN, totals
