"""Sending what one recipient is owed, and trying again until it is taken."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from rsn.ledger.claims import Claim
from rsn.outbound import CallError
from stations.alerts.sending import send
from stations.models import Delivery, Recipient
from stations.tasks import DELIVER, REDELIVER

GIVE_UP_AFTER = timedelta(days=3)
_FIRST_WAIT_S, _LONGEST_WAIT_S = 10, 1800


def deliver(claim: Claim) -> None:
    """One message a turn, since each may keep a live worker waiting for some seconds."""
    owed = Delivery.objects.filter(recipient=int(claim.key), sent_at=None, given_up_at=None)
    if (delivery := _next(owed)) is None:
        return
    recipient, scope = delivery.recipient, claim.work.scope
    if recipient.failures and claim.work.job == DELIVER.name:
        with claim.finishing():
            REDELIVER.owe(claim.key, scope, _wait_s(min(recipient.failures, 3)))
        return
    try:
        send(delivery)
        error = ""
    except CallError as failure:
        error = str(failure).replace("\0", "")[:500]
    now, attempts = timezone.now(), delivery.attempts + 1
    with claim.finishing():
        owed.filter(pk=delivery.pk).update(
            attempts=attempts, error=error, sent_at=None if error else now
        )
        if error:
            owed.filter(created_at__lt=now - GIVE_UP_AFTER).update(given_up_at=now, error=error)
        failures = recipient.failures + 1 if error else 0
        Recipient.objects.filter(pk=recipient.pk).update(failures=failures)
        if owed.exists() and error:
            REDELIVER.owe(claim.key, scope, _wait_s(failures))
        elif owed.exists():
            DELIVER.owe(claim.key, scope)


def _wait_s(failures: int) -> float:
    return min(_FIRST_WAIT_S * 2 ** min(failures - 1, 20), _LONGEST_WAIT_S)


def _next(owed: QuerySet[Delivery]) -> Delivery | None:
    """One that keeps being refused holds up no other, except later ones on the same matter."""
    earlier = owed.filter(alert__key=OuterRef("alert__key"), pk__lt=OuterRef("pk"))
    ready = owed.exclude(Exists(earlier)).order_by("attempts", "pk")
    return ready.select_related("recipient", "alert__network", "alert__site").first()
