"""Every minute: owing each monitor's new steps, and noticing one that has gone blind."""

import time

from processing.slopes.alerting import review_sight
from processing.slopes.asking import askable_ns
from processing.slopes.models import Monitor
from processing.slopes.tasks import MONITOR, SETTLE_NS
from rsn.ledger.claims import Claim
from rsn.ledger.transactions import owing


def watch_monitors(claim: Claim) -> None:
    for monitor in Monitor.objects.filter(is_active=True).select_related("network"):
        with owing():
            review_sight(monitor, time.time_ns())
            if is_due(monitor) and not MONITOR.owed(monitor.pk).exists():
                MONITOR.owe(monitor.pk, monitor.network.slug)


def plannable_ns(monitor: Monitor) -> int:
    return min(monitor.floor(time.time_ns() - SETTLE_NS), monitor.span.end_ns)


def is_due(monitor: Monitor) -> bool:
    return monitor.planned_ns < plannable_ns(monitor) or monitor.asked_ns < askable_ns(monitor)
