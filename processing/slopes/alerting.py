"""Telling people of a lasting drop in velocity, and of a monitor that could not see one."""

import math

import numpy as np
from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse

from processing.seismology.noise.drops import LEAST_BASELINE_VALUES, Drop, judge
from processing.slopes.models import Change, Monitor, Pair, PairChange, Stack
from processing.slopes.models.monitors import HOUR_NS
from rsn.clock import SECOND_NS, from_ns, seconds_ns, to_ns
from stations.alerts.raising import Message, announce, end_fault, start_fault, subscribers
from stations.models import Alert

TOPIC = "slopes"
# What `review_drop` sets on a monitor
DROP_FIELDS = ("drop_since_ns", "told_percent", "down_pairs", "down_percent")
_MOST_TIMES = 250
CAUTION = (
    "Rain, temperature, shaking and a change in the noise move it too. It is one sign among "
    "several: look at the slope's displacement and seismicity."
)


def lasting(monitor: Monitor, kind: str) -> Alert | None:
    """Its "drop" or "blind" alert."""
    return monitor.network.alerts.filter(key=_key(monitor, kind), is_lasting=True).first()


def end_alerts(monitor: Monitor) -> None:
    """With no all-clear: nobody is watching any more."""
    for kind in ("drop", "blind"):
        if alert := lasting(monitor, kind):
            end_fault(alert, is_mended=False)
    Monitor.objects.filter(pk=monitor.pk).update(drop_since_ns=None, told_percent=0)


def watched(monitor: Monitor) -> QuerySet[Change]:
    """The times with enough good pairs for an alert, newest first."""
    needed = monitor.rule.pairs_needed(monitor.pairs.count())
    return monitor.changes.filter(pair_count__gte=needed).order_by("-end_ns")


def is_sighted(monitor: Monitor, now_ns: int) -> bool:
    return watched(monitor).filter(end_ns__gt=now_ns - _patience_ns(monitor)).exists()


def has_baseline(monitor: Monitor) -> bool:
    ends_ns = watched(monitor).values_list("end_ns", flat=True)
    earlier = ends_ns.filter(
        end_ns__lte=(ends_ns.first() or 0) - seconds_ns(monitor.rule.lasting_s)
    )
    return earlier[LEAST_BASELINE_VALUES:].exists()


def ready_ns(monitor: Monitor) -> int:
    """When it can first have a moving stack and a reference."""
    return to_ns(monitor.reference_start or monitor.start) + 2 * monitor.stack_ns


