"""dv/v by stretching the reference: equations 4 and 5 of Huang, Dai and Xie (2021)."""

import math
from functools import lru_cache

import numpy as np
from scipy.interpolate import make_interp_spline

from processing.seismology.noise.coda import (
    Changes,
    Curves,
    Floats,
    coda_lags,
    codas_of,
    folded,
    norms,
    stretches,
)
from processing.seismology.noise.resampling import Singles
from processing.seismology.noise.settings import CodaSettings

# The coefficient is a band-limited function of the stretch, so a few trials give its whole curve.
_TRIALS_IN_A_CYCLE, _SPARE_TRIALS, _FINER = 4, 3, 8


def stretch(stacks: Singles, references: Singles, settings: CodaSettings) -> Changes:
    """The change that makes reference(t (1 + dv/v)) most like each stack.

    There is one reference for all the stacks, or one for each.
    """
    references = folded(references, settings)
    trials = stretches(settings, _TRIALS_IN_A_CYCLE, _SPARE_TRIALS)
    coarse = similarities(folded(stacks, settings), references, trials, settings)
    fine = coarse @ _interpolator(len(trials))
    best = fine.argmax(axis=1).clip(1, fine.shape[1] - 2)
    before, peak, after = (fine[np.arange(len(fine)), best + n].astype(float) for n in (-1, 0, 1))
    nudge = ((after - before) / (2 * np.maximum(2 * peak - before - after, 1e-12))).clip(-1, 1)
    change = trials[_SPARE_TRIALS] + (best + nudge) * (trials[1] - trials[0]) / _FINER
    cc = (peak + nudge * (after - before) / 4).clip(-1, 1)
    return Changes(100 * change, _error_percent(cc, references, settings), cc)


def similarities(
    stacks: Singles, references: Singles, trials: Floats, settings: CodaSettings
) -> Singles:
    """Equation 4, for each stack and trial."""
    codas = codas_of(stacks, settings).reshape(len(stacks), -1)
    lags = np.outer((1 + trials).astype(np.float32), coda_lags(settings).astype(np.float32))
    parts = []
    for reference, own in zip(references, np.split(codas, len(references)), strict=True):
        stretched = Curves(reference[None], settings).at(lags)
        parts.append(own @ stretched.T / norms(stretched))
    return np.concatenate(parts) / norms(codas)[:, None]


def weaver_error(cc: Floats, low_hz: float, high_hz: float, cubes_s3: Floats | float) -> Floats:
    """Equation 5 (Weaver et al. 2011), as a fraction. `cubes_s3` is its t2³ − t1³."""
    cc = np.clip(cc, 1e-3, 1 - 1e-7)
    centre = math.pi * (low_hz + high_hz)
    spread = 6 * math.sqrt(math.pi / 2) / ((high_hz - low_hz) * centre**2 * cubes_s3)
    return np.sqrt(1 - cc**2) / (2 * cc) * np.sqrt(spread)


def _error_percent(cc: Floats, references: Singles, settings: CodaSettings) -> Floats:
    """Equation 5 takes the coda as level, where t2³ − t1³ is 3 (t2 − t1) times the mean of t².

    A coda that dies away has less leverage, so that mean is weighted by its energy.
    """
    made = settings.correlation
    energy = np.square(codas_of(references, settings), dtype=float).sum(axis=1) + 1e-60
    times_s = coda_lags(settings)[0] / made.rate_hz
    length_s = settings.side_count * (times_s[-1] - times_s[0])
    cubes_s3 = 3 * length_s * (energy @ times_s**2) / energy.sum(axis=1)
    return 100 * weaver_error(cc, made.low_hz, made.high_hz, cubes_s3)


@lru_cache(maxsize=16)
def _interpolator(count: int) -> Singles:
    inner = count - 1 - 2 * _SPARE_TRIALS
    places = _SPARE_TRIALS + np.arange(inner * _FINER + 1) / _FINER
    return make_interp_spline(np.arange(count), np.eye(count), k=7)(places).T.astype(np.float32)
