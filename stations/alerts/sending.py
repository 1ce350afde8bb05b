"""One message, as an e-mail or as a webhook signed by the Standard Webhooks scheme."""

import base64
import hmac
import html
import json
import time
from smtplib import SMTPException

from django.conf import settings
from django.core.mail import EmailMessage

from rsn.outbound import CallError, call
from stations.alerts.recipients import SECRET_PREFIX
from stations.models import Delivery

_WEBHOOK_WITHIN_S = 6


def send(delivery: Delivery) -> None:
    """Raises CallError unless the other end has taken it."""
    (_post if delivery.recipient.is_webhook else _mail)(delivery)


def _mail(delivery: Delivery) -> None:
    if not settings.EMAIL_HOST:
        raise CallError("This server has no mail server. Its operator can set RSN_EMAIL_URL.")
    alert = delivery.alert
    began = f"{alert.started_at:%Y-%m-%d %H:%M:%S} UTC"
    lines = [alert.text, f"Raised at {began}."]
    if delivery.is_ending:
        lines = [f"This ended at {alert.ended_at:%Y-%m-%d %H:%M:%S} UTC. It had said:", *lines]
    message = EmailMessage(
        _subject(delivery),
        "\n\n".join([*lines, *filter(None, [_link(delivery)])]) + "\n",
        to=[delivery.recipient.address],
        # The same at every attempt, so that a mailbox can drop a second copy.
        headers={"Message-ID": f"<{delivery.public_id}@rsn>", "Auto-Submitted": "auto-generated"},
    )
    try:
        message.send()
    except (SMTPException, OSError) as error:
        raise CallError(f"The mail server did not take it: {error}") from error


def _post(delivery: Delivery) -> None:
    body = json.dumps(_payload(delivery)).encode()
    name, now = str(delivery.public_id), str(int(time.time()))
    key = base64.b64decode(delivery.recipient.secret.removeprefix(SECRET_PREFIX))
    signature = hmac.digest(key, f"{name}.{now}.".encode() + body, "sha256")
    headers = {
        "Content-Type": "application/json",
        "webhook-id": name,
        "webhook-timestamp": now,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
    with call(delivery.recipient.address, headers, body, _WEBHOOK_WITHIN_S) as response:
        status = response.status
    if not 200 <= status < 300:
        raise CallError(f"It answered HTTP {status}.")


def _payload(delivery: Delivery) -> dict[str, object]:
    alert = delivery.alert
    return {
        "type": "alert.ended" if delivery.is_ending else "alert.raised",
        "timestamp": delivery.created_at.isoformat(),
        # Chat services' incoming webhooks show this one field, and read <…> in it as markup.
        "text": html.escape(_subject(delivery), quote=False),
        "data": {
            "id": str(alert.public_id),
            "network": alert.network.slug,
            "site": alert.site.code if alert.site else None,
            "topic": alert.topic,
            "key": alert.key,
            "title": alert.title,
            "text": alert.text,
            "raised_at": alert.started_at.isoformat(),
            "url": _link(delivery),
        },
    }


def _subject(delivery: Delivery) -> str:
    alert = delivery.alert
    name = " ".join(alert.network.name.split())
    return f"[{name}] {'Ended: ' * delivery.is_ending}{alert.title}"


def _link(delivery: Delivery) -> str | None:
    return settings.RSN_URL + delivery.alert.path if settings.RSN_URL else None
