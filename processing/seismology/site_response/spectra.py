"""Spectra of windows of a sensor's motion, turned to up, north and east.

Their frequencies depend on the window alone, so sensors at different rates, or whose samples fall
at different moments, are compared without resampling.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, signal

from processing.seismology.channel_faults import DEAD_SHARE
from processing.seismology.deconvolution import is_usable
from processing.seismology.filters import FLAT_SHARE, Samples
from processing.seismology.orientation import turning
from processing.seismology.recording import SECOND_NS, Component, Trace

Band = tuple[float, float]
Complex = NDArray[np.complex128]
Times = NDArray[np.int64]
UP, NORTH, EAST = range(3)
# Below this, the digitiser's rounding is over a tenth of the amplitude.
_LEAST_COUNTS = 3


class Fate(IntEnum):
    """Of a window. Where several hold, the greatest is given."""

    KEPT = 0
    DISTURBED = 1
    FLAT = 2
    GAP = 3


@dataclass(frozen=True)
class Windowing:
    """`taper` is the share of the window that fades, both ends together."""

    length_s: float
    top_hz: float
    taper: float = 0.1
    widest_bin_hz: float = math.inf

    @property
    def transform_s(self) -> int:
        """Even, so that it holds a whole number of samples at 62.5 Hz too."""
        return 2 * math.ceil(max(self.length_s, 1 / self.widest_bin_hz) / 2)

    @property
    def frequencies_hz(self) -> Samples:
        return np.arange(int(self.top_hz * self.transform_s + 1e-6) + 1) / self.transform_s


@dataclass(frozen=True, eq=False)
class Spectra:
    """`values` runs over windows, then up, north and east, then frequency.

    What the sensor lacks is zero. Horizontals that are not `oriented` are the sensor's own two.
    """

    windowing: Windowing
    starts_ns: Times
    values: Complex
    fates: NDArray[np.int8]
    has_vertical: bool
    has_horizontals: bool
    is_oriented: bool
    dead_channels: tuple[str, ...]
    doubts: tuple[str, ...]

    def dropping(self, windows: NDArray[np.bool_], fate: Fate) -> "Spectra":
        return replace(self, fates=np.maximum(self.fates, windows * np.int8(fate)))


def usable_hz(rate_hz: float) -> float:
    """Anti-alias filters are flat up to here. The rate is rounded, since clocks drift."""
    return FLAT_SHARE * float(f"{rate_hz:.4g}")


def has_responses(components: Sequence[Component]) -> bool:
    return all(is_usable(one.response) for one in components)


def window_spectra(
    components: Sequence[Component], starts_ns: Times, windowing: Windowing, *, as_velocity: bool
) -> Spectra:
    """Of up to three channels, detrended and tapered. Phases count from each window's start."""
    frequencies_hz = windowing.frequencies_hz
    own = np.zeros((len(starts_ns), len(components), len(frequencies_hz)), complex)
    fates = np.full((len(starts_ns), len(components)), Fate.GAP, np.int8)
    for n, component in enumerate(components):
        for trace in component.traces:
            _fill(own[:, n], fates[:, n], trace, starts_ns, windowing)
    whole = (fates != Fate.GAP).all(axis=1)
    is_dead = (fates[whole] == Fate.FLAT).all(axis=0)
    # In counts, since a channel and its copy need not have the same response.
    copies = _copies(components, own[whole.argmax()], is_dead) if whole.any() else ()
    for n, component in enumerate(components):
        if as_velocity and component.response:
            gain = component.response.at(frequencies_hz)
            own[:, n] /= np.where(np.abs(gain) > 1e-9 * np.abs(gain).max(), gain, np.inf)
    dead, doubts = _faults(components, own[whole], is_dead) if whole.any() else ((), ())
    doubts += copies
    # One dead channel is a doubt about the sensor. A flat stretch in a live one is a dropout.
    live = fates if is_dead.all() else fates[:, ~is_dead]
    overall = np.where(whole, live.max(axis=1, initial=0), Fate.GAP).astype(np.int8)
    matrix, is_oriented = _to_up_north_east(components)
    has_vertical, has_horizontals = matrix[UP].any(), matrix[NORTH].any()
    present = bool(has_vertical), bool(has_horizontals), is_oriented
    return Spectra(windowing, starts_ns, np.matmul(matrix, own), overall, *present, dead, doubts)


