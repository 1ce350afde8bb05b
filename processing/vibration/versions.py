"""Changing records. Every change is a new version, with its reason, in the network's feed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.utils import timezone

from processing.vibration.alerting import tell_of
from processing.vibration.api.serializers import RecordSerializer
from processing.vibration.judging import judge
from processing.vibration.models import Feed, Kind, Limit, Record, Standing
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.ledger.transactions import owing
from stations.models import Network

_NOT_CONTENT = ("version", "revised_at")
_FIGURES = ("standing", "ppv_vector_mm_s", "components", "notes")


@contextmanager
def revising(
    network: Network, reason: str = "", author: User | None = None, *, is_silent: bool = False
) -> Iterator[Callable[[Record, dict[str, Any]], Record]]:
    """Gives a function that sets a record's fields, judges it, and keeps it if that changes it."""
    with owing():
        feed, _ = Feed.objects.select_for_update().get_or_create(network=network)
        limits = list(network.limits.select_related("network"))

        def store(record: Record, values: dict[str, Any], why: str) -> bool:
            before = _content(record) if record.pk else None
            _update(record, values, [one for one in limits if one.site_id == record.site_id])
            is_changed = _content(record) != before
            if is_changed:
                record.version, record.revised_at = record.version + 1, timezone.now()
            tell_of(record, is_silent=is_silent)
            record.save()
            if is_changed:
                feed.count += 1
                about = {"network": network, "site": record.site, "author": author}
                content = RecordSerializer(record).data
                why = why or _reason(before, content)
                record.revisions.create(number=feed.count, reason=why, content=content, **about)
            return is_changed

        def revise(record: Record, values: dict[str, Any]) -> Record:
            if record.pk:
                record.refresh_from_db()
            if store(record, values, reason):
                for later in _sharing_an_allowance(record, limits):
                    store(later, {}, "An earlier record under the same share has changed.")
            return record

        yield revise
        feed.save()


def declare_kind(record: Record, kind: str, why: str, author: User) -> Record:
    """For shaking that no event or logged blast explains."""
    if record.event_id or record.blast_id:
        raise InputError("This record's cause is an event or a logged blast. Change that instead.")
    reason = f"An analyst gave its cause as “{Kind(kind).label.lower()}”: {why}"
    with revising(record.network, reason, author) as revise:
        return revise(record, {"declared_kind": kind, "kind": kind})


def _update(record: Record, values: dict[str, Any], limits: list[Limit]) -> None:
    for name, value in values.items():
        setattr(record, name, value)
    if record.declared_kind and not (record.event_id or record.blast_id):
        record.kind = record.declared_kind
    judge(record, limits)


def _sharing_an_allowance(record: Record, limits: list[Limit]) -> list[Record]:
    """Only a record that is over the level depends on those before it."""
    if not any(one.share_percent and one.site_id == record.site_id for one in limits):
        return []
    later = record.network.records.filter(site=record.site_id, is_over=True, time__gt=record.time)
    return list(later.order_by("time")[:1000])


def _content(record: Record) -> dict[str, Any]:
    return {
        name: value
        for name, value in RecordSerializer(record).data.items()
        if name not in _NOT_CONTENT
    }


def _reason(before: dict[str, Any] | None, now: dict[str, Any]) -> str:
    if before is None:
        return "First recorded."
    if now["is_withdrawn"]:
        return "Its cause was rejected or removed, or another record now holds its shaking."

    def differs(*names: str) -> bool:
        return any(before[name] != now[name] for name in names)

    responses = [
        {one["stream"]: one["epoch"] for one in side["components"]} for side in (before, now)
    ]
    has_moved = differs("window_start", "window_end")
    if before["standing"] in (Standing.PROVISIONAL, Standing.MISSING) and now["standing"] in (
        Standing.FINAL,
        Standing.LOWER_BOUND,
    ):
        data = "Full-rate data came."
    elif responses[0].keys() == responses[1].keys() and responses[0] != responses[1]:
        data = "The sensor's response or position was corrected."
    elif before["standing"] == Standing.FINAL != now["standing"] and not differs("components"):
        data = now["notes"][-1]
    else:
        data = (
            "Its window changed."
            if has_moved
            else "More data came." * differs(*_FIGURES, "rough_ppv_mm_s")
        )
    reasons = [
        "Restored." * before["is_withdrawn"],
        data,
        "Its cause was revised." * differs("event", "kind", "cause", "charge_kg", "is_shared"),
        "Its source's place or time was revised." * differs("distance_km", "time"),
    ]
    return " ".join(filter(None, reasons)) or "It was judged again."
