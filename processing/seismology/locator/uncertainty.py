"""The posterior in brief: its mean and ellipsoid, and samples drawn from it."""

import math
from dataclasses import dataclass

import numpy as np

from processing.seismology.locator.compiled import Floats, Integers, kernel
from processing.seismology.locator.search import Posterior

SAMPLES = 2000
# The 68.3% points of χ² with three and two degrees of freedom.
CHI2_VOLUME = 3.53
CHI2_MAP = 2.30

_GENERATOR = np.random.default_rng(0)
_INSIDE_CELL = _GENERATOR.random((3, SAMPLES)) - 0.5
_QUANTILES = (np.arange(SAMPLES) + _GENERATOR.random(SAMPLES)) / SAMPLES
# Shuffled, so that any part of the samples is a fair sample too.
_SLOTS = _GENERATOR.permutation(SAMPLES)


@dataclass(frozen=True, eq=False)
class Ellipsoid:
    """The 68% region of the Gaussian with the posterior's mean and covariance.

    The angles are those of QuakeML's ConfidenceEllipsoid. The major axis points to its azimuth and
    plunges below the horizontal. At no rotation the minor axis is horizontal; the rotation turns
    it about the major axis, clockwise as seen looking down that axis.
    """

    semi_major_km: float
    semi_mid_km: float
    semi_minor_km: float
    major_azimuth_deg: float
    major_plunge_deg: float
    major_rotation_deg: float
    covariance_km2: Floats  # east, north, down
    horizontal_major_km: float  # the 68% ellipse of the epicentre
    horizontal_minor_km: float
    horizontal_azimuth_deg: float
    depth_error_km: float  # one standard deviation


def ellipsoid_of(covariance_km2: Floats) -> Ellipsoid:
    variances, axes = np.linalg.eigh(covariance_km2)
    minor, mid, major = (math.sqrt(CHI2_VOLUME * max(each, 0)) for each in variances.tolist())
    azimuth, plunge, rotation = _orientation(axes[:, 2].tolist(), axes[:, 0].tolist())
    (east, shared, _), (_, north, _), (_, _, down) = covariance_km2.tolist()
    middle, radius = (east + north) / 2, math.hypot((north - east) / 2, shared)
    return Ellipsoid(
        semi_major_km=major,
        semi_mid_km=mid,
        semi_minor_km=minor,
        major_azimuth_deg=math.degrees(azimuth) % 360,
        major_plunge_deg=math.degrees(plunge),
        major_rotation_deg=math.degrees(rotation) % 180,
        covariance_km2=covariance_km2,
        horizontal_major_km=math.sqrt(CHI2_MAP * (middle + radius)),
        horizontal_minor_km=math.sqrt(CHI2_MAP * max(middle - radius, 0)),
        horizontal_azimuth_deg=math.degrees(math.atan2(2 * shared, north - east) / 2) % 180,
        depth_error_km=math.sqrt(down),
    )


def _orientation(major: list[float], minor: list[float]) -> tuple[float, float, float]:
    east, north, down = major if major[2] >= 0 else [-each for each in major]
    azimuth, plunge = math.atan2(east, north), math.atan2(down, math.hypot(east, north))
    forward = minor[0] * math.sin(azimuth) + minor[1] * math.cos(azimuth)
    right = minor[0] * math.cos(azimuth) - minor[1] * math.sin(azimuth)
    under = minor[2] * math.cos(plunge) - forward * math.sin(plunge)
    return azimuth, plunge, math.atan2(under, right)


def moments(posterior: Posterior) -> tuple[Floats, Floats]:
    """The mean and covariance, by the midpoint rule."""
    return _moments(posterior.centres_km, posterior.shares, posterior.peak_km)


@kernel
def _moments(centres_km: Floats, shares: Floats, near_km: Floats) -> tuple[Floats, Floats]:
    mean, covariance = np.empty(3), np.empty((3, 3))
    for a in range(3):
        total = 0.0
        for i in range(len(shares)):
            total += shares[i] * (centres_km[a, i] - near_km[a])
        mean[a] = near_km[a] + total
        for b in range(a + 1):
            total = 0.0
            for i in range(len(shares)):
                total += shares[i] * (centres_km[a, i] - mean[a]) * (centres_km[b, i] - mean[b])
            covariance[a, b] = covariance[b, a] = total
    return mean, covariance


def draw_samples(posterior: Posterior) -> tuple[Floats, Floats]:
    """Points of equal weight, as columns, and the log-likelihood of the cell that each is in."""
    cells = _cells_at(posterior.shares, _QUANTILES, _SLOTS)
    offsets_km = posterior.sizes_km.take(cells, axis=1) * _INSIDE_CELL
    return posterior.centres_km.take(cells, axis=1) + offsets_km, posterior.values.take(cells)


@kernel
def _cells_at(shares: Floats, quantiles: Floats, slots: Integers) -> Integers:
    cells = np.empty(len(quantiles), np.int64)
    cell, reached = 0, shares[0]
    for i in range(len(quantiles)):
        while reached < quantiles[i] and cell < len(shares) - 1:
            cell += 1
            reached += shares[cell]
        cells[slots[i]] = cell
    return cells
