"""Telling administrators of trouble. The scheduler does it, since workers may be the trouble."""

import logging
from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from rsn.accounts.mail import MailError, link_to, send_mail
from rsn.accounts.models import User
from rsn.operations.models import Process, Trouble
from rsn.operations.standing import standing

# Longer than a restart takes
TOLD_AFTER = timedelta(minutes=2)
_AGAIN_AFTER = timedelta(days=1)

logger = logging.getLogger(__name__)


def watch() -> None:
    now, found = timezone.now(), standing().troubles
    Process.objects.filter(seen_at__lt=now - timedelta(hours=1)).delete()
    for trouble in Trouble.objects.exclude(key__in=found):
        # Whichever scheduler changes the row is the one to tell of it.
        if Trouble.objects.filter(pk=trouble.pk).delete()[0] and trouble.told_at:
            _tell(f"Ended: {trouble.text}")
    for key, text in found.items():
        trouble, _ = Trouble.objects.update_or_create(key=key, defaults={"text": text})
        due_at = (
            trouble.told_at + _AGAIN_AFTER if trouble.told_at else trouble.started_at + TOLD_AFTER
        )
        row = Trouble.objects.filter(pk=trouble.pk)
        is_ours = now >= due_at and row.filter(told_at=trouble.told_at).update(told_at=now)
        if is_ours and not _tell(text):
            row.update(told_at=trouble.told_at)


def _tell(text: str) -> bool:
    """False if it should be tried again."""
    logger.error("%s", text)
    admins = list(User.objects.filter(is_admin=True, is_active=True)) if settings.EMAIL_HOST else []
    link = f"\n{link_to('operations')}\n" if settings.RSN_URL else ""
    failures = 0
    for admin in admins:
        try:
            send_mail(admin.email, f"[RSN] {text}", f"{text}\n{link}")
        except MailError as error:
            logger.warning("%s", error)
            failures += 1
    return not failures or failures < len(admins)
