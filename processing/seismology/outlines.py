"""How far a point is from an area that is drawn on the map."""

from collections.abc import Sequence

import numpy as np

from processing.seismology.geometry import LocalPlane, Position


def outside_km(outline: Sequence[Sequence[float]], point: Position) -> float:
    """To the nearest edge of a polygon of latitudes and longitudes, or 0 inside it."""
    latitudes, longitudes = np.transpose(outline)
    offsets = LocalPlane(point.latitude, point.longitude).offsets_km(latitudes, longitudes)
    if offsets[:, 2].max() < -100:  # Over 1,100 km away, where the plane no longer serves
        return float(np.linalg.norm(offsets, axis=1).min())
    starts = offsets[:, :2]
    edges = np.roll(starts, -1, axis=0) - starts
    crossing = (starts[:, 1] > 0) != (starts[:, 1] + edges[:, 1] > 0)
    east_km = starts[crossing, 0] - starts[crossing, 1] * edges[crossing, 0] / edges[crossing, 1]
    if np.count_nonzero(east_km > 0) % 2:
        return 0.0
    along = -(starts * edges).sum(axis=1) / np.maximum((edges**2).sum(axis=1), 1e-18)
    return float(np.linalg.norm(starts + along.clip(0, 1)[:, None] * edges, axis=1).min())
