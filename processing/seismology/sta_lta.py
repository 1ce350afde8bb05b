"""Rises in the power of one channel in one band. Every sum is finite and is made afresh.

A recursive filter or a running sum would carry rounding from wherever the data began.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from processing.seismology.change_point import FORERUNNER_SNR, RINGING_SHARE, aic
from processing.seismology.filters import Samples, delay_samples, exact_kernel, finite_band_pass
from processing.seismology.glitches import glitch_shapes, is_glitch
from processing.seismology.locator.compiled import Singles

# The onset is sought from this long before the ratio crosses its threshold.
LOOK_BACK_S = 0.6
# This much after the short window tells an arrival's coda from the end of a glitch.
LOOK_AHEAD_S = 0.6
# Counts that do not change for this long are a filled gap or a stopped digitiser.
STUCK_S = 1.0
# The ratio must stay below its threshold for this long before it can cross again.
REST_S = 0.2
# A short window holds twice its length times the bandwidth in independent values.
_LEAST_VALUES = 8
# In a fading coda the last two short windows are a fairer background than the long one. They
# scatter more, so they count only where they are this many times lower.
_RECENT_MARGIN = 2.5
# In steady noise the loudest short window has about twice the mean power. In gusty noise it has
# more, and the background is raised to match.
_STEADY_PEAK = 2.0
# Its square still fits single precision.
_LARGEST = 1e15
_CHUNK = 1024


class Band(NamedTuple):
    """A band's filter, as taps for the differences of counts, and its windows in samples."""

    taps: Singles
    glitches: Samples
    delay: int
    short: int
    blocks: int
    back: int
    ahead: int
    rest: int
    stuck: int


@lru_cache(maxsize=64)
def band_of(rate_hz: float, low_hz: float, high_hz: float, sta_s: float, lta_s: float) -> Band:
    sta_s = min(max(sta_s, _LEAST_VALUES / 2 / (high_hz - low_hz)), 2 * sta_s)
    short, back = round(sta_s * rate_hz), round(LOOK_BACK_S * rate_hz)
    ahead = short + round(LOOK_AHEAD_S * rate_hz)
    band = rate_hz, low_hz, high_hz
    return Band(
        np.cumsum(finite_band_pass(*band))[:-1].astype(np.float32),
        glitch_shapes(*band, back + ahead),
        delay_samples(*band),
        short,
        round(lta_s / sta_s),
        back,
        ahead,
        round(REST_S * rate_hz),
        round(STUCK_S * rate_hz),
    )


