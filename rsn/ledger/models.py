from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils import timezone

MAX_ATTEMPTS = 5


class Queue(models.TextChoices):
    LIVE = "live"
    BATCH = "batch"


class WorkQuerySet(models.QuerySet["Work"]):
    def claimable(self, now: datetime | None = None) -> "WorkQuerySet":
        now = now or timezone.now()
        return self.filter(
            Q(due_at=None) | Q(due_at__lte=now),
            Q(held_until=None) | Q(held_until__lte=now),
            stopped_at=None,
        )

    def stopped(self) -> "WorkQuerySet":
        return self.exclude(stopped_at=None)

    def exhausted(self) -> "WorkQuerySet":
        """Stopped, or tried on only because new causes keep coming, as a live site's uploads do."""
        spent = Q(attempts__gt=MAX_ATTEMPTS) | Q(attempts=MAX_ATTEMPTS, lease=None)
        return self.filter(spent | ~Q(stopped_at=None))

    def retry(self) -> int:
        idle = self.exhausted().filter(lease=None)
        return idle.update(stopped_at=None, held_until=None, sent_at=None, attempts=0)


class Work(models.Model):
    """Something that must be done. The row is deleted together with storing the result."""

    job = models.CharField(max_length=60)
    key = models.CharField(max_length=100)
    queue = models.CharField(max_length=10, choices=Queue)
    scope = models.CharField(max_length=60, help_text="The network that it is for, if any.")
    urgency = models.FloatField(default=0, help_text="Within its queue, the greatest goes first.")
    owed_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(
        null=True, help_text="Cleared by a claim; set again if more is owed meanwhile."
    )
    sent_at = models.DateTimeField(null=True)
    lease = models.UUIDField(null=True)
    held_until = models.DateTimeField(
        null=True, help_text="The end of a worker's lease, or of the wait after a failure."
    )
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    stopped_at = models.DateTimeField(null=True)

    objects = WorkQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "key"], name="one_row_per_work")]

    @property
    def may_be_retried(self) -> bool:
        return bool(self.stopped_at) or (self.attempts >= MAX_ATTEMPTS and not self.lease)
