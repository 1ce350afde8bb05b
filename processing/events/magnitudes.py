"""An event's Richter magnitude, from its amplitudes alone: it reads no waveform."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from processing.events.models import Amplitude, Event, Magnitude, Origin, SiteMagnitude
from processing.seismology.ground_motion import ComponentPeaks, GroundMotion
from processing.seismology.magnitude import NetworkMagnitude, Scale, network_magnitude
from rsn.accounts.models import User
from rsn.clock import to_ns

SCALE = Scale()
_AWAITED = "Only its 50 Hz data has come."


@dataclass(frozen=True)
class Rated:
    """A magnitude and its sites' parts in it, not yet stored."""

    magnitude: Magnitude
    sites: list[SiteMagnitude]


def rate(amplitudes: Sequence[Amplitude]) -> Rated:
    """Final, and from full-rate data alone, once that is at least half of what can be used.

    So a site that never answers does not keep a magnitude provisional.
    """
    full_rate = [one for one in amplitudes if one.standing != Amplitude.Standing.PROVISIONAL]
    of_all, of_full_rate = _network_magnitude(amplitudes), _network_magnitude(full_rate)
    is_final = 2 * _used(of_full_rate) >= _used(of_all)
    result = of_full_rate if is_final else of_all
    parts = {part.site: replace(part, used=False, note=_AWAITED) for part in of_all.sites}
    parts |= {part.site: part for part in result.sites}
    sites = [
        SiteMagnitude(
            amplitude=one, value=part.value, pd_mm=part.pd_mm, is_used=part.used, note=part.note
        )
        for one in amplitudes
        if (part := parts.get(one.site.code))
    ]
    magnitude = Magnitude(
        value=result.value,
        uncertainty=result.uncertainty,
        site_count=_used(result),
        is_final=is_final and result.value is not None,
        is_lower_bound=result.lower_bound,
        settings=asdict(SCALE),
    )
    return Rated(magnitude, sites)


def store_magnitude(
    event: Event, origin: Origin, amplitudes: Sequence[Amplitude], author: User | None
) -> Magnitude:
    """The magnitude of these stored amplitudes: the preferred one again, if they are its own."""
    rated = rate(amplitudes)
    old = event.preferred_magnitude
    if old and old.origin_id == origin.pk:
        had = set(old.site_magnitudes.values_list("amplitude", flat=True))
        if had == {part.amplitude.pk for part in rated.sites}:
            return old
    magnitude = rated.magnitude
    magnitude.event, magnitude.origin, magnitude.author = event, origin, author
    magnitude.save()
    for part in rated.sites:
        part.magnitude = magnitude
    SiteMagnitude.objects.bulk_create(rated.sites)
    return magnitude


def _network_magnitude(amplitudes: Sequence[Amplitude]) -> NetworkMagnitude:
    motions = [motion for amplitude in amplitudes if (motion := _motion(amplitude))]
    distances_km = {amplitude.site.code: amplitude.hypocentral_km for amplitude in amplitudes}
    return network_magnitude(motions, distances_km, SCALE)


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
