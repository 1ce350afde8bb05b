"""A monitor's one job. Each turn asks, correlates or measures a little, and owes the next."""

import time
from collections.abc import Callable

from django.db.models import Min

from processing.slopes import asking
from processing.slopes.alerting import DROP_FIELDS, review_drop
from processing.slopes.correlating import correlate_some
from processing.slopes.measuring import measure_some
from processing.slopes.models import Monitor
from processing.slopes.pairing import channels_of
from processing.slopes.tasks import MONITOR
from processing.slopes.watching import is_due, plannable_ns
from rsn.ledger.claims import Claim

_PROGRESS = ["planned_ns", "asked_ns", "unmeasured_ns", *DROP_FIELDS]


def take_turn(claim: Claim) -> None:
    rows = Monitor.objects.filter(pk=claim.key, is_active=True)
    if (monitor := rows.select_related("network").first()) is None:
        return
    store = _next_work(monitor)
    with claim.finishing():
        # A change of settings meanwhile has owed the work afresh.
        locked = rows.select_for_update(no_key=True).filter(revision=monitor.revision).first()
        if locked is None:
            return
        store(locked)
        if locked.unmeasured_ns is None and (monitor.unmeasured_ns or not _has_work(locked)):
            review_drop(locked, time.time_ns())
        locked.save(update_fields=_PROGRESS)
        if _has_work(locked):
            MONITOR.owe(locked.pk, monitor.network.slug)


def _next_work(monitor: Monitor) -> Callable[[Monitor], None]:
    """Measuring follows close behind correlating, so a long past shows as it is worked through."""
    owed_ns = monitor.uncorrelated.aggregate(first=Min("start_ns"))["first"]
    limit_ns = monitor.span.end_ns if owed_ns is None else owed_ns
    stale_ns = monitor.unmeasured_ns
    if is_due(monitor):
        return _plan
    if stale_ns is not None and (owed_ns is None or stale_ns < limit_ns):
        return measure_some(monitor, stale_ns, limit_ns).store
    return _plan if owed_ns is None else correlate_some(monitor).store


def _plan(monitor: Monitor) -> None:
    if monitor.planned_ns < (end_ns := plannable_ns(monitor)):
        monitor.uncorrelated.create(start_ns=monitor.planned_ns, end_ns=end_ns)
        monitor.planned_ns = end_ns
    asking.ask_further(monitor, channels_of(monitor.named_pairs()))


def _has_work(monitor: Monitor) -> bool:
    return is_due(monitor) or monitor.unmeasured_ns is not None or monitor.uncorrelated.exists()
