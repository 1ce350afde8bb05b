"""Setting the pit wall up on a server, and giving it a past for the real jobs to work through."""

import threading
import time
from datetime import datetime, timedelta
from pathlib import Path

from django.db import connection, transaction

from demo import digitisers, district
from demo.networks import station_table
from demo.pit_wall_ground import DAY_S, HISTORY_DAYS, MONITORED, SITES, VS_M_S, History, in_the_pit
from demo.pit_wall_noise import BLOCK_S, Noise
from demo.simulator import ORIENTATIONS
from demo.unstable_ground import add_unstable_ground
from processing.events.velocity_models import add_model
from processing.seismology.velocity_model import Layer, LayeredModel
from processing.slopes import monitors
from processing.slopes.models import Monitor, Series, Shaking
from processing.slopes.presets import PRESETS
from processing.slopes.series import add_readings
from processing.slopes.shakings import start_shaking
from rsn.clock import SECOND_NS, from_ns
from rsn.tables import TableOptions
from rsn_agent.protocol import CONTINUOUS_RATE_HZ, FILTER_VERSION
from rsn_agent.segments import Segment
from stations import streams
from stations.archive.filing import file_directly
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.models import Network
from stations.networks import ensure_network

# The past has this much noise in each step. Real rock needs hours; two machines need less.
_STEP_S, _HEARD_S = 3 * 3600, 240
_SETTINGS = {
    "between": ["ZZ"],
    "low_hz": 4,
    "high_hz": 20,
    "max_lag_s": 3,
    "coda_end_s": 2.5,
    "vs_m_s": VS_M_S,
    "moving_window_s": None,
    "step_minutes": _STEP_S // 60,
    "minutes_per_hour": _HEARD_S // 60,
    "stack_hours": 12,
    "reference": "fixed",
    "reference_days": 5,
}


def create_pit_wall(history: History) -> Network:
    network = ensure_network("pit-wall", "Example pit wall", "Australia/Perth")
    network.is_simulated = True
    network.description = (
        "Simulated: geophones on the west wall of an invented open pit, whose rock has begun to "
        "slow. See Slopes, which fills in during the demo's first minutes."
    )
    network.save()
    table = station_table(SITES)
    merge_sites(network, read_station_table(table.encode(), "pit wall", TableOptions()))
    rock = LayeredModel((Layer(0, district.VP_KM_S, district.VS_KM_S),))
    add_model(network, rock, "Uniform greenstone")
    _add_surface_readings(network, history)
    return network


def record_past_events(folder: Path, history: History) -> None:
    """At every site, so that each agent has something to send from its start."""
    digitisers.write_around(folder, history.sources, SITES)


def run_pit_wall(network: Network, history: History, folder: Path, stop: threading.Event) -> None:
    """The past, and then new noise by the minute."""
    file_past_noise(network, history, stop)
    monitor = start_monitor(network, history)
    add_unstable_ground(network, in_the_pit(0, 0, 0), stop)
    written_s, has_shaking = int(time.time()) // BLOCK_S * BLOCK_S - BLOCK_S, False
    while not stop.wait(2):
        has_shaking = has_shaking or _look_at_the_tremor(monitor, history)
        if (now_s := int(time.time()) // BLOCK_S * BLOCK_S) > written_s:
            _record(folder, history, max(written_s, now_s - 10 * BLOCK_S), now_s)
            written_s = now_s
    connection.close()


def file_past_noise(network: Network, history: History, stop: threading.Event) -> None:
    """Straight into the archive, as the verticals' continuous streams."""
    noise = Noise(history.change_percent, int(CONTINUOUS_RATE_HZ))
    starts_s = range(history.at(HISTORY_DAYS), int(history.now_s) - 2 * _HEARD_S, _STEP_S)
    for one in MONITORED:
        site = network.sites.get(code=one.code)
        with transaction.atomic():  # The site's first upload may be making the same stream.
            channel = streams.channel_of(site, "", f"{one.sensor_code}Z")
            stream = streams.decimated_stream(channel, CONTINUOUS_RATE_HZ, FILTER_VERSION)
        streams.mark_continuous(stream)
        for first in range(0, len(starts_s), 24):
            if stop.is_set():
                return
            some = starts_s[first : first + 24]
            counts = {at_s: noise.record(f"{site}Z", at_s, at_s + _HEARD_S) for at_s in some}
            segments = [Segment(s * SECOND_NS, CONTINUOUS_RATE_HZ, c) for s, c in counts.items()]
            file_directly(stream, segments)


def start_monitor(network: Network, history: History) -> Monitor:
    start = from_ns(history.at(HISTORY_DAYS) * SECOND_NS)
    settings = PRESETS["precursor"].values | _SETTINGS
    monitor = Monitor(network=network, name="West wall", start=start, **settings)
    sensors = monitors.sensors_named(network, [one.code for one in MONITORED])
    return monitors.carry_out(monitors.plan(monitor, sensors), None)


def _look_at_the_tremor(monitor: Monitor, history: History) -> bool:
    """Whether there is no more to do: a visitor may have removed the monitor."""
    if not Monitor.objects.filter(pk=monitor.pk).exists():
        return True
    time, margin = from_ns(round(history.tremor.time_s) * SECOND_NS), timedelta(seconds=5)
    near = monitor.network.events.catalogue().filter(time__range=(time - margin, time + margin))
    if event := near.first():
        start_shaking(Shaking(monitor=monitor, event=event, before_days=5, after_days=7))
    return event is not None


def _record(folder: Path, history: History, start_s: int, end_s: int) -> None:
    for site in SITES:
        noise = Noise(history.change_percent, site.rate_hz)
        counts = [noise.record(f"{site.code}{letter}", start_s, end_s) for letter in ORIENTATIONS]
        digitisers.append(folder, site, start_s, counts)
        digitisers.forget_old(folder, site, start_s)


def _add_surface_readings(network: Network, history: History) -> None:
    def moment(time_s: float) -> datetime:
        return from_ns(int(time_s) * SECOND_NS)

    days, times_s = range(HISTORY_DAYS), range(history.at(HISTORY_DAYS), history.at(0), DAY_S // 2)
    readings: dict[tuple[str, str], dict[datetime, float]] = {
        (Series.Kind.RAINFALL, "Mine office"): {
            moment(history.at(day)): history.rain_mm(day) for day in days
        }
    }
    for name, share in (("Prism W12, crest", 1.0), ("Prism W31, 320 bench", 0.55)):
        readings[Series.Kind.DISPLACEMENT, name] = {
            moment(time_s): round(share * history.displacement_mm(time_s), 1) for time_s in times_s
        }
    add_readings(network, readings)
