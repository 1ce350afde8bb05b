"""The one Celery task: do a piece of owed work, if it is still owed."""

import logging
from datetime import datetime, timedelta

from django.db import close_old_connections
from django.utils import timezone

from rsn.celery import app
from rsn.ledger.claims import Claim, LeaseLostError
from rsn.ledger.dispatch import TASK, send
from rsn.ledger.jobs import JOBS
from rsn.ledger.models import Work, WorkQuerySet
from rsn.prepared import prepared

# How long incessant work may keep other work waiting
_PATIENCE = timedelta(seconds=5)

logger = logging.getLogger(__name__)


def perform(work_id: int) -> None:
    claim = Claim.take(work_id)
    if claim is None:
        return
    try:
        with claim.renewed():
            JOBS[claim.work.job].load()(claim)
            if not claim.finished:
                with claim.finishing():
                    pass
    except LeaseLostError:
        logger.warning("%s %s was taken over by another worker", claim.work.job, claim.key)
    except Exception as error:
        logger.exception("%s %s failed", claim.work.job, claim.key)
        claim.fail(f"{type(error).__name__}: {error}")


@app.task(name=TASK)
def perform_task(work_id: int) -> None:
    close_old_connections()
    perform_in_turn(work_id)


def perform_in_turn(work_id: int) -> None:
    """After whatever in its queue is more urgent: brokers hand messages out as they came."""
    now = timezone.now()
    if not (ours := _claimable(work_id, now)):
        return
    work = ours[0]
    before = _most_urgent(work.queue, work.urgency, now)
    if before and work.urgency >= 0 and now - (work.due_at or now) > _PATIENCE:
        incessant = [job.name for job in JOBS.values() if job.is_incessant]
        before = list(_ahead(work.queue, work.urgency, now).exclude(job__in=incessant)[:1])
    perform(before[0].pk if before else work_id)
    if before and _claimable(work_id, timezone.now()):
        send(work_id, work.queue)


@prepared
def _claimable(work_id: int, now: datetime, /) -> WorkQuerySet:
    return Work.objects.filter(pk=work_id).claimable(now)


@prepared
def _most_urgent(queue: str, urgency: float, now: datetime, /) -> WorkQuerySet:
    return _ahead(queue, urgency, now)[:1]


def _ahead(queue: str, urgency: float, now: datetime) -> WorkQuerySet:
    rows = Work.objects.claimable(now).filter(queue=queue, urgency__gt=urgency)
    return rows.order_by("-urgency", "owed_at")


def perform_now(rows: WorkQuerySet) -> None:
    """In this process, however far off the work is due. A worker that has some keeps it."""
    for work_id in list(rows.values_list("pk", flat=True)):
        Work.objects.filter(pk=work_id, lease=None).update(due_at=timezone.now())
        perform(work_id)
