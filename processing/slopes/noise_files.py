"""miniSEED files of any length and order, read back a stretch at a time with no server."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from processing.seismology.recording import Trace
from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn_agent.miniseed import Codes, Record, decode
from stations.archive.miniseed_files import chunks_of, files_in
from stations.archive.reading import tidied
from stations.ingest.parsing import fault_of
from stations.models.sites import is_ground_motion
from stations.spans import Span

_BIN_NS = 600 * SECOND_NS


@dataclass
class Extent:
    start_ns: int
    end_ns: int
    rate_hz: float


class Spool:
    """The records, sorted into a scratch folder by channel and time so that memory holds few."""

    def __init__(self, folder: Path, paths: Sequence[Path], notes: list[str]) -> None:
        self.extents: dict[Codes, Extent] = {}
        self.bins: set[int] = set()
        self._folder, self._numbers = folder, dict[Codes, int]()
        for path in files_in(paths):
            sound, damaged = self._add(path)
            if not sound and path in paths:
                raise InputError(f"{path} holds no miniSEED of ground motion.")
            if damaged:
                notes.append(
                    f"{path.name}: {damaged} bytes are not sound miniSEED, and are left out."
                )

    def read(self, codes: Codes, span: Span) -> list[Trace]:
        paths = (self._path(codes, number) for number in _bins(span))
        records = (one for path in paths if path.exists() for one in decode(path.read_bytes()))
        segments = [one.segment for one in records if isinstance(one, Record)]
        found = tidied(segments, span.start_ns, span.end_ns)
        return [Trace(one.start_ns, one.rate_hz, one.samples) for one in found]

    def has_data(self, span: Span) -> bool:
        return not self.bins.isdisjoint(_bins(span))

    def next_data_ns(self, time_ns: int) -> int | None:
        """No data lies between this time and the one returned."""
        later = [number for number in self.bins if number >= time_ns // _BIN_NS]
        return max(min(later) * _BIN_NS, time_ns) if later else None

    def _add(self, path: Path) -> tuple[int, int]:
        sound = damaged = 0
        for items in chunks_of(path, lambda codes: is_ground_motion(codes.channel.ljust(2))):
            sorted_out: dict[tuple[Codes, int], list[bytes]] = defaultdict(list)
            for item, raw in items:
                if fault_of(item) or not isinstance(item, Record):
                    damaged += len(raw)
                    continue
                sound += 1
                for number in self._note(item):
                    sorted_out[item.codes, number].append(raw)
            for (codes, number), records in sorted_out.items():
                with self._path(codes, number).open("ab") as file:
                    file.writelines(records)
        return sound, damaged

    def _note(self, record: Record) -> range:
        one = record.segment
        self._numbers.setdefault(record.codes, len(self._numbers))
        extent = self.extents.setdefault(
            record.codes, Extent(one.start_ns, one.end_ns, one.rate_hz)
        )
        extent.start_ns = min(extent.start_ns, one.start_ns)
        extent.end_ns = max(extent.end_ns, one.end_ns)
        extent.rate_hz = max(extent.rate_hz, one.rate_hz)
        bins = _bins(Span(one.start_ns, one.end_ns))
        self.bins.update(bins)
        return bins

    def _path(self, codes: Codes, number: int) -> Path:
        return self._folder / f"{self._numbers[codes]}-{number}"


def _bins(span: Span) -> range:
    return range(span.start_ns // _BIN_NS, (span.end_ns - 1) // _BIN_NS + 1)
