"""Any grid as a polynomial around one place, so that a browser needs no projection library."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyvander2d

from stations.geography.grids import Grid

_DEGREE = 5
_WITHIN_M = 0.002
# A datum's shift can step at a border, which no polynomial follows. The reach then shrinks.
_REACHES_DEG = (2, 0.5, 0.1, 0.03)


@lru_cache(256)
def polynomial_of(grid: Grid, latitude: float, longitude: float) -> dict[str, Any] | None:
    """See static/rsn/js/map/grid.js. None if no reach is true to 2 mm."""
    up, across = (one.ravel() for one in np.meshgrid(*[np.linspace(-1, 1, 15)] * 2))
    terms = polyvander2d(up, across, [_DEGREE, _DEGREE])
    for reach_deg in _REACHES_DEG:
        wide_deg = min(reach_deg / math.cos(math.radians(latitude)), 10)
        values = np.c_[grid.to_grid(latitude + reach_deg * up, longitude + wide_deg * across)]
        if not np.isfinite(values).all():
            continue
        fitted = np.linalg.lstsq(terms, values)[0].round(6)
        if np.abs(terms @ fitted - values).max() * grid.unit_m < _WITHIN_M:
            eastings, northings = fitted.T.reshape(2, _DEGREE + 1, -1).tolist()
            return {
                "centre": [latitude, longitude],
                "reach_deg": [reach_deg, wide_deg],
                "eastings": eastings,
                "northings": northings,
            }
    return None
