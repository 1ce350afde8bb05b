"""An analyst moves a site's windows, or leaves the site out."""

from collections.abc import Mapping

from processing.events.models import Event
from processing.events.setup import Setup
from processing.events.solutions import locked
from processing.sources.measuring import measure
from processing.sources.models import Adjustment, adjustments_of
from processing.sources.tasks import owe_source
from rsn.accounts.models import User
from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn.ledger.transactions import owing

LONGEST_WINDOW_S = 60
Windows = Mapping[str, tuple[int, int]]


def adjust(event: Event, code: str, windows: Windows, is_left_out: bool, author: User) -> None:
    """This replaces the site's earlier choices: a window that is not given is automatic again.

    The event is measured at once. The job is owed too, in case this process does not get that far.
    """
    event.require_own()
    if not (event.preferred_origin_id and event.is_standing):
        raise InputError("Only a located event that is in the catalogue has source parameters.")
    if (site := Setup.of_event(event).sites.get(code)) is None:
        raise InputError(f"{code!r} is not one of this event's sites. A site is named as NET.STA.")
    _check(event, windows)
    listed = {name: list(ends_ns) for name, ends_ns in windows.items()}
    with owing():
        before = adjustments_of(locked(event)).get(code) or Adjustment()
        if (before.windows, before.is_left_out) != (listed, is_left_out):
            event.source_adjustments.create(
                site=site, windows=listed, is_left_out=is_left_out, author=author
            )
            owe_source(event)
    measure(event.pk, owing, author)


def _check(event: Event, windows: Windows) -> None:
    for name, (start_ns, end_ns) in windows.items():
        if not 0 < end_ns - start_ns <= LONGEST_WINDOW_S * SECOND_NS:
            raise InputError(
                f"The {name} window must end after it starts, by {LONGEST_WINDOW_S} s at most."
            )
        if start_ns < event.window_start_ns or end_ns > event.window_end_ns:
            raise InputError(f"The {name} window reaches beyond the event's data.")
        if name != "noise" and "noise" in windows and windows["noise"][1] > start_ns:
            raise InputError(f"The noise window must end before the {name} window starts.")
