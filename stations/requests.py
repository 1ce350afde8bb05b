"""Asking sites for more than their continuous streams, and hearing their answers."""

import time
from collections.abc import Iterable

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn.prepared import Change, prepared, prepared_update
from rsn_agent import protocol
from rsn_agent.decimation import PASSBAND_FRACTION
from stations.archive import coverage
from stations.models import Channel, DataRequest, Site, Stream
from stations.spans import Span, merged, uncovered, within

MOST_IN_A_REPLY = 50
# An hour of three channels at 400 Hz costs a site about 8 MB.
LONGEST_BY_HAND_S = 3600
# Events are as urgent as their magnitudes. A person who is waiting comes before any of them.
BY_HAND = 20.0
# A recent event of ML 1.5. Less than this cannot spend the last of a site's budget.
MAJOR = 11.5
# Background jobs come after the smallest event.
BACKGROUND = -100.0
# Each rate that a site is asked for becomes a stream with its own codes, so there are few.
RATES_HZ = (protocol.CONTINUOUS_RATE_HZ, 80.0, 100.0, 125.0, 200.0, 250.0, 500.0, 1000.0)
_PIECE_NS = 3600 * SECOND_NS
State = DataRequest.State


def request_full_rate(site: Site, window: Span, urgency: float = BY_HAND) -> None:
    """Ask for whatever part of the window has not been asked for already."""
    if site.is_retired and not _is_held(site, window):
        return
    asked = [Span(*row) for row in _touching(site, window).values_list("start_ns", "end_ns")]
    for gap in uncovered(window, asked):
        state = State.ANSWERED if _is_held(site, gap) else State.OPEN
        site.requests.create(start_ns=gap.start_ns, end_ns=gap.end_ns, state=state, urgency=urgency)
    _touching(site, window).filter(state=State.OPEN, urgency__lt=urgency).update(urgency=urgency)


def rate_for(top_hz: float) -> float | None:
    """The lowest rate whose filter is flat up to this frequency. None means as recorded."""
    return next((rate for rate in RATES_HZ if top_hz <= PASSBAND_FRACTION * rate), None)


def streams_at(channel: Channel, rate_hz: float | None) -> list[Stream]:
    """Those of its streams that hold this rate or a higher one: the slowest first."""
    found = [
        one
        for one in channel.streams.all()
        if one.kind == Stream.Kind.RECORDED
        or (one.kind == Stream.Kind.DECIMATED and rate_hz and one.rate_hz >= rate_hz)
    ]
    return sorted(found, key=lambda one: (one.kind == Stream.Kind.RECORDED, one.rate_hz))


def request_rate(
    channels: Iterable[Channel], window: Span, rate_hz: float | None, urgency: float = BACKGROUND
) -> None:
    """Ask the channels' sites for a window at a rate from `rate_for`, an hour at a time.

    What is in the archive, or has been asked for, at this rate or a higher one is left out, so
    asking again costs nothing. A site that records more slowly sends what it has. The data comes
    in `streams_at`, and `data_arrived` announces it as requested.
    """
    wanted: dict[tuple[Site, Span], list[str]] = {}
    for channel in channels:
        site, streams = channel.sensor.site, streams_at(channel, rate_hz)
        is_sent = any(one.is_continuous for one in streams) and not site.status.get("is_thrifty")
        if site.is_retired or is_sent:
            continue
        held = [span for spans in coverage.stored(streams, window).values() for span in spans]
        asked = [span for span, _ in _asked_of(channel, window, rate_hz)]
        for gap in uncovered(window, merged(held + asked, SECOND_NS)):
            for piece in _by_the_hour(gap):
                wanted.setdefault((site, piece), []).append(_name(channel))
    rows = (
        DataRequest(site=site, channels=names, rate_hz=rate_hz, urgency=urgency, **vars(piece))
        for (site, piece), names in wanted.items()
    )
    DataRequest.objects.bulk_create(rows)


def awaited(
    channels: Iterable[Channel], window: Span, rate_hz: float | None
) -> dict[str, list[Span]]:
    """By site code, the parts of the window that were asked for and have had no answer yet."""
    found: dict[str, list[Span]] = {}
    for channel in channels:
        spans = [s for s, state in _asked_of(channel, window, rate_hz) if state == State.OPEN]
        if spans:
            found.setdefault(channel.sensor.site.code, []).extend(spans)
    return {code: within(window, merged(spans)) for code, spans in sorted(found.items())}


def withdraw(channels: Iterable[Channel], window: Span, rate_hz: float | None) -> None:
    """Stop asking for what `request_rate` asked for. Another job that needs it must ask again."""
    for channel in channels:
        rows = _overlapping(window).filter(site=channel.sensor.site, state=State.OPEN)
        ids = [row.pk for row in rows.filter(rate_hz=rate_hz) if _name(channel) in row.channels]
        rows.filter(pk__in=ids).delete()


