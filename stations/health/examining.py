"""Looking at each channel's newest data, for its noise and for faults."""

from datetime import timedelta
from statistics import median

import numpy as np
from django.utils import timezone
from scipy import signal

from rsn.clock import SECOND_NS, from_ns
from rsn.ledger.claims import Claim
from rsn_agent.segments import Segment, unbroken_runs
from stations.archive.reading import newest_ns, read
from stations.health.noise import peterson_db, spectrum_db
from stations.metadata.responses import response_of
from stations.models import Examination, Sensor, Site, Stream
from stations.spans import Span

Fault = Examination.Fault
_LOOKED_AT_NS = 600 * SECOND_NS
_SHORTEST_S = 20
_KEPT = timedelta(days=35)
# A sensor's three channels hear much the same ground, and day and night differ by less than this.
_NOISY_TIMES, _DEAD_TIMES = 10, 50
_LEAST_HISTORY = 6
# Mines are noisier than any observatory. This much above Peterson's high model hides events.
_NOISY_ABOVE_DB = 30
# Just under the limit of a 16-bit digitiser, the least in use
_LEAST_LIMIT_COUNTS = 30_000
_CLIPPED_TIMES = 5


def examine_site(claim: Claim) -> None:
    site = Site.objects.get(pk=claim.key)
    sensors = [sensor for sensor in site.sensors.all() if sensor.is_of_ground_motion]
    end_ns = newest_ns(site.streams.filter(is_continuous=True, channel__sensor__in=sensors)) or 0
    window = Span(end_ns - _LOOKED_AT_NS, end_ns)
    found = [one for sensor in sensors for one in _examine_sensor(site, sensor, window)]
    with claim.finishing():
        Examination.objects.bulk_create(found, ignore_conflicts=True)
        Examination.objects.filter(
            channel__sensor__site=site, end__lt=from_ns(end_ns) - _KEPT
        ).delete()
        if found or site.examined_at:
            Site.objects.filter(pk=site.pk).update(examined_at=timezone.now())


def _examine_sensor(site: Site, sensor: Sensor, window: Span) -> list[Examination]:
    streams = site.streams.filter(channel__sensor=sensor, is_continuous=True)
    samples = {stream: read(stream, window.start_ns, window.end_ns) for stream in streams}
    found = [one for s, segments in samples.items() if (one := _examine(s, segments, window))]
    for one in found:
        others = [other.level_counts for other in found if other is not one and not other.fault]
        one.fault = one.fault or _fault_by_level(one, others)
    end = from_ns(window.end_ns)
    heard = {stream.channel_id for stream, segments in samples.items() if segments}
    # A sensor that has never sent may be listed and not connected. One with no epoch may be gone.
    if samples and (heard or sensor.latest_epochs):
        is_thrifty = site.status.get("is_thrifty")
        found += [
            Examination(channel=channel, end=end, level_counts=0, fault=Fault.DEAD)
            for channel in sensor.channels_at(end)
            if channel.pk not in heard and (channel.orientation in "Z3" or not is_thrifty)
        ]
    return found


def _examine(stream: Stream, segments: list[Segment], window: Span) -> Examination | None:
    run = max(unbroken_runs(segments), key=lambda run: sum(map(len, run)), default=None)
    if run is None:
        return None
    whole = Segment(run[0].start_ns, run[0].rate_hz, np.concatenate([s.samples for s in run]))
    if len(whole) < _SHORTEST_S * whole.rate_hz or whole.rate_hz < 10:
        return None
    found = Examination(
        channel=stream.channel, end=from_ns(window.end_ns), level_counts=_level(whole)
    )
    epoch = stream.channel.epoch_at(from_ns(whole.start_ns))
    if np.ptp(whole.samples.astype(float)) <= (2 if whole.samples.dtype.kind == "i" else 0):
        found.fault = Fault.DEAD
    elif _is_clipped(stream, whole):
        found.fault = Fault.CLIPPED
    elif response := epoch and response_of(stream, epoch):
        spectrum = spectrum_db(whole, response)
        found.spectrum = spectrum.tobytes()
        excess_db = (spectrum - peterson_db()[1])[-14:]  # From 2 Hz, where local events are heard
        if np.sum(excess_db > _NOISY_ABOVE_DB) > np.isfinite(excess_db).sum() / 2:
            found.fault = Fault.NOISY
    return found


def _level(segment: Segment) -> float:
    low_cut = signal.butter(2, 1, "highpass", fs=segment.rate_hz, output="sos")
    counts = signal.sosfilt(low_cut, segment.samples - float(segment.samples[0]))
    pieces = np.array_split(counts, round(len(counts) / segment.rate_hz / 10))
    return median(float(piece.std()) for piece in pieces)


def _is_clipped(stream: Stream, segment: Segment) -> bool:
    """By the full-rate peaks where there are any: filtering rounds a flat top off."""
    peaks = stream.channel.streams.filter(kind=Stream.Kind.PEAKS).first()
    found = (peaks and read(peaks, segment.start_ns, segment.end_ns)) or [segment]
    values = np.concatenate([one.samples for one in found]).astype(float)
    half_range = np.ptp(values) / 2
    return any(
        abs(extreme) > _LEAST_LIMIT_COUNTS
        and half_range > abs(extreme) / 100  # A quiet channel on a large offset repeats values too.
        and np.sum(values == extreme) >= _CLIPPED_TIMES
        for extreme in (values.min(), values.max())
    )


def _fault_by_level(found: Examination, others: list[float]) -> str:
    epoch = found.channel.epoch_at(found.end)
    past = found.channel.examinations.filter(fault="")
    if epoch and epoch.start:
        past = past.filter(end__gt=epoch.start)  # Another sensor had another gain.
    levels = list(past.values_list("level_counts", flat=True))
    usual = median(levels) if len(levels) >= _LEAST_HISTORY else None
    if others and found.level_counts * _DEAD_TIMES < min(others):
        return Fault.DEAD
    if usual and found.level_counts * _DEAD_TIMES < usual:
        return Fault.DEAD
    if len(others) > 1 and found.level_counts > _NOISY_TIMES * max(others):
        return Fault.NOISY
    return Fault.NOISY if usual and found.level_counts > _NOISY_TIMES * usual else ""
