"""The one way to read samples, wherever they are kept."""

from datetime import date
from typing import Any

from django.db.models import Exists, Max, OuterRef, QuerySet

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
    # Data moves from rows to files, so looking in that order may find it twice but never miss it.
    rows = _rows(stream.pk, start_ns, end_ns)
    found = [part for data in rows for part in files.unpack(bytes(data), f"A record of {stream}")]
    for path in _paths(stream.pk, start_ns, end_ns, day_of(start_ns), day_of(end_ns)):
        found += files.read_window(path, start_ns, end_ns)
    return found


@prepared
def _rows(stream_id: int, start_ns: int, end_ns: int, /) -> QuerySet[Record, Any]:
    rows = Record.objects.filter(stream=stream_id, start_ns__lt=end_ns, end_ns__gt=start_ns)
    return rows.values_list("data", flat=True)


@prepared
def _paths(
    stream_id: int, start_ns: int, end_ns: int, first: date, last: date, /
) -> QuerySet[ArchiveFile, str]:
    rows = ArchiveFile.objects.filter(stream=stream_id, day__range=(first, last))
    return rows.filter(start_ns__lt=end_ns, end_ns__gt=start_ns).values_list("path", flat=True)


def sites_with_data(sites: QuerySet[Site], start_ns: int, end_ns: int) -> set[str]:
    """The codes of those whose continuous streams reach into the window, by the index alone."""
    streams = Stream.objects.filter(site__in=sites, is_continuous=True)
    window = {"stream": OuterRef("pk"), "start_ns__lt": end_ns, "end_ns__gt": start_ns}
    days = (day_of(start_ns), day_of(end_ns))
    in_rows = Exists(Record.objects.filter(**window))
    in_files = Exists(ArchiveFile.objects.filter(day__range=days, **window))
    return set(streams.filter(in_rows | in_files).values_list("site__code", flat=True))
