"""The jobs of this app, and how late data and revised peak velocities come to owe them."""

import time
from typing import Any

from django.db.models import QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver

from processing.slopes.models import Monitor, Shaking, Uncorrelated
from processing.slopes.models.shakings import EARLY, LATE
from processing.vibration.models import Revision
from rsn.clock import SECOND_NS
from rsn.ledger.jobs import Job
from rsn.ledger.models import Queue
from rsn.prepared import prepared
from stations.models import Site
from stations.signals import data_arrived
from stations.spans import Span, merged, within

MONITOR = Job("slopes.monitor", Queue.BATCH, "processing.slopes.working.take_turn", urgency=-0.5)
HEAL = Job("slopes.heal", Queue.BATCH, "processing.slopes.healing.work_out")
# On the live queue, since a monitor whose batch work has stalled is blind too.
WATCH = Job("slopes.watch", Queue.LIVE, "processing.slopes.watching.watch_monitors", 60, urgency=19)

# A step is first correlated this long after its end. Data counts as late from half of that, so
# that no upload can fall between the two.
SETTLE_NS = 120 * SECOND_NS
# Sites answer at different moments. A wait lets one turn take in several of them.
GATHER_S = 30


@prepared
def _monitors_at(site_id: int, /) -> QuerySet[Monitor]:
    monitors = Monitor.objects.filter(is_active=True, sensors__site=site_id)
    return monitors.distinct().select_related("network")


@receiver(data_arrived)
def note_data(site: Site, continuous: list[Span], requested: list[Span], **others: Any) -> None:
    for monitor in _monitors_at(site.pk):
        ended_ns = min(monitor.floor(time.time_ns() - SETTLE_NS // 2), monitor.span.end_ns)
        steps = [
            Span(monitor.floor(one.start_ns), monitor.floor(one.end_ns - 1) + monitor.step_ns)
            for one in continuous + requested
        ]
        if late := within(Span(monitor.span.start_ns, ended_ns), merged(steps)):
            Uncorrelated.objects.bulk_create(Uncorrelated(monitor=monitor, **vars(s)) for s in late)
            MONITOR.owe(monitor.pk, monitor.network.slug, GATHER_S)


@receiver(post_save, sender=Revision)
def note_peak(instance: Revision, **others: Any) -> None:
    """A record can be revised long after its event is, as when a response is corrected."""
    record, network = instance.record, instance.network
    rows = Shaking.objects.filter(monitor__network=network, monitor__sensors__site=record.site_id)
    near = record.time - LATE, record.time + EARLY
    for pk in set(rows.filter(time__range=near, ppv_mm_s=None).values_list("pk", flat=True)):
        HEAL.owe(pk, network.slug, GATHER_S)
