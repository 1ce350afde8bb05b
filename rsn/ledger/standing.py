"""The ledger as an administrator reads it."""

from django.db.models import Count, Min, QuerySet

from rsn.ledger.models import Work


def owed_by_job() -> QuerySet:
    owed = Work.objects.filter(stopped_at=None).values("queue", "job").order_by("-queue", "job")
    return owed.annotate(count=Count("pk"), due_at=Min("due_at"))


def failing() -> QuerySet[Work]:
    return Work.objects.exclude(error="").order_by("-attempts", "owed_at", "pk")
