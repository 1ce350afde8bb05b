"""The stretch of data that an event needs, and asking the sites for it."""

from processing.events.detecting import detection_settings
from processing.events.models import Event
from processing.events.models.events import LONGEST_WINDOW_NS
from processing.events.recordings import SiteData, best_data
from processing.events.setup import Setup
from processing.seismology.geometry import Position
from processing.seismology.ground_motion import motion_window
from rsn.clock import SECOND_NS, seconds_ns
from stations.models import Site
from stations.requests import BY_HAND, request_full_rate
from stations.spans import Span

# Quiet time for noise levels and filters to settle in, and time after the peaks for a taper.
_BEFORE_NS = 15 * SECOND_NS
_AFTER_NS = 8 * SECOND_NS
# Every change of a window costs each site a request, so a slightly short one is left as it is.
_SLACK_NS = 4 * SECOND_NS


def window_for(setup: Setup, origin_ns: int, source: Position, first_arrival_ns: int) -> Span:
    last_ns = first_arrival_ns
    for site in setup.sites:
        p_ns, s_ns = (setup.arrival_ns(phase, origin_ns, source, site) for phase in ("P", "S"))
        measured = motion_window(p_ns, s_ns, None)
        last_ns = max(last_ns, measured[1] if measured else s_ns)
    return around(Span(first_arrival_ns, last_ns))


def around(arrivals: Span) -> Span:
    start_ns = _whole_seconds(arrivals.start_ns - _BEFORE_NS)
    end_ns = _whole_seconds(arrivals.end_ns + _AFTER_NS)
    return Span(start_ns, min(end_ns, start_ns + LONGEST_WINDOW_NS))


def widen_window(setup: Setup, event: Event, wanted: Span, slack_ns: int = _SLACK_NS) -> bool:
    """Make the event's window cover this one, ask every site for it, and say whether it grew."""
    stored = Event.objects.select_for_update(no_key=True).get(pk=event.pk).window
    start_ns, end_ns = stored.start_ns, stored.end_ns
    if wanted.start_ns < start_ns - slack_ns:
        start_ns = max(wanted.start_ns, end_ns - LONGEST_WINDOW_NS)
    if wanted.end_ns > end_ns + slack_ns:
        end_ns = min(wanted.end_ns, start_ns + LONGEST_WINDOW_NS)
    event.window_start_ns, event.window_end_ns = start_ns, end_ns
    event.save(update_fields=["window_start_ns", "window_end_ns"])
    urgency = BY_HAND if event.author_id else event.urgency
    for site in setup.network.sites:
        request_full_rate(site, _on_clock_of(setup, site, event.window), urgency)
    return event.window != stored


def data_of(setup: Setup, event: Event) -> dict[str, SiteData]:
    """The best that each site has sent of the event so far."""
    if event.imported_from:
        return {}
    window = event.window
    core = Span(window.start_ns + _BEFORE_NS - _SLACK_NS, window.end_ns - _AFTER_NS)
    found = (
        best_data(site, _on_clock_of(setup, site, window), core) for site in setup.sites.values()
    )
    return {data.site.code: data for data in found if data}


def _on_clock_of(setup: Setup, site: Site, window: Span) -> Span:
    """A site without GPS may have stamped the window earlier or later."""
    if site.has_gps:
        return window
    error_ns = seconds_ns(detection_settings(setup, setup.settings.detection).clock_error_s)
    return Span(window.start_ns - error_ns, window.end_ns + error_ns)


def _whole_seconds(time_ns: int) -> int:
    return time_ns // SECOND_NS * SECOND_NS
