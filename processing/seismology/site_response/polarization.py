"""Which way the ground rings, how firmly, and at what frequency."""

import math
from dataclasses import dataclass

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.recording import to_ns
from processing.seismology.site_response import smoothing, strikes
from processing.seismology.site_response.disturbance import Dropped, dropped_stretches
from processing.seismology.site_response.polarization_tally import Tally, WaveletPlan
from processing.seismology.site_response.spectra import UP, Band, Fate, Times

ROSE_STEP_DEG = 5
MOST_COLUMNS = 240
# The directionality of motion that is twice as large one way as the other, like that of the
# paper's slope. Uneven sources of noise give less even on flat ground, yet more than chance.
CLEAR = 0.55
_LEAST_RESONANCE = 1.5


@dataclass(frozen=True, eq=False)
class BandPolarization:
    """The strike is the mean, or the higher peak if there are two: nothing moves along their mean.

    `dip_deg` is from 0 to 90, downward towards `dips_towards_deg`. `rose` is the share of the
    amplitude in each 5° of strike, as a multiple of an even share.
    """

    low_hz: float
    high_hz: float
    strike_deg: float
    mean_strike_deg: float
    peaks_deg: tuple[float, ...]
    dip_deg: float
    dips_towards_deg: float
    ellipticity: float
    directionality: float
    greatest_directionality: float  # Along the strike, at any one frequency
    noise_level: float
    resonance_hz: float | None
    rose: Samples

    @property
    def verdict(self) -> str:
        """Two peaks square to each other cancel in the directionality, and count all the same."""
        if self.directionality <= self.noise_level and len(self.peaks_deg) < 2:
            return "none"
        return "clear" if self.greatest_directionality >= CLEAR else "weak"


@dataclass(frozen=True, eq=False)
class Directions:
    """Arrays of one shape, NaN where nothing was kept."""

    strikes_deg: Samples
    directionalities: Samples
    ellipticities: Samples


@dataclass(frozen=True, eq=False)
class Polarization:
    """`by_frequency` has median ellipticities. `by_time` has means, for each column in turn."""

    bands: tuple[BandPolarization, ...]
    frequencies_hz: Samples
    by_frequency: Directions
    roses: Samples
    column_starts_ns: Times
    column_s: float
    by_time: Directions
    used_s: float
    dropped: tuple[Dropped, ...]


