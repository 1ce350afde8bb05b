"""Asking sites for full-rate data, and hearing their answers."""

from django.db.models import QuerySet
from django.utils import timezone

from rsn_agent import protocol
from stations.models import DataRequest, Site
from stations.spans import Span, uncovered

MOST_IN_A_REPLY = 50
State = DataRequest.State


def request_full_rate(site: Site, window: Span) -> None:
    """Ask for whatever part of the window has not been asked for already."""
    asked = [Span(*row) for row in _touching(site, window).values_list("start_ns", "end_ns")]
    for gap in uncovered(window, asked):
        site.requests.create(start_ns=gap.start_ns, end_ns=gap.end_ns)


def states_of(sites: QuerySet[Site], window: Span) -> dict[str, State]:
    """How far each site that was asked for the window has got with it."""
    rows = _full_rate(window).filter(site__in=sites).values_list("site__code", "state")
    states: dict[str, set[str]] = {}
    for code, state in rows:
        states.setdefault(code, set()).add(state)
    return {code: _overall(found) for code, found in states.items()}


def open_requests(site: Site) -> tuple[protocol.Request, ...]:
    rows = site.requests.filter(state=State.OPEN).order_by("pk")[:MOST_IN_A_REPLY]
    return tuple(
        protocol.Request(row.pk, row.start_ns, row.end_ns, tuple(row.channels), row.rate_hz)
        for row in rows
    )


def close(site: Site, answer: protocol.Answer) -> None:
    site.requests.filter(pk=answer.request, state=State.OPEN).update(
        state=answer.outcome.value, closed_at=timezone.now()
    )


def ask_again(site: Site, arrived: Span) -> None:
    """A site that lacked a window, and now sends its continuous data, has found it since."""
    _touching(site, arrived).filter(state__in=[State.PARTIAL, State.UNAVAILABLE]).update(
        state=State.OPEN, closed_at=None
    )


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
