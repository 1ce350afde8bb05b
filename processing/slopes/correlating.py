"""Correlating the steps that are new or have had late data, from the archive."""

import hashlib
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from django.db.models import prefetch_related_objects

from processing.seismology.noise.correlation import Stacks, correlate
from processing.seismology.noise.resampling import Singles, on_grid
from processing.seismology.recording import Trace
from processing.slopes.models import Monitor, Stack, Step, Uncorrelated
from processing.slopes.pairing import channels_of
from processing.slopes.stacks import pack, reference_steps
from processing.slopes.tasks import GATHER_S, HEAL
from rsn.clock import DAY_NS, SECOND_NS, seconds_ns
from stations.archive import coverage
from stations.archive.reading import read
from stations.models import Channel, Stream
from stations.requests import streams_at
from stations.spans import Span, merged, uncovered, within

# Other batch work, such as filing, gets its chance between turns.
_TURN_S = 4
_ROWS_IN_A_TURN = 2000
_STACKS_IN_A_TURN = 3000
_INDEX_AT_A_TIME_NS = 7 * DAY_NS
_SAMPLES_AT_A_TIME = 16_000_000
# For the resampler's filter to settle in
_MARGIN_NS = 2 * SECOND_NS


@dataclass
class Correlated:
    """A turn's work, not yet stored."""

    owed: list[Uncorrelated]
    reached_ns: int = 0
    steps: list[Step] = field(default_factory=list)
    stacks: list[Stack] = field(default_factory=list)

    def store(self, monitor: Monitor) -> None:
        """`monitor` is the locked row, which the caller saves."""
        ours = monitor.uncorrelated.filter(pk__in=[row.pk for row in self.owed])
        ours.filter(end_ns__lte=self.reached_ns).delete()
        ours.filter(start_ns__lt=self.reached_ns).update(start_ns=self.reached_ns)
        Step.objects.bulk_create(
            self.steps,
            update_conflicts=True,
            unique_fields=["monitor", "start_ns"],
            update_fields=["first_ns", "last_ns", "digest"],
        )
        Stack.objects.bulk_create(
            self.stacks,
            update_conflicts=True,
            unique_fields=["pair", "start_ns"],
            update_fields=["seconds", "data"],
        )
        if self.stacks:
            self._note_stale(monitor)

    def _note_stale(self, monitor: Monitor) -> None:
        changed = Span(self.stacks[0].start_ns, self.stacks[-1].start_ns + monitor.step_ns)
        stale_ns = changed.start_ns
        if monitor.reference == Monitor.Reference.FIXED:
            steps = {pair: reference_steps(monitor, pair) for pair in {s.pair for s in self.stacks}}
            if any(one.start_ns // monitor.step_ns in steps[one.pair] for one in self.stacks):
                stale_ns = monitor.span.start_ns
        monitor.unmeasured_ns = min(stale_ns, monitor.unmeasured_ns or stale_ns)
        for shaking in monitor.shakings.defer("result"):
            if within(shaking.span, [changed]):
                HEAL.owe(shaking.pk, monitor.network.slug, GATHER_S / 3)


def correlate_some(monitor: Monitor) -> Correlated:
    """The oldest steps that are owed, for about a turn."""
    owed = list(monitor.uncorrelated.order_by("start_ns")[:_ROWS_IN_A_TURN])
    done, stop_s = Correlated(owed), time.monotonic() + _TURN_S
    source = _Source(monitor)
    for span in _in_pieces(monitor, merged([Span(row.start_ns, row.end_ns) for row in owed])):
        for step in source.changed_steps(span):
            done.steps.append(step)
            done.stacks += source.stacks_of(step)
            done.reached_ns = step.start_ns + monitor.step_ns
            if time.monotonic() > stop_s or len(done.stacks) > _STACKS_IN_A_TURN:
                return done
        done.reached_ns = span.end_ns
        if time.monotonic() > stop_s:
            break
    return done


def _in_pieces(monitor: Monitor, spans: list[Span]) -> Iterator[Span]:
    for span in spans:
        for start_ns in range(monitor.floor(span.start_ns), span.end_ns, _INDEX_AT_A_TIME_NS):
            yield Span(start_ns, min(start_ns + _INDEX_AT_A_TIME_NS, span.end_ns))


class _Source:
    """A site that is no longer shared with the network is not read."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._settings = monitor, monitor.correlation
        self._pairs = monitor.named_pairs()
        channels, sites = channels_of(self._pairs), set(monitor.network.sites)
        prefetch_related_objects(channels, "streams__site")
        self._streams = {
            one: streams_at(one, self._settings.rate_hz) if one.sensor.site in sites else []
            for one in channels
        }
        self._held: dict[int, list[Span]] = {}

    def changed_steps(self, span: Span) -> Iterator[Step]:
        """By the archive's index alone: those with data that they were not correlated from."""
        monitor = self._monitor
        self._held = coverage.stored([s for some in self._streams.values() for s in some], span)
        rows = monitor.steps.filter(start_ns__gte=span.start_ns, start_ns__lt=span.end_ns)
        known = dict(rows.values_list("start_ns", "digest"))
        for start_ns in range(span.start_ns, span.end_ns, monitor.step_ns):
            heard = monitor.listening(Span(start_ns, start_ns + monitor.step_ns))
            covers = [[s for h in heard for s in self._cover(one, h)] for one in self._streams]
            if not (whole := merged([part for cover in covers for part in cover])):
                continue
            seconds = [round(sum(s.length_ns for s in cover) / SECOND_NS) for cover in covers]
            inputs = repr(([pair.pk for pair in self._pairs], seconds)).encode()
            digest = hashlib.blake2b(inputs, digest_size=16).hexdigest()
            if known.get(start_ns) != digest:
                ends = {"first_ns": whole[0].start_ns, "last_ns": whole[-1].end_ns}
                yield Step(monitor=monitor, start_ns=start_ns, digest=digest, **ends)

    def stacks_of(self, step: Step) -> list[Stack]:
        """None replaces a stack of more data, which retention may have deleted since."""
        places = {channel: place for place, channel in enumerate(self._streams)}
        pairs = [(places[pair.first], places[pair.second]) for pair in self._pairs]
        total = Stacks.empty(len(pairs), self._settings)
        for piece in self._pieces(step):
            total += correlate((self._row(one, piece) for one in places), pairs, self._settings)
        rows = Stack.objects.filter(pair__in=self._pairs, start_ns=step.start_ns)
        held = dict(rows.values_list("pair", "seconds"))
        return [
            Stack(pair=pair, start_ns=step.start_ns, seconds=seconds, data=pack(values))
            for pair, values, seconds in zip(self._pairs, total.values, total.seconds, strict=True)
            if seconds > held.get(pair.pk, 0) + 1e-6
        ]

    def _pieces(self, step: Step) -> Iterator[Span]:
        """Whole windows, counted from the start of each hour's part, where there is any data."""
        window_ns = seconds_ns(self._settings.window_samples / self._settings.rate_hz)
        most = max(_SAMPLES_AT_A_TIME // (len(self._streams) * self._settings.window_samples), 1)
        whole = Span(step.start_ns, step.start_ns + self._monitor.step_ns)
        for heard in self._monitor.listening(whole):
            if spans := merged([s for one in self._streams for s in self._cover(one, heard)]):
                starts = range(heard.start_ns, heard.end_ns - window_ns + 1, window_ns)
                first = (spans[0].start_ns - heard.start_ns) // window_ns
                stop = (spans[-1].end_ns - 1 - heard.start_ns) // window_ns + 1
                for place in range(first, min(stop, len(starts)), most):
                    some = starts[place : min(place + most, stop)]
                    yield Span(some[0], some[-1] + window_ns)

    def _cover(self, channel: Channel, span: Span) -> list[Span]:
        return merged([s for one in self._streams[channel] for s in self._within(one, span)])

    def _within(self, stream: Stream, span: Span) -> list[Span]:
        return within(span, self._held[stream.pk])

    def _row(self, channel: Channel, piece: Span) -> Singles:
        """From its slowest stream that will do, with gaps filled from faster ones."""
        count = round(piece.length_ns * self._settings.rate_hz / SECOND_NS)
        row, covered = np.full(count, np.nan, np.float32), list[Span]()
        level = None
        for stream in self._streams[channel]:
            own = self._within(stream, piece)
            if sum(g.length_ns for s in own for g in uncovered(s, covered)) > SECOND_NS:
                segments = read(stream, piece.start_ns - _MARGIN_NS, piece.end_ns + _MARGIN_NS)
                traces = [Trace(one.start_ns, one.rate_hz, one.samples) for one in segments]
                level = float(segments[0].samples[0]) if level is None and segments else level
                filled = on_grid(traces, piece.start_ns, count, self._settings, level)
                row, covered = np.where(np.isnan(row), filled, row), covered + own
        return row
