"""Source parameters across a catalogue: how they scale with size, and how they go with time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import QuerySet

from processing.events.models import Event
from processing.seismology.source import brune
from processing.seismology.source.energy_index import EnergyLine, energy_line, running_median
from processing.sources.models import RaySpectrum, Source
from processing.sources.selection import fitted_sources

MOST_EVENTS = 5000
MOST_RAYS = 3000
_STRESS_DROPS_MPA = (0.01, 0.1, 1, 10)


@dataclass
class TrendPoint:
    """The last three are None for an event whose energy or moment is only a bound."""

    source: Source
    energy_index: float | None = None
    running_energy_index: float | None = None
    cumulative_apparent_volume_m3: float | None = None


@dataclass(frozen=True)
class Trends:
    """Of the newest events, oldest first. `count` is of all that were asked for."""

    points: list[TrendPoint]
    line: EnergyLine | None
    count: int


def trends_of(events: QuerySet[Event]) -> Trends:
    sources = fitted_sources(events)
    points = [TrendPoint(source) for source in sources.with_events()[:MOST_EVENTS]][::-1]
    known = [point for point in points if _is_measured(point.source, "apparent_volume_m3")]
    moments, energies, volumes = (
        np.array([point.source.estimates[name][0] for point in known])
        for name in ("moment_n_m", "energy_j", "apparent_volume_m3")
    )
    for point, total_m3 in zip(known, np.cumsum(volumes).tolist(), strict=True):
        point.cumulative_apparent_volume_m3 = total_m3
    if line := energy_line(moments, energies):
        indexes = line.index(moments, energies)
        for point, one, running in zip(known, indexes, running_median(indexes), strict=True):
            point.energy_index, point.running_energy_index = float(one), float(running)
    return Trends(points, line, sources.count())


def stress_drop_lines(sources: Sequence[Source]) -> list[dict[str, Any]]:
    """Radius and unattenuated R·v_max at constant stress drop, across these events' moments."""
    known = [source.estimates["moment_n_m"][0] for source in sources]
    moments, rock = np.array([min(known) / 4, max(known) * 4]), _rock(sources[-1].settings)
    lines = []
    for mpa in _STRESS_DROPS_MPA:
        radii_m = brune.radius_for_m(moments, mpa * 1e6)
        lines.append(
            {
                "stress_drop_mpa": mpa,
                "moment_n_m": moments.tolist(),
                "radius_m": radii_m.tolist(),
                "r_vmax_m2_s": brune.r_vmax_m2_s(moments, radii_m, *rock).tolist(),
            }
        )
    return lines


def scaled_peaks(events: QuerySet[Event]) -> dict[str, list[float]]:
    """Each S ray's R·v_max over what no attenuation would leave, and equation 8 to go beside it."""
    rays = RaySpectrum.objects.filter(source__in=fitted_sources(events), phase="S", is_used=True)
    rows = rays.order_by("-source__event__time", "pk").values_list(
        "r_vmax_m2_s", "joint_estimates", "source__settings"
    )
    kappa_f0, shares = [], []
    for peak, joint, settings in rows[:MOST_RAYS]:
        if peak and None not in joint.get("kappa_f0", [None]):
            whole = brune.r_vmax_m2_s(
                joint["moment_n_m"][0], joint["radius_m"][0], *_rock(settings)
            )
            kappa_f0.append(joint["kappa_f0"][0])
            shares.append(peak / whole)
    curve = np.geomspace(min([0.05, *kappa_f0]), max([3, *kappa_f0]), 40)
    return {
        "kappa_f0": kappa_f0,
        "share": shares,
        "curve_kappa_f0": curve.tolist(),
        "curve_share": brune.surviving_energy(curve).tolist(),
    }


def _is_measured(source: Source, name: str) -> bool:
    found = source.values[name]
    return found is not None and found.bound is None


def _rock(settings: dict[str, float]) -> tuple[float, float, float]:
    return settings["density_kg_m3"], 1000 * settings["vs_km_s"], settings["radiation_s"]
