"""Q and each site's own term, from many rays, by equation 2: t* = t*₀ + travel time / Q.

Sites' terms are taken to scatter about a common one, by as much as the rays show. So the fit
stands even while each site has seen events at one distance only, and its errors then say so.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from processing.seismology.filters import Samples
from processing.seismology.source.estimates import Z_90, Estimate

LEAST_RAYS = 5
# Trial scatters of rays and of sites, over that of all t*
_SCATTERS = np.geomspace(0.003, 2, 12)
# Times the median miss: four standard deviations
_WILD = 6.0


@dataclass(frozen=True)
class RayLoss:
    site: str
    travel_s: float
    t_star_s: float
    error_s: float


@dataclass(frozen=True)
class SiteTerm:
    site: str
    t_star_s: Estimate
    ray_count: int


@dataclass(frozen=True)
class Attenuation:
    """Q is a lower bound where t* does not clearly grow with distance, and None where it falls."""

    q: Estimate | None
    sites: tuple[SiteTerm, ...]
    ray_count: int


@dataclass(frozen=True, eq=False)
class _Solution:
    """For one trial of the scatters. The line is the common term and 1/Q."""

    log_likelihood: float
    line: Samples
    covariance: Samples
    terms_s: Samples
    term_variances: Samples


def fit_attenuation(rays: Sequence[RayLoss]) -> Attenuation | None:
    """None for too few rays, or for rays that are all of one length."""
    travel_s, t_star_s, errors_s = (
        np.array([(ray.travel_s, ray.t_star_s, ray.error_s) for ray in rays]).reshape(-1, 3).T
    )
    if len(rays) < LEAST_RAYS or np.ptp(travel_s) < 0.01 * travel_s.max():
        return None
    codes, index = np.unique([ray.site for ray in rays], return_inverse=True)
    slope, _, terms_s, _ = _fit(index, travel_s, t_star_s, errors_s)
    # A ray through fractured ground must not be blamed on its site, so it counts for little.
    misses_s = np.abs(t_star_s - terms_s[index] - slope * travel_s)
    is_wild = misses_s > _WILD * np.maximum(np.median(misses_s), errors_s)
    errors_s = np.where(is_wild, misses_s, errors_s)
    slope, slope_reach, terms_s, reaches_s = _fit(index, travel_s, t_star_s, errors_s)
    ranges_s = np.column_stack([terms_s, terms_s - reaches_s, terms_s + reaches_s]).clip(0)
    sites = zip(codes.tolist(), ranges_s.tolist(), np.bincount(index).tolist(), strict=True)
    return Attenuation(
        _q(float(slope), float(slope_reach)),
        tuple(SiteTerm(code, Estimate(*range_s), count) for code, range_s, count in sites),
        len(rays),
    )


def path_q(ray: RayLoss, term: SiteTerm | None = None) -> Estimate:
    """A ray's Q without its site's term, or with it if none is given."""
    term_s, reach_s = 0.0, Z_90 * ray.error_s
    if term:
        term_s = term.t_star_s.value
        reach_s = math.hypot(reach_s, (term.t_star_s.high or term_s) - term_s)
    found = _q(max(ray.t_star_s - term_s, 0) / ray.travel_s, max(reach_s, 1e-9) / ray.travel_s)
    assert found
    return found


def _q(slope: float, reach: float) -> Estimate | None:
    if slope + reach <= 0:
        return None
    least = 1 / (max(slope, 0) + reach)
    if slope <= reach:
        return Estimate(least, least, None)
    return Estimate(1 / slope, least, 1 / (slope - reach))


def _fit(
    index: NDArray[np.intp], travel_s: Samples, t_star_s: Samples, errors_s: Samples
) -> tuple[Samples, Samples, Samples, Samples]:
    """1/Q and its reach, then the sites' terms and theirs."""
    scatters_s = _SCATTERS * max(t_star_s.std(), errors_s.mean(), 1e-9)
    trials = [
        _solve(index, travel_s, t_star_s, 1 / (errors_s**2 + of_rays**2), of_sites)
        for of_rays in scatters_s
        for of_sites in scatters_s
    ]
    logs = np.array([trial.log_likelihood for trial in trials])
    weights = np.exp(logs - logs.max())
    return (
        *_mixed(weights, [(trial.line[1], trial.covariance[1, 1]) for trial in trials]),
        *_mixed(weights, [(trial.terms_s, trial.term_variances) for trial in trials]),
    )


def _solve(
    index: NDArray[np.intp], travel_s: Samples, t_star_s: Samples, weights: Samples, of_sites: float
) -> _Solution:
    """Generalised least squares, with each site's departure from the common term summed out."""
    columns = np.array([np.ones(len(index)), travel_s, t_star_s])
    sums = np.array([np.bincount(index, weights * column) for column in columns])
    variances = 1 / (sums[0] + of_sites**-2)
    products = (columns * weights) @ columns.T - (sums * variances) @ sums.T
    covariance = np.linalg.inv(products[:2, :2])
    line = covariance @ products[:2, 2]
    misfit = products[2, 2] - line @ products[:2, 2]
    spread = np.log(of_sites**2 / variances).sum() - np.log(weights).sum()
    terms_s = line[0] + variances * (sums[2] - line @ sums[:2])
    leverage = np.array([[1], [0]]) - variances * sums[:2]
    return _Solution(
        -(misfit + spread - np.linalg.slogdet(covariance)[1]) / 2,
        line,
        covariance,
        terms_s,
        variances + (leverage * (covariance @ leverage)).sum(axis=0),
    )


def _mixed(weights: Samples, trials: Sequence[tuple[Samples, Samples]]) -> tuple[Samples, Samples]:
    """The mean over the trials' values and variances, and how far either side holds 90%."""
    values, variances = np.array(trials).swapaxes(0, 1)
    mean = np.average(values, axis=0, weights=weights)
    variance = np.average(variances + (values - mean) ** 2, axis=0, weights=weights)
    return mean, Z_90 * np.sqrt(variance)
