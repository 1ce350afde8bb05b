"""What the ground's surface does to a wave at a sensor on it, just under it, or far below."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.velocity_model import Layer

Wave = Literal["P", "SV", "SH"]

# A vault's reflection comes within a few milliseconds, and doubles the whole band.
_VAULT_M = 5.0
# Deeper, or nearer the source, the reflection is late, weak and no longer the same plane wave.
_SHALLOW_M, _LEAST_DISTANCE_IN_BURIALS = 300.0, 5.0
# Weathered rock bends even a level ray upward.
FLATTEST_DEG = 70.0
# No model knows the speeds above a sensor this well, so reflections' delays are tried over a range.
_DELAY_FACTORS = np.array([0.88, 0.94, 1.0, 1.06, 1.12])


class Placing(StrEnum):
    SURFACE = "surface"
    BOREHOLE = "borehole"
    UNDERGROUND = "underground"


def placing_of(burial_m: float, distance_m: float) -> Placing:
    if burial_m <= _VAULT_M:
        return Placing.SURFACE
    is_shallow = burial_m <= min(_SHALLOW_M, distance_m / _LEAST_DISTANCE_IN_BURIALS)
    return Placing.BOREHOLE if is_shallow else Placing.UNDERGROUND


@dataclass(frozen=True)
class Borehole:
    """A plane wave that comes up past a sensor, at this angle from the vertical."""

    burial_m: float
    rock: Layer
    incidence_deg: float

    @property
    def shear_window_deg(self) -> float:
        """Beyond it, SV makes a P wave that runs along the surface."""
        return math.degrees(math.asin(self.rock.vs_km_s / self.rock.vp_km_s))

    def power_gains(self, wave: Wave, hz: Samples, lasting_s: float) -> Samples:
        """Of the wave and its reflections over the wave alone: a row for each trial of the delays.

        A reflection that comes later than `lasting_s` is outside the window.
        """
        motions, delays_s = self._arrivals(wave)
        inside = delays_s <= max(lasting_s, 0)
        cycles = _DELAY_FACTORS[:, None, None] * np.outer(hz, delays_s[inside])
        return (np.abs(np.exp(-2j * np.pi * cycles) @ motions[inside]) ** 2).sum(axis=-1)

    def _arrivals(self, wave: Wave) -> tuple[Samples, Samples]:
        """Each arrival's motion, away from the source and up, and its delay.

        The coefficients are those that leave the surface free of traction.
        """
        vp, vs = 1000 * self.rock.vp_km_s, 1000 * self.rock.vs_km_s
        p = math.sin(math.radians(self.incidence_deg)) / (vp if wave == "P" else vs)
        up_s = math.sqrt(vs**-2 - p**2)
        if wave == "SH":
            return np.ones((2, 1)), np.array([0, 2 * self.burial_m * up_s])
        up_p = math.sqrt(max(vp**-2 - p**2, 0))
        bend, cross = vs**-2 - 2 * p**2, 4 * p**2 * up_p * up_s
        same, turned = (cross - bend**2) / (cross + bend**2), 4 * p * bend / (cross + bend**2)
        down_p, down_s = vp * np.array([p, -up_p]), vs * np.array([up_s, p])
        if wave == "P":
            motions = [down_p * [1, -1], same * down_p, turned * vp / vs * up_p * down_s]
        else:
            motions = [down_s * [1, -1], -same * down_s, turned * vs / vp * up_s * down_p]
        twice = 2 * (up_p if wave == "P" else up_s)
        return np.array(motions), self.burial_m * np.array([0, twice, up_p + up_s])
