"""Each site's peaks in an event, for its magnitude."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from django.utils import timezone

from processing.events.locating import Located, predicted_arrivals
from processing.events.models import Amplitude, Arrival, Event, Origin
from processing.events.overlaps import overlaps
from processing.events.recordings import SiteData
from processing.events.setup import Setup
from processing.seismology.channel_faults import Fault
from processing.seismology.geometry import hypocentral_km
from processing.seismology.ground_motion import (
    EARLY_NS,
    GroundMotion,
    MotionSettings,
    measure,
    motion_window,
)
from processing.seismology.velocity_model import Phase
from rsn.accounts.models import User
from rsn.clock import from_ns, to_ns

Standing = Amplitude.Standing
_CUT_SHORT = "It is measured only until the next event arrives."
# The largest displacement has as a rule come by this long after S.
_PEAK_WITHIN_NS = 2_000_000_000
_BOOKKEEPING = {"id", "event_id", "author_id", "created_at", "is_current"}


def measure_sites(
    setup: Setup,
    event: Event,
    located: Located,
    data: dict[str, SiteData],
    neighbours: Sequence[Event],
) -> list[Amplitude]:
    """An amplitude for every site, not yet stored. One that cannot be measured says why."""
    origin, band = located.origin, MotionSettings(setup.settings.magnitude_low_hz)
    due = arrival_times(setup, origin, located.arrivals)
    overlapping = overlaps(setup, event, origin, due, neighbours)
    amplitudes = []
    for code, site in setup.sites.items():
        found = data.get(code)
        sensor = found.recording.position if found else setup.positions[code]
        amplitude = Amplitude(site=site, hypocentral_km=hypocentral_km(origin.position, sensor))
        p_ns, s_ns = due[code]["P"], due[code]["S"]
        overlap = overlapping[code]
        window = motion_window(p_ns, s_ns, overlap.next_p_ns)
        amplitude.onset = from_ns(p_ns - EARLY_NS)
        if found is None:
            _mark_missing(amplitude, "The site has sent no data for this time.")
        elif moved := event.moved_windows.get(code):
            start_ns, end_ns = moved
            motion = measure(found.recording, start_ns, end_ns, band, p_ns - EARLY_NS)
            _fill(amplitude, found, motion)
        elif overlap.is_masked:
            _mark_missing(amplitude, "Another event, as strong here, is still shaking the site.")
        elif window is None:
            _mark_missing(amplitude, "The next event arrives before this one's S wave has passed.")
        else:
            motion = measure(found.recording, *window, band)
            if window != motion_window(p_ns, s_ns, None):
                motion = _cut_short(motion, is_early=window[1] < s_ns + _PEAK_WITHIN_NS)
            _fill(amplitude, found, motion)
        amplitudes.append(amplitude)
    return sorted(amplitudes, key=lambda amplitude: amplitude.hypocentral_km)


def at_new_distances(setup: Setup, event: Event, origin: Origin) -> list[Amplitude]:
    """Copies of the event's amplitudes for another origin. The peaks stay, so no data is read."""
    amplitudes = list(event.amplitudes.filter(is_current=True).select_related("site"))
    for one in amplitudes:
        sensor = setup.position_of_stream(one.site.code, next(iter(one.epochs), ""))
        one.pk, one.created_at = None, timezone.now()
        one.hypocentral_km = hypocentral_km(origin.position, sensor)
    return amplitudes


def store_amplitudes(
    event: Event, origin: Origin, amplitudes: Sequence[Amplitude], author: User | None
) -> list[Amplitude]:
    """Make these the current ones. One that has not changed keeps its row."""
    current = {row.site_id: row for row in event.amplitudes.filter(is_current=True)}
    stored = []
    for amplitude in amplitudes:
        amplitude.event, amplitude.origin, amplitude.author = event, origin, author
        old = current.get(amplitude.site_id)
        stored.append(old if old and _substance(old) == _substance(amplitude) else amplitude)
    kept = [row.pk for row in stored if row.pk]
    event.amplitudes.filter(is_current=True).exclude(pk__in=kept).update(is_current=False)
    Amplitude.objects.bulk_create([row for row in stored if row.pk is None])
    return stored


def arrival_times(
    setup: Setup, origin: Origin, arrivals: Sequence[Arrival]
) -> dict[str, dict[Phase, int]]:
    """As predicted, but moved to each site's own P pick, which also allows for its clock."""
    due = predicted_arrivals(setup, origin)
    for arrival in arrivals:
        pick = arrival.pick
        if pick.phase == "P" and arrival.is_enabled and not arrival.disagrees:
            times = due[pick.site.code]
            times["S"] += to_ns(pick.time) - times["P"]
            times["P"] = to_ns(pick.time)
    return due


def _cut_short(motion: GroundMotion, *, is_early: bool) -> GroundMotion:
    fault = Fault.CUT_SHORT if is_early else None
    parts = tuple(replace(one, fault=one.fault or fault) for one in motion.components)
    return replace(motion, components=parts, lower_bound=True, notes=(*motion.notes, _CUT_SHORT))


def _mark_missing(amplitude: Amplitude, reason: str) -> None:
    amplitude.standing, amplitude.notes = Standing.MISSING, [reason]


def _fill(amplitude: Amplitude, data: SiteData, motion: GroundMotion) -> None:
    amplitude.ppv_vector_mm_s, amplitude.pd_vector_mm = motion.ppv_vector_mm_s, motion.pd_vector_mm
    amplitude.window_start, amplitude.window_end = from_ns(motion.start_ns), from_ns(motion.end_ns)
    amplitude.low_hz, amplitude.high_hz = motion.low_hz, motion.high_hz
    amplitude.rate_hz = data.rate_hz
    amplitude.components = [asdict(component) for component in motion.components]
    amplitude.epochs = data.epochs
    amplitude.notes = list(motion.notes)
    if motion.ppv_vector_mm_s is None:
        amplitude.standing = Standing.MISSING
    elif data.recording.decimated:
        amplitude.standing = Standing.PROVISIONAL
    else:
        amplitude.standing = Standing.LOWER_BOUND if motion.lower_bound else Standing.FINAL


def _substance(amplitude: Amplitude) -> dict[str, object]:
    names = (field.attname for field in Amplitude._meta.concrete_fields)
    return {name: getattr(amplitude, name) for name in names if name not in _BOOKKEEPING}
