"""Exactly which times have samples, from the index alone.

Stored, spans are pairs of little-endian 64-bit nanoseconds, in order.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from django.db.models import QuerySet

from rsn.clock import day_of
from rsn_agent.segments import Segment
from stations.models import ArchiveFile, Overview, Record, Stream
from stations.spans import Span, merged, within

# Less than this is a clock's jitter. A sample that is missing at 400 Hz is more.
NO_GAP_NS = 2_000_000


def pack(segments: Iterable[Segment], onto: bytes = b"") -> bytes:
    spans = unpack(onto) + [Span(one.start_ns, one.end_ns) for one in segments]
    return np.array([(s.start_ns, s.end_ns) for s in merged(spans, NO_GAP_NS)], "<i8").tobytes()


def stored(streams: Sequence[Stream], window: Span) -> dict[int, list[Span]]:
    """What can be read now, by the streams' ids."""
    return _gather(ArchiveFile.objects.all(), streams, window)


def received(streams: Sequence[Stream], window: Span) -> dict[int, list[Span]]:
    """What has ever come, whether or not retention has deleted it since."""
    return _gather(Overview.objects.all(), streams, window)


def _gather(filed: QuerySet, streams: Sequence[Stream], window: Span) -> dict[int, list[Span]]:
    found: dict[int, list[Span]] = defaultdict(list)
    # Rows first, as in reading: data moves from them to files.
    recent = Record.objects.filter(
        stream__in=streams, start_ns__lt=window.end_ns, end_ns__gt=window.start_ns
    )
    for stream_id, *span in recent.values_list("stream", "start_ns", "end_ns"):
        found[stream_id].append(Span(*span))
    days = day_of(window.start_ns), day_of(window.end_ns)
    rows = filed.filter(stream__in=streams, day__range=days)
    for stream_id, data in rows.values_list("stream", "spans"):
        found[stream_id] += unpack(data)
    return {one.pk: within(window, merged(found[one.pk], NO_GAP_NS)) for one in streams}


def unpack(data: bytes) -> list[Span]:
    return [Span(*pair) for pair in np.frombuffer(data, "<i8").reshape(-1, 2).tolist()]
