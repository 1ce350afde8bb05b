"""Bringing records into line with their causes and their data, whenever either changes."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Max
from django.utils import timezone

from processing.events.setup import Setup
from processing.vibration.causes import ROUGH_NS, Cause, causes_in, overlap
from processing.vibration.measuring import measured
from processing.vibration.models import Kind, Record, Stale, Standing
from processing.vibration.models.records import LEAD_NS, TAIL_NS
from processing.vibration.screening import watch_of
from processing.vibration.tasks import mark_stale, owe_revision
from processing.vibration.versions import revising
from rsn.clock import SECOND_NS, from_ns, to_ns
from rsn.ledger.claims import Claim
from stations.models import Epoch, Network, Site
from stations.requests import MAJOR, request_full_rate
from stations.spans import Span

_TURN_NS = 60 * SECOND_NS
_AROUND_NS = 90 * SECOND_NS
# A relocation moves a window a little, which is no reason to measure again.
_SAME_WINDOW_NS = SECOND_NS // 4
Change = tuple[Record, dict[str, Any]]


def ripen(claim: Claim) -> None:
    with claim.finishing():
        ripe = Stale.objects.filter(ripe_at__lte=timezone.now())
        for network in Network.objects.filter(pk__in=ripe.values("network")):
            _owe_the_rest(network)


def revise_some(claim: Claim) -> None:
    """The newest stretch first, so that a backlog delays nothing live."""
    network = Network.objects.get(pk=claim.key)
    ripe = network.stale.filter(ripe_at__lte=timezone.now()).order_by("-start_ns")
    if (newest := ripe.first()) is None:
        return
    rows = list(ripe.filter(start_ns__gt=newest.start_ns - _TURN_NS)[:500])
    newest_epoch = _newest_epoch()
    setup = Setup.of(network, from_ns(newest.start_ns))
    site_ids = {row.site_id for row in rows}
    sites = [site for site in setup.sites.values() if {None, site.pk} & site_ids]
    core = _core(network, rows)
    wide = Span(core.start_ns - _AROUND_NS, core.end_ns + _AROUND_NS)
    changes = [
        change
        for site, causes in causes_in(setup, sites, wide).items()
        for change in _changes(network, site, causes, core, rows)
    ]
    with claim.finishing():
        # What came while a record was being made or moved found no record there to mark.
        placed = [record for record, values in changes if _is_placed_anew(record, values)]
        with revising(network) as revise:
            for record, values in changes:
                _ask_for_full_rate(revise(record, values))
        Stale.objects.filter(pk__in=[row.pk for row in rows]).delete()
        has_new_response = _newest_epoch() != newest_epoch
        for one in placed:
            if one.standing != Standing.FINAL or has_new_response:
                span = Span(one.first_ns, one.last_ns)
                mark_stale(network, [span], site=one.site, has_new_data=True)
        _owe_the_rest(network)


def _is_placed_anew(record: Record, values: dict[str, Any]) -> bool:
    names = values.keys() & {"first_ns", "last_ns", "is_withdrawn"}
    return any(values[name] != getattr(record, name) for name in names) and "first_ns" in names


def _newest_epoch() -> int | None:
    return Epoch.objects.aggregate(newest=Max("pk"))["newest"]


def _owe_the_rest(network: Network) -> None:
    if left := network.stale.filter(ripe_at__lte=timezone.now()).order_by("-start_ns").first():
        owe_revision(network, left.end_ns, 0)


def _core(network: Network, rows: Sequence[Stale]) -> Span:
    """A blast with a rough time can pass from one event to another that is minutes away."""
    start_ns, end_ns = min(row.start_ns for row in rows), max(row.end_ns for row in rows)
    if all(row.site_id for row in rows):
        return Span(start_ns - 2 * SECOND_NS, end_ns + 2 * SECOND_NS)
    around = from_ns(start_ns - ROUGH_NS), from_ns(end_ns + ROUGH_NS)
    times = network.blasts.filter(time__range=around).values_list("time", flat=True)
    held = network.records.touching(Span(start_ns - ROUGH_NS, end_ns + ROUGH_NS))
    logged = held.filter(kind=Kind.BLAST).values_list("time", flat=True)
    ends = [to_ns(time) + side for time in {*times, *logged} for side in (-ROUGH_NS, ROUGH_NS)]
    return Span(min([start_ns, *ends]), max([end_ns, *ends]))


def _changes(
    network: Network, site: Site, causes: list[Cause], core: Span, rows: Sequence[Stale]
) -> Iterator[Change]:
    """Only what reaches into the core is changed, since causes further out may not all be known."""
    wide = Span(core.start_ns - _AROUND_NS, core.end_ns + _AROUND_NS)
    records = list(network.records.filter(site=site).touching(wide))
    fresh = [
        Span(r.start_ns, r.end_ns) for r in rows if r.has_new_data and r.site_id in (None, site.pk)
    ]
    matches = _matched(causes, records)
    for index, cause in enumerate(causes):
        record = matches.get(index)
        if not (
            overlap(cause.search or cause.window, core) or (record and overlap(record.window, core))
        ):
            continue
        values = _values(network, site, cause, record, fresh)
        if record or values["standing"] != Standing.MISSING or _was_in_service(site, cause):
            yield record or Record(network=network, site=site), values
    for record in set(records) - set(matches.values()):
        if not record.is_withdrawn and overlap(record.window, core):
            yield record, {"is_withdrawn": True, "event_id": None, "blast_id": None}


def _matched(causes: Sequence[Cause], records: Sequence[Record]) -> dict[int, Record]:
    """By their cause, or else by their shaking: a record lives on when its cause becomes known."""
    pairs = []
    for index, cause in enumerate(causes):
        for record in records:
            is_event = bool(cause.event and cause.event.pk == record.event_id)
            is_blast = bool(cause.blast and cause.blast.pk == record.blast_id)
            shared_ns = overlap(cause.window, record.window)
            if (
                is_event
                or is_blast
                or 2 * shared_ns > min(cause.window.length_ns, record.window.length_ns)
            ):
                rank = not is_event, not is_blast, record.is_withdrawn, -shared_ns, record.pk
                pairs.append((rank, index, record))
    matches: dict[int, Record] = {}
    for _, index, record in sorted(pairs, key=lambda pair: pair[:2]):
        if index not in matches and record not in matches.values():
            matches[index] = record
    return matches


def _values(
    network: Network, site: Site, cause: Cause, record: Record | None, fresh: Sequence[Span]
) -> dict[str, Any]:
    kept = record if record and _is_same(record.window, cause.window) else None
    window = kept.window if kept else _to_milliseconds(cause.window)
    spans = window, cause.search or window
    bearing = Span(min(s.start_ns for s in spans) - LEAD_NS, max(s.end_ns for s in spans) + TAIL_NS)
    values = {
        "time": cause.time,
        "is_withdrawn": False,
        "event_id": cause.event and cause.event.pk,
        "blast_id": cause.blast and cause.blast.pk,
        "kind": cause.kind,
        "cause": cause.words,
        "distance_km": cause.distance_km,
        "charge_kg": cause.blast and cause.blast.charge_kg,
        "is_shared": cause.is_shared,
        "first_ns": bearing.start_ns,
        "last_ns": bearing.end_ns,
    }
    is_current = (
        kept
        and not kept.is_withdrawn
        and (kept.first_ns, kept.last_ns) == (bearing.start_ns, bearing.end_ns)
    )
    if is_current and not any(overlap(bearing, span) for span in fresh):
        return values
    ends = {"window_start": from_ns(window.start_ns), "window_end": from_ns(window.end_ns)}
    return values | ends | measured(site, window, watch_of(network, site).low_hz, cause.search)


def _to_milliseconds(window: Span) -> Span:
    return Span(round(window.start_ns, -6), round(window.end_ns, -6))


def _is_same(old: Span, new: Span) -> bool:
    return max(abs(old.start_ns - new.start_ns), abs(old.end_ns - new.end_ns)) <= _SAME_WINDOW_NS


def _was_in_service(site: Site, cause: Cause) -> bool:
    is_gone = site.is_retired and (site.newest_data_at is None or site.newest_data_at < cause.time)
    sensors = site.sensors.all()
    return not is_gone and (not sensors or any(one.channels_at(cause.time) for one in sensors))


def _ask_for_full_rate(record: Record) -> None:
    """Once the site has shown that it has data. One with a limit may spend its budget's reserve."""
    if not record.is_withdrawn and record.standing in (Standing.PROVISIONAL, Standing.LOWER_BOUND):
        request_full_rate(record.site, record.data_window, MAJOR + 1 if record.verdict else 0)
