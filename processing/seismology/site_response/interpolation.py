"""A map of amplification between sites, by triangulation."""

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError

from processing.seismology.filters import Samples


def interpolated(places_m: Samples, ratios: Samples, wanted_m: Samples) -> Samples:
    """Linear in the logarithm, within each triangle of sites. NaN outside them all.

    Places are metres east and north along the last dimension.
    """
    try:
        return np.exp(LinearNDInterpolator(places_m, np.log(ratios))(wanted_m))
    except (QhullError, ValueError):  # Too few sites, or all in a line
        return np.full(wanted_m.shape[:-1], np.nan)
