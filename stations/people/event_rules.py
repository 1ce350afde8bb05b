"""A network's rules for event alerts, which another app defines and hangs on the network."""

from django.db.models import Count, QuerySet

from stations.models import Recipient


def rules_of(recipient: Recipient) -> QuerySet:
    return recipient.network.alert_rules.filter(recipients=recipient)


def own_rules(recipient: Recipient) -> QuerySet:
    """Those that hold everywhere and tell nobody else. The person may change them."""
    rules = recipient.network.alert_rules
    lone = rules.annotate(count=Count("recipients")).filter(count=1, zone=None).values("pk")
    return rules_of(recipient).filter(pk__in=lone)


def set_own_rule(recipient: Recipient, min_magnitude: float | None, skips_blasts: bool) -> None:
    wanted = {"min_magnitude": min_magnitude, "skips_blasts": skips_blasts}
    if list(own_rules(recipient).values(*wanted)) == [wanted]:
        return
    own_rules(recipient).delete()
    if min_magnitude is not None:
        recipient.network.alert_rules.create(**wanted).recipients.add(recipient)
