"""Richter magnitude from peak ground displacement, at each site and for the network."""

import math
import statistics
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from processing.seismology.channel_faults import FAULT_WORDS, Fault
from processing.seismology.ground_motion import ComponentPeaks, GroundMotion, is_noise
from processing.seismology.magnitude_scale import PAPER, SITE_SCATTER, Scale, richter

# A median needs three values to outvote a wrong one.
_QUORUM = 3


@dataclass(frozen=True)
class SiteMagnitude:
    site: str
    value: float | None
    pd_mm: float | None
    hypocentral_km: float
    used: bool
    note: str
    is_sound: bool = False  # A whole reading that stands clear, even if it is an outlier
    peak: ComponentPeaks | None = None


@dataclass(frozen=True)
class NetworkMagnitude:
    """`lower_bound` says that it rests on readings which tend to be low."""

    value: float | None
    uncertainty: float | None
    sites: tuple[SiteMagnitude, ...]
    lower_bound: bool = False


class _Standing(Enum):
    WHOLE = auto()
    CUT_SHORT = auto()
    VERTICAL = auto()
    UNFIT = auto()


LEFT_OUT = "An analyst has left it out."


def network_magnitude(
    motions: Sequence[GroundMotion],
    hypocentral_km: Mapping[str, float],
    scale: Scale = PAPER,
    corrections: Mapping[str, float] | None = None,
    left_out: Collection[str] = (),
) -> NetworkMagnitude:
    """The mean of the sites that are fit to use, after outliers are rejected."""
    readings = []
    for motion in motions:
        correction = (corrections or {}).get(motion.site, 0.0)
        site, standing = _reading(motion, hypocentral_km[motion.site], scale, correction)
        if motion.site in left_out:
            site, standing = replace(site, note=f"{LEFT_OUT} {site.note}".strip()), _Standing.UNFIT
        readings.append((replace(site, is_sound=standing is _Standing.WHOLE), standing))
    accepted = _accepted([standing for _, standing in readings])
    sites = _without_outliers([replace(s, used=standing in accepted) for s, standing in readings])
    values = [site.value for site in sites if site.used and site.value is not None]
    if not values:
        return NetworkMagnitude(None, None, tuple(sites))
    low = sum(s.used and r[1] is not _Standing.WHOLE for s, r in zip(sites, readings, strict=True))
    mean = statistics.fmean(values)
    # The usual scatter counts as two more readings: a few sites can agree by chance.
    squares = sum((value - mean) ** 2 for value in values) + 2 * scale.site_scatter**2
    uncertainty = math.sqrt(squares / (len(values) + 1) / len(values))
    return NetworkMagnitude(mean, uncertainty, tuple(sites), lower_bound=2 * low >= len(values))


def _accepted(standings: Sequence[_Standing]) -> set[_Standing]:
    """Readings that tend to be low are used only for want of better ones."""
    if standings.count(_Standing.WHOLE) >= _QUORUM:
        return {_Standing.WHOLE}
    horizontal = {_Standing.WHOLE, _Standing.CUT_SHORT}
    return horizontal if horizontal.intersection(standings) else {_Standing.VERTICAL}


def _reading(
    motion: GroundMotion, distance_km: float, scale: Scale, correction: float
) -> tuple[SiteMagnitude, _Standing]:
    every = [peak.as_wood_anderson() if scale.wood_anderson else peak for peak in motion.components]
    horizontals = [peak for peak in every if peak.direction != "Z"]
    peaks = horizontals or every
    notes = [f"{peak.name} {FAULT_WORDS[Fault(peak.fault)]}." for peak in peaks if peak.fault]
    largest = max(peaks, key=lambda peak: peak.pd_mm or 0, default=None)
    if largest is None or not largest.pd_mm or not distance_km > 0:
        note = " ".join(notes) or "There is no amplitude, or no distance to the source."
        return SiteMagnitude(motion.site, None, None, distance_km, False, note), _Standing.UNFIT

    standing = _standing(largest)
    if is_noise(largest):
        notes.append("The peak does not stand clear of the noise.")
    if not horizontals:
        notes.append("From the vertical only, which reads low.")
    elif sum(peak.pd_mm is not None for peak in horizontals) == 1:
        notes.append("From one horizontal only.")
    value, note = richter(largest.pd_mm, distance_km, scale, correction), " ".join(notes)
    site = SiteMagnitude(motion.site, value, largest.pd_mm, distance_km, False, note, peak=largest)
    return site, standing


def _standing(peak: ComponentPeaks) -> _Standing:
    if is_noise(peak) or peak.fault not in (None, Fault.CUT_SHORT):
        return _Standing.UNFIT
    if peak.direction == "Z":
        return _Standing.VERTICAL
    return _Standing.CUT_SHORT if peak.fault else _Standing.WHOLE


def _without_outliers(sites: list[SiteMagnitude]) -> list[SiteMagnitude]:
    """Leave out what lies three robust deviations from the median, and beyond usual scatter."""
    values = [site.value for site in sites if site.used and site.value is not None]
    if len(values) < _QUORUM:
        return sites
    median = statistics.median(values)
    deviation = 1.4826 * statistics.median(abs(value - median) for value in values)
    limit = max(3 * deviation, 2.5 * SITE_SCATTER)
    kept = []
    for site in sites:
        if site.used and site.value is not None and abs(site.value - median) > limit:
            note = f"{site.note} An outlier: {site.value - median:+.1f} from the median."
            site = replace(site, used=False, note=note.strip())
        kept.append(site)
    return kept
