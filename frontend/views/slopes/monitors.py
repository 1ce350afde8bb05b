"""A network's monitors, and each one's velocity through time."""

import time
from dataclasses import astuple, replace
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from frontend.gate import network_page, show
from frontend.map_data import site_marks, zone_marks
from frontend.refreshing import unless_unchanged
from processing.slopes.alerting import is_told_to_anyone, lasting
from processing.slopes.models import Monitor, Pair
from processing.slopes.pictures import pair_rows, pictures_of
from processing.slopes.status import Status, status_of
from rsn.clock import DAY_NS, to_ns
from rsn.forms import MomentField
from stations.access import Right
from stations.models import Network
from stations.spans import Span

_USUAL_DAYS = 90
_RANGES = {"7 days": 7, "30 days": 30, "90 days": _USUAL_DAYS, "All": 0}


class ViewForm(forms.Form):
    start = MomentField(label="From")
    end = MomentField(label="To")
    days = forms.IntegerField(required=False, min_value=0, max_value=36_500)
    pair = forms.IntegerField(required=False)

    def view_of(self, monitor: Monitor, pairs: list[Pair]) -> tuple[Span, Pair]:
        """What is at fault is passed over, and the page shows why."""
        self.is_valid()
        given = self.cleaned_data
        if given.get("start") and given.get("end") and given["start"] >= given["end"]:
            self.add_error("start", "It must be before the end.")
        last_ns = monitor.floor(min(time.time_ns(), monitor.span.end_ns - 1)) + monitor.step_ns
        end_ns = to_ns(given["end"]) if given.get("end") else last_ns
        days = _USUAL_DAYS if given.get("days") is None else given["days"]
        start_ns = max(monitor.span.start_ns, end_ns - days * DAY_NS if days else 0)
        start_ns = to_ns(given["start"]) if given.get("start") else start_ns
        pair = next((one for one in pairs if one.pk == given.get("pair")), pairs[0])
        return Span(min(start_ns, end_ns - monitor.step_ns), end_ns), pair


@network_page(Right.VIEW)
def table(request: HttpRequest, network: Network) -> HttpResponse:
    rows = [(one, status_of(one), one.pairs.count()) for one in network.monitors.all()]
    return unless_unchanged(
        request,
        [_news(monitor, status) for monitor, status, _ in rows],
        lambda version: show(
            request, network, "slopes/monitors", section="slopes", version=version, rows=rows
        ),
    )


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    monitor = get_object_or_404(network.monitors, pk=pk)
    status = status_of(monitor)
    return unless_unchanged(
        request, _news(monitor, status), lambda version: _draw(request, monitor, status, version)
    )


@network_page(Right.VIEW)
def pictures(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    monitor = get_object_or_404(network.monitors, pk=pk)
    span, pair = ViewForm(request.GET).view_of(monitor, monitor.named_pairs())
    return JsonResponse(pictures_of(monitor, span, pair))


def _draw(request: HttpRequest, monitor: Monitor, status: Status, version: str) -> HttpResponse:
    network, pairs, form = monitor.network, monitor.named_pairs(), ViewForm(request.GET)
    span, pair = form.view_of(monitor, pairs)
    rows = pair_rows(monitor, pairs, span.end_ns)
    sites = {channel.sensor.site for one in pairs for channel in one.channels}
    is_typed = any(form.cleaned_data.get(name) for name in ("start", "end"))
    days, alert = form.cleaned_data.get("days"), lasting(monitor, "drop")
    shown = {
        "pictures": reverse("monitor-pictures", args=[network.slug, monitor.pk]),
        "catalogue": reverse("catalogue", args=[network.slug]),
        "pair": pair.label,
        "pair_count": len(pairs),
        "alert_percent": monitor.alert_drop_percent,
        "alerted": alert and alert.started_at.timestamp(),
        "sites": site_marks(network, sorted(sites, key=str)),
        "zones": zone_marks(network.zones.all()),
        "lines": [{"sites": r["pair"].site_codes, "change": r["change_percent"]} for r in rows],
    }
    return show(
        request,
        network,
        "slopes/monitor",
        section="slopes",
        version=version,
        monitor=monitor,
        status=status,
        form=form,
        pair=pair,
        rows=rows,
        shown=shown,
        is_unheard=monitor.is_watching and not is_told_to_anyone(monitor),
        ranges=_RANGES,
        days=None if is_typed else _USUAL_DAYS if days is None else days,
        stack_s=monitor.stack_ns / 1e9,
    )


def _news(monitor: Monitor, status: Status) -> list[Any]:
    newest = monitor.changes.order_by("end_ns").values_list("pk", flat=True).last()
    return [monitor.revision, newest, astuple(replace(status, newest=None))]
