"""From a sensor's channels back to the wave that came from the source."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.orientation import turning
from processing.seismology.recording import Component
from processing.seismology.source.rays import Ray
from processing.seismology.source.surface import Borehole, Placing, Wave
from processing.seismology.source.windows import UnusableError

# The vertical's usual share of the power. Near the surface rays are steep; underground, any way.
_STEEP_VERTICAL_SHARE = {"P": 0.7, "S": 0.1}


@dataclass(frozen=True, eq=False)
class Part:
    """Rows of weights on the channels, and the power that they record of an incident wave of 1.

    That has a column for each frequency, and a row for each trial of a borehole's delays.
    """

    weights: Samples
    gains: Samples


@dataclass(frozen=True)
class Incident:
    """It `is_partial` when some of the wave was not recorded, and its usual share is assumed."""

    parts: tuple[Part, ...]
    is_partial: bool = False
    notes: tuple[str, ...] = ()


def incident_wave(
    components: Sequence[Component],
    ray: Ray,
    hz: Samples,
    lasting_s: float,
    free_surface: float | None,
) -> Incident:
    hole = ray.borehole if free_surface is None else None
    if (
        hole
        and ray.phase == "S"
        and (split := _by_polarisation(components, ray, hole, hz, lasting_s))
    ):
        return split
    if hole:
        wave: Wave = "P" if ray.phase == "P" else "SH"
        gains = hole.power_gains(wave, hz, lasting_s)
    else:
        factor = free_surface or (2.0 if ray.placing == Placing.SURFACE else 1.0)
        gains = np.full((1, len(hz)), factor**2)
    whole = np.eye(len(components))
    if len(components) == 3:
        return Incident((Part(whole, gains),))
    vertical = 1 / 3 if ray.placing == Placing.UNDERGROUND else _STEEP_VERTICAL_SHARE[ray.phase]
    share = sum(vertical if c.is_vertical else (1 - vertical) / 2 for c in components)
    is_vertical = all(component.is_vertical for component in components)
    which = "the vertical alone" if is_vertical else f"{len(components)} of three channels"
    note = f"From {which}, taken to hold {share:.0%} of the power."
    return Incident((Part(whole, gains * share),), True, (note,))


def _by_polarisation(
    components: Sequence[Component], ray: Ray, hole: Borehole, hz: Samples, lasting_s: float
) -> Incident | None:
    """SH and SV, which reflect differently. None if the channels cannot part them, and need not."""
    directions, matrix = turning(components)
    rows = dict(zip(directions, matrix, strict=True))
    is_turned = {"N", "E"} <= rows.keys() and all(
        c.is_vertical or c.azimuth_deg is not None for c in components
    )
    is_beyond = hole.incidence_deg >= hole.shear_window_deg
    beyond = f"The ray is {hole.incidence_deg:.0f}° from the vertical, beyond the shear-wave window"
    if is_beyond and not is_turned:
        raise UnusableError(f"{beyond}, and SH needs two horizontals of known azimuth.")
    if not is_beyond and not (is_turned and "Z" in rows):
        return None
    cosine, sine = (f(math.radians(ray.back_azimuth_deg)) for f in (math.cos, math.sin))
    across = np.array([cosine * rows["E"] - sine * rows["N"]])
    sh_gains = hole.power_gains("SH", hz, lasting_s)
    if is_beyond:
        note = f"{beyond}: SV is left out, and SH taken to hold half of the power."
        return Incident((Part(across, sh_gains / 2),), notes=(note,))
    along = np.array([rows["Z"], cosine * rows["N"] + sine * rows["E"]])
    return Incident((Part(across, sh_gains), Part(along, hole.power_gains("SV", hz, lasting_s))))
