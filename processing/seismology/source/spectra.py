"""A window's displacement spectrum, its noise, and the band in which it can be used."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from processing.seismology.filters import Samples
from processing.seismology.recording import Recording
from processing.seismology.source.incident import Incident, incident_wave
from processing.seismology.source.rays import Ray
from processing.seismology.source.settings import SourceSettings
from processing.seismology.source.velocity import Velocity, ground_velocity, high_pass
from processing.seismology.source.windows import UnusableError, Window, taper

# Narrow enough that a bin's mean is within 2% of its middle, even where attenuation is steep.
_BINS_PER_DECADE = 24
# Three unknowns need at least this many bins, over this ratio of frequencies.
_LEAST_BINS, _LEAST_RATIO = 6, 2.5
# Mains hum or a borehole's notch spoils this many bins without ending the band.
_WIDEST_HOLE = 3
# What is 70 dB under the strongest bin may be the sensor's distortion, or the taper's leakage.
_FAINTEST = 1e-7
_PEAK_OVERSAMPLING = 4

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Of the incident wave, with the response and the surface's effect removed.

    Each bin is the mean power of `counts` frequencies. `doubt` is the variance that the surface's
    effect adds to its logarithm.
    """

    hz: Samples
    signal_m_s: Samples
    noise_m_s: Samples
    counts: Samples
    doubt: Samples
    is_usable: Flags
    step_hz: float
    peak_velocity_m_s: float
    peak_acceleration_m_s2: float
    streams: tuple[str, ...]
    is_partial: bool
    notes: tuple[str, ...]

    @property
    def band_hz(self) -> tuple[float, float] | None:
        """None if too little stands above the noise."""
        usable = self.hz[self.is_usable]
        return (float(usable[0]), float(usable[-1])) if len(usable) else None

    @property
    def clean_m_s(self) -> Samples:
        """The usable bins, less their noise."""
        return np.sqrt((self.signal_m_s**2 - self.noise_m_s**2)[self.is_usable])

    @property
    def period_s(self) -> float:
        """From the ratio of displacement to velocity: 1/f0 for a pulse that lost nothing."""
        power = self.clean_m_s**2 * self.counts[self.is_usable]
        return math.sqrt(power.sum() / (power @ self.hz[self.is_usable] ** 2)) if len(power) else 0


def spectrum_of(
    recording: Recording,
    ray: Ray,
    arrival_ns: int,
    window: Window,
    noise: Window,
    settings: SourceSettings,
) -> Spectrum:
    velocity = ground_velocity(recording, window, noise)
    count, rate_hz = velocity.signal.shape[1], velocity.rate_hz
    every_hz = fft.rfftfreq(count, 1 / rate_hz)
    low_hz = max(velocity.band_hz[0], settings.low_hz or 0)
    high_hz = min(velocity.band_hz[1], settings.high_hz or math.inf)
    inside = (every_hz > low_hz * 0.999) & (every_hz <= high_hz)
    hz = every_hz[inside]
    if len(hz) < _LEAST_BINS or hz[-1] < _LEAST_RATIO * hz[0]:
        raise UnusableError("The window, the sensor and the settings leave too narrow a band.")
    onset_share = (arrival_ns - window.start_ns) / (window.end_ns - window.start_ns)
    lasting_s = 0.9 * window.length_s - max(onset_share, 0) * window.length_s
    incident = incident_wave(velocity.components, ray, hz, lasting_s, settings.free_surface)
    signal = _transform(velocity.signal, onset_share, count)
    noises = _noise_transforms(velocity.noise, onset_share, count)

    bins = _Bins(hz)
    scale = 1 / (rate_hz * np.abs(high_pass(hz, velocity.corner_hz))) ** 2
    trials = _incident_power(signal[None, :, inside], incident, bins, scale)
    power, noise_power = trials[0], _incident_power(noises[..., inside], incident, bins, scale)[0]
    # Noise is smooth but for lines, so a dip in it is chance.
    noise_power = np.maximum(noise_power, _smoothed(noise_power))
    is_usable = _usable(bins.hz, power, noise_power, settings.min_snr)
    top_hz = bins.hz[is_usable][-1] if is_usable.any() else high_hz
    to_displacement = 1 / (2 * np.pi * bins.hz)
    return Spectrum(
        bins.hz,
        np.sqrt(power) * to_displacement,
        np.sqrt(noise_power) * to_displacement,
        bins.counts,
        np.log(trials[1:]).var(axis=0) / 4,
        is_usable,
        rate_hz / count,
        *_peaks(signal, velocity, top_hz, math.sqrt(power @ bins.counts), inside, scale),
        tuple(component.name for component in velocity.components),
        incident.is_partial,
        velocity.notes + incident.notes,
    )


