"""An analyst's say in an event's magnitude: leaving a site out, or moving its window."""

from processing.events.entered_picks import measure_event
from processing.events.locating import as_stored
from processing.events.magnitudes import store_magnitude
from processing.events.models import Event
from processing.events.reviewing import Reviewer, changing
from processing.events.richter.versions import in_use
from processing.events.setup import Setup
from processing.events.solutions import prefer
from rsn.clock import SECOND_NS, from_ns
from rsn.errors import ConflictError, InputError
from stations.spans import Span

_SHORTEST_NS = SECOND_NS // 10


def leave_out(event: Event, site: str, is_left_out: bool, reviewer: Reviewer) -> Event:
    with changing(event, reviewer) as change:
        event = change.event
        origin = event.preferred_origin
        amplitudes = list(event.amplitudes.filter(is_current=True).select_related("site"))
        if not origin or site not in {one.site.code for one in amplitudes}:
            raise InputError(f"This event has no reading at {site}.")
        if is_left_out != (site in event.left_out_sites):
            event.left_out_sites = sorted({site} ^ set(event.left_out_sites))
            event.preferred_magnitude = store_magnitude(
                event, origin, amplitudes, in_use(event.network), reviewer.user
            )
            words = "Left {} out of the magnitude." if is_left_out else "Let {} count again."
            change.summary.append(words.format(site))
    return event


def move_window(event: Event, site: str, window: Span | None, reviewer: Reviewer) -> Event:
    """With no window, the site gets back the one that its arrivals set."""
    setup, origin = Setup.of_event(event), event.preferred_origin
    if not origin or site not in setup.sites:
        raise InputError(f"This event has no reading at {site}.")
    others = {code: moved for code, moved in event.moved_windows.items() if code != site}
    event.moved_windows = others | ({site: _checked(event, window)} if window else {})
    amplitudes = measure_event(setup, event, as_stored(origin))
    with changing(event, reviewer) as change:
        now = change.event
        if (now.preferred_origin_id, now.review_count) != (origin.pk, event.review_count):
            raise ConflictError("This event changed while the window was being measured.")
        now.moved_windows = event.moved_windows
        prefer(now, origin, amplitudes, reviewer.user)
        change.summary.append(_summary(site, window))
    return now


def _checked(event: Event, window: Span) -> list[int]:
    if window.length_ns < _SHORTEST_NS:
        raise InputError("The window must end at least 0.1 s after it starts.")
    if window.start_ns < event.window_start_ns or window.end_ns > event.window_end_ns:
        raise InputError("The window must lie within this event's data.")
    return [window.start_ns, window.end_ns]


def _summary(site: str, window: Span | None) -> str:
    if window is None:
        return f"Gave {site} its usual window again."
    start, end = (f"{from_ns(at):%H:%M:%S.%f}"[:-4] for at in (window.start_ns, window.end_ns))
    return f"Measured {site} from {start} to {end} UTC."
