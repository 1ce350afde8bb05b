"""What an array's shape lets it tell apart. Offsets are rows of km east and north."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial.distance import pdist

from processing.seismology.filters import Samples

# Sensors that stray from a line by less than this share of its length cannot tell left from right.
_LEAST_BREADTH = 0.02


@dataclass(frozen=True)
class ArrayLimits:
    """Wavenumbers at which the response falls to a half, and at which it first rises to it again.

    A wave below the first cannot be told from one that comes from straight below. One above half
    of the second may be the alias of a wave that is longer than itself.
    """

    aperture_km: float
    resolution_rad_km: float
    side_lobe_rad_km: float

    def slowness_s_km(self, frequency_hz: float) -> tuple[float, float]:
        """The least and the greatest that can be trusted."""
        omega = 2 * math.pi * frequency_hz
        return self.resolution_rad_km / omega, self.side_lobe_rad_km / 2 / omega


def array_response(offsets_km: Samples, wavenumbers_rad_km: Samples) -> Samples:
    """The beam's power, 0 to 1, for a wave from straight below: rows north, columns east."""
    east, north = (
        np.exp(1j * np.outer(wavenumbers_rad_km, along)).astype(np.complex64)
        for along in offsets_km.T
    )
    return np.abs(north @ east.T / len(offsets_km)) ** 2


def array_limits(offsets_km: Samples) -> ArrayLimits | None:
    """None for fewer than three sensors, or sensors in a line."""
    if len(offsets_km) < 3:
        return None
    centred = offsets_km - offsets_km.mean(axis=0)
    length_km, breadth_km = np.linalg.svd(centred, compute_uv=False) / math.sqrt(len(centred))
    if breadth_km <= _LEAST_BREADTH * length_km:
        return None
    aperture_km = float(pdist(centred).max())
    resolution = _half_power_rad_km(centred, 4 / breadth_km)
    return ArrayLimits(aperture_km, resolution, _side_lobe_rad_km(centred, 0.25 / aperture_km))


def _half_power_rad_km(offsets_km: Samples, furthest_rad_km: float) -> float:
    """In the direction in which the central peak is widest."""
    wavenumbers = np.linspace(0, furthest_rad_km, 200)
    widest = 0.0
    for angle in np.radians(np.arange(0, 180, 2)):
        phases = np.outer(wavenumbers, offsets_km @ [math.sin(angle), math.cos(angle)])
        falling = np.minimum.accumulate(np.abs(np.exp(1j * phases).mean(axis=1)) ** 2)
        widest = max(widest, float(np.interp(-0.5, -falling, wavenumbers)))
    return widest


def _side_lobe_rad_km(offsets_km: Samples, step_rad_km: float) -> float:
    """A large, irregular array may have none. It is then trusted as far as this has looked."""
    for steps in (150, 600):
        wavenumbers = step_rad_km * np.arange(-steps, steps + 1, dtype=float)
        lobes = ndimage.label(array_response(offsets_km, wavenumbers) >= 0.5, np.ones((3, 3)))[0]
        rows, columns = np.nonzero((lobes > 0) & (lobes != lobes[steps, steps]))
        nearest = np.hypot(wavenumbers[rows], wavenumbers[columns]).min(initial=np.inf)
        if nearest <= wavenumbers[-1]:
            return float(nearest)
    return float(wavenumbers[-1])
