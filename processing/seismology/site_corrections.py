"""Every site's correction and every event's magnitude, solved for together.

    reading + S(site) + a log R + b R = M(event) + scatter

The magnitudes are eliminated event by event, which leaves one equation for each site. So an event
that only high-reading sites saw biases nothing.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Floats = NDArray[np.float64]

# What a correction is expected to be within, before any data. It steadies a site with few readings,
# and makes the corrections of sites that share events sum to zero.
_PRIOR = 0.5
_LEAST_SCATTER = 0.02
# Huber's weights first, which have one answer, and then Tukey's, which drop a wild reading wholly.
_HUBER, _TUKEY = 1.345, 4.685
_HUBER_ROUNDS, _TUKEY_ROUNDS = 5, 3
# The two distance terms can be told apart only over this much distance.
_ATTENUATION_FROM_KM = 60


@dataclass(frozen=True)
class Readings:
    """Uncorrected site magnitudes. Events and sites are numbered from 0."""

    events: NDArray[np.int64]
    sites: NDArray[np.int64]
    magnitudes: Floats
    distances_km: Floats

    def shared(self) -> NDArray[np.bool_]:
        """Which have another reading of their event to be compared with."""
        return np.bincount(self.events)[self.events] > 1

    def where(self, kept: NDArray[np.bool_]) -> "Readings":
        return Readings(*(column[kept] for column in vars(self).values()))


@dataclass(frozen=True)
class DistanceTerms:
    """To be added to a scale's. The constant keeps the mean magnitude where it was."""

    spreading: float
    spreading_error: float
    attenuation_per_km: float
    constant: float


@dataclass(frozen=True)
class SiteCorrections:
    corrections: Floats
    errors: Floats
    counts: NDArray[np.int64]
    groups: NDArray[np.int64]  # Sites with the same number are linked by events
    scatter: float
    residuals: Floats  # Of each corrected reading from its event
    distance: DistanceTerms | None


def fit_corrections(
    readings: Readings, site_count: int, *, with_distance: bool = False
) -> SiteCorrections:
    """Every event must have two readings or more."""
    count = len(readings.sites)
    _, events = np.unique(readings.events, return_inverse=True)
    by_event = sparse.csr_array((np.ones(count), (events, np.arange(count))))
    by_site = sparse.csr_array(
        (np.ones(count), (np.arange(count), readings.sites)), (count, site_count)
    )
    terms = _distance_terms(readings.distances_km) if with_distance else np.empty((count, 0))
    design = sparse.hstack([by_site, sparse.csr_array(terms)], format="csr")
    stiffness = np.r_[np.full(site_count, _PRIOR**-2), np.full(terms.shape[1], 1e-6)]
    # An event's own mean takes up part of each of its readings' scatter.
    inflation = np.sqrt(1 / (1 - 1 / np.bincount(events)[events]))
    freedom = count - by_event.shape[0]
    weights, scatter = np.ones(count), 0.3
    for round_ in range(1 + _HUBER_ROUNDS + _TUKEY_ROUNDS):
        normal, right = _reduced(design, by_event, weights, readings.magnitudes)
        inverse = np.linalg.inv(normal + np.diag(scatter**2 * stiffness))
        solution = -inverse @ right
        corrected = readings.magnitudes + design @ solution
        residuals = corrected - (by_event @ (weights * corrected) / (by_event @ weights))[events]
        spread = 1.4826 * np.median(np.abs(residuals * inflation))
        spare = max(freedom - np.trace(inverse @ normal), 1)
        scatter = max(float(spread * np.sqrt(freedom / spare)), _LEAST_SCATTER)
        weights = _weights(residuals * inflation / scatter, is_sharp=round_ >= _HUBER_ROUNDS)
    seen = by_event @ by_site
    groups = connected_components(seen.T @ seen, directed=False)[1]
    covariance = scatter**2 * inverse
    return SiteCorrections(
        solution[:site_count],
        _errors(covariance[:site_count, :site_count], groups),
        np.bincount(readings.sites, minlength=site_count),
        groups,
        scatter,
        residuals,
        _described(solution[site_count:], covariance[site_count:, site_count:], terms),
    )


def _reduced(
    design: sparse.csr_array, by_event: sparse.csr_array, weights: Floats, magnitudes: Floats
) -> tuple[Floats, Floats]:
    """The normal equations, less what the events' own magnitudes would explain."""
    weighted = sparse.diags_array(weights) @ design
    sums, totals = by_event @ weighted, by_event @ weights
    means = sparse.diags_array(1 / totals) @ sums
    normal = (design.T @ weighted - sums.T @ means).toarray()
    return normal, weighted.T @ magnitudes - means.T @ (by_event @ (weights * magnitudes))


def _weights(deviations: Floats, *, is_sharp: bool) -> Floats:
    size = np.maximum(np.abs(deviations), 1e-9)
    weights = np.clip(1 - (size / _TUKEY) ** 2, 0, 1) ** 2 if is_sharp else _HUBER / size
    return weights.clip(1e-6, 1)


def _distance_terms(distances_km: Floats) -> Floats:
    is_long = np.ptp(np.percentile(distances_km, [5, 95])) >= _ATTENUATION_FROM_KM
    return np.column_stack([np.log10(distances_km), *[distances_km] * bool(is_long)])


def _errors(covariance: Floats, groups: NDArray[np.int64]) -> Floats:
    """About each group's mean, which no reading can tell."""
    together = groups[:, None] == groups
    centring = np.eye(len(groups)) - together / together.sum(axis=1)
    return np.sqrt(np.maximum((centring @ covariance @ centring.T).diagonal(), 0))


def _described(values: Floats, covariance: Floats, terms: Floats) -> DistanceTerms | None:
    if not len(values):
        return None
    attenuation = float(values[1]) if len(values) > 1 else 0.0
    error, level = float(np.sqrt(covariance[0, 0])), float((terms @ values).mean())
    return DistanceTerms(float(values[0]), error, attenuation, -level)
