"""Putting samples into the archive, or aside."""

import hashlib
from collections.abc import Iterable, Iterator

from rsn.clock import DAY_NS, from_ns
from rsn.prepared import insert
from rsn_agent import miniseed
from rsn_agent.segments import Segment, join
from stations.archive import overviews
from stations.models import Record, SetAside, Site, Stream

# A short read should not have to decode a long backlog.
_MOST_SAMPLES_IN_A_ROW = 20_000


def store(stream: Stream, segments: Iterable[Segment]) -> None:
    """In any order and any number of times. Overlaps are settled on reading and on filing."""
    store_all([(stream, segments)])


def store_all(samples: Iterable[tuple[Stream, Iterable[Segment]]]) -> None:
    rows = [
        _row(stream, piece)
        for stream, segments in samples
        for run in join(sorted(segments, key=lambda segment: segment.start_ns))
        for piece in _pieces(run)
    ]
    insert(rows)


def set_aside(
    site: Site, reason: SetAside.Reason, detail: str, data: bytes, stream: Stream | None = None
) -> None:
    # PostgreSQL stores no NUL in text, and a damaged header can put one into the detail.
    row = SetAside(site=site, stream=stream, reason=reason, data=data, digest=_digest(data))
    row.detail = detail.replace("\0", "")
    SetAside.objects.bulk_create([row], ignore_conflicts=True)


def set_samples_aside(stream: Stream, reason: SetAside.Reason, segment: Segment) -> str:
    detail = f"{stream}, {len(segment)} samples from {from_ns(segment.start_ns):%Y-%m-%d %H:%M:%S}"
    set_aside(stream.site, reason, detail, miniseed.encode(stream.codes, segment), stream)
    return detail


def set_conflicts_aside(stream: Stream, losers: list[Segment]) -> None:
    for segment in losers:
        set_samples_aside(stream, SetAside.Reason.CONFLICT, segment)


def _pieces(segment: Segment) -> Iterator[Segment]:
    first = 0
    while first < len(segment):
        midnight = segment.index_from((segment.time_ns(first) // DAY_NS + 1) * DAY_NS)
        stop = max(min(midnight, first + _MOST_SAMPLES_IN_A_ROW), first + 1)
        yield segment.part(first, stop)
        first = stop


def _row(stream: Stream, segment: Segment) -> Record:
    data = miniseed.encode(stream.codes, segment)
    return Record(
        stream=stream,
        start_ns=segment.start_ns,
        end_ns=segment.end_ns,
        digest=_digest(data),
        data=data,
        overview=overviews.of_segment(segment),
    )


def _digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=16).hexdigest()
