"""Moving recent records to files, and sealing finished days."""

import time
from collections import defaultdict
from datetime import date
from functools import partial

from django.db import transaction

from rsn.clock import DAY_NS, SECOND_NS, day_of, midnight_ns
from rsn.ledger.claims import Claim
from rsn_agent.segments import Segment, join, settle
from stations.archive import files, overviews
from stations.archive.writing import set_samples_aside
from stations.models import ArchiveFile, Record, SetAside, Site, Stream
from stations.tasks import FILE, SEAL

FILE_AFTER_S = 30 * 60
# Long enough for the day's last records to have been filed.
SEAL_AFTER_MIDNIGHT_S = 2 * FILE_AFTER_S
# Late data tends to come in runs, and each seal rewrites the whole day.
SEAL_AFTER_LATE_DATA_S = 5 * 60
_ROWS_AT_A_TIME = 2_000


def file_records(claim: Claim) -> None:
    site = Site.objects.select_related("network").get(pk=claim.key)
    rows = Record.objects.filter(stream__site=site).select_related("stream__site").order_by("pk")
    batch = list(rows[:_ROWS_AT_A_TIME])
    days: dict[tuple[Stream, date], list[Record]] = defaultdict(list)
    for row in batch:
        days[row.stream, day_of(row.start_ns)].append(row)
    parts = [(_write_part(stream, day, group), group) for (stream, day), group in days.items()]
    with claim.finishing():
        for (part, losers), group in parts:
            part.save()
            _keep_losers(part.stream, losers)
            overviews.add_to_day(part.stream, part.day, group)
            SEAL.owe(f"{part.stream_id}:{part.day}", site.network.slug, _seal_in_s(part.day))
        Record.objects.filter(pk__in=[row.pk for row in batch]).delete()
        if len(batch) == _ROWS_AT_A_TIME:
            FILE.owe(site.pk, site.network.slug)


def seal_day(claim: Claim) -> None:
    stream_id, day_text = claim.key.split(":")
    stream, day = Stream.objects.get(pk=stream_id), date.fromisoformat(day_text)
    old = list(stream.files.filter(day=day))
    if all(row.is_sealed for row in old):
        return
    kept, losers = settle(segment for row in old for segment in files.read_whole(row.path))
    segments = join(kept)
    data = files.pack(stream, segments)
    sealed = files.describe(stream, day, segments, data, is_sealed=True)
    # Before the file is replaced, since the losers may be in no other.
    _keep_losers(stream, losers)
    with claim.finishing():
        claim.confirm()  # A worker that was taken for dead must not write over a newer seal.
        files.write(sealed.path, data)
        ArchiveFile.objects.filter(pk__in=[row.pk for row in old]).delete()
        sealed.save()
        for row in old:
            if not row.is_sealed:
                transaction.on_commit(partial(files.delete, row.path))


def _write_part(stream: Stream, day: date, rows: list[Record]) -> tuple[ArchiveFile, list[Segment]]:
    name = f"A record of {stream}"
    kept, losers = settle(part for row in rows for part in files.unpack(bytes(row.data), name))
    segments = join(kept)
    data = files.pack(stream, segments)
    part = files.describe(stream, day, segments, data, is_sealed=False)
    files.write(part.path, data)
    return part, losers


def _keep_losers(stream: Stream, losers: list[Segment]) -> None:
    for segment in losers:
        set_samples_aside(stream, SetAside.Reason.CONFLICT, segment)


def _seal_in_s(day: date) -> float:
    until_midnight_s = (midnight_ns(day) + DAY_NS - time.time_ns()) / SECOND_NS
    return max(until_midnight_s + SEAL_AFTER_MIDNIGHT_S, SEAL_AFTER_LATE_DATA_S)
