"""Finding the windows of a noise record that footsteps, traffic or an event have disturbed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from processing.seismology.filters import Samples
from processing.seismology.site_response.spectra import Band, Fate, Spectra, Times

# Steady noise stays under twice its usual peak, even in a single narrow resonance.
DISTURBED_RATIO = 3.0


@dataclass(frozen=True)
class Dropped:
    start_ns: int
    end_ns: int
    reason: str


def without_disturbed(spectra: Spectra, bands: Sequence[Band]) -> Spectra:
    """A window goes if in any band its loudest second is far above that of the quieter windows.

    Those are the lower quartile, so up to three quarters of the windows may be disturbed.
    """
    kept = spectra.fates == Fate.KEPT
    if not kept.any():
        return spectra
    peaks = np.array([_loudest(spectra, band) for band in bands])
    usual = np.quantile(peaks[:, kept], 0.25, axis=1, keepdims=True)
    return spectra.dropping(np.max(peaks > DISTURBED_RATIO * usual, axis=0), Fate.DISTURBED)


def dropped_stretches(
    starts_ns: Times, length_ns: int, fates: NDArray[np.int8]
) -> tuple[Dropped, ...]:
    """Neighbouring windows with one fate make one stretch."""
    stretches: list[Dropped] = []
    for start_ns, fate in zip(starts_ns.tolist(), fates.tolist(), strict=True):
        if fate == Fate.KEPT:
            continue
        reason, first_ns = Fate(fate).name.lower(), start_ns
        if stretches and stretches[-1].reason == reason and stretches[-1].end_ns >= start_ns:
            first_ns = stretches.pop().start_ns
        stretches.append(Dropped(first_ns, start_ns + length_ns, reason))
    return tuple(stretches)


def _loudest(spectra: Spectra, band: Band) -> Samples:
    """Each window's greatest RMS over a second, or over as long as the band can resolve."""
    transform_s = spectra.windowing.transform_s
    first, last = (round(edge_hz * transform_s) for edge_hz in band)
    inside = spectra.values[..., first : last + 1]
    cells = max(1, int(min(transform_s, inside.shape[-1] / 2)))
    envelope = fft.ifft(inside, cells * math.ceil(inside.shape[-1] / cells))
    power = (envelope.real**2 + envelope.imag**2).sum(axis=1)
    return np.sqrt(power.reshape(len(power), cells, -1).mean(axis=2).max(axis=1))
