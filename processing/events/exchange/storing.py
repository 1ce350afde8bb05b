"""Storing imported events. No work is owed for them, so they ask no site and wake nobody."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.db import connection, transaction
from django.db.models import Count, Exists, Max, Min, OuterRef, QuerySet, Subquery
from django.utils import timezone

from processing.events.catalogue_files import Listed, words
from processing.events.exchange.inserting import insert, prepared
from processing.events.exchange.planning import ImportPlan, digest_of
from processing.events.models import Event, Magnitude, Origin
from processing.events.models.events import new_public_id
from rsn.accounts.models import User
from rsn.clock import to_ns
from rsn.errors import InputError
from stations.models import Network
from stations.people.recording import REMOVED, as_one_change

_AT_ONCE = 900


def store(network: Network, plan: ImportPlan, author: User | None) -> None:
    """Within the transaction that the plan was made in. A correction adds a new solution."""
    source, now = plan.choices.source, timezone.now()
    imported = network.events.filter(imported_from=source).order_by()
    insert(Event(network=network, imported_from=source, created_at=now), map(_event, plan.new))
    added = dict(imported.filter(preferred_origin=None).values_list("imported_id", "pk"))
    events = {added[one.key]: one for one in plan.new} | plan.corrected
    if not events:
        return
    counts = dict(imported.values_list("pk").annotate(Count("origins"))) if plan.corrected else {}
    made: dict[str, Any] = {"imported_from": source, "author": author, "created_at": now}
    origins = (_origin(pk, counts.get(pk, 0) + 1, one) for pk, one in events.items())
    insert(Origin(samples=b"", **made), origins)
    stored = Origin.objects.filter(event__in=imported, created_at=now).order_by()
    insert(
        Magnitude(settings={}, **made), _magnitudes(events, dict(stored.values_list("event", "pk")))
    )
    _correct(plan.corrected)
    _prefer_newest(imported, now)


def sources_of(network: Network) -> QuerySet[Event, Any]:
    rows = network.events.exclude(imported_from="").values("imported_from")
    return rows.annotate(count=Count("pk"), first=Min("time"), last=Max("time")).order_by(
        "imported_from"
    )


@transaction.atomic
def remove_source(network: Network, source: str) -> str:
    """Undo an import, with any review or comment that its events have had since."""
    rows = network.events.exclude(imported_from="").filter(imported_from=source.replace("\0", ""))
    if not (ids := list(rows.values_list("pk", flat=True))):
        raise InputError(f"No events were imported from {source!r}.")
    with as_one_change(REMOVED, Event, network.pk, f"from {source}") as counts:
        for first in range(0, len(ids), _AT_ONCE):
            Event.objects.filter(pk__in=ids[first : first + _AT_ONCE]).only("pk").delete()
        counts["count"] = len(ids)
    return f"Removed the {len(ids):,} events that came from {source}."


def _time(time: datetime) -> Any:
    return connection.ops.adapt_datetimefield_value(time)


def _verdict(one: Listed) -> dict[str, str]:
    kind = words.type_named(one.details.type) or Event.Type.UNKNOWN.value
    state = Event.State.REJECTED.value if kind == Event.Type.NOISE else one.details.state
    return {"type": kind, "state": state}


def _figures(one: Listed) -> dict[str, Any]:
    time_ns = to_ns(one.time)
    return {"window_start_ns": time_ns, "window_end_ns": time_ns, "inputs_digest": digest_of(one)}


def _event(one: Listed) -> dict[str, Any]:
    names = {"public_id": new_public_id(), "imported_id": one.key}
    return names | {"time": _time(one.time)} | _figures(one) | _verdict(one)


def _origin(event_id: int, number: int, one: Listed) -> dict[str, Any]:
    details = one.details
    fixed_km = one.depth_km if details.is_depth_fixed else None
    return {
        "event_id": event_id,
        "number": number,
        "time": _time(one.time),
        "latitude": one.latitude,
        "longitude": one.longitude,
        "depth_km": one.depth_km,
        **details.quality._asdict(),
        **_remarks(fixed_km, bool(details.quality.at_edge), details.is_simulated),
    }


@lru_cache(64)
def _remarks(fixed_km: float | None, at_edge: bool, is_simulated: bool) -> dict[str, Any]:
    warnings = [{"code": "at_edge", "message": words.AT_EDGE}] * at_edge
    warnings += [{"code": "simulated", "message": words.SIMULATED}] * is_simulated
    return {
        "warnings": prepared(Origin, "warnings", warnings),
        "settings": prepared(Origin, "settings", {"fixed_depth_km": fixed_km}),
    }


def _magnitudes(events: dict[int, Listed], origin_ids: dict[int, int]) -> Iterator[dict[str, Any]]:
    for pk, one in events.items():
        if one.magnitude is not None:
            yield {
                "event_id": pk,
                "origin_id": origin_ids[pk],
                "type": one.magnitude_type,
                "value": one.magnitude,
                "uncertainty": one.magnitude_uncertainty,
                "is_final": not one.details.is_provisional,
                "is_lower_bound": one.details.is_lower_bound,
            }


def _correct(corrected: dict[int, Listed]) -> None:
    """A type or state that an analyst has set here outlasts the file's."""
    for pk, one in corrected.items():
        row, figures = Event.objects.filter(pk=pk), _figures(one) | {"time": one.time}
        if not row.filter(review_count=0).update(**figures, **_verdict(one)):
            row.update(**figures)


def _prefer_newest(events: QuerySet[Event], now: datetime) -> None:
    origin, magnitude = (
        model.objects.filter(event=OuterRef("pk"), created_at=now).order_by().values("pk")
        for model in (Origin, Magnitude)
    )
    events.filter(Exists(origin)).update(
        preferred_origin=Subquery(origin), preferred_magnitude=Subquery(magnitude), updated_at=now
    )
