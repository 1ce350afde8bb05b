"""Asking sites for full-rate data, and hearing their answers."""

import time
from collections.abc import Iterable

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn_agent import protocol
from stations.archive import coverage
from stations.models import DataRequest, Site, Stream
from stations.spans import Span, uncovered

MOST_IN_A_REPLY = 50
# An hour of three channels at 400 Hz costs a site about 8 MB.
LONGEST_BY_HAND_S = 3600
# Events are as urgent as their magnitudes. A person who is waiting comes before any of them.
BY_HAND = 20.0
# A recent event of ML 1.5. Less than this cannot spend the last of a site's budget.
MAJOR = 11.5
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
    rows = site.requests.filter(state=State.OPEN).order_by("-urgency", "pk")[:MOST_IN_A_REPLY]
    return tuple(
        protocol.Request(
            row.pk, row.start_ns, row.end_ns, tuple(row.channels), row.rate_hz, row.urgency < MAJOR
        )
        for row in rows
    )


def close(site: Site, answer: protocol.Answer) -> None:
    site.requests.filter(pk=answer.request, state=State.OPEN).update(
        state=answer.outcome.value, closed_at=timezone.now()
    )


def ask_again(site: Site, arrived: Span) -> None:
    """Reopen what the site could not answer in full: it may have found the data since."""
    _touching(site, arrived).filter(state__in=[State.PARTIAL, State.UNAVAILABLE]).update(
        state=State.OPEN, closed_at=None
    )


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
    return DataRequest.objects.filter(
        end_ns__gt=window.start_ns, start_ns__lt=window.end_ns, rate_hz=None, channels=[]
    )
