"""The equation that turns a displacement at some distance into a Richter magnitude."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

# Site effects and the radiation pattern scatter uncalibrated sites by about a factor of two.
SITE_SCATTER = 0.3


@dataclass(frozen=True)
class Scale:
    """M = offset + slope (log(gain A) + spreading log(R) + attenuation_per_km R + constant + S).

    The defaults are Gaull and Gregson's (1991), as given by Wesseloo, Hudyma and Harris. The offset
    and slope tie the result to another catalogue.
    """

    gain: float = 2050.0
    spreading: float = 1.137
    attenuation_per_km: float = 0.000657
    constant: float = 0.66
    wood_anderson: bool = False  # Whether A is read through one, at unit gain
    offset: float = 0.0
    slope: float = 1.0
    site_scatter: float = SITE_SCATTER

    def path(self, hypocentral_km: Any) -> Any:
        return self.spreading * np.log10(hypocentral_km) + self.attenuation_per_km * hypocentral_km


PAPER = Scale()
# IASPEI's standard of 2013, whose A is in nanometres
IASPEI = Scale(1e6, 1.11, 0.00189, -2.09, wood_anderson=True)


def richter(
    pd_mm: float, hypocentral_km: float, scale: Scale = PAPER, correction: float = 0.0
) -> float:
    if not (0 < pd_mm < math.inf and 0 < hypocentral_km < math.inf):
        raise ValueError(
            f"A magnitude needs a positive displacement and distance, "
            f"not {pd_mm} mm at {hypocentral_km} km."
        )
    own = math.log10(pd_mm * scale.gain) + float(scale.path(hypocentral_km)) + scale.constant
    return scale.offset + scale.slope * (own + correction)
