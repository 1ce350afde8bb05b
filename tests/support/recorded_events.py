"""The reference recordings as the science takes them, and the owners' tables beside them."""

import csv
import warnings
from collections import defaultdict
from functools import cache

import numpy as np
import obspy

from processing.seismology.geometry import Position
from processing.seismology.recording import Component, Recording, Response, Trace
from tests.support.reference import reference_data


def table(data_set, name, event=None):
    with (reference_data(f"recordings/{data_set}") / f"{name}.csv").open() as file:
        return [row for row in csv.DictReader(file) if event is None or row["event"] == event]


def time_ns(text):
    return obspy.UTCDateTime(text).ns


@cache
def _inventory(data_set):
    return obspy.read_inventory(reference_data(f"recordings/{data_set}") / "stations.xml")


def _response(channel, rate_hz):
    if channel.response is None or not channel.response.response_stages:
        return None
    frequencies_hz = np.geomspace(0.05, rate_hz / 2, 600)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        counts = channel.response.get_evalresp_response_for_frequencies(frequencies_hz, "VEL")
    return Response(frequencies_hz, counts)


@cache
def recordings_of(data_set, file):
    """One recording for each station in a waveform file, as recorded."""
    stream = obspy.read(reference_data(f"recordings/{data_set}") / "waveforms" / f"{file}.mseed")
    components, positions = defaultdict(list), {}
    for code in sorted({trace.id for trace in stream}):
        parts = stream.select(id=code).sort()
        stats = parts[0].stats
        channel = _inventory(data_set).select(*code.split("."), time=stats.starttime)[0][0][0]
        traces = tuple(Trace(t.stats.starttime.ns, stats.sampling_rate, t.data) for t in parts)
        response = _response(channel, stats.sampling_rate)
        components[stats.station].append(
            Component(stats.channel, traces, float(channel.azimuth), float(channel.dip), response)
        )
        depth_km = (channel.depth - channel.elevation) / 1000
        positions[stats.station] = Position(channel.latitude, channel.longitude, depth_km)
    return tuple(Recording(site, positions[site], tuple(components[site])) for site in positions)
