"""When a fall in velocity is large enough, lasts, and is seen by enough pairs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_DEVIATIONS = 2.0
_MAD_TO_DEVIATION = 1.4826
LEAST_BASELINE_VALUES = 3


@dataclass(frozen=True)
class DropRule:
    """The defaults suit pairs that scatter by up to a quarter of `size_percent`."""

    size_percent: float = 0.2
    lasting_s: float = 86_400
    pair_share: float = 0.5
    baseline_s: float = 30 * 86_400

    def pairs_needed(self, count: int) -> int:
        return max(math.ceil(self.pair_share * count - 1e-9), 1)


@dataclass(frozen=True, eq=False)
class Drop:
    """At the newest time. Each pair's fall is from its own baseline, and NaN if it has none."""

    since_s: float
    falls_percent: Floats
    is_seen: np.ndarray
    is_alarming: bool
    is_recovered: bool

    @property
    def size_percent(self) -> float:
        """The middle fall of the pairs that see it."""
        return float(np.median(self.falls_percent[self.is_seen])) if self.is_seen.any() else 0.0


def judge(
    times_s: Floats, percents: Floats, rule: DropRule, baseline_end_s: float | None = None
) -> Drop:
    """`percents` has a row for each of the rising times and a column for each pair, NaN if none.

    A pair's baseline is its median over the time before the lasting stretch, or before
    `baseline_end_s`. It sees a fall that passes both the rule's size and its own scatter there.
    Times at which too few pairs have values neither break a drop nor confirm it.
    """
    count = percents.shape[1]
    needed = rule.pairs_needed(count)
    is_watched = np.isfinite(percents).sum(axis=1) >= needed
    watched_s = times_s[is_watched]
    starts_s = watched_s[watched_s <= times_s[-1] - rule.lasting_s]
    if not len(starts_s) or not is_watched[-1]:
        return Drop(times_s[-1], np.full(count, np.nan), np.zeros(count, bool), False, False)
    since_s = float(starts_s[-1])
    end_s = since_s if baseline_end_s is None else baseline_end_s
    before = np.flatnonzero(is_watched & (times_s < end_s))
    # An outage counts as short, so that however long it is, it leaves a baseline.
    gaps_s = np.diff(times_s[before], append=end_s).clip(0, rule.baseline_s / 10)
    baseline = percents[before[np.cumsum(gaps_s[::-1])[::-1] <= rule.baseline_s]]
    levels, scatters = np.array([_level(column) for column in baseline.T]).T
    falls = levels - percents[is_watched & (times_s >= since_s)]
    sees = falls >= np.maximum(rule.size_percent, _DEVIATIONS * scatters)
    is_down = falls >= rule.size_percent / 2
    is_up = falls < rule.size_percent / 2
    # A pair that was down and has gone silent has not recovered.
    could_be_down = is_down.sum(axis=1) + (~is_down & ~is_up).sum(axis=1)
    is_alarming = bool((sees.sum(axis=1) >= needed).all())
    return Drop(since_s, falls[-1], sees[-1], is_alarming, bool((could_be_down < needed).all()))


def _level(values: Floats) -> tuple[float, float]:
    """The median, and the scatter about a straight line, so that a steady fall is not scatter."""
    places = np.flatnonzero(np.isfinite(values))
    if len(places) < LEAST_BASELINE_VALUES:
        return math.nan, math.nan
    known = values[places]
    spreads = [known, known - np.polyval(np.polyfit(places, known, 1), places)]
    scatter = min(np.median(np.abs(one - np.median(one))) for one in spreads)
    return float(np.median(known)), _MAD_TO_DEVIATION * float(scatter)
