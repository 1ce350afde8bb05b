"""An event's Richter magnitude, from its amplitudes alone: it reads no waveform."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace

from processing.events.models import (
    Amplitude,
    Calibration,
    Event,
    Magnitude,
    Origin,
    SiteMagnitude,
)
from processing.seismology import magnitude as science
from processing.seismology.ground_motion import ComponentPeaks, GroundMotion
from processing.seismology.magnitude import NetworkMagnitude, network_magnitude
from rsn.accounts.models import User
from rsn.clock import from_ns, to_ns

_AWAITED = "Only its 50 Hz data has come."


@dataclass(frozen=True)
class Rated:
    """A magnitude and its sites' parts in it, not yet stored."""

    magnitude: Magnitude
    sites: list[SiteMagnitude]


def rate(
    amplitudes: Sequence[Amplitude], calibration: Calibration, left_out: Collection[str]
) -> Rated:
    """Final, and from full-rate data alone, once that is at least half of what can be used.

    So a site that never answers does not keep a magnitude provisional.
    """
    full_rate = [one for one in amplitudes if one.standing != Amplitude.Standing.PROVISIONAL]
    of_all = of_full_rate = _network_magnitude(amplitudes, calibration, left_out)
    if len(full_rate) < len(amplitudes):
        of_full_rate = _network_magnitude(full_rate, calibration, left_out)
    is_final = 2 * _used(of_full_rate) >= _used(of_all)
    result = of_full_rate if is_final else of_all
    parts = {part.site: replace(part, used=False, note=_AWAITED) for part in of_all.sites}
    parts |= {part.site: part for part in result.sites}
    sites = [
        _as_row(one, parts.get(one.site.code) or _unread(one), calibration) for one in amplitudes
    ]
    magnitude = Magnitude(
        value=result.value,
        uncertainty=result.uncertainty,
        site_count=_used(result),
        is_final=is_final and result.value is not None,
        is_lower_bound=result.lower_bound,
        settings=asdict(calibration.scale),
        calibration=calibration if calibration.pk else None,
    )
    return Rated(magnitude, sites)


def store_magnitude(
    event: Event,
    origin: Origin,
    amplitudes: Sequence[Amplitude],
    calibration: Calibration,
    author: User | None,
) -> Magnitude:
    """The magnitude of these stored amplitudes. One that was worked out before is used again."""
    inputs = sorted(one.pk for one in amplitudes), sorted(event.left_out_sites), calibration.version
    digest = hashlib.blake2b(repr(inputs).encode(), digest_size=16).hexdigest()
    if old := event.magnitudes.filter(origin=origin, inputs_digest=digest).first():
        return old
    rated = rate(amplitudes, calibration, event.left_out_sites)
    magnitude = rated.magnitude
    magnitude.event, magnitude.origin, magnitude.author = event, origin, author
    magnitude.inputs_digest = digest
    magnitude.save()
    for part in rated.sites:
        part.magnitude = magnitude
    SiteMagnitude.objects.bulk_create(rated.sites)
    return magnitude


def _network_magnitude(
    amplitudes: Sequence[Amplitude], calibration: Calibration, left_out: Collection[str]
) -> NetworkMagnitude:
    motions = [motion for amplitude in amplitudes if (motion := _motion(amplitude))]
    distances_km = {amplitude.site.code: amplitude.hypocentral_km for amplitude in amplitudes}
    scale, corrections = calibration.scale, calibration.corrections
    return network_magnitude(motions, distances_km, scale, corrections, left_out)


def _as_row(
    amplitude: Amplitude, part: science.SiteMagnitude, calibration: Calibration
) -> SiteMagnitude:
    peak = part.peak
    return SiteMagnitude(
        amplitude=amplitude,
        site=amplitude.site,
        hypocentral_km=amplitude.hypocentral_km,
        value=part.value,
        correction=calibration.corrections.get(part.site, 0.0),
        pd_mm=part.pd_mm,
        stream=peak.name if peak else "",
        peak_time=from_ns(peak.pd_time_ns) if peak and peak.pd_time_ns else None,
        is_sound=part.is_sound and amplitude.standing != Amplitude.Standing.PROVISIONAL,
        is_used=part.used,
        note=part.note,
    )


def _unread(amplitude: Amplitude) -> science.SiteMagnitude:
    code, why = amplitude.site.code, " ".join(amplitude.notes)
    return science.SiteMagnitude(code, None, None, amplitude.hypocentral_km, False, why)


def _used(result: NetworkMagnitude) -> int:
    return sum(part.used for part in result.sites)


def _motion(amplitude: Amplitude) -> GroundMotion | None:
    if amplitude.window_start is None or amplitude.window_end is None:
        return None
    return GroundMotion(
        site=amplitude.site.code,
        components=tuple(ComponentPeaks(**component) for component in amplitude.components),
        ppv_vector_mm_s=amplitude.ppv_vector_mm_s,
        pd_vector_mm=amplitude.pd_vector_mm,
        start_ns=to_ns(amplitude.window_start),
        end_ns=to_ns(amplitude.window_end),
        low_hz=amplitude.low_hz or 0,
        high_hz=amplitude.high_hz or 0,
        lower_bound=amplitude.standing == Amplitude.Standing.LOWER_BOUND,
        notes=tuple(amplitude.notes),
    )
