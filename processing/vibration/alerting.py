"""Telling people of shaking over a limit: at once, and again when that is settled."""

from datetime import timedelta
from zoneinfo import ZoneInfo

from django.urls import reverse
from django.utils import timezone

from processing.vibration.models import Record, Standing, Verdict
from stations.alerts.raising import Message, announce
from stations.models import Topic

# An exceedance matters even when a site's backlog brings it late, but not a whole imported past.
TOLD_FOR = timedelta(days=31)
_TITLES = {
    "provisional": "Provisional: vibration over a limit",
    "exceeded": "Vibration limit exceeded",
    "over": "Vibration over a limit's level",
    "cleared": "No longer over a limit",
}


def tell_of(record: Record, *, is_silent: bool) -> None:
    """Sets `told`, for the caller to save."""
    news = _news(record)
    if news == record.told:
        return
    was_told, record.told = bool(record.told), news
    if not was_told and (is_silent or timezone.now() - record.time > TOLD_FOR):
        return
    network = record.network
    when = f"{record.time.astimezone(ZoneInfo(network.time_zone)):%Y-%m-%d %H:%M:%S %Z}"
    lines = [
        f"{record.cause}. {_figure(record)}",
        *(
            f"{one['name']}: {Verdict(one['verdict']).label.lower()}. {one['reason']}".strip()
            for one in record.verdicts
        ),
        "The record was withdrawn." * record.is_withdrawn,
    ]
    title = f"{_TITLES[news]} at {record.site}, {when}"
    path = reverse("record", args=[network.slug, record.public_id])
    text = "\n".join(filter(None, lines))
    announce(network, Message(Topic.VIBRATION, record.public_id, title, text, path, record.site))


def _news(record: Record) -> str:
    if not record.is_over:
        # Only a whole measurement is an all-clear.
        is_open = record.verdict == Verdict.NOT_DETERMINED
        return record.told if is_open or not record.told else "cleared"
    if record.standing == Standing.PROVISIONAL:
        return "provisional"
    return "exceeded" if record.verdict == Verdict.EXCEEDED else "over"


def _figure(record: Record) -> str:
    if record.ppv_vector_mm_s is None:
        return ""
    if record.standing == Standing.FINAL:
        return f"The vector peak is {record.ppv_vector_mm_s:.3g} mm/s."
    awaited = " Full-rate data is awaited." * (record.standing == Standing.PROVISIONAL)
    return f"The vector peak is at least {record.ppv_vector_mm_s:.3g} mm/s.{awaited}"
