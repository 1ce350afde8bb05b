"""Smoothing spectra evenly in log frequency, and finding their peaks."""

import math

import numpy as np
from scipy.sparse import csc_array

from processing.seismology.filters import Samples
from processing.seismology.site_response.spectra import Band


def log_spaced_hz(band: Band, per_octave: int) -> Samples:
    """From one edge of the band to the other."""
    return np.geomspace(*band, max(1, round(per_octave * math.log2(band[1] / band[0]))) + 1)


def konno_ohmachi(frequencies_hz: Samples, centres_hz: Samples, bandwidth: float) -> csc_array:
    """The matrix that takes spectra to their smoothed values at the centres.

    The window is (sin x / x)⁴, with x = b log₁₀(f / centre) (Konno and Ohmachi 1998). Only its
    main lobe is used: the side lobes would let microseisms into a quiet band.
    """
    lobe = lobe_ratio(bandwidth)
    firsts, ends = (np.searchsorted(frequencies_hz, centres_hz * by) for by in (1 / lobe, lobe))
    rows = np.concatenate([np.arange(*pair) for pair in zip(firsts, ends, strict=True)])
    columns = np.repeat(np.arange(len(centres_hz)), ends - firsts)
    weights = np.sinc(bandwidth * np.log10(frequencies_hz[rows] / centres_hz[columns]) / np.pi) ** 4
    weights /= np.bincount(columns, weights)[columns]
    return csc_array((weights, (rows, columns)), (len(frequencies_hz), len(centres_hz)))


def lobe_ratio(bandwidth: float) -> float:
    """The window reaches this many times above and below its centre."""
    return 10 ** (math.pi / bandwidth)


def highest_peak(curve: Samples) -> int | None:
    """The index of the highest local maximum. A curve that only rises to its end has none."""
    middle = curve[1:-1]
    peaks = np.flatnonzero((middle > curve[:-2]) & (middle >= curve[2:])) + 1
    return int(peaks[np.argmax(curve[peaks])]) if len(peaks) else None
