"""Measuring dv/v from the stored stacks, wherever they or the settings have changed."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import median

from processing.seismology.noise import measuring
from processing.seismology.noise.clocks import site_clocks
from processing.slopes.models import Change, Monitor, Pair, PairChange
from processing.slopes.stacks import reference_steps, track_of
from rsn.clock import to_ns

_VALUES_IN_A_TURN = 1500
_SAMPLES_IN_A_TURN = 1_000_000


@dataclass(frozen=True)
class Measured:
    """All that there is after `start_ns`, up to `end_ns`, not yet stored."""

    start_ns: int
    end_ns: int
    is_all: bool
    pair_changes: list[PairChange]
    changes: list[Change]

    def store(self, monitor: Monitor) -> None:
        """`monitor` is the locked row, which the caller saves."""
        stale = {"end_ns__gt": self.start_ns, "end_ns__lte": self.end_ns}
        PairChange.objects.filter(pair__in=monitor.pairs.all(), **stale).delete()
        monitor.changes.filter(**stale).delete()
        PairChange.objects.bulk_create(self.pair_changes)
        Change.objects.bulk_create(self.changes)
        monitor.unmeasured_ns = None if self.is_all else self.end_ns


def measure_some(monitor: Monitor, start_ns: int, limit_ns: int) -> Measured:
    """The oldest stale steps, short of the limit, for about a turn."""
    pairs, step_ns = monitor.named_pairs(), monitor.step_ns
    rows = monitor.steps.filter(start_ns__lt=monitor.span.end_ns).order_by("start_ns")
    starts_ns = rows.values_list("start_ns", flat=True)
    first_ns = min(starts_ns.filter(start_ns__gte=start_ns).first() or limit_ns, limit_ns)
    lag_count = 2 * monitor.correlation.lag_samples + 1
    count = min(_VALUES_IN_A_TURN // len(pairs), _SAMPLES_IN_A_TURN // lag_count)
    last_ns = starts_ns.last() or first_ns
    end_ns = max(min(first_ns + count * step_ns, limit_ns, last_ns + step_ns), first_ns)
    steps = range(first_ns // step_ns, end_ns // step_ns)
    found: dict[int, dict[Pair, measuring.Change]] = defaultdict(dict)
    for pair in pairs if steps else ():
        for step, change in _follow(monitor, pair, steps).items():
            found[(step + 1) * step_ns][pair] = change
    return Measured(
        start_ns,
        end_ns,
        not starts_ns.filter(start_ns__gte=end_ns).exists(),
        [_row(pair, at_ns, one) for at_ns, some in found.items() for pair, one in some.items()],
        [_combined(monitor, at_ns, some) for at_ns, some in found.items()],
    )


def _follow(monitor: Monitor, pair: Pair, steps: range) -> dict[int, measuring.Change]:
    if monitor.reference == Monitor.Reference.FIXED:
        return track_of(monitor, pair).against_fixed(steps, reference_steps(monitor, pair))
    begins = monitor.reference_start
    track = track_of(monitor, pair, monitor.floor(to_ns(begins)) if begins else 0)
    start_ns = steps.start * monitor.step_ns
    good = pair.changes.filter(quality=PairChange.Quality.GOOD, end_ns__lte=start_ns)
    good = good.order_by("end_ns")
    near_ns = start_ns - monitor.stack_ns
    rows = [good.first(), good.filter(end_ns__lte=near_ns).last(), *good.filter(end_ns__gt=near_ns)]
    earlier = {
        row.end_ns // monitor.step_ns - 1: measuring.Change(
            row.dvv_percent, row.error_percent, row.cc, row.clock_s
        )
        for row in rows
        if row
    }
    return track.against_trailing(steps, earlier)


def _row(pair: Pair, end_ns: int, change: measuring.Change) -> PairChange:
    return PairChange(
        pair=pair,
        end_ns=end_ns,
        dvv_percent=change.percent,
        error_percent=change.error_percent,
        cc=change.cc,
        clock_s=change.clock_s,
        quality=change.quality,
    )


def _combined(monitor: Monitor, end_ns: int, changes: dict[Pair, measuring.Change]) -> Change:
    good = {pair: change for pair, change in changes.items() if change.is_good}
    offsets_s = defaultdict(list)
    for pair, change in good.items():
        if len(set(pair.site_codes)) == 2:
            offsets_s[pair.site_codes].append(change.clock_s)
    clocks_s = site_clocks({k: median(v) for k, v in offsets_s.items()}) if offsets_s else {}
    percent, error_percent = measuring.combine(list(good.values())) if good else (None, None)
    return Change(
        monitor=monitor,
        end_ns=end_ns,
        dvv_percent=percent,
        error_percent=error_percent,
        cc=median(change.cc for change in changes.values()),
        pair_count=len(good),
        clocks_s={code: round(gain_s, 5) for code, gain_s in clocks_s.items()},
    )
