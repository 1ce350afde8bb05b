"""Brune's (1970) source, seen through rock that attenuates.

Equations are numbered as in Spottiswoode, Seismic attenuation in deep-level mines, whose κ is π t*.
"""

import math
from typing import TypeVar

import numpy as np
from scipy import special

from processing.seismology.filters import Samples

Values = TypeVar("Values", float, Samples)
_RADIUS = 2.34 / (2 * math.pi)


def displacement_m_s(hz: Samples, plateau_m_s: float, corner_hz: float, t_star_s: float) -> Samples:
    """Equation 1."""
    return plateau_m_s * np.exp(-math.pi * t_star_s * hz) / (1 + (hz / corner_hz) ** 2)


def moment_n_m(
    plateau_m_s: Values, distance_m: float, density_kg_m3: float, speed_m_s: float, radiation: float
) -> Values:
    """From the far-field plateau in a whole space."""
    return 4 * math.pi * density_kg_m3 * speed_m_s**3 * distance_m * plateau_m_s / radiation


def moment_magnitude(moment_n_m: Samples) -> Samples:
    return (np.log10(moment_n_m) - 9.1) / 1.5


def radius_m(corner_hz: Values, speed_m_s: float) -> Values:
    """The speed is that of the wave whose corner this is."""
    return _RADIUS * speed_m_s / corner_hz


def stress_drop_pa(moment_n_m: Values, radius_m: Values) -> Values:
    """Equation 4."""
    return 7 * moment_n_m / (16 * radius_m**3)


def radius_for_m(moment_n_m: Samples, stress_drop_pa: float) -> Samples:
    """Equation 4, solved for the radius."""
    return np.cbrt(7 * moment_n_m / (16 * stress_drop_pa))


def energy_j(
    plateau_m_s: Values, corner_hz: Values, distance_m: float, impedance_kg_m2_s: float
) -> Values:
    """Equation 7 with no attenuation, over all frequencies and a sphere around the source."""
    return 8 * math.pi**4 * impedance_kg_m2_s * (distance_m * plateau_m_s) ** 2 * corner_hz**3


def surviving_energy(kappa_f0: Samples) -> Samples:
    """Equation 8, as a share of its value with no attenuation.

    Integration by parts leaves the auxiliary functions f and g of the sine and cosine integrals.
    """
    a = np.maximum(2 * kappa_f0, 1e-12)
    si, ci = special.sici(a)
    f = ci * np.sin(a) - (si - math.pi / 2) * np.cos(a)
    g = -ci * np.cos(a) - (si - math.pi / 2) * np.sin(a)
    return np.clip(2 / math.pi * (f - a * g), 0, 1)


def r_vmax_m2_s(
    moment_n_m: Values, radius_m: Values, density_kg_m3: float, vs_m_s: float, radiation: float
) -> Values:
    """Distance times the peak velocity of the S pulse with no attenuation.

    It goes as stress drop times radius, by which figure 8 scales.
    """
    corner_rad_s = 2 * math.pi * _RADIUS * vs_m_s / radius_m
    return radiation * moment_n_m * corner_rad_s**2 / (4 * math.pi * density_kg_m3 * vs_m_s**3)
