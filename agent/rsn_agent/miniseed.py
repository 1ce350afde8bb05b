"""Reading and writing miniSEED 2 and 3, for the agent and the server alike."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pymseed import (
    DataEncoding,
    MiniSEEDError,
    MS3Record,
    MS3RecordValidator,
    clear_error_messages,
    nslc2sourceid,
    set_prealloc_block_size,
    sourceid2nslc,
)

from rsn_agent.segments import SECOND_NS, Segment

_HEADER = re.compile(rb"MS\x03|[0-9 \x00]{6}[DRQM][ \x00]")
_HEADER_STARTS = (b"MS\x03", b"000000D ")
# Enough of a header, from version 2's quality code or version 3's start, that samples never match.
_SURE_HEADER = re.compile(
    rb"[DRQM](?:(?<=[0-9 \x00]{6}.)[ \x00][A-Z0-9][ -~\x00]{6}[A-Z0-9]{3}|S\x03.{37}FDSN:)",
    re.DOTALL,
)
LONGEST_RECORD_BYTES = 1 << 20
_DAY_NS = 86_400 * SECOND_NS
# Steim-2 holds differences of 30 bits.
_STEIM2_LIMIT = 1 << 29

# By default libmseed takes a megabyte for each record's samples and gives most of it back, which
# fragments the heap. That serves its trace lists, which nothing here uses.
set_prealloc_block_size(0)


class Codes(NamedTuple):
    network: str
    station: str
    location: str
    channel: str

    def __str__(self) -> str:
        return ".".join(self)

    @property
    def site(self) -> str:
        return f"{self.network}.{self.station}"


@dataclass(frozen=True)
class Record:
    """One sound record, and where it lies in the bytes that it came from."""

    codes: Codes
    segment: Segment
    offset: int
    length: int


@dataclass(frozen=True)
class Damage:
    """Bytes that hold no sound record. `unfinished` ones may only be waiting for their rest."""

    offset: int
    length: int
    reason: str
    unfinished: bool = False


def decode(data: bytes) -> Iterator[Record | Damage]:
    """Every record of samples in the data, and every stretch of damage between them.

    Records without samples, such as a digitiser's log, are passed over.
    """
    return decode_only(data, lambda codes: True)


def decode_only(data: bytes, wanted: Callable[[Codes], bool]) -> Iterator[Record | Damage]:
    """As `decode`, but records with unwanted codes are passed over without being unpacked."""
    view = memoryview(data)
    offset = 0
    while offset < len(data):
        try:
            record, length = _decode_one(view, offset, wanted)
        except (MiniSEEDError, ValueError, OverflowError) as error:
            following = _HEADER.search(data, offset + 1)
            length = (following.start() if following else len(data)) - offset
            if _is_unfinished(data, offset, error):
                yield Damage(offset, len(data) - offset, "the last record is cut short", True)
                return
            yield Damage(offset, length, str(error))
            clear_error_messages()
        else:
            if record:
                yield record
        offset += length


def extent_of(data: bytes) -> tuple[int, int]:
    """The start time and length in bytes of the first record, whose samples are not checked."""
    try:
        header = MS3Record.parse(data)
    except MiniSEEDError as error:
        raise ValueError(str(error)) from error
    return header.starttime, header.reclen


def timing_percent_of(record: bytes) -> int | None:
    """The digitiser's grade of its own clock, if this sound record has one."""
    try:
        percent = json.loads(MS3Record.parse(record).extra)["FDSN"]["Time"]["Quality"]
    except (MiniSEEDError, ValueError, LookupError, TypeError, RecursionError):
        return None
    return percent if type(percent) is int and 0 <= percent <= 100 else None


