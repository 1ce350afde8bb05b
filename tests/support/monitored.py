"""Monitors on the pit wall, and ways to give them a past."""

import time

import numpy as np

from demo.networks import station_table
from demo.pit_wall_ground import MONITORED
from demo.pit_wall_noise import Noise
from processing.slopes import monitors
from processing.slopes.models import Monitor, Stack, Step
from processing.slopes.presets import PRESETS
from processing.slopes.stacks import pack
from processing.slopes.tasks import MONITOR
from rsn.clock import SECOND_NS, from_ns
from rsn.ledger.models import Work
from rsn.tables import TableOptions
from rsn_agent import protocol
from rsn_agent.segments import Segment
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.networks import ensure_network
from tests.support.codas import band_noise, codas
from tests.support.pipeline import do_owed_work
from tests.support.uploads import records, send

HOUR_S, DAY_S = 3600, 86_400
_SETTLED_S = int(time.time() - 130) // HOUR_S * HOUR_S
CODES = [site.code for site in MONITORED]
SETTINGS = PRESETS["shaking"].values | {
    "window_s": 10,
    "max_lag_s": 3,
    "coda_start_s": 0.4,
    "coda_end_s": 2.5,
    "sides": "both",
    "minutes_per_hour": 2,
    "reference_days": 0.25,
}


def make_wall(sites=MONITORED):
    network = ensure_network("wall")
    table = station_table(sites).encode()
    merge_sites(network, read_station_table(table, "wall", TableOptions()))
    return network


def hours_ago(hours):
    """On the hour, in seconds since 1970."""
    return _SETTLED_S - hours * HOUR_S


def noise_of(percent, rate_hz):
    """The same whenever the tests are run."""
    return Noise(percent, rate_hz, machines=1, zero_s=_SETTLED_S)


def moment(time_s):
    return from_ns(round(time_s) * SECOND_NS)


def start_monitor(network, start_s, codes=CODES[:3], **settings):
    monitor = Monitor(network=network, name="West", start=moment(start_s), **SETTINGS | settings)
    return monitors.carry_out(monitors.plan(monitor, monitors.sensors_named(network, codes)), None)


def change(monitor, codes=None, **settings):
    monitor = Monitor.objects.get(pk=monitor.pk)
    for name, value in settings.items():
        setattr(monitor, name, value)
    sensors = monitors.sensors_named(monitor.network, codes) if codes else monitor.sensors.all()
    return monitors.carry_out(monitors.plan(monitor, list(sensors)), None)


def work(monitor=None):
    """The slopes' own batch jobs, and no others."""
    Work.objects.exclude(job__startswith="slopes.").delete()
    do_owed_work("batch")
    if monitor:
        monitor.refresh_from_db()


def upload(site, starts_s, percent=lambda time_s: 0, rate_hz=50, late_s=0.0, seconds=120):
    """Vertical noise from each start, as an agent would send it."""
    noise = noise_of(percent, rate_hz)
    segments = [
        Segment(
            round((at_s + late_s) * 1000) * 10**6,
            rate_hz,
            noise.record(site.code, at_s, at_s + seconds),
        )
        for at_s in starts_s
    ]
    version = protocol.FILTER_VERSION if rate_hz == 50 else protocol.AS_RECORDED
    data = records(*segments, name=f"{site.code}..EPZ")
    assert send(site, data, version).json()["problems"] == []


def give_stacks(monitor, start_s, percents, noise=0.03):
    """A row of `percents` for each step and a column for each pair, as if just correlated."""
    starts_ns = [start_s * SECOND_NS + n * monitor.step_ns for n in range(len(percents))]
    Step.objects.bulk_create(
        Step(monitor=monitor, start_ns=ns, first_ns=ns, last_ns=ns + monitor.step_ns)
        for ns in starts_ns
    )
    for n, (pair, column) in enumerate(zip(monitor.pairs.all(), np.array(percents).T, strict=True)):
        settings = monitor.coda(pair.coda_start_s)
        rows = codas(settings, np.nan_to_num(column), seed=n)
        rows += noise * band_noise(settings, len(rows), seed=[n, len(rows), monitor.steps.count()])
        Stack.objects.bulk_create(
            Stack(pair=pair, start_ns=ns, seconds=60, data=pack(row))
            for ns, row, percent in zip(starts_ns, rows, column, strict=True)
            if not np.isnan(percent)
        )
    Monitor.objects.filter(pk=monitor.pk).update(unmeasured_ns=starts_ns[0])
    MONITOR.owe(monitor.pk, monitor.network.slug)
    work(monitor)
