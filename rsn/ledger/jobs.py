"""Kinds of work, and how they come to be owed."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from django.db import IntegrityError, transaction
from django.db.models import Case, When
from django.db.models.functions import Coalesce, Greatest, Least
from django.utils import timezone
from django.utils.module_loading import import_string

from rsn.ledger.claims import Claim
from rsn.ledger.dispatch import send
from rsn.ledger.models import Queue, Work, WorkQuerySet
from rsn.ledger.transactions import in_turn
from rsn.prepared import Change, prepared_update

JOBS: dict[str, "Job"] = {}


@dataclass(frozen=True)
class Job:
    """A kind of work. Rows hold its name, so that cannot change without a migration.

    The handler takes a Claim, must be safe to run twice, and stores inside `claim.finishing()`.
    It is named and not imported, so that owing work loads none of the science. A job with
    `every_s` is owed by the scheduler, that long after it was last done. One that
    `is_incessant` is owed again as fast as it is done when workers are short, so however urgent it
    is, it cannot go ahead of other work for ever.
    """

    name: str
    queue: Queue
    handler: str
    every_s: float | None = None
    urgency: float = 0
    is_incessant: bool = False

    def __post_init__(self) -> None:
        JOBS[self.name] = self

    def load(self) -> Callable[[Claim], None]:
        return import_string(self.handler)

    def owe(
        self, key: object, scope: str, delay_s: float = 0, urgency: float | None = None
    ) -> None:
        """Note, in the transaction of its cause, that this must be done (again)."""
        urgency = self.urgency if urgency is None else urgency
        in_turn(self.name, str(key), partial(self._owe_now, key, scope, delay_s, urgency))

    def _owe_now(self, key: object, scope: str, delay_s: float, urgency: float) -> None:
        due_at = timezone.now() + timedelta(seconds=delay_s)
        while not _owe_again(self.name, str(key), due_at, urgency):
            try:
                with transaction.atomic():
                    work = Work.objects.create(
                        job=self.name,
                        key=str(key),
                        queue=self.queue,
                        scope=scope,
                        urgency=urgency,
                        due_at=due_at,
                        sent_at=None if delay_s else due_at,
                    )
            except IntegrityError:
                continue
            if not delay_s:
                transaction.on_commit(partial(send, work.pk, self.queue))
            return

    def owed(self, key: object) -> WorkQuerySet:
        return Work.objects.filter(job=self.name, key=str(key))


@prepared_update
def _owe_again(job: str, key: str, due_at: datetime, urgency: float, /) -> Change:
    return Work.objects.filter(job=job, key=key), {
        "due_at": Least(Coalesce("due_at", due_at), due_at),
        # Work that a worker has in hand will have met its earlier causes.
        "urgency": Case(When(due_at=None, then=urgency), default=Greatest("urgency", urgency)),
        # A new cause earns stopped work one more attempt: it may well have mended the fault.
        "stopped_at": None,
    }


def owe_recurring() -> None:
    """Each of them that is not owed already. One that has stopped gets a new try every hour."""
    recurring = {job.name: job.every_s for job in JOBS.values() if job.every_s}
    rows = Work.objects.filter(job__in=recurring)
    standing = rows.exclude(stopped_at__lt=timezone.now() - timedelta(hours=1))
    for name in recurring.keys() - set(standing.values_list("job", flat=True)):
        JOBS[name].owe("", "", recurring[name])
