"""Sending each subscriber the digest of the last week or month, once."""

import logging
from datetime import timedelta
from functools import cache
from time import monotonic
from zoneinfo import ZoneInfo

from django.db.models import Q
from django.utils import timezone
from django.utils.crypto import salted_hmac

from processing.events.digest_periods import Period
from processing.events.digest_text import digest_of
from processing.events.tasks import DIGEST
from rsn.accounts.mail import MailError, can_mail, link_to, send_mail
from rsn.ledger.claims import Claim
from stations.models import Interval, Membership
from stations.people.subscriptions import stopping_secret, subscribers

# Time for the last night's data to come in and be worked out
SETTLING = timedelta(hours=6)
RETRY_AFTER = timedelta(hours=1)
_TURN_S = 20

logger = logging.getLogger(__name__)


def send_due(claim: Claim) -> None:
    """For a turn, and then other batch work has one."""
    text_of, began_s = cache(digest_of), monotonic()
    for member, period in _due() if can_mail() else []:
        if monotonic() - began_s > _TURN_S:
            with claim.finishing():
                DIGEST.owe(claim.key, "")
            return
        text = text_of(member.network, period)
        claim.confirm()
        _send(member, period, text)


def _due() -> list[tuple[Membership, Period]]:
    """Of the periods that a long outage spans, only the last is sent."""
    now = timezone.now()
    rows = subscribers().exclude(digest_every=Interval.NEVER).order_by("network", "pk")
    due = []
    for member in rows.filter(Q(digest_failed_at=None) | Q(digest_failed_at__lt=now - RETRY_AFTER)):
        zone = ZoneInfo(member.network.time_zone)
        period = Period.before(member.digest_every, (now - SETTLING).astimezone(zone).date(), zone)
        if member.digest_until is None or member.digest_until < period.after:
            due.append((member, period))
    return due


def _send(member: Membership, period: Period, text: str) -> None:
    row = subscribers().filter(pk=member.pk, digest_every=period.kind)
    if not row.exists():
        return
    stop = link_to("stop-digest", stopping_secret(member))
    headers = {
        # The same at every attempt, so that a mailbox can drop a second copy.
        "Message-ID": f"<{salted_hmac('digest', f'{member.pk} {period}').hexdigest()}@rsn>",
        # RFC 8058
        "List-Unsubscribe": f"<{stop}>",
        "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
    }
    subject = f"[{member.network.name}] Digest of {period}"
    try:
        send_mail(member.user.email, subject, f"{text}\nStop this digest: {stop}\n", headers)
    except MailError as error:
        logger.warning("The digest for %s will be tried again. %s", member.user.email, error)
        row.update(digest_failed_at=timezone.now())
    else:
        row.update(digest_until=period.after, digest_failed_at=None)
