"""Finding where the archive's files and its index disagree, and mending the index."""

import re
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum

from django.core.files.storage import storages
from django.utils import timezone
from tqdm import tqdm

from rsn import stored_files
from rsn.clock import SECOND_NS, day_of
from rsn.errors import InputError
from rsn.ledger.tasks import perform_now
from rsn_agent import miniseed
from rsn_agent.segments import Segment
from stations.archive import coverage, files
from stations.archive.filing import file_part
from stations.ingest.parsing import fault_of
from stations.models import ArchiveFile, Stream
from stations.spans import Span, merged, uncovered
from stations.tasks import SEAL

# A file is written just before its row, so a newer one may be on its way in.
_SETTLED_AFTER = timedelta(minutes=10)
# Added to the name of a backup's copy, so that it cannot replace a file with later data
_RESTORED = ".restored"
_OURS = re.compile(r"(sds|peaks|parts)/.*/(\w+\.\w+)\.(\w*)\.(\w+)\.D\.[\w.]+")


class Fault(StrEnum):
    MISSING = "missing"
    CHANGED = "changed"
    UNLISTED = "not in the index"
    NEW = "not in the index, and too new to judge"


@dataclass(frozen=True)
class Finding:
    path: str
    fault: Fault


def findings() -> Iterator[Finding]:
    stored_files.check_reachable()
    present, index = set(stored_files.present()), stored_files.indexed()
    doubted = {
        path: fault
        for path, sha256 in tqdm(index.items(), "Checking", disable=None)
        if (fault := _fault_of(path, sha256))
    }
    # The server may have sealed a day meanwhile, or be doing so now.
    now = stored_files.indexed()
    for path, fault in doubted.items():
        if now.get(path) == index[path] and not _is_being_sealed(path):
            yield Finding(path, fault)
    for path in sorted(present - index.keys() - now.keys()):
        if _OURS.fullmatch(path):
            yield Finding(path, Fault.UNLISTED if _is_settled(path) else Fault.NEW)


def repair(finding: Finding) -> str:
    """Says what was done. No byte is lost: a file that is not sound is kept under `damaged/`."""
    path, rows = finding.path, ArchiveFile.objects.filter(path=finding.path)
    if not _OURS.fullmatch(path):
        raise InputError("only a backup has it")
    if finding.fault == Fault.MISSING:
        rows.delete()
        return "its times are now a gap"
    with storages["archive"].open(path) as file:
        data = file.read()
    decoded = list(miniseed.decode(data))
    sound = [one for one in decoded if isinstance(one, miniseed.Record) and not fault_of(one)]
    stream = _stream_of(path, sound)
    segments = [one.segment for one in sound if one.codes == stream.codes]
    said = f"{sum(map(len, segments)):,} samples taken in"
    if lost_s := _lacking_s(rows.first(), segments):
        said += f", {lost_s:,.0f} s that it had are now a gap"
    if finding.fault == Fault.CHANGED or len(segments) < len(decoded):
        kept = f"damaged/{path}.{uuid.uuid4().hex[:8]}"
        files.write(kept, data)
        said += f", and the file kept as {kept}"
    if segments:
        file_part(stream, segments)
    rows.delete()
    files.delete(path)
    for day in {day_of(one.start_ns) for one in segments} - {timezone.now().date()}:
        perform_now(SEAL.owed(f"{stream.pk}:{day}"))
    return said


def _lacking_s(row: ArchiveFile | None, segments: list[Segment]) -> float:
    if row is None:
        return 0
    kept = merged([Span(one.start_ns, one.end_ns) for one in segments], coverage.NO_GAP_NS)
    gaps = (gap for span in coverage.unpack(bytes(row.spans)) for gap in uncovered(span, kept))
    return sum(gap.length_ns for gap in gaps if gap.length_ns > coverage.NO_GAP_NS) / SECOND_NS


def _fault_of(path: str, sha256: str) -> Fault | None:
    try:
        with storages["archive"].open(path) as file:
            return None if stored_files.digest_of(file) == sha256 else Fault.CHANGED
    except FileNotFoundError:
        return Fault.MISSING


def _is_being_sealed(path: str) -> bool:
    rows = ArchiveFile.objects.filter(path=path).values_list("stream", "day")
    held = {"lease__isnull": False, "held_until__gt": timezone.now()}
    return any(SEAL.owed(f"{stream}:{day}").filter(**held).exists() for stream, day in rows)


def _is_settled(path: str) -> bool:
    if path.endswith(_RESTORED):
        return True
    try:
        return timezone.now() - storages["archive"].get_modified_time(path) > _SETTLED_AFTER
    except FileNotFoundError:
        return False


def _stream_of(path: str, records: list[miniseed.Record]) -> Stream:
    named = _OURS.fullmatch(path)
    assert named is not None
    tree, site, location, channel = named.groups()
    streams = Stream.objects.filter(site__code=site, location_code=location, channel_code=channel)
    peaks = streams.filter(kind=Stream.Kind.PEAKS)
    # A part's name is the same for a channel and for its peaks, which are a 2 Hz series.
    is_peaks = tree == "peaks" or (
        tree == "parts" and peaks.exists() and any(one.segment.rate_hz == 2 for one in records)
    )
    if stream := (peaks if is_peaks else streams.exclude(kind=Stream.Kind.PEAKS)).first():
        return stream
    raise InputError("no site has that stream; move it out, and use `rsn import waveforms`")
