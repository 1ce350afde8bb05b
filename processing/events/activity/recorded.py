"""When a lack of events is evidence: a catalogue is also empty where nothing was recording."""

from datetime import datetime

from django.db.models import Max, Min

from rsn.clock import SECOND_NS, day_of, to_ns
from stations.health.listening import days_listening
from stations.models import Network
from stations.spans import Span, merged, within


def imported_spans(network: Network) -> list[Span]:
    """From the first event of each imported catalogue to its last."""
    sources = network.events.exclude(imported_from="").order_by().values("imported_from")
    ends = sources.annotate(first=Min("time"), last=Max("time")).values_list("first", "last")
    return merged([Span(to_ns(first) - SECOND_NS, to_ns(last) + SECOND_NS) for first, last in ends])


def were_recorded(network: Network, stretches: list[tuple[datetime, datetime]]) -> list[bool]:
    """Whether data came on most days of each, or an imported catalogue spans most of it."""
    spans = [Span(to_ns(start), to_ns(end)) for start, end in stretches]
    whole = Span(min(one.start_ns for one in spans), max(one.end_ns for one in spans))
    days, imported = days_listening(network, whole), imported_spans(network)

    def was_recorded(span: Span) -> bool:
        first, after = day_of(span.start_ns), day_of(span.end_ns)
        share = sum(first <= day < after for day in days) / (after - first).days
        spanned_ns = sum(one.length_ns for one in within(span, imported))
        return max(share, spanned_ns / span.length_ns) > 0.5

    return [was_recorded(span) for span in spans]
