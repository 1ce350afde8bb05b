"""Where in a miniSEED file each channel's samples are, so that a window can be read alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from pymseed import MS3TraceList, nslc2sourceid

from processing.surveys.packing import storable
from rsn_agent.miniseed import Damage, Record, decode, decode_only
from rsn_agent.segments import Segment, join, unbroken_runs
from stations.models.sites import is_ground_motion

_BLOCK_BYTES = 256 * 1024


@dataclass(frozen=True)
class Stretch:
    """Unbroken samples of one channel, among the records in these bytes.

    It is plain if those are sound, and hold nothing else of the channel and no drift of its clock.
    """

    codes: str
    rate_hz: float
    start_ns: int
    end_ns: int
    offset: int
    length: int
    is_plain: bool


@dataclass(frozen=True)
class FileIndex:
    stretches: tuple[Stretch, ...]
    damaged_bytes: int


storable(Stretch, FileIndex)


def index_of(file: IO[bytes]) -> FileIndex:
    """Of the channels of ground motion."""
    stretches: list[Stretch] = []
    damaged = offset = 0
    rest = b""
    while data := rest + file.read(_BLOCK_BYTES):
        items = list(decode(data))
        is_last = len(data) == len(rest)
        last = items[-1] if items else None
        is_cut = isinstance(last, Damage) and last.unfinished and not is_last
        used = items.pop().offset if is_cut else len(data)
        damaged += sum(one.length for one in items if isinstance(one, Damage))
        stretches += _stretches([one for one in items if isinstance(one, Record)], offset)
        offset, rest = offset + used, data[used:]
    return FileIndex(tuple(stretches), damaged)


def holds_miniseed(file: IO[bytes]) -> bool:
    """By its first megabyte, which is quick."""
    return any(isinstance(one, Record) for one in decode(file.read(4 * _BLOCK_BYTES)))


def samples_of(file: IO[bytes], stretch: Stretch) -> list[Segment]:
    """All that its bytes hold of its channel."""
    file.seek(stretch.offset)
    data = file.read(stretch.length)
    if stretch.is_plain:
        # Twenty times as fast as record by record, but it would hide damage and drift.
        source = nslc2sourceid(*stretch.codes.split("."))
        traces = MS3TraceList.from_buffer(data, unpack_data=True, sourceid=source)
        parts = (part for trace in traces for part in trace)
        return [Segment(one.starttime, one.samprate, one.np_datasamples.copy()) for one in parts]
    items = decode_only(data, lambda codes: str(codes) == stretch.codes)
    return [one.segment for one in items if isinstance(one, Record)]


def _stretches(records: list[Record], offset: int) -> Iterator[Stretch]:
    for codes in sorted({one.codes for one in records}):
        if len(codes.channel) != 3 or not is_ground_motion(codes.channel):
            continue
        own = [one for one in records if one.codes == codes]
        first, end = own[0].offset, own[-1].offset + own[-1].length
        segments = [one.segment for one in own]
        is_sound = sum(one.length for one in records if first <= one.offset < end) == end - first
        is_uniform = len({one.samples.dtype for one in segments}) == 1 and len(join(segments)) == 1
        place = offset + first, end - first, is_sound and is_uniform
        for run in unbroken_runs(sorted(segments, key=lambda one: one.start_ns)):
            rate_hz = float(f"{run[0].rate_hz:.3g}")
            yield Stretch(str(codes), rate_hz, run[0].start_ns, run[-1].end_ns, *place)
