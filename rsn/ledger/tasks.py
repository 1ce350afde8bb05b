"""The one Celery task: do a piece of owed work, if it is still owed."""

import logging

from django.db import close_old_connections
from django.utils import timezone

from rsn.celery import app
from rsn.ledger.claims import Claim, LeaseLostError
from rsn.ledger.dispatch import TASK, send
from rsn.ledger.jobs import JOBS
from rsn.ledger.models import Work, WorkQuerySet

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
    ours = Work.objects.filter(pk=work_id).claimable()
    if (work := ours.first()) is None:
        return
    before = Work.objects.claimable().filter(queue=work.queue, urgency__gt=work.urgency)
    if (other := before.order_by("-urgency", "owed_at").first()) is None:
        perform(work_id)
    else:
        perform(other.pk)
        if ours.exists():
            send(work_id, work.queue)


def perform_now(rows: WorkQuerySet) -> None:
    """In this process, however far off the work is due. A worker that has some keeps it."""
    for work_id in list(rows.values_list("pk", flat=True)):
        Work.objects.filter(pk=work_id, lease=None).update(due_at=timezone.now())
        perform(work_id)
