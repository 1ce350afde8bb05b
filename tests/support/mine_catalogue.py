"""Years of a mining district's events, with a blast each day and the sequence that follows it."""

from datetime import timedelta

import numpy as np
from django.db.models import F
from django.db.models.functions import Mod
from django.utils import timezone

from demo.district import MINES
from processing.events.models import Origin
from rsn.clock import to_ns
from stations import streams
from stations.models import Channel, Overview
from tests.support.rated_events import add_bulk


def omori_hours(random, count, c_hours, p, last_hours):
    """By inverting the law's integral, for p other than 1."""
    first, last = np.array([c_hours, last_hours + c_hours]) ** (1 - p)
    return np.sort((first + random.random(count) * (last - first)) ** (1 / (1 - p)) - c_hours)


def add_mine_catalogue(network, count, days):
    random, now = np.random.default_rng(0), timezone.now()
    blasts = 24.0 * np.arange(1, days + 1)
    followers = random.choice(blasts, count // 3)
    followers -= random.permutation(omori_hours(random, count // 3, 0.1, 1.1, 20))
    others = random.uniform(0.1, 24 * days, count - days - len(followers))
    times = [now - timedelta(hours=one) for one in [*blasts, *followers, *others]]
    centres = np.array([(one.latitude, one.longitude, one.depth_km) for one in MINES])
    places = centres[random.integers(2, size=count)] + random.normal(
        0, (0.003, 0.005, 0.2), (count, 3)
    )
    sizes = random.exponential(0.434, count) - 0.5
    events = add_bulk(network, times, np.column_stack([places, sizes]))
    ours = network.events.annotate(sort=Mod(F("pk"), 10))
    ours.filter(sort__lt=3).update(state="unreviewed")
    ours.filter(sort__gte=5).update(type="mining-induced")
    ours.filter(sort=4).update(type="earthquake")
    ours.filter(pk__lte=events[days - 1].pk, sort__lt=5).update(
        type="unknown", suggested_type="blast"
    )
    ours.filter(pk__lte=events[days - 1].pk, sort__gte=5).update(type="blast")
    Origin.objects.filter(event__in=ours.filter(sort__in=(1, 6))).update(grade="C")
    return events


def mark_as_received(network, *stretches):
    """As if every site had sent its data for these times, and for no others."""
    spans = np.array([(to_ns(start), to_ns(end)) for start, end in stretches], "<i8").tobytes()
    first, last = stretches[0][0].date(), stretches[-1][1].date()
    for site in network.sites.all():
        stream = streams.decimated_stream(Channel.objects.filter(sensor__site=site)[0], 50, 1)
        stream.is_continuous = True
        stream.save()
        days = (first + timedelta(days=n) for n in range((last - first).days + 1))
        Overview.objects.bulk_create(Overview(stream=stream, day=day, spans=spans) for day in days)