class _Bins:
    """Even in log frequency, but never finer than the window can resolve."""

    def __init__(self, hz: Samples) -> None:
        numbers = np.floor(_BINS_PER_DECADE * np.log10(hz / hz[0]))
        self._starts = np.flatnonzero(np.diff(numbers, prepend=-1))
        self.counts = np.diff(self._starts, append=len(hz)).astype(float)
        self.hz = self.mean(hz)

    def mean(self, values: Samples) -> Samples:
        return np.add.reduceat(values, self._starts, axis=-1) / self.counts


def _transform(rows: Samples, onset_share: float, size: int) -> NDArray[np.complex128]:
    """A pulse's velocity has no mean, so any that the window has is long-period noise."""
    weights = taper(rows.shape[-1], onset_share)
    level = (rows @ weights / weights.sum())[..., None]
    return fft.rfft((rows - level) * weights, size)


def _noise_transforms(noise: Samples, onset_share: float, count: int) -> NDArray[np.complex128]:
    """Of each piece as long as the signal. Noise that is shorter is scaled up to that length."""
    length = min(count, noise.shape[1])
    pieces = noise[:, noise.shape[1] % length :].reshape(len(noise), -1, length).swapaxes(0, 1)
    return _transform(pieces, onset_share, count) * math.sqrt(count / length)


def _incident_power(
    transforms: NDArray[np.complex128], incident: Incident, bins: _Bins, scale: Samples
) -> Samples:
    """Velocity power in each bin: first by the mean of the surface's trials, then by each one."""
    total = np.full((1, len(bins.hz)), 1e-60)
    for part in incident.parts:
        power = (np.abs(part.weights @ transforms) ** 2).sum(axis=1).mean(axis=0)
        gains = bins.mean(part.gains)
        total = total + bins.mean(power * scale) / np.vstack([gains.mean(axis=0), gains + 1e-3])
    return total


def _smoothed(values: Samples) -> Samples:
    """Over three bins."""
    padded = np.concatenate([values[:1], values, values[-1:]])
    return np.cbrt(padded[:-2] * padded[1:-1] * padded[2:])


def _usable(hz: Samples, power: Samples, noise_power: Samples, min_snr: float) -> Flags:
    """The longest run of bins that stand clear of the noise, if it is long enough.

    Each is judged with its neighbours, or those that noise has raised would be the ones chosen.
    """
    ratios = power / noise_power
    is_clear = (_smoothed(ratios) >= min_snr**2) & (ratios >= min_snr)
    clear = np.flatnonzero(is_clear & (power >= _FAINTEST * power.max()))
    run = max(np.split(clear, np.flatnonzero(np.diff(clear) > _WIDEST_HOLE + 1) + 1), key=len)
    is_usable = np.zeros(len(hz), dtype=bool)
    is_usable[run] = len(run) >= _LEAST_BINS and hz[run[-1]] >= _LEAST_RATIO * hz[run[0]]
    return is_usable


def _peaks(
    transform: NDArray[np.complex128],
    velocity: Velocity,
    top_hz: float,
    incident_size: float,
    inside: Flags,
    scale: Samples,
) -> tuple[float, float]:
    """Vector velocity and acceleration up to the usable band's top, less the surface's gain."""
    count = velocity.signal.shape[1]
    hz = fft.rfftfreq(count, 1 / velocity.rate_hz)
    recorded_size = math.sqrt((np.abs(transform[:, inside]) ** 2 @ scale).sum()) + 1e-30
    kept = transform * np.interp(hz, [top_hz, 1.25 * top_hz], [1, 0])
    fine = fft.irfft([kept, kept * 2j * np.pi * hz], _PEAK_OVERSAMPLING * count)
    peaks = np.linalg.norm(fine, axis=1).max(axis=1) * _PEAK_OVERSAMPLING
    speed, acceleration = (peaks * incident_size / recorded_size).tolist()
    return speed, acceleration
