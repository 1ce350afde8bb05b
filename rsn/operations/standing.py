"""How the server stands now, for its page, its metrics and its alerts alike."""

import shutil
from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db.models import Count, Min, Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from rsn.ledger.models import Queue, Work
from rsn.operations.models import Process
from rsn.operations.presence import running
from rsn.server.processes import ROLES

# Work of less than no urgency is a backlog, which is meant to wait.
_STUCK_AFTER = {Queue.LIVE: timedelta(minutes=5), Queue.BATCH: timedelta(hours=6)}
_LEAST_FREE_SHARE, _LEAST_FREE_BYTES, _AMPLE_BYTES = 0.1, 2e9, 200e9


@dataclass(frozen=True)
class QueueStanding:
    name: str
    due_count: int
    running_count: int
    stopped_count: int  # With those that go on failing
    wait_s: float  # Of the longest-waiting work that is due
    urgent_wait_s: float  # The same, without backlogs


@dataclass(frozen=True)
class Disk:
    path: str
    free_bytes: int
    total_bytes: int


@dataclass(frozen=True)
class Standing:
    queues: list[QueueStanding]
    processes: list[Process]
    disks: list[Disk]

    @property
    def counts_by_role(self) -> dict[str, int]:
        counts = Counter(one.role for one in self.processes)
        return {role: counts[role] for role in ROLES}

    @property
    def sentences(self) -> list[str]:
        return list(self.troubles.values())

    @property
    def troubles(self) -> dict[str, str]:
        found = {
            f"no-{role}": f"No {role} process is running."
            for role, count in self.counts_by_role.items()
            if not count
        }
        for queue in self.queues:
            if queue.urgent_wait_s > _STUCK_AFTER[Queue(queue.name)].total_seconds():
                found[f"stuck-{queue.name}"] = (
                    f"Work has waited {queue.urgent_wait_s / 60:.0f} min in the {queue.name} "
                    "queue. Its workers are too few, or cannot reach the broker."
                )
        if stopped := sum(queue.stopped_count for queue in self.queues):
            found["stopped"] = f"Pieces of work that keep failing: {stopped}."
        for number, disk in enumerate(self.disks):
            least = max(min(_LEAST_FREE_SHARE * disk.total_bytes, _AMPLE_BYTES), _LEAST_FREE_BYTES)
            if disk.free_bytes < least:
                found[f"disk-{number}"] = (
                    f"The disk of {disk.path} is filling: {disk.free_bytes / 1e9:.1f} GB of "
                    f"{disk.total_bytes / 1e9:.0f} are free."
                )
        return found


def standing() -> Standing:
    return Standing([_queue(name) for name in Queue.values], list(running()), _disks())


def _queue(name: str) -> QueueStanding:
    now, rows = timezone.now(), Work.objects.filter(queue=name)
    since = Coalesce("due_at", "held_until", "owed_at")
    due = rows.claimable().aggregate(
        count=Count("pk"), all=Min(since), urgent=Min(since, filter=Q(urgency__gte=0))
    )
    held = rows.filter(lease__isnull=False, held_until__gt=now).count()
    wait_s, urgent_s = (
        max((now - (due[one] or now)).total_seconds(), 0) for one in ("all", "urgent")
    )
    return QueueStanding(name, due["count"], held, rows.exhausted().count(), wait_s, urgent_s)


def _disks() -> list[Disk]:
    """RSN_HOME's, and the archive's if another is mounted there."""
    folders = [settings.RSN_HOME / "archive", settings.RSN_HOME]
    by_device = {one.stat().st_dev: one for one in folders if one.exists()}
    usages = {str(one): shutil.disk_usage(one) for one in by_device.values()}
    return [Disk(path, usage.free, usage.total) for path, usage in usages.items()]
