"""When a lack of events is evidence: a catalogue is also empty where nothing was recording.

A catalogue is named by its events' `imported_from`. No two are ever compared: they miss different
events, so that one's rate says nothing of another's.
"""

from datetime import datetime

import numpy as np
from django.db.models import Max, Min

from rsn.clock import SECOND_NS, day_of, to_ns
from rsn.columns import Seconds, columns
from stations.health.listening import days_listening
from stations.models import Network
from stations.spans import Span, within

OWN = ""
# A shorter silence may be real even in a busy catalogue, since events come in clusters.
_LONGEST_QUIET_S = 30 * 86_400


def imported_spans(network: Network, window: Span) -> dict[str, list[Span]]:
    """When each imported catalogue that reaches into the window was being kept."""
    events = network.events.exclude(imported_from=OWN).order_by()
    ends = events.values("imported_from").annotate(first=Min("time"), last=Max("time"))
    return {
        source: within(window, _runs(columns(events.filter(imported_from=source), Seconds("time"))))
        for source, first, last in ends.values_list("imported_from", "first", "last")
        if to_ns(first) <= window.end_ns and to_ns(last) >= window.start_ns
    }


def _runs(seconds: np.ndarray) -> list[Span]:
    """From first event to last, apart from silences far longer than the catalogue's others.

    One mistyped year would otherwise make years look quiet.
    """
    times = np.sort(seconds, axis=None)
    gaps = np.diff(times)
    long_s = np.quantile(gaps, 0.9, method="lower") if len(gaps) else 0
    breaks = np.flatnonzero(gaps > max(10 * long_s, _LONGEST_QUIET_S)) + 1
    return [
        Span(round((run[0] - 1) * SECOND_NS), round((run[-1] + 1) * SECOND_NS))
        for run in np.split(times, breaks)
    ]


def recorders(network: Network, stretches: list[tuple[datetime, datetime]]) -> list[set[str]]:
    """For each, the catalogues that span most of it: the network's, if data came on most days."""
    spans = [Span(to_ns(start), to_ns(end)) for start, end in stretches]
    whole = Span(min(one.start_ns for one in spans), max(one.end_ns for one in spans))
    days, imported = days_listening(network, whole), imported_spans(network, whole)

    def recorders_of(span: Span) -> set[str]:
        first, after = day_of(span.start_ns), day_of(span.end_ns)
        shares = {OWN: sum(first <= day < after for day in days) / (after - first).days}
        for source, kept in imported.items():
            shares[source] = sum(one.length_ns for one in within(span, kept)) / span.length_ns
        return {source for source, share in shares.items() if share > 0.5}

    return [recorders_of(span) for span in spans]
