"""The way from a source to a sensor, as far as a spectrum depends on it."""

import math
from dataclasses import dataclass, replace

from processing.seismology.geometry import Position, azimuth_deg, hypocentral_km
from processing.seismology.source.settings import layer_at
from processing.seismology.source.surface import FLATTEST_DEG, Borehole, Placing, placing_of
from processing.seismology.travel_times import travel_times_for
from processing.seismology.velocity_model import LayeredModel, Phase

_STEP_KM = 0.001


@dataclass(frozen=True)
class Ray:
    phase: Phase
    distance_m: float
    travel_s: float
    back_azimuth_deg: float
    placing: Placing
    borehole: Borehole | None = None


def ray_to(
    sensor: Position, burial_m: float, source: Position, phase: Phase, model: LayeredModel
) -> Ray:
    times = travel_times_for(model)
    distance_m, travel_s = (
        1000 * hypocentral_km(source, sensor),
        times.time_s(phase, source, sensor),
    )
    placing, borehole = placing_of(burial_m, distance_m), None
    if placing == Placing.BOREHOLE:
        above = replace(sensor, depth_km=sensor.depth_km - _STEP_KM)
        rock = layer_at(model, above.depth_km)
        # The wave sweeps up the hole with its vertical slowness.
        slowness_s_km = (times.time_s(phase, source, above) - travel_s) / _STEP_KM
        cosine = min(max(slowness_s_km * rock.speed_km_s(phase), 0), 1)
        borehole = Borehole(burial_m, rock, min(math.degrees(math.acos(cosine)), FLATTEST_DEG))
    return Ray(phase, distance_m, travel_s, azimuth_deg(sensor, source), placing, borehole)
