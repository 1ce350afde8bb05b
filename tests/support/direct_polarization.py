"""Equations 1 to 7 as they are printed: a convolution, an eigenvector and a search of phases."""

import numpy as np
from scipy import signal

OMEGA = 6.0


def wavelet_spectrum(motion, rate_hz, frequency_hz):
    """Equation 1 at every sample. `motion` has a row for each component."""
    scale_s = OMEGA / (2 * np.pi * frequency_hz)
    reach = round(6 * scale_s * rate_hz)
    eta = np.arange(-reach, reach + 1) / rate_hz / scale_s
    morlet = np.pi**-0.25 * np.exp(1j * OMEGA * eta - eta**2 / 2)
    kernel = morlet.conj()[::-1] / np.sqrt(scale_s) / rate_hz
    return signal.fftconvolve(motion, kernel[None], "same", axes=1)


def ellipses(east, north, up, phase_step_deg=1.0):
    """Amplitude, strike, dip and ellipticity of each wavelet vector."""
    vectors = np.stack([east, north, up], axis=-1)
    coherency = vectors[:, :, None] * vectors[:, None, :].conj()
    largest = np.linalg.eigh(coherency)[1][:, :, -1]
    lengths, phases = np.zeros(len(largest)), np.zeros(len(largest))
    for phase in np.radians(np.arange(0, 180, phase_step_deg)):
        real = largest.real * np.cos(phase) - largest.imag * np.sin(phase)
        length = np.sqrt(np.einsum("ij,ij->i", real, real))
        phases[length > lengths] = phase
        lengths = np.maximum(lengths, length)
    x1, x2, x3 = (largest * np.exp(1j * phases)[:, None]).real.T
    strikes_deg = 90 - np.degrees(np.arctan(x2 / x1))
    dips_deg = np.degrees(np.arctan(x3 * np.sign(x1) / np.hypot(x1, x2)))
    ellipticities = np.sqrt(np.maximum(1 - lengths**2, 0)) / lengths
    return np.linalg.norm(vectors, axis=1), strikes_deg, dips_deg, ellipticities


def rose(motion, rate_hz, frequencies_hz, span=slice(None), phase_step_deg=1.0):
    """Amplitude in each 5° of strike, over an even share. `motion` is up, north and east."""
    total = np.zeros(36)
    for frequency_hz in frequencies_hz:
        up, north, east = wavelet_spectrum(motion, rate_hz, frequency_hz)[:, span]
        amplitudes, strikes_deg, *_ = ellipses(east, north, up, phase_step_deg)
        total += np.histogram(strikes_deg, 36, (0, 180), weights=amplitudes)[0]
    return total / total.mean()
