"""The event's own values, from the means of its P and of its S rays."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.source.estimates import Estimate, estimate, interval
from processing.seismology.source.fitting import DRAWS
from processing.seismology.source.parameters import Draws, Loss, Size, loss_of, size_of
from processing.seismology.source.settings import Medium
from processing.seismology.velocity_model import Phase

# P's energy over S's, where it is not measured: from pure slip to a tremor that is mostly collapse
_P_SHARES = (1 / 30, 1 / 3)
_FEW_SITES = 3


@dataclass(frozen=True, eq=False)
class PhaseMean:
    draws: Draws
    travel_s: float
    r_vmax_m2_s: Samples
    rho_r_amax_pa: Samples
    site_count: int
    is_partial: bool


@dataclass(frozen=True)
class Totals:
    """`size` and `loss` are those of `phase`, but the energy is that of P and S together.

    The loss is the median ray's. `phases` has the size that each phase gives alone.
    """

    phase: Phase
    site_count: int
    size: Size
    loss: Loss
    phases: dict[Phase, Size]
    apparent_stress_mpa: Estimate | None
    apparent_volume_m3: Estimate | None
    s_to_p_energy: Estimate | None
    r_vmax_m2_s: Estimate | None
    rho_r_amax_mpa: Estimate | None
    notes: tuple[str, ...]


def totals_of(means: Mapping[Phase, PhaseMean], medium: Medium) -> Totals:
    """S leads where there is any: it is the stronger, and its longer window sees lower."""
    phase: Phase = "S" if "S" in means else "P"
    main, p = means[phase], means["P"].draws if "P" in means else None
    draws = main.draws
    lower, higher = draws.corner.may_be_less, draws.corner.may_be_more
    energy_j, lacks, notes = _energy_j(draws if phase == "S" else None, p)
    stress_pa = medium.rigidity_pa * energy_j / draws.moment_n_m
    size = size_of(draws, phase, medium)
    is_s = phase == "S"
    return Totals(
        phase,
        main.site_count,
        replace(size, energy_j=estimate(energy_j, may_be_more=lacks or lower or higher)),
        loss_of(draws, main.travel_s),
        {name: size_of(mean.draws, name, medium) for name, mean in means.items()},
        apparent_stress_mpa=estimate(stress_pa / 1e6, lower, higher or lacks),
        apparent_volume_m3=estimate(draws.moment_n_m / (2 * stress_pa), higher or lacks, lower),
        s_to_p_energy=estimate(draws.energy_j / p.energy_j, _is_open(p), _is_open(draws))
        if is_s and p
        else None,
        r_vmax_m2_s=estimate(main.r_vmax_m2_s) if is_s else None,
        rho_r_amax_mpa=estimate(main.rho_r_amax_pa / 1e6) if is_s else None,
        notes=(*_cautions(main), *notes),
    )


def _is_open(draws: Draws) -> bool:
    return draws.corner.may_be_less or draws.corner.may_be_more


def _energy_j(s: Draws | None, p: Draws | None) -> tuple[Samples, bool, list[str]]:
    """Of both waves, whether a large part of it may be missing, and what is to be said of it."""
    if s is None:
        assert p
        return p.energy_j, True, ["No S spectrum could be fitted, so all values are from P."]
    if p and not _is_open(p):
        return s.energy_j + p.energy_j, False, []
    if p and interval(p.energy_j / s.energy_j)[0] > _P_SHARES[1]:
        return s.energy_j + p.energy_j, True, ["P has much of the energy, and only a bound on it."]
    shares = np.random.default_rng(0).permutation(np.geomspace(*_P_SHARES, DRAWS))
    p_j = np.maximum(shares * s.energy_j, p.energy_j if p else 0)
    note = "P's energy is not measured, and is taken as a thirtieth to a third of S's."
    return s.energy_j + p_j, False, [note]


def _cautions(mean: PhaseMean) -> list[str]:
    corner, count = mean.draws.corner, mean.site_count
    low_hz, high_hz = corner.band_hz
    kappa_f0 = interval(np.pi * mean.draws.t_star_s * corner.stated_hz)[0]
    cautions = {
        f"The corner may lie below the usable band, which starts at {low_hz:.3g} Hz, so the "
        "moment is a lower bound.": corner.may_be_less,
        f"The corner may lie above the usable band, which ends at {high_hz:.0f} Hz, so the source "
        "may be smaller, and its stress drop and energy greater.": corner.may_be_more,
        "κf0 is above 1: over 93% of the energy was lost on the way, so the energy rests on the "
        "model more than on the records.": kappa_f0 > 1 and not _is_open(mean.draws),
        f"It rests on {count} site{'s' * (count > 1)}.": count < _FEW_SITES,
        "Some of its sites lack a channel, whose share is assumed.": mean.is_partial,
    }
    return [text for text, applies in cautions.items() if applies]
