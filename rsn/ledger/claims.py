"""A worker's hold on one piece of work, from its claim to its end."""

import logging
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

from rsn.ledger.dispatch import send_due
from rsn.ledger.models import MAX_ATTEMPTS, Work, WorkQuerySet
from rsn.ledger.transactions import in_turn, owing
from rsn.prepared import Change, prepared, prepared_delete, prepared_update

# Short, since it is how long a killed worker's event waits. A living worker keeps renewing it.
LEASE = timedelta(seconds=15)

logger = logging.getLogger(__name__)


class LeaseLostError(Exception):
    """Another worker has taken the work over, so this one's result must not be stored."""


class Claim:
    def __init__(self, work: Work, lease: uuid.UUID) -> None:
        self.work, self._lease = work, lease
        self.key = work.key
        self.finished = False

    @classmethod
    def take(cls, work_id: int) -> "Claim | None":
        lease, now = uuid.uuid4(), timezone.now()
        rows = _take(work_id, lease, now, now + LEASE) and _held(work_id, lease)
        return cls(rows[0], lease) if rows else None

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """The transaction that stores the result and strikes the work off."""
        with owing():
            yield
            in_turn(self.work.job, self.key, self._strike_off)
        self.finished = True

    def _strike_off(self) -> None:
        if _delete_if_met(self.work.pk, self._lease):
            return
        self.confirm()
        fresh = {"attempts": 0, "error": "", "owed_at": timezone.now()}
        if self._row().update(lease=None, held_until=None, **fresh):
            transaction.on_commit(lambda: send_due(Work.objects.filter(pk=self.work.pk)))

    def confirm(self) -> None:
        """Make sure that the work is still ours. In a transaction it then stays so to the end."""
        if not _renew(self.work.pk, self._lease, timezone.now() + LEASE):
            raise LeaseLostError

    def fail(self, reason: str) -> None:
        now = timezone.now()
        self._row().update(
            lease=None,
            error=reason,
            due_at=now,
            held_until=now + timedelta(seconds=min(2**self.work.attempts, 600)),
            stopped_at=now if self.work.attempts >= MAX_ATTEMPTS else None,
        )

    @contextmanager
    def renewed(self) -> Iterator[None]:
        done = threading.Event()
        threading.Thread(target=self._renew_until, args=[done], daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _renew_until(self, done: threading.Event) -> None:
        while not done.wait(LEASE.total_seconds() / 3):
            try:
                _renew(self.work.pk, self._lease, timezone.now() + LEASE)
            except DatabaseError as error:
                logger.warning("A lease could not be renewed: %s", error)
            finally:
                connection.close()

    def _row(self) -> WorkQuerySet:
        return Work.objects.filter(pk=self.work.pk, lease=self._lease)


@prepared_update
def _take(work_id: int, lease: uuid.UUID, now: datetime, until: datetime, /) -> Change:
    taken = {"lease": lease, "held_until": until, "attempts": F("attempts") + 1}
    return Work.objects.filter(pk=work_id).claimable(now), taken | {"due_at": None, "sent_at": None}


@prepared
def _held(work_id: int, lease: uuid.UUID, /) -> WorkQuerySet:
    return Work.objects.filter(pk=work_id, lease=lease)


@prepared_delete
def _delete_if_met(work_id: int, lease: uuid.UUID, /) -> WorkQuerySet:
    return Work.objects.filter(pk=work_id, lease=lease, due_at=None)


@prepared_update
def _renew(work_id: int, lease: uuid.UUID, until: datetime, /) -> Change:
    return Work.objects.filter(pk=work_id, lease=lease), {"held_until": until}
