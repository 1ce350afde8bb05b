"""A catalogue made straight from known magnitudes, with no waveform behind it."""

from dataclasses import astuple
from datetime import UTC, datetime, timedelta

import numpy as np
from django.db import transaction
from django.db.models import Max

from demo.district import MINES, SITES
from processing.events.models import Amplitude, Event, Magnitude, Origin
from processing.events.solutions import prefer
from rsn.clock import SECOND_NS, to_ns

FIRST = datetime(2025, 1, 1, tzinfo=UTC)
ORIGIN = {
    **{f.name: 0.05 for f in Origin._meta.fields if f.name.endswith(("_km", "_s", "_deg"))},
    "gap_deg": 90,
    "pick_count": 12,
    "site_count": 8,
    "at_edge": False,
    "grade": "A",
    "number": 1,
    "warnings": [],
    "settings": {"fixed_depth_km": None, "likelihood": "l2"},
    "samples": np.random.default_rng(0).normal(0, 0.05, 300).astype("<f4").tobytes(),
}


def displacement_mm(magnitude, distance_km):
    return 10 ** (magnitude - 1.137 * np.log10(distance_km) - 0.000657 * distance_km - 0.66) / 2050


def add_event(network, time, place, readings=None, **fields):
    """`readings` has each site's own uncorrected magnitude, by its code."""
    window = to_ns(time) - 15 * SECOND_NS, to_ns(time) + 30 * SECOND_NS
    event = network.events.create(
        time=time, window_start_ns=window[0], window_end_ns=window[1], **fields
    )
    at = {"latitude": place.latitude, "longitude": place.longitude, "depth_km": place.depth_km}
    origin = Origin.objects.create(event=event, time=time, **ORIGIN | at)
    amplitudes = []
    for site in network.sites.filter(code__in=readings or ()):
        simulated = next(one for one in SITES if one.code == site.code)
        km = float(np.linalg.norm(np.subtract(astuple(simulated.place), astuple(place))))
        pd_mm = displacement_mm(readings[site.code], km)
        peaks = {"pd_mm": pd_mm, "wa_mm": pd_mm, "pd_time_ns": to_ns(time)}
        components = [{"name": f"{site}..EP{d}", "direction": d, **peaks} for d in "ZNE"]
        measured = {"window_start": time, "window_end": time + timedelta(seconds=8), "low_hz": 1}
        amplitudes.append(
            Amplitude(
                site=site, standing="final", hypocentral_km=km, components=components, **measured
            )
        )
    prefer(event, origin, amplitudes, None)
    event.save()
    return event


def add_catalogue(network, count, seed=0, bias=lambda site, number: 2 * site.amplification):
    """Events at odd hours, and their true magnitudes."""
    rng = np.random.default_rng(seed)
    truths = 0.5 + rng.exponential(0.43, count)
    events = []
    for number, truth in enumerate(truths):
        time = FIRST + timedelta(days=number + rng.random() / 2)
        readings = {s.code: truth + bias(s, number) + rng.normal(0, 0.1) for s in SITES}
        events.append(add_event(network, time, MINES[number % 2], readings, state="confirmed"))
    return events, truths


@transaction.atomic
def add_bulk(network, times, rows):
    """Quickly, and with no readings. A row is latitude, longitude, depth and magnitude."""
    first = (Event.objects.aggregate(last=Max("pk"))["last"] or 0) + 10**6
    events, origins, magnitudes = [], [], []
    for pk, (time, row) in enumerate(zip(times, rows.tolist(), strict=True), first):
        ids = {"pk": pk, "preferred_origin_id": pk, "preferred_magnitude_id": pk}
        window = {"window_start_ns": to_ns(time), "window_end_ns": to_ns(time) + SECOND_NS}
        events.append(Event(network=network, time=time, state="confirmed", **ids, **window))
        place = dict(zip(("latitude", "longitude", "depth_km"), row, strict=False))
        origins.append(Origin(pk=pk, event_id=pk, time=time, **ORIGIN | place))
        size = {"value": row[3], "uncertainty": 0.1, "site_count": 8, "settings": {}}
        sure = {"is_final": True, "is_lower_bound": False}
        magnitudes.append(Magnitude(pk=pk, event_id=pk, origin_id=pk, **size, **sure))
    for made in (events, origins, magnitudes):
        type(made[0]).objects.bulk_create(made, 1000)
    return events
