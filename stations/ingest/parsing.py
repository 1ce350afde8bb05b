"""Decoding and checking an upload, before anything is stored."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rsn.clock import SECOND_NS
from rsn_agent import miniseed, protocol
from rsn_agent.segments import Segment
from stations.models import Site, Stream

# Slower channels say nothing of ground motion, and one record of theirs could span years.
_SLOWEST_HZ = 0.001
_LAST_NS = 2**63 - 1


class ForeignDataError(Exception):
    """Records of a site other than the token's."""


class Source(NamedTuple):
    """Which stream some samples belong to, in the agent's terms."""

    location: str
    channel: str
    kind: Stream.Kind
    rate_hz: float = 0
    filter_version: int = protocol.AS_RECORDED
    is_continuous: bool = False


@dataclass
class Contents:
    samples: dict[Source, list[Segment]] = field(default_factory=lambda: defaultdict(list))
    damaged: list[tuple[str, bytes]] = field(default_factory=list)


def parse(site: Site, upload: protocol.Upload) -> Contents:
    contents = Contents()
    for part in upload.parts:
        _add_part(contents, site, part)
    if contents.damaged and not contents.samples:
        reason = contents.damaged[0][0]
        raise protocol.ProtocolError(f"The upload holds no sound miniSEED record: {reason}.")
    for peaks in upload.peaks:
        if peaks.minima:
            source = Source(peaks.location, peaks.channel, Stream.Kind.PEAKS)
            contents.samples[source].append(interleaved(peaks))
    return contents


def _add_part(contents: Contents, site: Site, part: protocol.Part) -> None:
    for record in miniseed.decode(part.records):
        raw = part.records[record.offset : record.offset + record.length]
        if isinstance(record, miniseed.Record) and record.codes.site != site.code:
            raise ForeignDataError(
                f"This token is for {site.code}, but the upload holds {record.codes.site}."
            )
        if reason := fault_of(record):
            contents.damaged.append((reason, raw))
        elif isinstance(record, miniseed.Record):
            contents.samples[_source(record, part)].append(record.segment)


def fault_of(record: miniseed.Record | miniseed.Damage) -> str:
    if isinstance(record, miniseed.Damage):
        return record.reason or "it cannot be read"
    if record.segment.rate_hz < _SLOWEST_HZ or record.segment.end_ns > _LAST_NS:
        return f"{record.codes} has a rate or time past all use"
    return ""


def _source(record: miniseed.Record, part: protocol.Part) -> Source:
    location, channel = record.codes.location, record.codes.channel
    is_continuous = part.request is None
    if part.filter == protocol.AS_RECORDED:
        return Source(location, channel, Stream.Kind.RECORDED, is_continuous=is_continuous)
    rate_hz = record.segment.rate_hz
    if is_continuous and rate_hz != protocol.CONTINUOUS_RATE_HZ:
        raise protocol.ProtocolError(
            f"{record.codes} is decimated to {rate_hz:g} Hz; the continuous stream is 50 Hz."
        )
    return Source(location, channel, Stream.Kind.DECIMATED, rate_hz, part.filter, is_continuous)


def interleaved(peaks: protocol.Peaks) -> Segment:
    if not 0 <= (peaks.start_s + len(peaks.minima)) * SECOND_NS <= _LAST_NS:
        raise protocol.ProtocolError("Peaks' start_s must be in seconds since 1970.")
    values = np.column_stack([peaks.minima, peaks.maxima]).ravel()
    return Segment(peaks.start_s * SECOND_NS, 2.0, values)
