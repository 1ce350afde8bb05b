"""Checking, saving and removing monitors. The pages and the API both come through here."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils import timezone

from processing.seismology.noise.settings import check_band
from processing.slopes import asking
from processing.slopes.alerting import DROP_FIELDS, end_alerts
from processing.slopes.models import Monitor, Pair, PairChange, Stack
from processing.slopes.pairing import channels_of, name_of, pairs_of
from processing.slopes.tasks import HEAL, MONITOR
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.ledger.transactions import owing
from stations.access import Right, Visitor, networks_for
from stations.models import Network, Sensor

MOST_MONITORS = 50
# A moving stack's steps are all in memory at once, and so is a window of every channel.
_MOST_WINDOW_VALUES = 32_000_000
_MOST_STACK_VALUES, _MOST_STEPS_IN_A_STACK = 5_000_000, 1500
_EARLIEST_YEAR, _LATEST_YEAR = 1971, 2100
# What people set, besides the sensors
GROUPS = {
    "What": ["name", "start", "end", "is_active", "between", "within"],
    "Correlation": [
        *("low_hz", "high_hz", "window_s", "max_lag_s", "normalisation", "whitening"),
        *("step_minutes", "rate_hz", "minutes_per_hour", "past_days"),
    ],
    "Measurement": [
        *("method", "sides", "coda_start_s", "coda_end_s", "vs_m_s", "moving_window_s"),
        *("stack_hours", "reference", "reference_start", "reference_days"),
        *("max_change_percent", "min_cc"),
    ],
    "Alerts": [
        *("alert_drop_percent", "alert_hours", "alert_pairs_percent"),
        *("baseline_days", "blind_hours"),
    ],
}
SETTINGS = [name for names in GROUPS.values() for name in names]
_MEASUREMENT = (
    *("start", "end", "method", "sides", "coda_end_s", "moving_window_s", "stack_hours"),
    *("reference", "reference_start", "reference_days", "max_change_percent", "min_cc"),
)


@dataclass(frozen=True)
class Plan:
    """A monitor that has been checked, and what saving it would do."""

    monitor: Monitor
    sensors: Sequence[Sensor]
    pairs: list[Pair]
    costs: list[asking.Cost]
    asks_anew: bool
    discarded_stacks: int

    @property
    def needs_consent(self) -> bool:
        return self.asks_anew or self.discarded_stacks > 0

    @property
    def warning(self) -> str:
        month_mb = sum(cost.month_bytes for cost in self.costs) / 1e6
        past_mb = sum(cost.past_bytes for cost in self.costs) / 1e6
        asks = (
            f"Sites will be asked for {self.monitor.working_rate_hz:g} Hz: about {month_mb:,.0f} "
            f"MB a month in all, and up to {past_mb:,.0f} MB once for the past."
        )
        discards = (
            f"{self.discarded_stacks:,} stored stacks will be discarded. They can be correlated "
            "again only where the archive still has the data."
        )
        return " ".join([asks] * self.asks_anew + [discards] * bool(self.discarded_stacks))


def monitors_for(visitor: Visitor) -> QuerySet[Monitor]:
    rows = Monitor.objects.filter(network__in=networks_for(visitor, Right.VIEW))
    return rows.select_related("network")


def sensors_of(network: Network) -> list[Sensor]:
    rows = Sensor.objects.filter(site__in=network.sites).select_related("site")
    ordered = rows.prefetch_related("channels__epochs").order_by("site", "location_code", "code")
    return [sensor for sensor in ordered if sensor.is_of_ground_motion]


def sensors_named(network: Network, names: Sequence[str]) -> list[Sensor]:
    """Each as NET.STA.LOCATION.EP, or as NET.STA where that is enough."""
    sensors, found = sensors_of(network), []
    for name in names:
        fitting = [one for one in sensors if name.upper() in (name_of(one), one.site.code)]
        if len(fitting) != 1:
            others = f" It could be {' or '.join(map(name_of, fitting))}." if fitting else ""
            raise InputError(f"{name!r} does not name one of this network's sensors.{others}")
        found += fitting
    return list(dict.fromkeys(found))


def plan(monitor: Monitor, sensors: Sequence[Sensor]) -> Plan:
    """Refuse what could not work, with the limit. The monitor holds its new settings, unsaved."""
    _check_times(monitor)
    pairs = pairs_of(monitor, sensors)
    try:
        _check_noise(monitor, pairs)
    except ValueError as error:
        raise InputError(str(error)) from error
    costs = asking.costs_of(monitor, channels_of(pairs))
    old = Monitor.objects.filter(pk=monitor.pk).first()
    if old is None:
        if monitor.network.monitors.count() >= MOST_MONITORS:
            raise InputError(f"A network can have at most {MOST_MONITORS} monitors.")
        return Plan(monitor, sensors, pairs, costs, bool(costs), 0)
    kept = {pair.channels for pair in pairs} if _same_stacks(old, monitor) else set()
    dropped = [pair for pair in old.named_pairs() if pair.channels not in kept]
    asks_anew = bool(costs) and _request(old, old.named_pairs()) != _request(monitor, pairs)
    return Plan(monitor, sensors, pairs, costs, asks_anew, _stacks_of(dropped).count())


@owing()
def carry_out(checked: Plan, author: User | None) -> Monitor:
    """Stacks are kept unless the correlation itself changes."""
    monitor = checked.monitor
    old = Monitor.objects.select_for_update(no_key=True).filter(pk=monitor.pk).first()
    old_pairs = old.named_pairs() if old else []
    monitor.unmeasured_ns = monitor.span.start_ns
    if old:
        _carry_over(old, old_pairs, checked)
    monitor.changed_by, monitor.changed_at = author, timezone.now()
    monitor.planned_ns, monitor.asked_ns = monitor.span.start_ns, asking.first_asked_ns(monitor)
    monitor.save()
    monitor.sensors.set(checked.sensors)
    _replace_pairs(monitor, old_pairs, checked.pairs)
    if monitor.is_active:
        MONITOR.owe(monitor.pk, monitor.network.slug)
    else:
        end_alerts(monitor)
    for pk in monitor.shakings.values_list("pk", flat=True):
        HEAL.owe(pk, monitor.network.slug)
    return monitor


@owing()
def remove(monitor: Monitor) -> None:
    asking.stop_asking(monitor, channels_of(monitor.named_pairs()))
    end_alerts(monitor)
    monitor.delete()


def _carry_over(old: Monitor, old_pairs: list[Pair], checked: Plan) -> None:
    monitor = checked.monitor
    monitor.revision = old.revision + 1
    for name in DROP_FIELDS:
        setattr(monitor, name, getattr(old, name))
    if _request(old, old_pairs) != _request(monitor, checked.pairs):
        asking.stop_asking(old, channels_of(old_pairs))
    old.uncorrelated.all().delete()
    is_alike = _same_stacks(old, monitor)
    if not is_alike:
        _stacks_of(old_pairs).delete()
        old.steps.all().delete()
    if is_alike and _measurement(old, old_pairs) == _measurement(monitor, checked.pairs):
        monitor.unmeasured_ns = old.unmeasured_ns
    else:
        PairChange.objects.filter(pair__in=old_pairs).delete()
        old.changes.all().delete()


def _replace_pairs(monitor: Monitor, old_pairs: list[Pair], pairs: list[Pair]) -> None:
    ids = {pair.channels: pair.pk for pair in old_pairs}
    for pair in pairs:
        pair.monitor, pair.pk = monitor, ids.pop(pair.channels, None)
        pair.save()
    monitor.pairs.filter(pk__in=ids.values()).delete()


def _check_times(monitor: Monitor) -> None:
    for moment in (monitor.start, monitor.end, monitor.reference_start):
        if moment and not _EARLIEST_YEAR <= moment.year <= _LATEST_YEAR:
            raise InputError(f"Times must be in the years {_EARLIEST_YEAR} to {_LATEST_YEAR}.")
    if monitor.end and monitor.end <= monitor.start:
        raise InputError("The monitor must end after it starts.")
    begins = monitor.reference_start
    if begins and not monitor.start <= begins < (monitor.end or timezone.now()):
        raise InputError(
            "The reference must start between the monitor's start and its end, or now."
        )
    if monitor.step_minutes < 60 and monitor.minutes_per_hour < 60:
        raise InputError("Steps shorter than an hour need all 60 minutes of each hour.")
    longest_s = 60 * min(monitor.step_minutes, monitor.minutes_per_hour)
    if monitor.window_s > longest_s:
        raise InputError(
            f"With this step and share of each hour, a window can last at most {longest_s} s."
        )
    least_days = 2 * monitor.stack_steps * monitor.step_minutes / 1440
    if monitor.reference == Monitor.Reference.FIXED and monitor.reference_days < least_days - 1e-3:
        raise InputError(f"A fixed reference must last two moving stacks: {least_days:.3g} days.")


def _check_noise(monitor: Monitor, pairs: list[Pair]) -> None:
    lag_count = 2 * monitor.correlation.lag_samples + 1
    most_steps = min(_MOST_STACK_VALUES // lag_count, _MOST_STEPS_IN_A_STACK)
    if monitor.stack_steps > most_steps:
        raise ValueError(f"At these lags a moving stack can have at most {most_steps} steps.")
    channels = channels_of(pairs)
    longest_s = _MOST_WINDOW_VALUES // (len(channels) * monitor.working_rate_hz)
    if monitor.window_s > longest_s:
        raise ValueError(f"With these channels and rate a window can last at most {longest_s:g} s.")
    for channel in channels:
        if rate_hz := asking.recorded_rate_hz(channel):
            check_band(monitor.high_hz, rate_hz, str(channel))
    if monitor.whitening != Monitor.Whitening.NONE and any(p.first == p.second for p in pairs):
        raise ValueError(
            "Whitening leaves nothing of a channel's correlation with itself. Turn it off, or "
            "leave out ZZ, NN and EE within one sensor."
        )
    monitor.coda(0)
    latest = max(pairs, key=lambda pair: pair.coda_start_s)
    try:
        monitor.coda(latest.coda_start_s)
    except ValueError as error:
        raise ValueError(f"{latest.label}, {latest.distance_m:,.0f} m apart: {error}") from error


def _stacks_of(pairs: list[Pair]) -> QuerySet[Stack]:
    return Stack.objects.filter(pair__in=pairs)


def _same_stacks(old: Monitor, new: Monitor) -> bool:
    return (old.correlation, old.step_minutes) == (new.correlation, new.step_minutes)


def _measurement(monitor: Monitor, pairs: list[Pair]) -> tuple[object, ...]:
    codas = {pair.channels: round(pair.coda_start_s, 6) for pair in pairs}
    return codas, *(getattr(monitor, name) for name in _MEASUREMENT)


def _request(monitor: Monitor, pairs: list[Pair]) -> tuple[object, ...]:
    share = monitor.working_rate_hz, monitor.minutes_per_hour, monitor.past_days
    return monitor.is_active, monitor.span, set(channels_of(pairs)), share
