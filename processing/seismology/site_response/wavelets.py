"""The ellipse of motion at each time and frequency (Burjánek et al. 2010, equations 1 to 7)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from processing.seismology.filters import Samples
from processing.seismology.site_response.spectra import EAST, NORTH, UP, Complex

# The Morlet wavelet's ω₀. Its spectrum is a Gaussian, whose width is its frequency over this.
OMEGA = 6.0
# In those widths. Past it the Gaussian is under 0.04%.
_REACH = 4.0
HIGHEST_SHARE = 1 + _REACH / OMEGA


@dataclass(frozen=True, eq=False)
class Ellipses:
    """`axes` holds the major axes' unit vectors: up, north and east along its first dimension.

    Of an axis's two ends, it is the one whose azimuth is from 0 up to 180°.
    """

    amplitudes: Samples
    axes: Samples
    ellipticities: Samples

    @property
    def strikes_deg(self) -> Samples:
        """Equation 6, clockwise from north."""
        return np.degrees(np.arctan2(self.axes[EAST], self.axes[NORTH])) % 180

    @property
    def dips_deg(self) -> Samples:
        """Equation 7: positive where the axis rises towards its strike."""
        return np.degrees(np.arcsin(np.clip(self.axes[UP], -1, 1)))


def morlet_coefficients(spectra: Complex, transform_s: float, frequency_hz: float) -> Complex:
    """Equation 1 at even steps through the window, from spectra along the last dimension.

    A wavelet holds a narrow band, so that band alone is transformed back, to as few times as it
    needs: a multiple of 8. That leaves out a turn of phase at each time, which is the same for
    every component and so changes no ellipse.
    """
    centre, width = frequency_hz * transform_s, frequency_hz * transform_s / OMEGA
    first = max(1, math.ceil(centre - _REACH * width))
    bins = np.arange(first, min(int(centre + _REACH * width) + 1, spectra.shape[-1]))
    scale_s = OMEGA / (2 * math.pi * frequency_hz)
    peak = math.sqrt(2 * scale_s) * math.pi**0.25 / transform_s
    wavelet = peak * np.exp(-(((bins - centre) / width) ** 2) / 2)
    count = 8 * fft.next_fast_len(math.ceil(2 * _REACH * width / 8) + 1)
    return fft.ifft(spectra[..., first : bins[-1] + 1] * wavelet, count, norm="forward")


def ellipses(coefficients: Complex) -> Ellipses:
    """Of wavelet vectors W: up, north and east along the first dimension.

    Equation 2's matrix has rank one, so its eigenvector is W itself, and equation 3 is greatest
    at the phase −arg(ΣW²)/2. The squared half-axes are then (Σ|W|² ± |ΣW²|)/2.
    """
    squares = (coefficients * coefficients).sum(axis=0)
    power, excess = (coefficients.real**2 + coefficients.imag**2).sum(axis=0), np.abs(squares)
    phase = np.angle(squares) / 2
    major = coefficients.real * np.cos(phase) + coefficients.imag * np.sin(phase)
    twice_major = np.maximum(power + excess, 1e-300)
    is_flipped = (major[EAST] < 0) | ((major[EAST] == 0) & (major[NORTH] < 0))
    major *= np.where(is_flipped, -1, 1) * np.sqrt(2 / twice_major)
    return Ellipses(np.sqrt(power), major, np.sqrt(np.maximum(power - excess, 0) / twice_major))
