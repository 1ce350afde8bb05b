"""Making a stream's finished day one sorted file. Nothing else rewrites or deletes a day."""

from contextlib import suppress
from datetime import date
from functools import partial

from django.db import transaction

from rsn.ledger.claims import Claim
from rsn_agent.segments import join, settle, trim
from stations.archive import files, retention
from stations.archive.writing import set_conflicts_aside
from stations.models import ArchiveFile, Stream


def seal_day(claim: Claim) -> None:
    stream_id, day_text = claim.key.split(":")
    stream, day = Stream.objects.get(pk=stream_id), date.fromisoformat(day_text)
    old = list(stream.files.filter(day=day))
    is_whole = all(row.is_sealed for row in old)
    is_expired = is_whole and retention.expired(stream.site.network).filter(stream=stream, day=day)
    if is_whole and not is_expired:
        return
    found = [segment for row in old for segment in files.read_whole(row.path)]
    if not any(row.is_sealed for row in old):
        # One that was put back from a backup is not in the index yet, and is about to be replaced.
        with suppress(FileNotFoundError):
            found += files.read_whole(files.sealed_path(stream, day))
    kept, losers = settle(found)
    segments = join(kept)
    if is_expired:
        holds = retention.held(stream.site, day)
        segments = [one for span in holds for one in trim(segments, span.start_ns, span.end_ns)]
    data = files.pack(stream, segments)
    sealed = files.describe(stream, day, segments, data, is_sealed=True) if segments else None
    # Before the file is replaced, since the losers may be in no other.
    set_conflicts_aside(stream, losers)
    with claim.finishing():
        claim.confirm()  # A worker that was taken for dead must not write over a newer seal.
        ArchiveFile.objects.filter(pk__in=[row.pk for row in old]).delete()
        if sealed:
            files.write(sealed.path, data)
            sealed.is_thinned = bool(is_expired)
            sealed.save()
        for row in old:
            if not (sealed and row.is_sealed):
                transaction.on_commit(partial(files.delete, row.path))
