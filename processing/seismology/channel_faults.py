"""Faults of a channel that show in its counts."""

from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from processing.seismology.filters import Samples

FULL_SCALES = (2**23, 2**31)
# Radiation and site effects part a sensor's components by up to about ten times.
DEAD_SHARE = 1 / 15
# Peaks of noise alone differ from one window to the next by less than this.
CLEAR_OF_NOISE = 2.5


class Fault(StrEnum):
    NO_DATA = "no data"
    NO_RESPONSE = "no response"
    DEAD = "dead"
    COPY = "copy"
    SPIKE = "spike"
    CLIPPED = "clipped"
    GAP = "gap"
    TOO_SHORT = "too short"
    CUT_SHORT = "cut short"


FAULT_WORDS = {
    Fault.NO_DATA: "has no data",
    Fault.NO_RESPONSE: "has no response",
    Fault.DEAD: "is dead or flat",
    Fault.COPY: "repeats another channel",
    Fault.SPIKE: "holds a spike",
    Fault.CLIPPED: "is clipped",
    Fault.GAP: "has a gap",
    Fault.TOO_SHORT: "ends too early to hold the S wave",
    Fault.CUT_SHORT: "ends before the window does",
}


def is_flat(counts: Samples) -> bool:
    return bool(np.ptp(counts) == 0)


def is_copy(counts: Samples, others: Sequence[Samples]) -> bool:
    return any(np.array_equal(counts, other) for other in others)


def has_spike(counts: Samples) -> bool:
    """One sample far beyond all others, which no signal can be after an anti-alias filter."""
    if len(counts) < 10:
        return False
    second, largest = np.partition(np.abs(counts - np.median(counts)), -2)[-2:]
    return bool(largest > 5 * max(second, 1e-3 * largest))


def is_clipped(counts: Samples) -> bool:
    """Near a digitiser's full scale, or with peaks cut level at any other height."""
    peak = np.abs(counts).max()
    # Filters after the converter round a clipped peak off, to either side of full scale.
    if any(0.9 * scale <= peak <= 1.15 * scale for scale in FULL_SCALES):
        return True
    swing = counts - np.median(counts)
    return _is_level_topped(swing) or _is_level_topped(-swing)


def _is_level_topped(swing: Samples) -> bool:
    top = swing.max()
    # A signal of a few counts is level at its peaks through rounding alone.
    if top < 500:
        return False
    at_top = swing == top
    beside = np.convolve(at_top, [1, 1, 1], "same").astype(bool) & ~at_top
    # A smooth crest may hold equal samples too, but not with steep and uneven sides.
    steep = np.unique(swing[beside & (swing < 0.98 * top)])
    if at_top.sum() >= 3 and len(steep) >= (1 if _has_run(at_top, 3) else 3):
        return True
    # A sine spends 20% of its time above 0.95 of its peak, and 30% from 0.7 to 0.95.
    crest = swing > 0.95 * top
    flank = (swing > 0.7 * top) & ~crest
    return _has_run(crest, 4) and bool(crest.sum() >= max(8, 2 * flank.sum()))


def _has_run(flags: np.ndarray, length: int) -> bool:
    return bool((np.convolve(flags, np.ones(length, dtype=int)) == length).any())


def deaf_channels(peaks: Sequence[float], noises: Sequence[float]) -> list[bool]:
    """Which of a sensor's channels hear almost nothing of what another records well."""
    clear = [
        peak for peak, noise in zip(peaks, noises, strict=True) if peak > 2 * CLEAR_OF_NOISE * noise
    ]
    return [peak < DEAD_SHARE * max(clear, default=0.0) for peak in peaks]
