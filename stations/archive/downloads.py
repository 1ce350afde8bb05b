"""Stored samples as miniSEED, a piece at a time."""

from collections.abc import Iterable, Iterator

from rsn.clock import SECOND_NS
from stations.archive import files
from stations.archive.reading import read
from stations.models import Stream
from stations.spans import Span

_PIECE_NS = 1800 * SECOND_NS


def as_miniseed(streams: Iterable[Stream], window: Span) -> Iterator[bytes]:
    for stream in streams:
        for start_ns in range(window.start_ns, window.end_ns, _PIECE_NS):
            if segments := read(stream, start_ns, min(start_ns + _PIECE_NS, window.end_ns)):
                yield files.pack(stream, segments)