@exact_kernel
def rises(counts: Samples, band: Band, threshold: float) -> list[tuple[int, float, bool]]:
    """Each onset's index, its highest ratio, and whether it has the shape of a glitch."""
    short, memory = band.short, len(band.taps)
    past = memory + short * band.blocks
    found = []
    for start in range(past + band.rest, len(counts) - band.ahead, 8 * _CHUNK):
        # In pieces that stay in the processor's cache.
        first = start - past - band.rest
        piece = counts[first : start + 8 * _CHUNK + band.ahead]
        filtered = _filtered(piece, band.taps)
        sta = _convolved(filtered * filtered, np.full(short, 1 / short, np.float32), 1)
        lta = _convolved(sta[:-short], np.full(band.blocks, 1 / band.blocks, np.float32), short)
        zero, calm = short * band.blocks, 0
        for i in range(zero, len(filtered) - band.ahead):
            calm += 1
            if sta[i] < threshold * min(lta[i - zero], _RECENT_MARGIN * sta[i - short]):
                continue  # The background is never below that, which is quicker to tell.
            if sta[i] < threshold * _background(sta, lta, i, band):
                continue
            ringing = RINGING_SHARE * sta[i : i + band.ahead - short].max()
            if sta[i] <= threshold * ringing:
                continue
            is_new, calm = calm > band.rest, 0
            if is_new and not _is_stuck(counts, first + i + memory, past, band.stuck):
                noise, ratio = _background(sta, lta, i, band), 0.0
                for k in range(i, min(i + short + 1, len(sta))):
                    ratio = max(ratio, sta[k] / _background(sta, lta, k, band))
                window = filtered[i - band.back : i + band.ahead].astype(np.float64)
                onset = _onset(window * window / (noise + ringing), band.back + short)
                index = first + memory + i - band.back + onset - band.delay
                glitch = is_glitch(window, noise, band.glitches, memory // 3)
                found.append((index, ratio, glitch))
    return found


@exact_kernel
def first_swings(counts: Samples, taps: Singles, at: int, span: int) -> tuple[float, float]:
    """The filtered power gained from the `span` before `at` to that after, and the half range of
    the counts over two spans. Both are negative where the counts do not reach."""
    if at < span + len(taps) or at + 2 * span > len(counts):
        return -1.0, -1.0
    filtered = _filtered(counts[at - span - len(taps) : at + span], taps)
    gained, least, most = 0.0, counts[at], counts[at]
    for i in range(span):
        gained += filtered[span + i] ** 2 - filtered[i] ** 2
    for value in counts[at : at + 2 * span]:
        least, most = min(least, value), max(most, value)
    return max(gained, 0.0), (most - least) / 2


@exact_kernel
def _filtered(counts: Samples, taps: Singles) -> Singles:
    """Differences have no offset, so single precision serves, at twice the speed."""
    later, steps = counts[1:], np.empty(len(counts) - 1, np.float32)
    for i in range(len(steps)):
        steps[i] = min(max(later[i] - counts[i], -_LARGEST), _LARGEST)
    return _convolved(steps, taps, 1)


@exact_kernel
def _background(sta: Singles, lta: Singles, i: int, band: Band) -> float:
    first, loudest = i - band.short * band.blocks, 0.0
    for k in range(first, i, band.short):
        loudest = max(loudest, sta[k])
    recent = max(sta[i - band.short], sta[i - 2 * band.short])
    return min(max(lta[first], loudest / _STEADY_PEAK), _RECENT_MARGIN * recent) + 1e-300


@exact_kernel
def _convolved(values: Singles, taps: Singles, step: int) -> Singles:
    """Where all the taps, `step` samples apart, lie on values. Four at a time, for speed."""
    reach = (len(taps) - 1) * step
    result = np.zeros(max(len(values) - reach, 0), np.float32)
    for start in range(0, len(result), _CHUNK):
        out, top = result[start : start + _CHUNK], start + reach
        for k in range(0, len(taps) - 3, 4):
            a, b = values[top - k * step :], values[top - (k + 1) * step :]
            c, d = values[top - (k + 2) * step :], values[top - (k + 3) * step :]
            ta, tb, tc, td = taps[k], taps[k + 1], taps[k + 2], taps[k + 3]
            for i in range(len(out)):
                out[i] += (ta * a[i] + tb * b[i]) + (tc * c[i] + td * d[i])
        for k in range(len(taps) // 4 * 4, len(taps)):
            a, ta = values[top - k * step :], taps[k]
            for i in range(len(out)):
                out[i] += ta * a[i]
    return result


@exact_kernel
def _is_stuck(counts: Samples, end: int, past: int, stuck: int) -> bool:
    """Whether the counts stood still for long at any time in the `past` before `end`."""
    run = 0
    for i in range(max(end - past - stuck, 1), end):
        run = run + 1 if counts[i] == counts[i - 1] else 0
        if run >= stuck:
            return True
    return False


@exact_kernel
def _onset(power: Samples, latest: int) -> int:
    """The first rise in power over the noise's, though a greater one may follow by `latest`."""
    onset = int(np.argmin(aic(power[: latest + 5])))
    earlier = int(np.argmin(aic(power[:onset]))) if onset else 0
    if earlier and power[earlier:onset].mean() > FORERUNNER_SNR**2:
        return earlier
    return onset
