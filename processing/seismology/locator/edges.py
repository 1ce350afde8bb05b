"""Whether the search volume, rather than the picks, decided where the event is."""

import math

import numpy as np

from processing.seismology.locator.cells import Scorer, root_cells
from processing.seismology.locator.compiled import Floats
from processing.seismology.locator.descent import descend
from processing.seismology.locator.search import Posterior
from processing.seismology.search_volume import HALF_WIDTH_LIMITS_KM
from processing.seismology.velocity_model import DEPTH_LIMITS_KM

FACES = (("west side", "south side", "top"), ("east side", "north side", "bottom"))
BAND = 0.01
# A fall of 2 in log-likelihood is two standard deviations: within it, a point fits as well.
AS_LIKELY = 2.0
WIDER = 8


def faces_reached(
    posterior: Posterior, covariance_km2: Floats, samples_km: Floats, values: Floats, box: Floats
) -> list[str]:
    """The faces that the peak lies on, or that cut off points as likely as the peak.

    The top is where the rock ends, so probability that merely reaches it hides nothing.
    """
    likely_km = samples_km.compress(values > posterior.peak_value - AS_LIKELY, axis=1)
    reached = (
        likely_km.min(axis=1, initial=math.inf).tolist(),
        likely_km.max(axis=1, initial=-math.inf).tolist(),
    )
    peak, corners, faces = posterior.peak_km.tolist(), box.tolist(), []
    for axis, variance in enumerate(covariance_km2.diagonal().tolist()):
        extent_km = corners[1][axis] - corners[0][axis]
        # In a vast volume, a well-located event within 1% of a face is still clear of it.
        band_km = min(BAND * extent_km, 2 * math.sqrt(variance) + 1e-3)
        for side, face in enumerate((FACES[0][axis], FACES[1][axis])):
            gap_km = abs(peak[axis] - corners[side][axis])
            if face != "top":
                gap_km = min(gap_km, abs(reached[side][axis] - corners[side][axis]))
            if gap_km < band_km:
                faces.append(face)
    return faces


def surroundings(box: Floats, highest_sensor_km: float) -> Floats:
    """A far wider and deeper box, which rises to the highest sensor. A fixed depth stays fixed."""
    (_, _, top), (half_km, _, bottom) = box.tolist()
    if bottom > top:
        bottom = min(bottom + 2 * max(half_km, bottom - top), DEPTH_LIMITS_KM[1])
        top = min(top, highest_sensor_km)
    half_km = min(WIDER * half_km, HALF_WIDTH_LIMITS_KM[1])
    return np.array([[-half_km, -half_km, top], [half_km, half_km, bottom]])


def fits_better_outside(scorer: Scorer, posterior: Posterior, box: Floats, wider: Floats) -> bool:
    """A robust likelihood can settle inside the volume by giving up on the picks that say no."""
    summit = descend(scorer, scorer.split(*root_cells(wider)))
    outside = ((summit.point_km < box[0]) | (summit.point_km > box[1])).any()
    return bool(outside) and summit.value > posterior.peak_value + AS_LIKELY
