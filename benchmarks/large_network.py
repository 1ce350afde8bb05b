"""A simulated network of 30 sites at 400 Hz, with a day of data and a long review queue."""

import math
from dataclasses import astuple
from datetime import UTC, datetime

import numpy as np

from demo import district, simulator
from demo.networks import station_table
from processing.events.entered_picks import PickEntry, Picking, locate_entries
from processing.events.locating import store_origin
from processing.events.models import Event
from processing.events.regrouping import define_event
from processing.events.reviewing import Reviewer, save_picks
from processing.events.setup import Setup
from processing.events.velocity_models import add_model
from processing.seismology.velocity_model import Layer, LayeredModel
from rsn.accounts.models import User
from rsn.clock import SECOND_NS, from_ns, seconds_ns
from rsn.ledger.models import Work
from rsn.tables import TableOptions
from rsn_agent.segments import Segment
from stations import streams
from stations.archive.writing import store
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.models import Network, Site
from stations.networks import ensure_network
from stations.spans import Span
from stations.tasks import FILE
from tests.support.pipeline import do_owed_work

MIDNIGHT_S = int(datetime(2025, 3, 4, tzinfo=UTC).timestamp())
NOON_S = MIDNIGHT_S + 43_200
SOURCE = district.Source(NOON_S + 0.4, district.Place(0.9, -0.4, 1.1), 1.6)
SITES = [
    district.SimulatedSite(f"S{n:02}", "", district.Place(east, north, -0.4), 400, 3e-7, 0)
    for n, (east, north) in enumerate(np.random.default_rng(0).uniform(-6, 6, (30, 2)).tolist())
]


def create_network() -> Network:
    network = ensure_network("large")
    table = station_table(SITES).encode()
    merge_sites(network, read_station_table(table, "large", TableOptions()))
    add_model(network, LayeredModel((Layer(0, district.VP_KM_S, district.VS_KM_S),)), "Uniform")
    for simulated in SITES:
        _record(network.sites.get(code=simulated.code), simulated)
    do_owed_work("batch")
    return network


def add_events(network: Network, analyst: User, count: int) -> list[Event]:
    """Each of 60 s, with a P and an S pick at every site. All show the same data."""
    picks = [
        PickEntry(site.code, phase, from_ns(seconds_ns(SOURCE.time_s + distance_km / speed)))
        for site in SITES
        for distance_km in [math.dist(astuple(site.place), astuple(SOURCE.place))]
        for phase, speed in (("P", district.VP_KM_S), ("S", district.VS_KM_S))
    ]
    first = define_event(network, Span(NOON_S * SECOND_NS, (NOON_S + 37) * SECOND_NS), analyst)
    events = [save_picks(first, Picking(picks), Reviewer(analyst))]
    setup = Setup.of(network, first.time)
    window = {"window_start_ns": first.window_start_ns, "window_end_ns": first.window_end_ns}
    for _ in range(count - 1):
        event = network.events.create(time=events[0].time, **window)
        event.preferred_origin = store_origin(
            event, locate_entries(setup, event, Picking(picks)), None
        )
        event.save()
        events.append(event)
    network.events.update(state=Event.State.UNREVIEWED)
    Work.objects.all().delete()
    return events


def _record(site: Site, simulated: district.SimulatedSite) -> None:
    counts = simulator.record(simulated, [SOURCE], NOON_S - 15, NOON_S + 45)
    for letter, samples in zip(simulator.ORIENTATIONS, counts, strict=True):
        stream = streams.recorded_stream(streams.channel_of(site, "", f"DP{letter}"))
        store(stream, [Segment((NOON_S - 15) * SECOND_NS, 400, samples)])
    continuous = streams.decimated_stream(streams.channel_of(site, "", "DPZ"), 50, 1)
    continuous.is_continuous = True
    continuous.save()
    day = np.random.default_rng(site.pk).normal(0, 30, 50 * 86_400).astype(np.int32)
    store(continuous, [Segment(MIDNIGHT_S * SECOND_NS, 50, day)])
    FILE.owe(site.pk, site.network.slug)
