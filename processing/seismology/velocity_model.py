"""Flat layers, each with one P speed and one S speed."""

import math
from dataclasses import dataclass
from typing import Literal

Phase = Literal["P", "S"]

MAX_LAYERS = 200
# From softer than peat to faster than the base of the mantle; it catches speeds in m/s.
SPEED_LIMITS_KM_S = (0.01, 15.0)
# From above the highest summit to below the deepest earthquake; it catches most depths in metres.
DEPTH_LIMITS_KM = (-20.0, 800.0)


@dataclass(frozen=True)
class Layer:
    top_depth_km: float
    vp_km_s: float
    vs_km_s: float

    def speed_km_s(self, phase: Phase) -> float:
        return {"P": self.vp_km_s, "S": self.vs_km_s}[phase]


@dataclass(frozen=True)
class LayeredModel:
    """Layers from the top down. The first continues upward, and the last downward."""

    layers: tuple[Layer, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "layers", tuple(self.layers))
        if not 1 <= len(self.layers) <= MAX_LAYERS:
            raise ValueError(
                f"A velocity model needs 1 to {MAX_LAYERS} layers; this has {len(self.layers)}."
            )
        above_km = -math.inf
        for number, layer in enumerate(self.layers, start=1):
            if fault := _fault(layer, above_km):
                raise ValueError(f"Layer {number} (top at {layer.top_depth_km:g} km): {fault}.")
            above_km = layer.top_depth_km


def _fault(layer: Layer, above_km: float) -> str | None:
    highest, deepest = DEPTH_LIMITS_KM
    slowest, fastest = SPEED_LIMITS_KM_S
    if not highest <= layer.top_depth_km <= deepest:
        return f"its top must be between {highest:g} and {deepest:g} km below sea level"
    if layer.top_depth_km <= above_km:
        return f"its top must be deeper than that of the layer before it, at {above_km:g} km"
    for name, speed in (("P", layer.vp_km_s), ("S", layer.vs_km_s)):
        if not slowest <= speed <= fastest:
            return (
                f"its {name} speed is {speed:g}, but must be positive, "
                f"from {slowest:g} to {fastest:g} km/s"
            )
    if layer.vs_km_s >= layer.vp_km_s:
        return (
            f"its S speed ({layer.vs_km_s:g} km/s) must be less than "
            f"its P speed ({layer.vp_km_s:g} km/s)"
        )
    return None
