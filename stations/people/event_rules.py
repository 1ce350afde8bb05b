"""A network's rules for event alerts, which another app defines and hangs on the network."""

from typing import Any

from django.db.models import Count, QuerySet

from stations.models import Recipient


def rules_of(recipient: Recipient) -> QuerySet:
    return recipient.network.alert_rules.filter(recipients=recipient)


def own_rules(recipient: Recipient) -> QuerySet:
    """Those that hold everywhere and tell nobody else."""
    rules = recipient.network.alert_rules
    lone = rules.annotate(count=Count("recipients")).filter(count=1, zone=None).values("pk")
    return rules_of(recipient).filter(pk__in=lone)


def own_rule(recipient: Recipient) -> Any:
    """The lowest of those, which the person sees and may change. A manager may have added more."""
    return own_rules(recipient).order_by("min_magnitude", "pk").first()


def set_own_rule(recipient: Recipient, min_magnitude: float | None, skips_blasts: bool) -> None:
    if old := own_rule(recipient):
        old.delete()
    if min_magnitude is not None:
        wanted = {"min_magnitude": min_magnitude, "skips_blasts": skips_blasts}
        recipient.network.alert_rules.create(**wanted).recipients.add(recipient)
