"""Stored samples as miniSEED, a piece at a time."""

from collections.abc import Iterator, Mapping, Sequence

from rsn.clock import SECOND_NS
from stations.archive import files
from stations.archive.reading import read
from stations.models import Stream
from stations.spans import Span

CONTENT_TYPE = "application/vnd.fdsn.mseed"
_PIECE_NS = 900 * SECOND_NS


def as_miniseed(wanted: Mapping[Stream, Sequence[Span]]) -> Iterator[bytes]:
    for stream, spans in wanted.items():
        for span in spans:
            for start_ns in range(span.start_ns, span.end_ns, _PIECE_NS):
                if segments := read(stream, start_ns, min(start_ns + _PIECE_NS, span.end_ns)):
                    yield files.pack(stream, segments)
