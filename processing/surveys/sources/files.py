"""Recordings in miniSEED files: a command's, or an uploaded survey's."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import IO

from processing.seismology.recording import Component, Trace
from processing.seismology.stitching import stitch
from processing.surveys.sources.file_index import FileIndex, Stretch, samples_of
from processing.surveys.sources.placings import Placing
from processing.surveys.sources.stations import ALL_TIME, Channel, Sensor, Source, joined, shared
from rsn_agent.segments import Segment
from stations.archive.reading import tidied
from stations.metadata.data_sheets import TURNS
from stations.spans import Span, merged

_Held = list[tuple[str, Stretch]]


class FileSource(Source):
    """A station goes by its point, or by its code, with the network's if two networks have it."""

    def __init__(
        self,
        indexes: Mapping[str, FileIndex],
        open_file: Callable[[str], IO[bytes]],
        placings: Sequence[Placing],
    ) -> None:
        self._open = open_file
        self._held: dict[str, _Held] = defaultdict(list)
        for name, index in indexes.items():
            for stretch in index.stretches:
                self._held[stretch.codes.rsplit(".", 2)[0]].append((name, stretch))
        uses = Counter(site.partition(".")[2] for site in self._held)
        self._stations: dict[str, tuple[str, list[Placing]]] = {}
        for site in sorted(self._held):
            bare = site.partition(".")[2]
            own = [
                one for one in placings if one.recorder in (site, bare) and self._meets(site, one)
            ]
            for point in dict.fromkeys(one.point for one in own) or [""]:
                name = point or (bare if uses[bare] == 1 else site)
                self._stations[name] = site, [one for one in own if one.point == point]
        self.places = {
            name: own[0].place if own else None for name, (_, own) in self._stations.items()
        }

    def spans_of(self, station: str) -> list[Span]:
        """When any channel has data."""
        found = self.sensors(station, ALL_TIME)
        return merged([span for one in found for channel in one.channels for span in channel.spans])

    def sensors(self, station: str, window: Span) -> Iterator[Sensor]:
        site, placings = self._stations[station]
        placed = merged([one.span for one in placings]) or [ALL_TIME]
        kinds: dict[tuple[str, float], _Held] = defaultdict(list)
        for name, stretch in self._held[site]:
            kinds[stretch.codes[:-1], stretch.rate_hz].append((name, stretch))
        for (_, rate_hz), held in sorted(kinds.items()):
            channels = []
            for codes in sorted({stretch.codes for _, stretch in held}, reverse=True):
                own = (Span(one.start_ns, one.end_ns) for _, one in held if one.codes == codes)
                spans = shared(joined(own, rate_hz, window), placed)
                is_vertical = _described(
                    codes, (), _placing_of(codes, placings, window)
                ).is_vertical
                channels.append(Channel(codes, spans, is_vertical))
            yield Sensor(station, rate_hz, tuple(channels), partial(self._read, held, placings))

    def _meets(self, site: str, placing: Placing) -> bool:
        span = placing.span
        return any(
            s.start_ns < span.end_ns and s.end_ns > span.start_ns for _, s in self._held[site]
        )

    def _read(
        self, held: _Held, placings: list[Placing], names: Sequence[str], window: Span
    ) -> list[Component]:
        components = []
        for codes in names:
            placing = _placing_of(codes, placings, window)
            # What was recorded under another placing must not be read by this one's.
            allowed = [one.span for one in ([placing] if placing else placings)] or [window]
            parts = [
                part
                for cut in shared([window], allowed)
                for part in tidied(list(self._segments(held, codes, cut)), cut.start_ns, cut.end_ns)
            ]
            traces = stitch([Trace(one.start_ns, one.rate_hz, one.samples) for one in parts])
            components.append(_described(codes, traces, placing))
        return components

    def _segments(self, held: _Held, codes: str, window: Span) -> Iterator[Segment]:
        blocks = {
            (name, one.offset): one
            for name, one in held
            if one.codes == codes and one.start_ns < window.end_ns and one.end_ns > window.start_ns
        }
        for (name, _), stretch in blocks.items():
            with self._open(name) as file:
                yield from samples_of(file, stretch)


def _placing_of(codes: str, placings: Sequence[Placing], window: Span) -> Placing | None:
    """The one that holds the most of the window."""

    def overlap_ns(one: Placing) -> int:
        return min(one.span.end_ns, window.end_ns) - max(one.span.start_ns, window.start_ns)

    fitting = (one for one in placings if one.channel in ("", codes.split(".", 2)[2]))
    return max((one for one in fitting if overlap_ns(one) > 0), key=overlap_ns, default=None)


def _described(codes: str, traces: tuple[Trace, ...], placing: Placing | None) -> Component:
    letter = codes[-1]
    dip_deg = -90.0 if letter in "Z3" else 0.0
    azimuth_deg = float(TURNS[letter]) if letter in "NE" else None
    if placing and placing.azimuth_deg is not None and (placing.channel or letter in TURNS):
        azimuth_deg = placing.azimuth_deg + (0 if placing.channel else TURNS[letter])
    if placing and placing.dip_deg is not None:
        dip_deg = placing.dip_deg
    return Component(codes, traces, azimuth_deg, dip_deg, placing.response if placing else None)
