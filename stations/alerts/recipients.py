"""Who is told of a network's alerts."""

import base64
import secrets
from collections.abc import Sequence

from django.urls import reverse

from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.ledger.transactions import owing
from rsn.outbound import allowed_addresses
from stations.alerts.raising import Message, acknowledge, announce
from stations.members import user_for
from stations.models import Network, Recipient

MOST_RECIPIENTS = 100
SECRET_PREFIX = "whsec_"


def add_recipient(network: Network, address: str, topics: Sequence[str]) -> Recipient:
    """An e-mail address or a webhook. Giving one again changes its topics."""
    secret = ""
    if "://" in address:
        allowed_addresses(address)
        secret = SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()
    else:
        address = user_for(address).email
    if network.recipients.exclude(address=address).count() >= MOST_RECIPIENTS:
        raise InputError(f"A network can have at most {MOST_RECIPIENTS} recipients.")
    chosen = {"topics": list(topics)}
    return network.recipients.update_or_create(
        address=address, defaults=chosen, create_defaults=chosen | {"secret": secret}
    )[0]


@owing()
def send_test(recipient: Recipient, user: User) -> None:
    network = recipient.network
    text = f"{user.short_name} sent this to see that alerts arrive. Nothing is wrong."
    message = Message("test", "test", "A test", text, reverse("alerts", args=[network.slug]))
    acknowledge(network.alerts.filter(pk=announce(network, message, [recipient]).pk), user)
