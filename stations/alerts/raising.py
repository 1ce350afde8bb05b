"""Starting and ending alerts. Call these in the transaction of the cause."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils import timezone

from rsn.accounts.models import User
from stations.models import Alert, Delivery, Network, Recipient, Site
from stations.tasks import DELIVER


@dataclass(frozen=True)
class Message:
    topic: str
    key: str
    title: str
    text: str
    path: str
    site: Site | None = None


def start_fault(network: Network, message: Message) -> None:
    """People are told once, however often this is called before the fault ends."""
    alert, is_new = network.alerts.get_or_create(
        key=message.key, is_lasting=True, defaults=_fields(message)
    )
    if is_new:
        _owe(alert, subscribers(network, message.topic))


def end_fault(alert: Alert, *, is_mended: bool = True) -> None:
    """Nobody gets an all-clear for a fault that has only ceased to matter."""
    lasting = Alert.objects.filter(pk=alert.pk, is_lasting=True)
    if lasting.update(is_lasting=False, ended_at=timezone.now()) and is_mended:
        told = Recipient.objects.filter(deliveries__alert=alert)
        _owe(alert, {*told, *subscribers(alert.network, alert.topic)}, is_ending=True)


def announce(network: Network, message: Message, to: Iterable[Recipient] | None = None) -> Alert:
    """A piece of news, to these recipients or else to those of its topic."""
    alert = network.alerts.create(key=message.key, is_lasting=False, **_fields(message))
    _owe(alert, subscribers(network, message.topic) if to is None else to)
    return alert


def unacknowledged(network: Network) -> QuerySet[Alert]:
    """Those that still want a person's attention: a fault that has ended does not."""
    return network.alerts.filter(acknowledged_at=None, ended_at=None)


def acknowledge(alerts: QuerySet[Alert], user: User) -> int:
    """The first to acknowledge an alert stays on record."""
    rows = alerts.filter(acknowledged_at=None)
    return rows.update(acknowledged_at=timezone.now(), acknowledged_by=user)


def _fields(message: Message) -> dict[str, object]:
    title = " ".join(message.title.split())[:200]
    plain = {name: getattr(message, name) for name in ("topic", "text", "path", "site")}
    return plain | {"title": title}


def subscribers(network: Network, topic: str) -> list[Recipient]:
    return [recipient for recipient in network.recipients.all() if topic in recipient.topics]


def _owe(alert: Alert, recipients: Iterable[Recipient], is_ending: bool = False) -> None:
    for recipient in recipients:
        Delivery.objects.create(alert=alert, recipient=recipient, is_ending=is_ending)
        DELIVER.owe(recipient.pk, alert.network.slug)
