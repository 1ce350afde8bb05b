"""Telling workers about work that is due."""

import logging
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from rsn.celery import app
from rsn.ledger.models import MAX_ATTEMPTS, Queue, Work, WorkQuerySet

TASK = "rsn.perform"
# Batch messages wait behind long jobs, where sending them often would only pile up copies.
RESEND_AFTER = {Queue.LIVE: timedelta(seconds=10), Queue.BATCH: timedelta(seconds=60)}

logger = logging.getLogger(__name__)


def send(work_id: int, queue: str) -> bool:
    try:
        app.send_task(TASK, [work_id], queue=str(queue))
    except Exception as error:  # Each transport has its own errors, and none may fail an upload.
        logger.warning("The broker took no message; the sweep will send it again: %s", error)
        return False
    return True


def send_due(rows: WorkQuerySet) -> None:
    now = timezone.now()
    unsent = Q(sent_at=None)
    for name, wait in RESEND_AFTER.items():
        unsent |= Q(queue=name, sent_at__lt=now - wait)
    due = list(
        rows.claimable()
        .filter(unsent)
        .order_by("-urgency", "owed_at")
        .values_list("pk", "queue")[:500]
    )
    for work_id, queue in due:
        # One row at a time, so that no order of locks can deadlock with a transaction that owes.
        if rows.filter(pk=work_id).claimable().update(sent_at=now) and not send(work_id, queue):
            return


def sweep() -> None:
    """Send whatever has fallen due, was lost by the broker, or was held by a worker that died."""
    _stop_the_deadly()
    send_due(Work.objects.all())


def _stop_the_deadly() -> None:
    deadly = Work.objects.claimable().exclude(lease=None).filter(attempts__gte=MAX_ATTEMPTS)
    if deadly.exists():
        deadly.update(
            lease=None,
            stopped_at=timezone.now(),
            error="The worker died each time that it took this work. Is it short of memory?",
        )
