"""Telling a lasting change in a series from its scatter and its daily swing."""

from dataclasses import dataclass

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.site_response import strikes

BASELINE_DAYS = 7
LEAST_BASELINE, LEAST_RECENT = 5, 3
_SCATTERS = 3
# A change begins when this share of the recent values show it, and ends when as many do not.
_MOST = 0.8


@dataclass(frozen=True)
class Comparison:
    """Medians of the baseline and of the recent values. Neither flag holds for a mixed picture."""

    before: float
    now: float
    has_changed: bool
    is_as_before: bool


def compare(
    days: Samples, values: Samples, least: float, lasting_days: float, *, is_strike: bool = False
) -> Comparison | None:
    """The last days against the first week, which stays fixed so that a creep cannot hide.

    NaN is a reading with no value. A strike may come with its second peak, in a second column.
    None until there is a baseline, with the last days after it.
    """
    values = values.reshape(len(days), -1)
    if len(days) < LEAST_BASELINE + LEAST_RECENT:
        return None
    first_recent = np.searchsorted(days, days[-1] - lasting_days + 1e-6, "right") - 1
    first_recent = min(first_recent, len(days) - LEAST_RECENT)
    baseline_end = max(np.searchsorted(days, days[0] + BASELINE_DAYS), LEAST_BASELINE)
    baseline, recent = _known(values[:baseline_end]), _known(values[first_recent:])
    if first_recent < baseline_end or 2 * len(baseline) <= baseline_end:
        return None
    before = _middle(baseline[:, 0], is_strike)
    if len(recent) < max(LEAST_RECENT, (len(days) - first_recent) / 2):
        # What can no longer be measured has not come back to what it was.
        return Comparison(before, np.nan, has_changed=False, is_as_before=False)
    scatter = 1.4826 * np.median(np.abs(_offsets(baseline, before, is_strike)))
    offsets = _offsets(recent, before, is_strike)
    is_beyond = np.abs(offsets) > max(least, _SCATTERS * scatter)
    # A quarter turn has no side: it is as near to +90° as to −90°.
    sides = [is_beyond] if is_strike else [is_beyond & (offsets > 0), is_beyond & (offsets < 0)]
    has_changed = any(side.mean() >= _MOST for side in sides)
    now = _middle(recent[:, 0], is_strike)
    return Comparison(before, now, has_changed, bool((~is_beyond).mean() >= _MOST))


def _known(values: Samples) -> Samples:
    return values[np.isfinite(values[:, 0])]


def _middle(values: Samples, is_strike: bool) -> float:
    if not is_strike:
        return float(np.median(values))
    return float(values[np.argmin(np.abs(strikes.turn_deg(values[:, None], values)).sum(axis=1))])


def _offsets(values: Samples, middle: float, is_strike: bool) -> Samples:
    """Of whichever column is nearest, since two peaks may swap places."""
    offsets = strikes.turn_deg(middle, values) if is_strike else values - middle
    return offsets[np.arange(len(offsets)), np.nanargmin(np.abs(offsets), axis=1)]