def encode(codes: Codes, segment: Segment, version: int = 3, record_bytes: int = 4096) -> bytes:
    """The segment as records, without loss. Version 2 pads each to its length; 3 does not."""
    records = []
    first = 0
    # Past a leap second libmseed would stamp records a second earlier than the segment says.
    while first < len(segment):
        midnight_ns = (segment.time_ns(first) // _DAY_NS + 1) * _DAY_NS
        stop = max(segment.index_from(midnight_ns), first + 1)
        records.append(_encode_day(codes, segment.part(first, stop), version, record_bytes))
        first = stop
    return b"".join(records)


def _encode_day(codes: Codes, segment: Segment, version: int, record_bytes: int) -> bytes:
    record = MS3Record()
    record.sourceid = nslc2sourceid(*codes)
    record.formatversion = version
    record.reclen = record_bytes
    record.starttime = segment.start_ns
    record.samprate = segment.rate_hz
    samples = segment.samples
    if samples.dtype.kind in "iu":
        if int(samples.min()) < -(2**31) or int(samples.max()) >= 2**31:
            raise ValueError("miniSEED holds no integers beyond 32 bits.")
        steps = np.diff(samples.astype(np.int64), prepend=0)
        fits = np.abs(steps).max(initial=0) < _STEIM2_LIMIT
        record.encoding = DataEncoding.STEIM2 if fits else DataEncoding.INT32
        return b"".join(record.generate(np.ascontiguousarray(samples, np.int32), "i"))
    if samples.dtype == np.float32:
        record.encoding = DataEncoding.FLOAT32
        return b"".join(record.generate(np.ascontiguousarray(samples), "f"))
    record.encoding = DataEncoding.FLOAT64
    return b"".join(record.generate(np.ascontiguousarray(samples, np.float64), "d"))


def _decode_one(
    view: memoryview, offset: int, wanted: Callable[[Codes], bool]
) -> tuple[Record | None, int]:
    header = MS3Record.parse(view[offset:])
    length = header.reclen
    # Version 2 has no checksum: a record cut short would take the next one's bytes as samples.
    if header.formatversion == 2 and _holds_header(view, offset, length):
        raise ValueError("a record is cut short by the next one")
    if not header.samplecnt or not header.samprate or header.encoding == DataEncoding.TEXT:
        return None, length
    codes = Codes(*sourceid2nslc(header.sourceid))
    if not wanted(codes):
        return None, length
    return Record(codes, _unpack(header, view[offset : offset + length]), offset, length), length


def _holds_header(view: memoryview, offset: int, length: int) -> bool:
    # The pattern matches 6 bytes into a version 2 header, and is up to 45 bytes long.
    match = _SURE_HEADER.search(view, offset + 7, offset + length + 45)
    if not match:
        return False
    return match.start() - (0 if match[0].startswith(b"MS") else 6) < offset + length


def _unpack(header: MS3Record, record: memoryview) -> Segment:
    if not 1e-6 <= header.samprate <= 1e6:
        raise ValueError(f"a sample rate of {header.samprate:g} Hz is not believable")
    # Steim-2 packs the most, under 2 samples to a byte. libmseed would allocate for any count.
    if header.samplecnt > 2 * len(record):
        raise ValueError(f"{header.samplecnt} samples cannot fit in {len(record)} bytes")
    # Parsing alone accepts a Steim record whose samples fail their own integrity check.
    errors, _ = MS3RecordValidator.from_buffer(
        record,
        unpack_data=True,
        return_trace_list=False,
        validate_extra_headers=False,
        future_data_tolerance=None,
    ).validate()
    if errors:
        raise ValueError(errors[0].message)
    header.unpack_data()
    samples = header.np_datasamples.copy()
    if samples.dtype.kind == "f" and not np.isfinite(samples).all():
        raise ValueError("some samples are not numbers")
    segment = Segment(header.starttime, header.samprate, samples)
    if segment.end_ns >= 2**63:
        raise ValueError("the samples run beyond the year 2262")
    return segment


def _is_unfinished(data: bytes, offset: int, error: Exception) -> bool:
    """Whether the bytes from here are the start of a record, with no sound one after them."""
    rest = len(data) - offset
    if rest < 64:
        start = data[offset : offset + 8]
        cut_short = any(_HEADER.match(start + rest_of[len(start) :]) for rest_of in _HEADER_STARTS)
    else:
        # libmseed's status is positive when it needs more bytes.
        cut_short = isinstance(error, MiniSEEDError) and error.status_code > 0
    if not cut_short:
        return False
    return rest < LONGEST_RECORD_BYTES and not any(
        _starts_record(data, match.start()) for match in _HEADER.finditer(data, offset + 1)
    )


def _starts_record(data: bytes, offset: int) -> bool:
    try:
        MS3Record.parse(memoryview(data)[offset:])
    except MiniSEEDError:
        return False
    return True
