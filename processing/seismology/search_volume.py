"""The box in which an event is sought."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from processing.seismology.geometry import LocalPlane, Position, earth_centred_km
from processing.seismology.velocity_model import DEPTH_LIMITS_KM

HALF_WIDTH_LIMITS_KM = (0.001, 2000.0)
LEAST_MARGIN_KM = 10.0
LEAST_HEADROOM_KM = 0.1


@dataclass(frozen=True)
class SearchVolume:
    """A square on the `LocalPlane` of its centre, between two depths below sea level."""

    latitude: float
    longitude: float
    half_width_km: float
    min_depth_km: float
    max_depth_km: float

    def __post_init__(self) -> None:
        for name, value, (least, most), unit in (
            ("latitude", self.latitude, (-90, 90), "degrees"),
            ("longitude", self.longitude, (-360, 360), "degrees"),
            ("half-width", self.half_width_km, HALF_WIDTH_LIMITS_KM, "km"),
            ("least depth", self.min_depth_km, DEPTH_LIMITS_KM, "km"),
            ("greatest depth", self.max_depth_km, DEPTH_LIMITS_KM, "km"),
        ):
            if not least <= value <= most:
                raise ValueError(
                    f"The search volume's {name} is {value:g}, "
                    f"but must be from {least:g} to {most:g} {unit}."
                )
        if self.min_depth_km >= self.max_depth_km:
            raise ValueError(
                f"The search volume's least depth ({self.min_depth_km:g} km) must be less than its "
                f"greatest ({self.max_depth_km:g} km). Depths above sea level are negative."
            )

    @classmethod
    def around(cls, sensors: Sequence[Position]) -> Self:
        """Reaches beyond and below the sensors by the network's width, and at least 10 km.

        It reaches only a little above them, because a surface network cannot tell an event from
        its mirror image in the air. Add the collars of buried sensors to take in the rock above.
        """
        if not sensors:
            raise ValueError("A search volume needs at least one sensor to surround.")
        latitudes, longitudes, depths = np.array(
            sorted((s.latitude, s.longitude, s.depth_km) for s in sensors)
        ).T
        x, y, z = earth_centred_km(latitudes, longitudes).mean(axis=0)
        rough = LocalPlane(np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x)))
        east, north = rough.to_km(latitudes, longitudes)
        middle = rough.to_degrees((east.min() + east.max()) / 2, (north.min() + north.max()) / 2)
        latitude, longitude = map(float, middle)
        offsets = LocalPlane(latitude, longitude).offsets_km(latitudes, longitudes)
        width_km = max(np.linalg.norm(offsets - one, axis=1).max() for one in offsets)
        margin_km = max(width_km, LEAST_MARGIN_KM)
        # Relief among the sensors suggests ground that rises above the highest of them, and a
        # network wholly below sea level has rock above it.
        top_km = min(depths.min() - max(np.ptp(depths) / 2, LEAST_HEADROOM_KM), 0.0)
        return cls(
            latitude,
            longitude,
            float(min(np.abs(offsets[:, :2]).max() + margin_km, HALF_WIDTH_LIMITS_KM[1])),
            float(max(top_km, DEPTH_LIMITS_KM[0])),
            float(min(depths.max() + margin_km, DEPTH_LIMITS_KM[1])),
        )

    @cached_property
    def plane(self) -> LocalPlane:
        return LocalPlane(self.latitude, self.longitude)

    def corners_km(self, fixed_depth_km: float | None = None) -> NDArray[np.float64]:
        """The least (row 0) and greatest (row 1) east, north and depth."""
        top, bottom = self.min_depth_km, self.max_depth_km
        if fixed_depth_km is not None:
            top = bottom = fixed_depth_km
        half = self.half_width_km
        return np.array([[-half, -half, top], [half, half, bottom]], dtype=float)
