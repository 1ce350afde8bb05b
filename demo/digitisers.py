"""The simulated sites' digitisers, which write miniSEED into a folder for each agent."""

import math
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from numpy.typing import NDArray

from demo.district import NETWORK_CODE, SITES, SimulatedSite, Source
from demo.simulator import ORIENTATIONS, SHAKING_S, record
from rsn_agent import miniseed
from rsn_agent.segments import SECOND_NS, Segment

_AROUND_S = (25, 35)
_FILE_S = 600
_KEPT_FILES = 3


def write(
    folder: Path, site: SimulatedSite, sources: Iterable[Source], start_s: int, end_s: int
) -> Path:
    return append(folder, site, start_s, record(site, sources, start_s, end_s))


def append(
    folder: Path,
    site: SimulatedSite,
    start_s: int,
    counts: Iterable[NDArray],
    letters: str = ORIENTATIONS,
) -> Path:
    """A row of counts for each orientation's letter."""
    path = _path(folder, site, start_s)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as file:
        for letter, samples in zip(letters, counts, strict=True):
            codes = miniseed.Codes(NETWORK_CODE, site.station, "", site.sensor_code + letter)
            file.write(miniseed.encode(codes, Segment(start_s * SECOND_NS, site.rate_hz, samples)))
    return path


def forget_old(folder: Path, site: SimulatedSite, now_s: int) -> None:
    """Keep only the last half hour of what is being recorded, as a small disk would."""
    _path(folder, site, now_s - _KEPT_FILES * _FILE_S).unlink(missing_ok=True)


def write_around(
    folder: Path, sources: Sequence[Source], sites: Sequence[SimulatedSite] = SITES
) -> None:
    """A minute about each source, at every site."""
    for source in sources:
        second = math.floor(source.time_s)
        for site in sites:
            write(folder, site, [source], second - _AROUND_S[0], second + _AROUND_S[1])


def keep_recording(folder: Path, coming: Iterator[Source], stop: threading.Event) -> None:
    """Follow the clock."""
    sources = [next(coming)]
    written_s = math.floor(time.time()) - _AROUND_S[0]
    while not stop.wait(1):
        now_s = math.floor(time.time())
        written_s = max(written_s, now_s - _FILE_S)  # The machine may have slept.
        if now_s <= written_s:
            continue
        while sources[-1].time_s < now_s:
            sources.append(next(coming))
        sources = [source for source in sources if source.time_s + SHAKING_S > written_s]
        for site in SITES:
            write(folder, site, sources, written_s, now_s)
            forget_old(folder, site, now_s)
        written_s = now_s


def _path(folder: Path, site: SimulatedSite, time_s: int) -> Path:
    return folder / site.station / f"{time_s // _FILE_S * _FILE_S}.mseed"
