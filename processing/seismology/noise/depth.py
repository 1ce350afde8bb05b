"""How deep a coda senses: the two-dimensional kernel, equations 8 and 9 of Huang et al. (2021)."""

import math
from dataclasses import dataclass

import numpy as np

from processing.seismology.noise.coda import Floats

_DEPTHS, _PLACES, _TIMES = 48, 160, 64


@dataclass(frozen=True)
class Scattering:
    """The defaults are the paper's, for weathered tuff."""

    mean_free_path_m: float = 10.0
    speed_m_s: float = 1100.0

    def scattered(self, distance_m: Floats | float, time_s: Floats | float) -> Floats:
        """Equation 9's second term: the share of a pulse's energy in each square metre."""
        travelled_m = self.speed_m_s * np.asarray(time_s)
        is_reached = travelled_m > distance_m
        root_m = np.sqrt(np.where(is_reached, travelled_m**2 - np.square(distance_m), 1))
        density = np.exp(np.minimum(root_m - travelled_m, 0) / self.mean_free_path_m)
        return is_reached * density / (2 * math.pi * self.mean_free_path_m * root_m)

    def direct(self, distance_m: Floats) -> Floats:
        """Its first term, the unscattered ring, integrated over time."""
        ring = 2 * math.pi * self.speed_m_s * distance_m
        return np.exp(-distance_m / self.mean_free_path_m) / ring


def kernel(
    along_m: Floats, depth_m: float, apart_m: float, lapse_s: float, rock: Scattering
) -> Floats:
    """Equation 8: the seconds that the coda spends in each square metre.

    The sensors are at depth 0, either side of 0 along the line.
    """
    first_m, second_m = (np.hypot(along_m + side * apart_m / 2, depth_m) for side in (1, -1))
    earliest_s = first_m / rock.speed_m_s
    spare_s = (lapse_s - (first_m + second_m) / rock.speed_m_s).clip(0)
    # Times crowd towards both wavefronts, where the propagators are singular.
    angles = (np.arange(_TIMES)[:, None] + 0.5) * math.pi / _TIMES
    times_s = earliest_s + spare_s * (1 - np.cos(angles)) / 2
    widths_s = spare_s * np.sin(angles) * math.pi / (2 * _TIMES)
    both = rock.scattered(first_m, times_s) * rock.scattered(second_m, lapse_s - times_s)
    total = (both * widths_s).sum(axis=0)
    for near_m, far_m in ((first_m, second_m), (second_m, first_m)):
        total += rock.direct(near_m) * rock.scattered(far_m, lapse_s - near_m / rock.speed_m_s)
    return total / rock.scattered(apart_m, lapse_s)


def depth_profile(apart_m: float, lapse_s: float, rock: Scattering) -> tuple[Floats, Floats]:
    """The middles of equal layers, and the kernel integrated sideways there, in s/m."""
    travelled_m = rock.speed_m_s * lapse_s
    reach_m = min(3 * math.sqrt(rock.mean_free_path_m * travelled_m / 2), travelled_m / 2)
    depths_m = (np.arange(_DEPTHS) + 0.5) * reach_m / _DEPTHS
    width_m = (apart_m / 2 + reach_m) / _PLACES
    along_m = (np.arange(_PLACES) + 0.5) * width_m
    sums = [kernel(along_m, depth_m, apart_m, lapse_s, rock).sum() for depth_m in depths_m]
    return depths_m, 2 * width_m * np.array(sums)


def sensed_depth_m(
    apart_m: float, lapse_s: float, rock: Scattering, share: float = 0.1
) -> float | None:
    """Where the profile has fallen to this share of its top. None if no coda has come by then."""
    if not rock.scattered(apart_m, lapse_s) > 1e-200:
        return None
    depths_m, profile = depth_profile(apart_m, lapse_s, rock)
    last = int(np.flatnonzero(profile >= share * profile.max())[-1])
    around = [min(last + 1, _DEPTHS - 1), last]
    return float(np.interp(share * profile.max(), profile[around], depths_m[around]))
