"""What an upload says of the site itself."""

from dataclasses import asdict
from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import BigIntegerField, Case, F, Value, When
from django.db.models.functions import Coalesce, Greatest
from django.utils import timezone

from rsn.clock import SECOND_NS, from_ns, to_ns
from rsn.prepared import Change, prepared_update
from rsn_agent.protocol import Upload
from stations.models import AgentLog, Site
from stations.models.sites import SILENT_AFTER

_LONGEST_PAUSE = timedelta(minutes=70)


def note_contact(site: Site, upload: Upload, size_bytes: int) -> None:
    now = timezone.now()
    _count_call(site.pk, now, upload.agent[:40], now.date().replace(day=1), size_bytes)
    news: dict[str, Any] = {}
    if upload.status:
        status = {name: value for name, value in asdict(upload.status).items() if value is not None}
        if "clock_ns" in status:
            status["clock_ahead_s"] = (status.pop("clock_ns") - to_ns(now)) / SECOND_NS
        news |= {"status": status, "status_at": now}
    if upload.log is not None:
        news["log_wanted_at"] = None
    if news:
        Site.objects.filter(pk=site.pk).update(**news)
    if upload.log is not None:
        AgentLog.objects.update_or_create(site=site, defaults={"text": upload.log})


def note_ground_motion(site: Site, end_ns: int) -> None:
    """The site is as it was before this upload."""
    now = timezone.now()
    _note_data(site.pk, now, from_ns(end_ns))
    pause = now - (site.last_data_at or now)
    if site.is_in_contact and SILENT_AFTER < pause < _LONGEST_PAUSE:
        Site.objects.filter(pk=site.pk).update(pause_s=pause.total_seconds(), paused_at=now)


def ask_for_log(site: Site) -> None:
    Site.objects.filter(pk=site.pk).update(log_wanted_at=timezone.now())


@prepared_update
def _count_call(site_id: int, now: datetime, agent: str, month: date, size_bytes: int, /) -> Change:
    so_far = Case(
        When(month=month, then=F("month_bytes")), default=Value(0), output_field=BigIntegerField()
    )
    news = {"last_contact_at": now, "agent_version": agent, "month": month}
    return Site.objects.filter(pk=site_id), news | {"month_bytes": so_far + size_bytes}


@prepared_update
def _note_data(site_id: int, now: datetime, end: datetime, /) -> Change:
    newest = Greatest(Coalesce("newest_data_at", end), end)
    return Site.objects.filter(pk=site_id), {"last_data_at": now, "newest_data_at": newest}