def close_what_is_held(site: Site) -> None:
    """After an import, which may have brought what the site was asked for."""
    for row in site.requests.exclude(state=State.ANSWERED):
        if _is_held(site, Span(row.start_ns, row.end_ns)):
            row.state, row.closed_at = State.ANSWERED, timezone.now()
            row.save()


def request_by_hand(sites: Iterable[Site], window: Span) -> None:
    """A person may know better than a site's last answer, so that is no reason not to ask."""
    check_window(window, LONGEST_BY_HAND_S)
    with transaction.atomic():
        for site in sites:
            ask_again(site, window)
            request_full_rate(site, window)


def check_window(window: Span, longest_s: int) -> None:
    if window.end_ns <= window.start_ns:
        raise InputError("The window must end after it starts.")
    if window.end_ns - window.start_ns > longest_s * SECOND_NS:
        raise InputError(f"The window can be at most {longest_s // 60} minutes long.")
    if not 0 < window.start_ns < time.time_ns():
        raise InputError("The window must start in the past, and after 1970.")


def states_of(sites: QuerySet[Site], window: Span) -> dict[str, State]:
    """How far each site that was asked for the window has got with it."""
    rows = _full_rate(window).filter(site__in=sites).values_list("site__code", "state")
    states: dict[str, set[str]] = {}
    for code, state in rows:
        states.setdefault(code, set()).add(state)
    return {code: _overall(found) for code, found in states.items()}


def open_requests(site: Site) -> tuple[protocol.Request, ...]:
    return tuple(
        protocol.Request(
            row.pk, row.start_ns, row.end_ns, tuple(row.channels), row.rate_hz, row.urgency < MAJOR
        )
        for row in _open_at(site.pk)
    )


@prepared
def _open_at(site_id: int, /) -> QuerySet[DataRequest]:
    rows = DataRequest.objects.filter(site=site_id, state=State.OPEN)
    return rows.order_by("-urgency", "pk")[:MOST_IN_A_REPLY]


def close(site: Site, answer: protocol.Answer) -> None:
    site.requests.filter(pk=answer.request, state=State.OPEN).update(
        state=answer.outcome.value, closed_at=timezone.now()
    )


def ask_again(site: Site, arrived: Span) -> None:
    """Reopen what the site could not answer in full: it may have found the data since."""
    _reopen(site.pk, arrived.start_ns, arrived.end_ns)


@prepared_update
def _reopen(site_id: int, start_ns: int, end_ns: int, /) -> Change:
    # A background job's hour is too much to send again for the sake of a gap in it.
    lacking = Q(state=State.UNAVAILABLE) | Q(state=State.PARTIAL, rate_hz=None, channels=[])
    rows = _overlapping(Span(start_ns, end_ns)).filter(lacking, site=site_id)
    return rows, {"state": State.OPEN, "closed_at": None}


def _is_held(site: Site, window: Span) -> bool:
    """Whether every channel in use then has the window at full rate in the archive."""
    streams = list(site.streams.exclude(kind=Stream.Kind.PEAKS))
    spans = coverage.stored(streams, window)
    in_use = {one.channel_id for one in streams if spans[one.pk]}
    recorded = (one for one in streams if one.kind == Stream.Kind.RECORDED)
    whole = {one.channel_id for one in recorded if spans[one.pk] == [window]}
    # A thrifty site has channels that it sends only when it is asked.
    return bool(whole) and whole == in_use and not site.status.get("is_thrifty")


def _overall(states: set[str]) -> State:
    if State.OPEN in states:
        return State.OPEN
    return State(states.pop()) if len(states) == 1 else State.PARTIAL


def _touching(site: Site, window: Span) -> QuerySet[DataRequest]:
    return _full_rate(window).filter(site=site)


def _full_rate(window: Span) -> QuerySet[DataRequest]:
    return _overlapping(window).filter(rate_hz=None, channels=[])


def _overlapping(window: Span) -> QuerySet[DataRequest]:
    return DataRequest.objects.filter(end_ns__gt=window.start_ns, start_ns__lt=window.end_ns)


def _asked_of(channel: Channel, window: Span, rate_hz: float | None) -> list[tuple[Span, str]]:
    enough = Q(rate_hz=None) | Q(rate_hz__gte=rate_hz) if rate_hz else Q(rate_hz=None)
    return [
        (Span(row.start_ns, row.end_ns), row.state)
        for row in _overlapping(window).filter(enough, site=channel.sensor.site)
        if not row.channels or _name(channel) in row.channels
    ]


def _by_the_hour(span: Span) -> list[Span]:
    """Without the slivers between a window's edge and the sample nearest to it."""
    hours = range(span.start_ns // _PIECE_NS * _PIECE_NS, span.end_ns, _PIECE_NS)
    pieces = within(span, [Span(start_ns, start_ns + _PIECE_NS) for start_ns in hours])
    return [piece for piece in pieces if piece.length_ns >= SECOND_NS]


def _name(channel: Channel) -> str:
    return f"{channel.sensor.location_code}.{channel.code}"
