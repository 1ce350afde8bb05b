"""External calibration: the offset and slope that tie our magnitudes to a reference's."""

from dataclasses import replace

import numpy as np

from processing.events.models import Calibration, ReferenceCatalogue
from processing.events.richter.comparing import compare
from processing.events.richter.versions import add_version, behind, in_use
from processing.seismology.magnitude_link import fit_link
from rsn.accounts.models import User
from rsn.errors import InputError

# For a catalogue that states none, and the least that any is believed to have
_USUAL_ERROR, _LEAST_ERROR = 0.15, 0.05
_PAIRS_KEPT = 1000


def calibrate_on(catalogue: ReferenceCatalogue, author: User) -> Calibration:
    """A new version: the one in use, with its offset and slope fitted anew."""
    base = in_use(catalogue.network)
    if behind(catalogue.network).exists():
        raise InputError("The calibration in use is still being applied. Wait for that to end.")
    found, scale = compare(catalogue), base.scale
    their, our = found.their[found.is_comparable], found.our[found.is_comparable]
    ours = (found.ours.magnitudes[our] - scale.offset) / scale.slope
    theirs = found.theirs.magnitudes[their]
    our_errors, their_errors = (
        np.nan_to_num(stated, nan=_USUAL_ERROR).clip(_LEAST_ERROR)
        for stated in (found.ours.uncertainties[our], found.theirs.uncertainties[their])
    )
    try:
        link = fit_link(ours, our_errors, theirs, their_errors)
    except ValueError as error:
        raise InputError(str(error)) from error
    used = np.array(link.is_used)
    report = {
        "reference": catalogue.name,
        "magnitude_type": found.magnitude_type,
        "event_count": int(used.sum()),
        "outlier_count": int((~used).sum()),
        "offset_error": link.offset_error,
        "slope_error": link.slope_error,
        "scatter": link.scatter,
        "least": float(theirs[used].min()),
        "greatest": float(theirs[used].max()),
        "pairs": np.c_[ours, theirs, used][:: len(ours) // _PAIRS_KEPT + 1].round(3).tolist(),
    }
    linked = replace(scale, offset=round(link.offset, 4), slope=round(link.slope, 4))
    name = f"Tied to {len(theirs):,} reference events"
    return add_version(base, name, linked, base.corrections, author, link_fit=report)