def drop_at(
    monitor: Monitor, pairs: list[Pair], time_ns: int, baseline_end_ns: int | None = None
) -> Drop | None:
    """As of the newest time with enough pairs, up to this one."""
    rule, ends_ns = monitor.rule, watched(monitor).values_list("end_ns", flat=True)
    if (last_ns := ends_ns.filter(end_ns__lte=time_ns).first()) is None:
        return None
    since_ns = ends_ns.filter(end_ns__lte=last_ns - seconds_ns(rule.lasting_s)).first() or 0
    steps = math.ceil(seconds_ns(rule.baseline_s) / monitor.step_ns)
    recent = _thinned(list(ends_ns.filter(end_ns__range=(since_ns, last_ns))))
    before = _thinned(list(ends_ns.filter(end_ns__lt=baseline_end_ns or since_ns)[:steps]))
    times_ns = sorted({*recent, *before})
    rows, columns = ({key: n for n, key in enumerate(k)} for k in (times_ns, [p.pk for p in pairs]))
    percents = np.full((len(rows), len(columns)), np.nan)
    good = PairChange.objects.filter(pair__in=pairs, end_ns__in=times_ns, quality="good")
    for end_ns, pair_id, percent in good.values_list("end_ns", "pair", "dvv_percent"):
        percents[rows[end_ns], columns[pair_id]] = percent
    baseline_end_s = baseline_end_ns / SECOND_NS if baseline_end_ns else None
    return judge(np.array(times_ns) // SECOND_NS, percents, rule, baseline_end_s)


def review_drop(monitor: Monitor, now_ns: int) -> None:
    """The caller saves the monitor. A drop in the past, or seen by a blind monitor, is no news."""
    if not (monitor.is_watching and is_sighted(monitor, now_ns)):
        return
    pairs, alert = monitor.named_pairs(), lasting(monitor, "drop")
    drop = drop_at(monitor, pairs, now_ns)
    assert drop is not None
    _note_fall(monitor, drop)
    if alert and monitor.drop_since_ns:
        _follow_drop(monitor, pairs, alert, drop, now_ns)
    elif drop.is_alarming:
        monitor.drop_since_ns = round(drop.since_s) * SECOND_NS
        monitor.told_percent = drop.size_percent
        start_fault(monitor.network, _drop_message(monitor, "drop", "has dropped by"))


def review_sight(monitor: Monitor, now_ns: int) -> None:
    if not monitor.is_watching:
        end_alerts(monitor)
        return
    newest, alert = watched(monitor).first(), lasting(monitor, "blind")
    if is_sighted(monitor, now_ns):
        if alert:
            end_fault(alert)
        return
    # One that is new, or newly changed, gets time to work through its past.
    began_ns = max(ready_ns(monitor), to_ns(monitor.changed_at))
    if not alert and now_ns > began_ns + _patience_ns(monitor):
        since = f"since {from_ns(newest.end_ns):%Y-%m-%d %H:%M} UTC" if newest else "so far"
        text = (
            f"Too few pairs have been measured {since}, so a drop in velocity would go unseen. "
            f"{why_blind(monitor, now_ns)}"
        )
        start_fault(monitor.network, _message(monitor, "blind", "the monitor is blind", text))


def fall_text(monitor: Monitor) -> str:
    return (
        f"{monitor.down_pairs} of {monitor.pairs.count()} pairs last saw the seismic velocity "
        f"{monitor.down_percent:.2f}% below its earlier level."
    )


def drop_text(monitor: Monitor) -> str:
    """Of the lasting drop as it stands, which may be far from its size when people were told."""
    began = from_ns(monitor.drop_since_ns or 0)
    eased = (
        f"No pair was last as much as {monitor.alert_drop_percent:g}% below its earlier level, but "
        "the velocity has not been back for long enough to end the alert."
    )
    fall = fall_text(monitor) if monitor.down_pairs else eased
    return f"{fall} It has been down since at least {began:%Y-%m-%d %H:%M} UTC. {CAUTION}"


def is_told_to_anyone(monitor: Monitor) -> bool:
    """E-mail needs a mail server."""
    recipients = subscribers(monitor.network, TOPIC)
    return any(one.is_webhook or settings.EMAIL_HOST for one in recipients)


def why_blind(monitor: Monitor, now_ns: int) -> str:
    since_ns = now_ns - _patience_ns(monitor)
    if monitor.planned_ns < since_ns or monitor.uncorrelated.filter(end_ns__gt=since_ns).exists():
        return "Its work is behind. An administrator can see why under Operations."
    pairs = monitor.named_pairs()
    recent = Stack.objects.filter(pair__in=pairs, start_ns__gte=since_ns - monitor.step_ns)
    heard = set(recent.values_list("pair", flat=True))
    sites = {code for pair in pairs for code in pair.site_codes}
    if silent := sites - {code for pair in pairs if pair.pk in heard for code in pair.site_codes}:
        rate_hz = monitor.working_rate_hz
        return f"No pair has usable data at {rate_hz:g} Hz with {', '.join(sorted(silent))}."
    return (
        "Data is coming, but its correlations are too few, too unlike their reference, or changed "
        "by more than is searched for. The slope itself may have changed that much."
    )


def _follow_drop(
    monitor: Monitor, pairs: list[Pair], alert: Alert, rolling: Drop, now_ns: int
) -> None:
    """Against the baseline from before it began, which a lasting drop would otherwise become."""
    since_ns = monitor.drop_since_ns
    drop = drop_at(monitor, pairs, now_ns, since_ns)
    assert drop is not None
    assert since_ns is not None
    is_old = now_ns - since_ns > seconds_ns(monitor.rule.baseline_s)
    if drop.is_recovered or (is_old and rolling.is_recovered):
        end_fault(alert, is_mended=drop.is_recovered)
        monitor.drop_since_ns, monitor.told_percent = None, 0
        return
    _note_fall(monitor, drop)
    if drop.is_alarming and drop.size_percent >= 2 * monitor.told_percent:
        monitor.told_percent = drop.size_percent
        announce(monitor.network, _drop_message(monitor, "deeper", "is now down by"))


def _note_fall(monitor: Monitor, drop: Drop) -> None:
    monitor.down_pairs, monitor.down_percent = int(drop.is_seen.sum()), drop.size_percent


def _drop_message(monitor: Monitor, kind: str, verb: str) -> Message:
    title = f"velocity {verb} {monitor.down_percent:.2f}%"
    return _message(monitor, kind, title, drop_text(monitor))


def _message(monitor: Monitor, kind: str, title: str, text: str) -> Message:
    path = reverse("monitor", args=[monitor.network.slug, monitor.pk])
    return Message(TOPIC, _key(monitor, kind), f"{monitor.name}: {title}", text, path)


def _key(monitor: Monitor, kind: str) -> str:
    return f"monitor {monitor.pk} {kind}"


def _patience_ns(monitor: Monitor) -> int:
    return monitor.step_ns + round(monitor.blind_hours * HOUR_NS)


def _thinned(times_ns: list[int]) -> list[int]:
    return times_ns[:: len(times_ns) // _MOST_TIMES + 1] + times_ns[-1:]
