"""The server's side of a load: its networks, and what it holds of what the sites sent."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from django.db.models import F, Min, Q, Sum
from django.db.models.functions import Length
from django.utils import timezone

from benchmarks.load_sites import LAYOUT, Site
from demo import district
from demo.networks import station_table
from processing.events.models import Event, Unsearched
from processing.events.velocity_models import add_model
from processing.seismology.velocity_model import Layer, LayeredModel
from rsn.clock import SECOND_NS, from_ns
from rsn.tables import TableOptions
from stations import models
from stations.archive.reading import read
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.models import ArchiveFile, Record, SiteToken, Stream
from stations.networks import ensure_network
from stations.tasks import FILE

# An event this near either end of the run has too little data around it to be expected.
_MARGIN_S = 30


@dataclass(frozen=True)
class Audit:
    samples: int
    wrong_streams: int  # Those that lack or differ in any acknowledged sample
    events: int
    missed: int
    extra: int  # Doubled or false


def create_networks(sites: list[Site]) -> None:
    rock = LayeredModel((Layer(0, district.VP_KM_S, district.VS_KM_S),))
    for first in range(0, len(sites), len(LAYOUT)):
        own = sites[first : first + len(LAYOUT)]
        network = ensure_network(f"mine-{first // len(LAYOUT)}")
        table = station_table([one.described for one in own]).encode()
        merge_sites(network, read_station_table(table, network.slug, TableOptions()))
        add_model(network, rock, "Uniform")
        for site in own:
            site.token = SiteToken.issue(site=network.sites.get(code=site.described.code))


def search_lag_s() -> float:
    """The age of the oldest data that has come and has not been searched."""
    end_ns = Unsearched.objects.aggregate(end=Min("end_ns"))["end"]
    return (timezone.now() - from_ns(end_ns)).total_seconds() if end_ns else 0


def file_within(seconds: float) -> None:
    """Sites are filed every half hour. So that a shorter run pays for that, each is filed once."""
    keys, now = list(models.Site.objects.values_list("pk", flat=True)), timezone.now()
    for number, key in enumerate(keys):
        FILE.owed(key).update(due_at=now + timedelta(seconds=seconds * number / len(keys)))


def stored(sites: list[Site]) -> str:
    """What a site's continuous streams and peaks come to, as files and as rows."""
    streams = Stream.objects.filter(Q(is_continuous=True) | Q(kind=Stream.Kind.PEAKS))
    rates = [
        rows.objects.filter(stream__in=streams).aggregate(
            size=Sum(size), ms=Sum((F("end_ns") - F("start_ns")) / 10**6)
        )
        for rows, size in ((ArchiveFile, F("size_bytes")), (Record, Length("data")))
    ]
    per_site = streams.count() / len(sites)
    files, rows = (
        per_site * float(one["size"] or 0) * 86_400_000 / float(one["ms"] or 1) / 1e6
        for one in rates
    )
    return f"A site's day: {files:.0f} MB in files, or {rows:.0f} MB of records."


def audit(sites: list[Site]) -> Audit:
    samples = wrong = events = missed = extra = 0
    for site in sites:
        streams = Stream.objects.filter(site__code=site.described.code, is_continuous=True)
        if site.sent_s == site.start_s:
            continue
        for letter, sent in zip("ZNE", site.counts(50, site.start_s, site.sent_s), strict=True):
            stream = streams.filter(channel__orientation=letter).first()
            held = read(stream, site.start_s * SECOND_NS, site.sent_s * SECOND_NS) if stream else []
            wrong += len(held) != 1 or not np.array_equal(held[0].samples, sent)
            samples += len(sent)
    for number, site in enumerate(sites[:: len(LAYOUT)]):
        rows = Event.objects.filter(network__slug=f"mine-{number}").catalogue()
        found = np.array([time.timestamp() for time in rows.values_list("time", flat=True)])
        sure = site.event_times_s(site.start_s + _MARGIN_S, site.sent_s - _MARGIN_S)
        every = site.event_times_s(site.start_s - _MARGIN_S, site.sent_s + _MARGIN_S)
        matched = {time_s for time_s in every if np.any(np.abs(found - time_s) < 1)}
        events, missed = events + len(sure), missed + len(set(sure) - matched)
        extra += len(found) - len(matched)
    return Audit(samples, wrong, events, missed, extra)
