"""A folder of recordings with its catalogue, read for measuring with no server."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from processing.events.pick_tables import Station, read_picks
from processing.events.recordings import described_component
from processing.events.velocity_models import read_model
from processing.seismology.geometry import Position
from processing.seismology.recording import Recording, Response, Trace
from processing.seismology.travel_times import TravelTimes, travel_times_for
from processing.seismology.velocity_model import LayeredModel, Phase
from rsn.clock import SECOND_NS, from_ns, seconds_ns, to_ns
from rsn.errors import InputError
from rsn.tables import Column, Number, TableOptions, Text, Time, read_table
from rsn_agent.miniseed import Codes, Record
from rsn_agent.segments import Segment
from stations.archive.miniseed_files import chunks_of, files_in
from stations.archive.reading import tidied
from stations.metadata.descriptions import SiteDescription
from stations.metadata.importer import read_sites
from stations.metadata.responses import table_of
from stations.metadata.table import LATITUDE, LONGITUDE, signed_longitude
from stations.models import Epoch
from stations.models.sites import is_ground_motion

EVENT_COLUMNS = [
    Column("event", Text(max_length=200), aliases=("event id", "id", "evid")),
    Column("time", Time(), aliases=("origin time",)),
    LATITUDE,
    LONGITUDE,
    Column("depth_km", Number(minimum=-9, maximum=800, unit="km", ambiguous_above=100)),
]
_NEEDED = ("waveforms", "stations.xml", "model.csv", "events.csv")
_BEFORE_NS, _AFTER_NS = 60 * SECOND_NS, 180 * SECOND_NS


@dataclass(frozen=True)
class RecordedSite:
    """Arrivals are the site's picks, and the model's times for the phases not in `picked`."""

    recording: Recording
    burial_m: float
    arrivals_ns: dict[Phase, int]
    picked: frozenset[Phase]


@dataclass(frozen=True)
class RecordedEvent:
    name: str
    time_ns: int
    position: Position
    travel_times: TravelTimes
    sites: list[RecordedSite]
    model: LayeredModel


def read_folder(folder: Path, options: TableOptions, notes: list[str]) -> Iterator[RecordedEvent]:
    """Each event of events.csv, with every site's best sensor. `notes` gets what is left out."""
    if missing := [name for name in _NEEDED if not (folder / name).exists()]:
        fault = f"has no {missing[0]}" if folder.is_dir() else "is not a folder"
        raise InputError(
            f"{folder} {fault}. It needs {', '.join(_NEEDED)}, and may have picks.csv."
        )
    sites: dict[str, list[SiteDescription]] = defaultdict(list)
    for site in read_sites(folder / "stations.xml", options):
        sites[site.code].append(site)
    model = read_model(folder / "model.csv", "model.csv", options)
    travel_times = travel_times_for(model)
    rows = read_table(folder / "events.csv", EVENT_COLUMNS, "events.csv", options)
    picks = _picks(folder / "picks.csv", list(sites), options)
    segments = _segments(folder / "waveforms", [to_ns(row["time"]) for row in rows], notes)
    if strangers := sorted({codes.site for codes in segments} - sites.keys()):
        notes.append(f"Left out, since stations.xml does not place them: {', '.join(strangers)}.")
    for row in rows:
        source = Position(row["latitude"], signed_longitude(row["longitude"]), row["depth_km"])
        event = RecordedEvent(row["event"], to_ns(row["time"]), source, travel_times, [], model)
        for code in sorted(sites):
            found = _sensors(event, sites[code], segments, picks.get((event.name, code), {}))
            event.sites.extend(sorted(found, key=_merit)[-1:])
        if not event.sites:
            notes.append(f"{event.name}: no site has data at its time.")
        yield event


def _picks(
    path: Path, codes: list[str], options: TableOptions
) -> dict[tuple[str, str], dict[Phase, int]]:
    found: dict[tuple[str, str], dict[Phase, int]] = defaultdict(dict)
    stations = {code: Station(code, Position(0, 0, 0), True, (0, 0)) for code in codes}
    for event in read_picks(path, stations, options)[0] if path.exists() else ():
        for one in sorted(event.observations, key=lambda one: one.time_ns):
            found[event.name, one.site].setdefault(one.phase, one.time_ns)
    return found


def _segments(folder: Path, times_ns: list[int], notes: list[str]) -> dict[Codes, list[Segment]]:
    """Those near any event, so that a folder of whole days need not fit in memory."""
    starts_ns = np.sort(times_ns) - _BEFORE_NS
    found: dict[Codes, list[Segment]] = defaultdict(list)
    for path in files_in([folder]):
        damaged = 0
        for items in chunks_of(path, lambda codes: is_ground_motion(codes.channel.ljust(2))):
            for item, _ in items:
                if not isinstance(item, Record):
                    damaged += item.length
                    continue
                last = np.searchsorted(starts_ns, item.segment.end_ns) - 1
                if last >= 0 and item.segment.start_ns < starts_ns[last] + _BEFORE_NS + _AFTER_NS:
                    found[item.codes].append(item.segment)
        if damaged:
            notes.append(f"{path.name}: {damaged} bytes are not sound miniSEED, and are left out.")
    return found


def _sensors(
    event: RecordedEvent,
    descriptions: Sequence[SiteDescription],
    segments: dict[Codes, list[Segment]],
    picks: dict[Phase, int],
) -> Iterator[RecordedSite]:
    code, window = descriptions[0].code, (event.time_ns - _BEFORE_NS, event.time_ns + _AFTER_NS)
    sensors: dict[tuple[str, str], list[tuple[Codes, Epoch, list[Trace]]]] = defaultdict(list)
    network, station = code.split(".")
    for channel in (channel for one in descriptions for channel in one.channels):
        codes = Codes(network, station, channel.location_code, channel.code)
        if channel.epoch.covers(from_ns(event.time_ns)):
            parts = tidied(segments.get(codes, []), *window)
            if traces := [Trace(part.start_ns, part.rate_hz, part.samples) for part in parts]:
                sensors[codes.location, codes.channel[:2]].append((codes, channel.epoch, traces))
    for channels in sensors.values():
        components = []
        for codes, epoch, traces in sorted(channels, key=lambda one: one[0], reverse=True)[:3]:
            table = table_of(epoch)
            response = Response(*table) if table else None
            components.append(described_component(str(codes), traces, epoch, response))
        at = channels[0][1]
        sensor = Position(at.latitude, at.longitude, (at.burial_m - at.elevation_m) / 1000)
        if present := tuple(one for one in components if one.traces):
            arrivals_ns = _arrivals_ns(event, sensor, picks)
            recording = Recording(code, sensor, present)
            yield RecordedSite(recording, at.burial_m, arrivals_ns, frozenset(picks))


def _arrivals_ns(
    event: RecordedEvent, sensor: Position, picks: dict[Phase, int]
) -> dict[Phase, int]:
    p_s, s_s = (event.travel_times.time_s(phase, event.position, sensor) for phase in ("P", "S"))
    p_ns = picks.get("P", event.time_ns + seconds_ns(p_s))
    return {"P": p_ns, "S": picks.get("S", p_ns + seconds_ns(s_s - p_s))}


def _merit(site: RecordedSite) -> tuple[bool, int, int, float]:
    components, s_ns = site.recording.components, site.arrivals_ns["S"]
    has_s = any(t.start_ns < s_ns < t.end_ns for one in components for t in one.traces)
    with_response = sum(one.response is not None for one in components)
    return has_s, with_response, len(components), components[0].traces[0].rate_hz
