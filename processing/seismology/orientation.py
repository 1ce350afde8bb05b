"""Turning a sensor's channels to up, north and east."""

import math
from collections.abc import Sequence

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.recording import Component

DIRECTIONS = "ZNE"
# Within five degrees of an axis, a channel reads the motion along it.
_ALIGNED = math.cos(math.radians(5))


def _axis(component: Component) -> Samples | None:
    """The unit vector along which the channel reads positive: up, north, east."""
    if component.azimuth_deg is None and not component.is_vertical:
        return None
    dip, azimuth = math.radians(component.dip_deg), math.radians(component.azimuth_deg or 0)
    level = math.cos(dip)
    return np.array([-math.sin(dip), level * math.cos(azimuth), level * math.sin(azimuth)])


def own_direction(component: Component) -> str:
    """Z, N or E for a channel that lies along that axis, or else its own letter."""
    if component.is_vertical:
        return "Z"
    axis = _axis(component)
    if axis is not None and np.abs(axis).max() >= _ALIGNED:
        return DIRECTIONS[int(np.argmax(np.abs(axis)))]
    return component.name[-1:]


def turning(components: Sequence[Component]) -> tuple[list[str], Samples]:
    """A direction for each channel, and the matrix that turns the channels to those directions.

    A horizontal without a partner, or without an azimuth, stays as it is.
    """
    directions, matrix = [own_direction(c) for c in components], np.eye(len(components))
    axes = {i: axis for i, c in enumerate(components) if (axis := _axis(c)) is not None}
    if len(axes) != 3:
        axes = {i: axis[1:] for i, axis in axes.items() if not components[i].is_vertical}
    basis = np.array(list(axes.values()))
    # Axes that are far from square to each other are an error in the metadata.
    if len(axes) < 2 or basis.shape[0] != basis.shape[1] or abs(np.linalg.det(basis)) < 0.7:
        return directions, matrix
    inverse, channels = np.linalg.inv(basis), list(axes)
    free = list(channels)
    for letter, weights in zip(DIRECTIONS[-len(axes) :], inverse, strict=True):
        nearest = max(free, key=dict(zip(channels, np.abs(weights), strict=True)).__getitem__)
        free.remove(nearest)
        directions[nearest] = letter
        matrix[nearest, channels] = weights
    return directions, matrix
