"""Telling a clock's error from a change of velocity.

A clock moves both sides of a correlation the same way, by the same time at every lag. A change of
velocity moves them opposite ways, in proportion to the lag.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d
from scipy.sparse.csgraph import connected_components

from processing.seismology.noise.coda import Curves, Floats, coda_lags, norms, stretches
from processing.seismology.noise.resampling import Singles
from processing.seismology.noise.settings import CodaSettings

# Of the largest lag
_FURTHEST_SHARE = 0.25
# A ringing coda fits almost as well a whole cycle out, so a far peak must be clearly better.
_FAR_HANDICAP = 0.85
_ROUNDS = 5


@dataclass(frozen=True, eq=False)
class Offsets:
    """For each stack, what the second site's clock has gained on the first's since the reference.

    Having to fit this widens the error of dv/v: by a factor of 1 where both sides are as strong.
    """

    seconds: Floats
    errors_s: Floats
    widening: Floats


def clock_offsets(stacks: Singles, references: Singles, settings: CodaSettings) -> Offsets:
    """Fitted together with a stretch, on both sides of the coda."""
    settings = replace(settings, sides="both")
    groups = zip(references, np.split(stacks, len(references)), strict=True)
    found = [_search(own, reference, settings) for reference, own in groups]
    change, offset = np.concatenate(found).T
    return _refine(stacks, Curves(references, settings), change, offset, settings)


def set_right(stacks: Singles, offsets_s: Floats, rate_hz: float) -> Singles:
    """The stacks as they would be with no offset."""
    size = fft.next_fast_len(2 * stacks.shape[1], real=True)
    turns = np.outer(offsets_s, fft.rfftfreq(size, 1 / rate_hz))
    moved = fft.irfft(fft.rfft(stacks, size) * np.exp(2j * np.pi * turns), size)
    return moved[:, : stacks.shape[1]].astype(np.float32)


def site_clocks(offsets_s: Mapping[tuple[str, str], float]) -> dict[str, float]:
    """Each site's gain, from its pairs', on the middle one of the sites that it is linked to.

    Of two sites alone, nothing says which is wrong: the first is taken as right.
    """
    sites = sorted({site for pair in offsets_s for site in pair})
    design = np.array([[(s == b) - (s == a) for s in sites] for a, b in offsets_s], float)
    gains = np.linalg.lstsq(design, np.array(list(offsets_s.values())))[0]
    count, groups = connected_components(design.T @ design != 0)
    for group in range(count):
        own = gains[groups == group]
        gains[groups == group] -= np.median(own) if len(own) > 2 else own[0]
    return dict(zip(sites, gains.tolist(), strict=True))


def _search(stacks: Singles, reference: Singles, settings: CodaSettings) -> Floats:
    """The best change and offset, in samples, for each stack on a coarse grid of both."""
    made, lags = settings.correlation, np.unique(coda_lags(settings))
    furthest = int(_FURTHEST_SHARE * made.lag_samples)
    size = fft.next_fast_len(2 * lags[-1] + furthest + 1, real=True)
    kept = min(int(size * made.high_hz / made.rate_hz) + 1, size // 2)
    trials = stretches(settings, 2)
    stretched = Curves(reference[None], settings).at(np.outer(1 + trials, lags))
    laid = np.zeros((len(trials) + len(stacks), size), np.float32)
    laid[: len(trials), lags] = stretched / norms(stretched)[:, None]
    laid[len(trials) :, lags] = stacks[:, lags + made.lag_samples]
    patterns, spectra = np.split(fft.rfft(laid)[:, :kept], [len(trials)])
    patterns = patterns.conj()
    dense = fft.next_fast_len(4 * kept, real=True)
    steps = np.arange(-(furthest * dense // size), furthest * dense // size + 1)
    offsets = steps * size / dense
    is_far = np.abs(offsets) * (made.low_hz + made.high_hz) > made.rate_hz
    handicap = np.where(is_far, _FAR_HANDICAP, 1).astype(np.float32)
    found = []
    for spectrum in spectra:
        scores = fft.irfft(patterns * spectrum, dense)[:, steps]
        best = scores.max(axis=0)
        is_peak = best >= maximum_filter1d(best, 7)
        step = np.argmax(best * is_peak * handicap)
        found.append((trials[scores[:, step].argmax()], offsets[step]))
    return np.array(found)


def _refine(
    stacks: Singles, references: Curves, change: Floats, offset: Floats, settings: CodaSettings
) -> Offsets:
    """Gauss and Newton's method, on the misfit to the moved reference."""
    made, lags = settings.correlation, coda_lags(settings).ravel()
    current = stacks[:, lags + made.lag_samples].astype(float)
    moves = np.array([lags / lags.max(), -np.ones(len(lags))])
    products = np.einsum("ik,jk->kij", moves, moves)
    longest = made.rate_hz / made.high_hz / 2
    for _ in range(_ROUNDS):
        places = (lags - offset[:, None]) * (1 + change[:, None])
        fitted, slopes = references.at(places), _slopes(references, places, settings)
        size = (current * fitted).sum(axis=1) / norms(fitted).astype(float) ** 2
        misfit = current - size[:, None] * fitted
        gradient = (misfit * slopes) @ moves.T
        normal = np.tensordot(slopes**2, products, 1)
        step = (np.linalg.pinv(normal * size[:, None, None]) @ gradient[:, :, None])[:, :, 0]
        step *= longest / np.abs(step).max(axis=1, keepdims=True).clip(longest)
        change, offset = change + step[:, 0] / lags.max(), offset + step[:, 1]
    tied = normal[:, 0, 1] ** 2 / (normal[:, 0, 0] * normal[:, 1, 1] + 1e-300)
    widening = 1 / np.sqrt(1 - tied.clip(0, 0.999))
    # The misfit's power in each hertz of the band
    density = np.mean(misfit**2, axis=1) / (2 * (made.high_hz - made.low_hz))
    errors_s = np.sqrt(density / (made.rate_hz * size**2 * normal[:, 1, 1] + 1e-300))
    return Offsets(offset / made.rate_hz, errors_s * widening, widening)


def _slopes(curves: Curves, lags: Floats, settings: CodaSettings) -> Floats:
    half = settings.correlation.rate_hz / settings.correlation.high_hz / 40
    return (curves.at(lags + half) - curves.at(lags - half)).astype(float) / (2 * half)