def _fill(
    values: Complex, fates: NDArray[np.int8], trace: Trace, starts_ns: Times, windowing: Windowing
) -> None:
    rate_hz = trace.rate_hz
    count = round(windowing.length_s * rate_hz)
    places = (starts_ns - trace.start_ns) * (rate_hz / SECOND_NS)
    firsts = np.rint(places).astype(int)
    held = (firsts >= 0) & (firsts + count <= len(trace.samples))
    if not held.any() or usable_hz(rate_hz) < windowing.top_hz:
        return
    counts = sliding_window_view(trace.samples, count)[firsts[held]].astype(float)
    second = min(max(round(rate_hz), 20), count)
    seconds = counts[:, : count // second * second].reshape(len(counts), -1, second)
    fates[held] = np.where((np.ptp(seconds, axis=2) == 0).any(axis=1), Fate.FLAT, Fate.KEPT)
    ramp = np.linspace(-1, 1, count)
    counts -= counts.mean(axis=1, keepdims=True)
    counts -= np.outer(counts @ ramp / (ramp @ ramp), ramp)
    counts *= signal.windows.tukey(count, windowing.taper) / rate_hz
    spectra = fft.rfft(counts, round(windowing.transform_s * rate_hz))[:, : values.shape[1]]
    late_s = (firsts - places)[held] / rate_hz
    if np.abs(late_s).max() > 1e-7:
        spectra *= np.exp(-2j * np.pi * np.outer(late_s, windowing.frequencies_hz))
    values[held] = spectra


def _to_up_north_east(components: Sequence[Component]) -> tuple[Samples, bool]:
    directions, turn = turning(components)
    matrix = np.zeros((3, len(components)))
    is_oriented = {"N", "E"} <= set(directions)
    level = [n for n, letter in enumerate(directions) if letter != "Z"]
    if is_oriented:
        matrix[1:] = turn[[directions.index("N"), directions.index("E")]]
    elif len(level) == 2:
        matrix[1:] = turn[level]
    if "Z" in directions:
        n = directions.index("Z")
        # Turning three channels has righted one that reads downward. Otherwise it is done here.
        points_down = components[n].dip_deg > 60 and turn[n, n] > 0
        matrix[UP] = -turn[n] if points_down else turn[n]
    return matrix, is_oriented


def _faults(
    components: Sequence[Component], own: Complex, is_flat: NDArray[np.bool_]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The dead channels, and the faults of size that would pass for a direction of the ground's."""
    sizes = np.median(np.abs(own[:: max(1, len(own) // 9)]), axis=0)
    is_deaf = (sizes < DEAD_SHARE * sizes.max(axis=0)).mean(axis=1) > 0.9
    dead = tuple(one.name for n, one in enumerate(components) if is_flat[n] or is_deaf[n])
    doubts = [f"{name} is dead, or hears far less than the other channels" for name in dead]
    for one in components:
        if one.name not in dead and _is_faint(one):
            doubts.append(f"{one.name} moves by under {_LEAST_COUNTS} counts, which is too weak")
    return dead, tuple(doubts)


def _copies(
    components: Sequence[Component], window: Complex, is_flat: NDArray[np.bool_]
) -> tuple[str, ...]:
    return tuple(
        f"{components[b].name} repeats {components[a].name}"
        for a, b in combinations(np.flatnonzero(~is_flat).tolist(), 2)
        if np.array_equal(window[a], window[b])
    )


def _is_faint(component: Component) -> bool:
    counts = max((trace.samples for trace in component.traces), key=len)
    return counts.dtype.kind == "i" and bool(counts.std() < _LEAST_COUNTS)
