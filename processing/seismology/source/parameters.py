"""What follows from a fit. Where the corner is a bound, so is each value that depends on it."""

import math
from dataclasses import dataclass

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.source import brune
from processing.seismology.source.estimates import Estimate, estimate, interval
from processing.seismology.source.fitting import Corner, Misfit
from processing.seismology.source.rays import Ray
from processing.seismology.source.settings import Medium
from processing.seismology.source.spectra import Spectrum
from processing.seismology.velocity_model import Phase

# With the low end of its interval under this share of t*, the ray may have lost nothing at all.
_NEAR_ZERO = 0.25


@dataclass(frozen=True)
class Size:
    """Of the source. A value is None where the spectra limit it on neither side."""

    mw: Estimate | None
    moment_n_m: Estimate | None
    corner_hz: Estimate | None
    radius_m: Estimate | None
    stress_drop_mpa: Estimate | None
    energy_j: Estimate | None


@dataclass(frozen=True)
class Loss:
    """Along a ray. Q takes all of t*, the site's own term too. `energy_lost` is a share of 1."""

    t_star_s: Estimate | None
    q: Estimate | None
    f_max_hz: Estimate | None
    kappa_f0: Estimate | None
    energy_lost: Estimate | None


@dataclass(frozen=True, eq=False)
class Draws:
    """Equally likely sources. Those at one index belong together."""

    corner: Corner
    moment_n_m: Samples
    energy_j: Samples
    t_star_s: Samples


@dataclass(frozen=True, eq=False)
class Fit:
    """`curve_m_s` is equation 1 at the spectrum's frequencies."""

    size: Size
    loss: Loss
    plateau_m_s: Estimate | None
    curve_m_s: Samples
    draws: Draws


def fit_of(
    spectrum: Spectrum,
    misfit: Misfit,
    corner: Corner,
    ray: Ray,
    medium: Medium,
    random: np.random.Generator,
) -> Fit:
    plateau_m_s, t_star_s = misfit.draw(corner.fitted_hz, random)
    middle_hz = interval(corner.fitted_hz)[0]
    best_plateau_m_s, best_t_star_s = misfit.best(middle_hz)
    curve_m_s = brune.displacement_m_s(spectrum.hz, best_plateau_m_s, middle_hz, best_t_star_s)
    density, speed_m_s = medium.density_kg_m3, medium.speed_m_s[ray.phase]
    radiation = medium.radiation[ray.phase]
    draws = Draws(
        corner,
        brune.moment_n_m(plateau_m_s, ray.distance_m, density, speed_m_s, radiation),
        brune.energy_j(plateau_m_s, corner.stated_hz, ray.distance_m, density * speed_m_s)
        * _recorded_over_fitted(spectrum, curve_m_s, middle_hz),
        t_star_s,
    )
    return Fit(
        size_of(draws, ray.phase, medium),
        loss_of(draws, ray.travel_s),
        estimate(plateau_m_s, may_be_more=corner.may_be_less),
        curve_m_s,
        draws,
    )


def size_of(draws: Draws, phase: Phase, medium: Medium) -> Size:
    """Below the band the moment goes as 1/f0², so stress drop goes as f0, and energy as 1/f0."""
    lower, higher = draws.corner.may_be_less, draws.corner.may_be_more
    radius_m = brune.radius_m(draws.corner.stated_hz, medium.speed_m_s[phase])
    return Size(
        mw=estimate(brune.moment_magnitude(draws.moment_n_m), may_be_more=lower),
        moment_n_m=estimate(draws.moment_n_m, may_be_more=lower),
        corner_hz=estimate(draws.corner.stated_hz, lower, higher),
        radius_m=estimate(radius_m, higher, lower),
        stress_drop_mpa=estimate(
            brune.stress_drop_pa(draws.moment_n_m, radius_m) / 1e6, lower, higher
        ),
        energy_j=estimate(draws.energy_j, may_be_more=lower or higher),
    )


def loss_of(draws: Draws, travel_s: float) -> Loss:
    lower, higher = draws.corner.may_be_less, draws.corner.may_be_more
    t_star_s = draws.t_star_s
    median_s, least_s, _ = interval(t_star_s)
    may_be_none = least_s < _NEAR_ZERO * median_s
    kappa_f0 = math.pi * t_star_s * draws.corner.stated_hz
    return Loss(
        t_star_s=estimate(t_star_s),
        q=estimate(travel_s / t_star_s, may_be_more=may_be_none),
        f_max_hz=estimate(1 / (math.pi * t_star_s), may_be_more=may_be_none),
        kappa_f0=estimate(kappa_f0, lower, higher),
        energy_lost=estimate(1 - brune.surviving_energy(kappa_f0), lower, higher),
    )


def _recorded_over_fitted(spectrum: Spectrum, curve_m_s: Samples, corner_hz: float) -> float:
    """The energy is the record's own within the usable band, and the fit's only outside it."""
    usable = spectrum.is_usable
    x, width = (
        spectrum.hz[usable] / corner_hz,
        spectrum.counts[usable] * spectrum.step_hz / corner_hz,
    )
    shares = 4 / math.pi * x**2 / (1 + x**2) ** 2 * width
    # Near a borehole's notch, the record is not known well enough to correct the fit.
    shares = np.where(spectrum.doubt[usable] < 0.1, shares, 0)
    recorded = shares @ (spectrum.clean_m_s / curve_m_s[usable]) ** 2
    return float(max(1 - shares.sum(), 0) + recorded)
