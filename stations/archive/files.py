"""The archive's files: miniSEED 2 records of one length, in time order."""

import bisect
import hashlib
import uuid
from datetime import date
from typing import IO

from django.core.files.base import ContentFile
from django.core.files.storage import storages

from rsn_agent import miniseed
from rsn_agent.segments import Segment
from stations.archive import coverage
from stations.models import ArchiveFile, Stream

_LONG_RECORD_BYTES = 4096
_SHORT_RECORD_BYTES = 512


class DamagedArchiveError(Exception):
    """Stored data no longer decodes. It must not be taken for a gap, or written over."""


def pack(stream: Stream, segments: list[Segment]) -> bytes:
    # Each segment ends in a padded record, which is costly if a drifting clock makes many.
    is_long = sum(map(len, segments)) > 10_000 * len(segments)
    size = _LONG_RECORD_BYTES if is_long else _SHORT_RECORD_BYTES
    return b"".join(miniseed.encode(stream.codes, segment, 2, size) for segment in segments)


def unpack(data: bytes, name: str) -> list[Segment]:
    return [record.segment for record in _records(data, name)]


def sealed_path(stream: Stream, day: date) -> str:
    codes, tree = stream.codes, "peaks" if stream.kind == Stream.Kind.PEAKS else "sds"
    folder = f"{tree}/{day:%Y}/{codes.network}/{codes.station}/{codes.channel}.D"
    return f"{folder}/{codes}.D.{day:%Y.%j}"


def describe(
    stream: Stream, day: date, segments: list[Segment], data: bytes, *, is_sealed: bool
) -> ArchiveFile:
    """The index row of these packed segments, not yet saved."""
    path = sealed_path(stream, day)
    if not is_sealed:
        path = f"parts/{stream.codes.site}/{path.rpartition('/')[2]}.{uuid.uuid4().hex}"
    return ArchiveFile(
        stream=stream,
        day=day,
        path=path,
        is_sealed=is_sealed,
        start_ns=segments[0].start_ns,
        end_ns=segments[-1].end_ns,
        spans=coverage.pack(segments),
        size_bytes=len(data),
        sha256=hashlib.sha256(data).hexdigest(),
    )


def write(path: str, data: bytes) -> None:
    storages["archive"].save(path, ContentFile(data))


def delete(path: str) -> None:
    storages["archive"].delete(path)


def read_whole(path: str) -> list[Segment]:
    with storages["archive"].open(path) as file:
        return unpack(file.read(), path)


def read_window(path: str, start_ns: int, end_ns: int) -> list[Segment]:
    """The records that reach into the window, found by bisection."""
    with storages["archive"].open(path) as file:
        size = _extent_at(file, 0, path)[1]
        offsets = range(0, file.seek(0, 2), size)

        def start_of(offset: int) -> int:
            return _extent_at(file, offset, path)[0]

        first = max(bisect.bisect_right(offsets, start_ns, key=start_of) - 1, 0)
        stop = bisect.bisect_left(offsets, end_ns, lo=first, key=start_of)
        file.seek(first * size)
        return unpack(file.read((stop - first) * size), path)


def _extent_at(file: IO[bytes], offset: int, path: str) -> tuple[int, int]:
    file.seek(offset)
    try:
        return miniseed.extent_of(file.read(_LONG_RECORD_BYTES))
    except ValueError as error:
        raise DamagedArchiveError(f"{path} is damaged at byte {offset}.") from error


def _records(data: bytes, name: str) -> list[miniseed.Record]:
    records = []
    for record in miniseed.decode(data):
        if isinstance(record, miniseed.Damage):
            raise DamagedArchiveError(f"{name} is damaged: {record.reason}")
        records.append(record)
    return records
