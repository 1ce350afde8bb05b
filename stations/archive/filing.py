"""Putting samples into part files: recent records from the database, and imports directly."""

import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from rsn.clock import DAY_NS, SECOND_NS, day_of, midnight_ns
from rsn.ledger.claims import Claim
from rsn.ledger.transactions import owing
from rsn_agent.segments import Segment, join, settle, trim
from stations.archive import files, overviews
from stations.archive.reading import read
from stations.archive.writing import set_conflicts_aside
from stations.models import ArchiveFile, Record, Site, Stream
from stations.tasks import FILE, SEAL

FILE_AFTER_S = 30 * 60
# Long enough for the day's last records to have been filed.
SEAL_AFTER_MIDNIGHT_S = 2 * FILE_AFTER_S
# Late data tends to come in runs, and each seal rewrites the whole day.
SEAL_AFTER_LATE_DATA_S = 5 * 60
_ROWS_AT_A_TIME = 2_000
_BYTES_AT_A_TIME = 20_000_000


@dataclass(frozen=True)
class _Part:
    """A file that is written, and not yet in the index."""

    row: ArchiveFile
    segments: list[Segment]
    losers: list[Segment]


def file_records(claim: Claim) -> None:
    site = Site.objects.select_related("network").get(pk=claim.key)
    batch, has_more = _oldest_records(site)
    days: dict[tuple[Stream, date], list[Segment]] = defaultdict(list)
    for row in batch:
        segments = files.unpack(bytes(row.data), f"A record of {row.stream}")
        days[row.stream, day_of(row.start_ns)] += segments
    parts = [_write_part(stream, day, segments) for (stream, day), segments in days.items()]
    with claim.finishing():
        for part in parts:
            _enter(part, site)
        Record.objects.filter(pk__in=[row.pk for row in batch]).delete()
        if has_more:
            FILE.owe(site.pk, site.network.slug)


def file_directly(stream: Stream, segments: list[Segment]) -> tuple[int, int]:
    """How many samples are new, and how many contradict others. No repeat is written."""
    new = contradicting = 0
    for day, pieces in _by_day(segments):
        first_ns, last_ns = min(s.start_ns for s in pieces), max(s.end_ns for s in pieces)
        held = read(stream, first_ns - SECOND_NS, last_ns + SECOND_NS)
        together, losers = settle(held + pieces)
        added = sum(map(len, together)) - sum(map(len, held))
        if added or losers:
            part = _write_part(stream, day, pieces)
            with owing():
                _enter(part, stream.site)
                set_conflicts_aside(stream, losers)
        new, contradicting = new + added, contradicting + sum(map(len, losers))
    return new, contradicting


def file_part(stream: Stream, segments: list[Segment]) -> None:
    """Without reading what is there, which may be what is broken."""
    for day, pieces in _by_day(segments):
        part = _write_part(stream, day, pieces)
        with owing():
            _enter(part, stream.site)


def _by_day(segments: list[Segment]) -> Iterable[tuple[date, list[Segment]]]:
    for day in sorted({day for one in segments for day in _days_of(one)}):
        yield day, trim(segments, midnight_ns(day), midnight_ns(day) + DAY_NS)


def _oldest_records(site: Site) -> tuple[list[Record], bool]:
    rows = Record.objects.filter(stream__site=site).select_related("stream__site").order_by("pk")
    batch, size = [], 0
    for row in rows[:_ROWS_AT_A_TIME]:
        batch.append(row)
        if (size := size + len(row.data)) > _BYTES_AT_A_TIME:
            return batch, True
    return batch, len(batch) == _ROWS_AT_A_TIME


def _days_of(segment: Segment) -> Iterable[date]:
    times_ns = range(segment.start_ns // DAY_NS * DAY_NS, segment.end_ns, DAY_NS)
    return [day_of(ns) for ns in times_ns if len(segment.between(ns, ns + DAY_NS))]


def _write_part(stream: Stream, day: date, found: list[Segment]) -> _Part:
    kept, losers = settle(found)
    segments = join(kept)
    data = files.pack(stream, segments)
    row = files.describe(stream, day, segments, data, is_sealed=False)
    files.write(row.path, data)
    return _Part(row, segments, losers)


def _enter(part: _Part, site: Site) -> None:
    stream, day = part.row.stream, part.row.day
    part.row.save()
    set_conflicts_aside(stream, part.losers)
    overviews.add_to_day(stream, day, part.segments)
    until_midnight_s = (midnight_ns(day) + DAY_NS - time.time_ns()) / SECOND_NS
    delay_s = max(until_midnight_s + SEAL_AFTER_MIDNIGHT_S, SEAL_AFTER_LATE_DATA_S)
    SEAL.owe(f"{stream.pk}:{day}", site.network.slug, delay_s)