def summarise(tally: Tally, plan: WaveletPlan) -> Polarization | None:
    """None if no window was kept."""
    if not tally.weights.any():
        return None
    # A window stands for its middle three quarters.
    starts_ns = tally.starts_ns + to_ns(plan.windowing.length_s / 8)
    step_ns = to_ns(plan.step_s)
    column_ns = step_ns * math.ceil((np.ptp(starts_ns) / step_ns + 1) / MOST_COLUMNS)
    columns = (starts_ns + step_ns // 2 - starts_ns[0]) // column_ns
    doubled = tally.doubled.sum(axis=0) / tally.weights.sum(axis=0)
    medians = np.array([_median(row) for row in tally.ellipticities])
    return Polarization(
        tuple(_band(tally, plan, band) for band in plan.bands),
        plan.frequencies_hz,
        Directions(strikes.strike_of(doubled), np.abs(doubled), medians),
        _rose(tally.strikes),
        starts_ns[0] + np.arange(columns[-1] + 1) * column_ns,
        column_ns / 1e9,
        _by_time(tally, columns),
        len(tally.weights) * plan.step_s,
        dropped_stretches(starts_ns, step_ns, tally.fates),
    )


def _band(tally: Tally, plan: WaveletPlan, band: Band) -> BandPolarization:
    inside = (plan.frequencies_hz > band[0]) & (plan.frequencies_hz < band[1])
    weights, doubled = tally.weights[:, inside], tally.doubled[:, inside]
    mean = doubled.sum() / weights.sum()
    noise = strikes.noise_level(plan.frequencies_hz[inside], weights, doubled, plan.step_s)
    histogram = tally.strikes[inside].sum(axis=0)
    peaks_deg = strikes.peaks_deg(histogram, noise)
    mean_deg = float(strikes.strike_of(mean))
    strike_deg = peaks_deg[0] if len(peaks_deg) == 2 else mean_deg
    rise_deg = _rise_deg(tally.axes[inside].sum(axis=0), strike_deg)
    along = (doubled.sum(axis=0) * np.exp(-2j * math.radians(strike_deg))).real / weights.sum(
        axis=0
    )
    is_directional = abs(mean) > noise or len(peaks_deg) == 2
    return BandPolarization(
        *band,
        strike_deg=strike_deg,
        mean_strike_deg=mean_deg,
        peaks_deg=tuple(peaks_deg),
        dip_deg=abs(rise_deg),
        dips_towards_deg=strike_deg + 180 * (rise_deg > 0),
        ellipticity=_median(tally.ellipticities[inside].sum(axis=0)),
        directionality=float(abs(mean)),
        greatest_directionality=float(along.max()),
        noise_level=noise,
        resonance_hz=_resonance_hz(tally, plan, band, strike_deg) if is_directional else None,
        rose=_rose(histogram),
    )


def _rise_deg(axes: Samples, strike_deg: float) -> float:
    """Of the mean axis in the upright plane of the strike. Unlike a mean dip, noise leaves it."""
    along = np.array([0, math.cos(math.radians(strike_deg)), math.sin(math.radians(strike_deg))])
    return math.degrees(math.atan2(2 * along @ axes[UP], along @ axes @ along - axes[UP, UP])) / 2


def _resonance_hz(tally: Tally, plan: WaveletPlan, band: Band, strike_deg: float) -> float | None:
    """The middle of the peak in power along the strike over power across it.

    In that ratio the instrument and the spectrum of the noise's sources cancel.
    """
    centres_hz = smoothing.log_spaced_hz(
        (band[0] / 1.3, min(1.3 * band[1], plan.windowing.top_hz)), 64
    )
    smoother = smoothing.konno_ohmachi(plan.windowing.frequencies_hz, centres_hz, 40)
    north, east, both = tally.level_power @ smoother
    angle = math.radians(2 * strike_deg)
    swing = (north - east) * math.cos(angle) + 2 * both * math.sin(angle)
    ratio = (north + east + swing) / np.maximum(north + east - swing, 1e-9 * (north + east).max())
    inside = (centres_hz >= band[0]) & (centres_hz <= band[1])
    top = int(np.argmax(ratio * inside))
    above = ratio - (1 + ratio[top]) / 2
    below = np.flatnonzero(above < 0)
    if ratio[top] < _LEAST_RESONANCE**2 or not (below < top).any() or not (below > top).any():
        return None
    crest = slice(below[below < top][-1] + 1, below[below > top][0])
    middle_hz = float(np.exp(np.average(np.log(centres_hz[crest]), weights=above[crest])))
    return middle_hz if band[0] <= middle_hz <= band[1] else None


def _by_time(tally: Tally, columns: Times) -> Directions:
    sums = np.zeros((3, columns[-1] + 1, tally.weights.shape[1]), complex)
    for row, values in zip(
        sums, (tally.weights, tally.doubled, tally.ellipticity_sums), strict=True
    ):
        np.add.at(row, columns[tally.fates == Fate.KEPT], values)
    with np.errstate(invalid="ignore"):
        doubled, ellipticities = sums[1:] / sums[0].real
    return Directions(strikes.strike_of(doubled), np.abs(doubled), ellipticities.real)


def _rose(histograms: Samples) -> Samples:
    coarse = histograms.reshape(*histograms.shape[:-1], -1, ROSE_STEP_DEG).sum(axis=-1)
    return coarse / coarse.mean(axis=-1, keepdims=True)


def _median(histogram: Samples) -> float:
    """Of values from 0 to 1."""
    reached = np.concatenate([[0], np.cumsum(histogram)])
    return float(np.interp(reached[-1] / 2, reached, np.linspace(0, 1, len(reached))))
