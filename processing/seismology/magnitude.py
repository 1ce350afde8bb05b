"""Richter magnitude from peak ground displacement, at each site and for the network."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from processing.seismology.channel_faults import FAULT_WORDS, Fault
from processing.seismology.ground_motion import ComponentPeaks, GroundMotion, is_noise

# Site effects and the radiation pattern scatter uncalibrated sites by about a factor of two.
SITE_SCATTER = 0.3
# A median needs three values to outvote a wrong one.
_QUORUM = 3


@dataclass(frozen=True)
class Scale:
    """M = log(gain A) + spreading log(R) + attenuation_per_km R + constant.

    The defaults are Gaull and Gregson's (1991), as given by Wesseloo, Hudyma and Harris.
    """

    gain: float = 2050.0
    spreading: float = 1.137
    attenuation_per_km: float = 0.000657
    constant: float = 0.66


@dataclass(frozen=True)
class SiteMagnitude:
    site: str
    value: float | None
    pd_mm: float | None
    hypocentral_km: float
    used: bool
    note: str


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


PAPER = Scale()


def richter(
    pd_mm: float, hypocentral_km: float, scale: Scale = PAPER, correction: float = 0.0
) -> float:
    if not (0 < pd_mm < math.inf and 0 < hypocentral_km < math.inf):
        raise ValueError(
            f"A magnitude needs a positive displacement and distance, "
            f"not {pd_mm} mm at {hypocentral_km} km."
        )
    path = scale.spreading * math.log10(hypocentral_km) + scale.attenuation_per_km * hypocentral_km
    return math.log10(pd_mm * scale.gain) + path + scale.constant + correction


def network_magnitude(
    motions: Sequence[GroundMotion], hypocentral_km: Mapping[str, float], scale: Scale = PAPER
) -> NetworkMagnitude:
    """The mean of the sites that are fit to use, after outliers are rejected."""
    readings = [_reading(motion, hypocentral_km[motion.site], scale) for motion in motions]
    accepted = _accepted([standing for _, standing in readings])
    sites = _without_outliers([replace(s, used=standing in accepted) for s, standing in readings])
    values = [site.value for site in sites if site.used and site.value is not None]
    if not values:
        return NetworkMagnitude(None, None, tuple(sites))
    low = sum(s.used and r[1] is not _Standing.WHOLE for s, r in zip(sites, readings, strict=True))
    mean = statistics.fmean(values)
    # The usual scatter counts as two more readings: a few sites can agree by chance.
    squares = sum((value - mean) ** 2 for value in values) + 2 * SITE_SCATTER**2
    uncertainty = math.sqrt(squares / (len(values) + 1) / len(values))
    return NetworkMagnitude(mean, uncertainty, tuple(sites), lower_bound=2 * low >= len(values))


def _accepted(standings: Sequence[_Standing]) -> set[_Standing]:
    """Readings that tend to be low are used only for want of better ones."""
    if standings.count(_Standing.WHOLE) >= _QUORUM:
        return {_Standing.WHOLE}
    horizontal = {_Standing.WHOLE, _Standing.CUT_SHORT}
    return horizontal if horizontal.intersection(standings) else {_Standing.VERTICAL}


def _reading(
    motion: GroundMotion, distance_km: float, scale: Scale
) -> tuple[SiteMagnitude, _Standing]:
    horizontals = [peak for peak in motion.components if peak.direction != "Z"]
    peaks = horizontals or list(motion.components)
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
    value = richter(largest.pd_mm, distance_km, scale)
    note = " ".join(notes)
    return SiteMagnitude(motion.site, value, largest.pd_mm, distance_km, False, note), standing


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
