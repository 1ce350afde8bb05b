"""Ambient noise in scattering rock whose velocity changes.

Machines in the pit shake the ground at random. Each reaches a channel by many paths, and slower
rock lengthens every path's time alike. Nothing here is shared with the code that measures that.
"""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

# The velocity is steady within one of these.
BLOCK_S = 60
_PATHS = 500
_LONGEST_S, _DECAY_S = 4, 1.6
_OWN_SHARE = 0.35
_FINE_S = 256


@dataclass(frozen=True)
class Noise:
    """`change_percent` gives the rock's dv/v at a time, in seconds since 1970.

    More machines need longer stacks. The noise is the same at the same time after `zero_s`.
    """

    change_percent: Callable[[float], float]
    rate_hz: int
    machines: int = 2
    zero_s: int = 0
    counts: float = 100.0

    def record(self, channel: str, start_s: int, end_s: int) -> NDArray[np.int32]:
        """Any name is a channel with paths of its own. The same seconds give the same samples."""
        first = (start_s - _LONGEST_S) // BLOCK_S
        blocks = range(first, (end_s - 1) // BLOCK_S + 1)
        total = np.zeros((len(blocks) * BLOCK_S + _LONGEST_S) * self.rate_hz)
        for place, block in enumerate(blocks):
            shaking = self._shaking(channel, block)
            total[place * BLOCK_S * self.rate_hz :][: len(shaking)] += shaking
        wanted = total[(start_s - first * BLOCK_S) * self.rate_hz :]
        return np.rint(self.counts * wanted[: (end_s - start_s) * self.rate_hz]).astype(np.int32)

    def _shaking(self, channel: str, block: int) -> NDArray[np.float64]:
        """What a block's noise gives, which rings on into the next."""
        size = (BLOCK_S + _LONGEST_S) * self.rate_hz
        speed = 1 + self.change_percent((block + 0.5) * BLOCK_S) / 100
        # Arrivals at t / speed have, at f, the spectrum that they had at f / speed.
        places = np.fft.rfftfreq(size, 1 / self.rate_hz) / speed * _FINE_S
        spectrum, seed = np.zeros(len(places), complex), block - self.zero_s // BLOCK_S
        for machine in range(self.machines):
            paths = _paths(channel, machine, self.rate_hz)
            response = np.interp(places, np.arange(len(paths)), paths)
            spectrum += response * _source(machine, seed, self.rate_hz)
        shaking = np.fft.irfft(spectrum, size) / np.sqrt(self.machines)
        own = _random(channel, seed).normal(0, _OWN_SHARE, BLOCK_S * self.rate_hz)
        shaking[: len(own)] += own
        return shaking


def _random(*parts: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(parts).encode()))


@lru_cache(maxsize=64)
def _source(machine: int, block: int, rate_hz: int) -> NDArray[np.complex128]:
    """Drawn as a spectrum, so that a slower channel hears the lower part of the same noise."""
    lines = _random(machine, block).normal(size=2 * (BLOCK_S * rate_hz // 2 + 1)).view(complex)
    noise = np.fft.irfft(lines) * np.sqrt(BLOCK_S * rate_hz / 2)
    return np.fft.rfft(noise, (BLOCK_S + _LONGEST_S) * rate_hz)


@lru_cache(maxsize=128)
def _paths(channel: str, machine: int, rate_hz: int) -> NDArray[np.complex128]:
    """The spectrum of the arrivals, closely sampled, with a mean power of 1."""
    random = _random(channel, machine, "paths")
    milliseconds = random.integers(50, 950 * _LONGEST_S, _PATHS)
    sizes = random.normal(size=_PATHS) * np.exp(-milliseconds / 1000 / _DECAY_S)
    arrivals = np.bincount(milliseconds, sizes, 1000 * _FINE_S)
    return np.fft.rfft(arrivals / np.linalg.norm(arrivals))[: int(0.55 * rate_hz * _FINE_S)].copy()
