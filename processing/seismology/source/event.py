"""An event's source parameters, from every site's P and S spectra."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.geometry import Position
from processing.seismology.source.fitting import Misfit, joint_corner, normal_draws, own_corner
from processing.seismology.source.parameters import Draws, Fit, fit_of
from processing.seismology.source.settings import Medium, SourceSettings, medium_at
from processing.seismology.source.sites import Observed, SiteRecord, observe
from processing.seismology.source.totals import PhaseMean, Totals, totals_of
from processing.seismology.velocity_model import LayeredModel, Phase

# In the logarithm of the moment, what radiation and site effects usually part sites by: 0.2 in Mw
_USUAL_SCATTER = 0.7
# An outlier is further from the median than both this (0.6 in Mw) and three robust deviations.
_FAR = 2.1
_ENOUGH_SITES = 3
DEFAULTS = SourceSettings()


@dataclass(frozen=True, eq=False)
class RayResult:
    """A spectrum's `own` fit, with that fit's `region`, and its fit with the event's corner.

    `aside` says why one that is fitted does not count towards the event's moment and energy.
    """

    observed: Observed
    own: Fit | None = None
    region: Samples | None = None
    joint: Fit | None = None
    aside: str = ""

    @property
    def is_used(self) -> bool:
        return self.joint is not None and not self.aside


@dataclass(frozen=True)
class SourceResult:
    """The rays are nearest first, P before S. With no `totals`, no spectrum could be fitted."""

    totals: Totals | None
    rays: tuple[RayResult, ...]
    medium: Medium


def measure_source(
    source: Position,
    records: Sequence[SiteRecord],
    model: LayeredModel,
    settings: SourceSettings = DEFAULTS,
) -> SourceResult:
    """Poor data gives refusals, never an error. The same input gives the same result."""
    medium = medium_at(model, source.depth_km, settings)
    observed = [one for record in records for one in observe(record, source, model, settings)]
    observed.sort(key=lambda one: (one.ray.distance_m, one.site))
    rays = [RayResult(one) for one in observed if one.refusal]
    means: dict[Phase, PhaseMean] = {}
    phases: tuple[Phase, ...] = ("P", "S")
    for phase in phases:
        if usable := [one for one in observed if one.ray.phase == phase and not one.refusal]:
            random = np.random.default_rng(phases.index(phase))
            fitted = _set_aside(_fitted(usable, medium, random))
            means[phase] = _mean([one for one in fitted if one.is_used], medium, random)
            rays += fitted
    rays.sort(key=lambda r: (r.observed.ray.distance_m, r.observed.site, r.observed.ray.phase))
    return SourceResult(totals_of(means, medium) if means else None, tuple(rays), medium)


def _fitted(
    usable: Sequence[Observed], medium: Medium, random: np.random.Generator
) -> list[RayResult]:
    spectra = [one.spectrum for one in usable if one.spectrum]
    misfits = [Misfit(spectrum) for spectrum in spectra]
    corner = joint_corner(misfits)
    return [
        RayResult(
            one,
            # Its own generator, so that no other site has any bearing on a site's own fit.
            fit_of(spectrum, misfit, own_corner(misfit), one.ray, medium, np.random.default_rng(0)),
            misfit.region(),
            fit_of(spectrum, misfit, corner, one.ray, medium, random),
        )
        for one, spectrum, misfit in zip(usable, spectra, misfits, strict=True)
    ]


def _set_aside(rays: Sequence[RayResult]) -> list[RayResult]:
    is_whole = np.array(
        [not (r.observed.spectrum and r.observed.spectrum.is_partial) for r in rays]
    )
    counts = is_whole | (is_whole.sum() < _ENOUGH_SITES)
    logs = np.log([np.median(ray.joint.draws.moment_n_m) for ray in rays if ray.joint])
    apart = np.abs(logs - np.median(logs[counts]))
    limit = max(_FAR, 3 * 1.483 * float(np.median(apart[counts])))
    is_far = (apart > limit) & (counts.sum() >= _ENOUGH_SITES)
    lacking = "It lacks a channel, and enough other sites have all three."
    far = "Its moment is far from the other sites'."
    return [
        replace(ray, aside=lacking if not is_counted else far * bool(is_outlier))
        for ray, is_counted, is_outlier in zip(rays, counts, is_far, strict=True)
    ]


def _mean(rays: Sequence[RayResult], medium: Medium, random: np.random.Generator) -> PhaseMean:
    """Geometric means, whose error counts the usual scatter as two more sites."""
    draws = [ray.joint.draws for ray in rays if ray.joint]
    spectra = [(r.observed.ray, r.observed.spectrum) for r in rays if r.observed.spectrum]
    count, shared = len(draws), normal_draws(random)

    def mean(rows: Sequence[Samples] | Samples, power: int = 1) -> Samples:
        logs = np.log(rows)
        squares = count * np.median(logs, axis=1).var() + 2 * (power * _USUAL_SCATTER) ** 2
        return np.exp(logs.mean(axis=0) + shared * math.sqrt(squares / (count * (count + 1))))

    r_vmax = np.array([[ray.distance_m * one.peak_velocity_m_s] for ray, one in spectra])
    r_amax = np.array([[ray.distance_m * one.peak_acceleration_m_s2] for ray, one in spectra])
    return PhaseMean(
        Draws(
            draws[0].corner,
            mean([one.moment_n_m for one in draws]),
            mean([one.energy_j for one in draws], power=2),
            np.median([one.t_star_s for one in draws], axis=0),
        ),
        travel_s=float(np.median([ray.travel_s for ray, _ in spectra])),
        r_vmax_m2_s=mean(r_vmax),
        rho_r_amax_pa=medium.density_kg_m3 * mean(r_amax),
        site_count=count,
        is_partial=any(one.is_partial for _, one in spectra),
    )
