"""Sending each month's report."""

from datetime import timedelta
from smtplib import SMTPException

from dateutil.relativedelta import relativedelta
from django.conf import settings
from django.core.mail import EmailMessage
from django.utils import timezone

from processing.vibration.forms import today_in
from processing.vibration.models import MonthlyReport
from processing.vibration.periods import NOT_MEASURED, Period
from processing.vibration.reports.one_period import period_report
from rsn.ledger.claims import Claim

# Time for late data, and for the last blasts to be logged
SENT_AFTER = timedelta(days=3)


def mail(claim: Claim) -> None:
    """One that fails is tried again at every round, and its page says why."""
    for order in MonthlyReport.objects.select_related("network"):
        following = order.next_month + relativedelta(months=1)
        if today_in(order.network) >= following + SENT_AFTER:
            claim.confirm()
            fault = _send(
                order, Period(order.network, order.next_month, following - timedelta(days=1))
            )
            done = {} if fault else {"next_month": following, "sent_at": timezone.now()}
            MonthlyReport.objects.filter(pk=order.pk).update(fault=fault, **done)


def _send(order: MonthlyReport, period: Period) -> str:
    if not settings.EMAIL_HOST:
        return "This server has no mail server. Its operator can set RSN_EMAIL_URL."
    sites = list(order.network.sites.filter(pk__in=order.sites.all()))
    name, month = " ".join(order.network.name.split()), f"{period.first_day:%Y-%m}"
    message = EmailMessage(
        f"[{name}] Ground vibration in {month}",
        f"The report is attached. {NOT_MEASURED}\n\nTo stop these, ask the network's manager.\n",
        to=[order.address],
        # The same at every attempt, so that a mailbox can drop a second copy.
        headers={"Message-ID": f"<vibration.{order.network.slug}.{order.pk}.{month}@rsn>"},
    )
    message.attach(f"vibration-{month}.pdf", period_report(period, sites), "application/pdf")
    try:
        message.send()
    except (SMTPException, OSError) as error:
        return f"The mail server did not take it: {error}"[:500]
    return ""
