"""The one way to read samples, wherever they are kept."""

from datetime import date
from typing import Any

from django.db.models import BinaryField, Exists, Max, OuterRef, QuerySet, Value

from rsn.clock import day_of
from rsn.prepared import prepared
from rsn_agent.segments import Segment, join, settle, trim
from stations.archive import files
from stations.models import ArchiveFile, Record, Site, Stream

# Digitisers round their stamps to 0.1 ms. Closer than this, records are one trace.
_JOIN_WITHIN_NS = 200_000


def read(stream: Stream, start_ns: int, end_ns: int) -> list[Segment]:
    """Exactly the samples that exist from the start up to the end. A gap parts two segments."""
    try:
        found = _gather(stream, start_ns, end_ns)
    except FileNotFoundError:
        found = _gather(stream, start_ns, end_ns)  # Its day was sealed since we saw the index.
    return tidied(found, start_ns, end_ns)


def tidied(found: list[Segment], start_ns: int, end_ns: int) -> list[Segment]:
    """Records in any order, doubled or not, as the fewest segments that hold the window."""
    kept = trim(settle(found)[0], start_ns, end_ns)
    shortest_period_ns = min((segment.period_ns for segment in kept), default=0)
    return join(kept, min(_JOIN_WITHIN_NS, round(shortest_period_ns / 10)))


def newest_ns(streams: QuerySet[Stream]) -> int | None:
    """Where the streams' data ends."""
    rows = (
        Record.objects.filter(stream__in=streams),
        ArchiveFile.objects.filter(stream__in=streams),
    )
    return max(
        filter(None, (one.aggregate(end=Max("end_ns"))["end"] for one in rows)), default=None
    )


def _gather(stream: Stream, start_ns: int, end_ns: int) -> list[Segment]:
    found: list[Segment] = []
    for data, path in _places(stream.pk, start_ns, end_ns, day_of(start_ns), day_of(end_ns)):
        if path:
            found += files.read_window(path, start_ns, end_ns)
        else:
            found += files.unpack(bytes(data), f"A record of {stream}")
    return found


@prepared
def _places(
    stream_id: int, start_ns: int, end_ns: int, first: date, last: date, /
) -> QuerySet[Record, Any]:
    """In one statement, so that data that is moving from rows to files is found in one or other."""
    window = {"stream": stream_id, "start_ns__lt": end_ns, "end_ns__gt": start_ns}
    rows = Record.objects.filter(**window).values_list("data", Value(""))
    filed = ArchiveFile.objects.filter(day__range=(first, last), **window)
    return rows.union(filed.values_list(Value(None, BinaryField()), "path"), all=True)


def sites_with_data(sites: QuerySet[Site], start_ns: int, end_ns: int) -> set[str]:
    """The codes of those whose continuous streams reach into the window, by the index alone."""
    streams = Stream.objects.filter(site__in=sites, is_continuous=True)
    window = {"stream": OuterRef("pk"), "start_ns__lt": end_ns, "end_ns__gt": start_ns}
    days = (day_of(start_ns), day_of(end_ns))
    in_rows = Exists(Record.objects.filter(**window))
    in_files = Exists(ArchiveFile.objects.filter(day__range=days, **window))
    return set(streams.filter(in_rows | in_files).values_list("site__code", flat=True))
