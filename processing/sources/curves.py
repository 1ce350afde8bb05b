"""A spectrum with its noise and its fits, as numbers to draw."""

from collections.abc import Iterable
from typing import Any

from processing.seismology.source.event import RayResult
from processing.sources.quantities import rounded


def curves_of(found: RayResult) -> dict[str, Any] | None:
    """Displacement in m·s. `region` has rows of a corner, and the least and greatest t*."""
    if (spectrum := found.observed.spectrum) is None:
        return None
    return {
        "hz": _listed(spectrum.hz, 4),
        "signal_m_s": _listed(spectrum.signal_m_s),
        "noise_m_s": _listed(spectrum.noise_m_s),
        "is_usable": spectrum.is_usable.tolist(),
        "own_m_s": _listed(found.own.curve_m_s) if found.own else [],
        "joint_m_s": _listed(found.joint.curve_m_s) if found.joint else [],
        "region": [] if found.region is None else [_listed(row) for row in found.region],
    }


def _listed(values: Iterable[float], digits: int = 3) -> list[float]:
    return [rounded(value, digits) for value in values]
