"""The continuous view: any sites at any time, and a day of one site."""

import time
from typing import Any

from django import forms
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse

from frontend.gate import network_page, show
from frontend.map_data import event_label
from frontend.trace_bundles import bundle_response
from processing.events.trace_views import LETTERS, LONGEST_VIEW_S, envelopes_of, samples_of
from rsn.clock import SECOND_NS, from_ns, seconds_ns, to_ns
from stations.access import Right, may, waveform_sites_for
from stations.archive.downloads import CONTENT_TYPE, as_miniseed
from stations.archive.envelopes import needs_reading
from stations.archive.reading import newest_ns, sites_with_data
from stations.equipment import with_sensors
from stations.models import Network, Site, Stream
from stations.requests import states_of
from stations.spans import Span

MOST_SITES = 100
MOST_MARKS = 3000
LONGEST_SAMPLES_S = 400
LONGEST_DOWNLOAD_S = 86_400
# A day plot reads a whole day of one site; this lets the same cost be spread over many.
MOST_SITE_SECONDS = 600_000
_LAST_S = 9e9


class WindowForm(forms.Form):
    """Times are seconds since 1970."""

    start = forms.FloatField(min_value=0, max_value=_LAST_S)
    end = forms.FloatField(min_value=0, max_value=_LAST_S)
    sites = forms.CharField(required=False)
    component = forms.ChoiceField(choices=[(name, name) for name in LETTERS], required=False)
    bins = forms.IntegerField(min_value=1, max_value=100_000, required=False)

    def __init__(self, request: HttpRequest, network: Network, longest_s: int) -> None:
        super().__init__(request.GET)
        self._sites, self._longest_s = _readable(request, network), longest_s

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        self.window = Span(seconds_ns(given["start"]), seconds_ns(given["end"]))
        self.length_s = given["end"] - given["start"]
        sites = self._sites
        self.chosen = sites.filter(code__in=given["sites"].split(",")) if given["sites"] else sites
        if not 0 < self.length_s <= self._longest_s:
            raise forms.ValidationError(f"Choose up to {self._longest_s // 3600} hours.")
        if self.chosen.count() > MOST_SITES:
            raise forms.ValidationError(f"Choose up to {MOST_SITES} sites.")

    def refusal(self) -> HttpResponse:
        sentences = [str(text) for texts in self.errors.values() for text in texts]
        return JsonResponse({"detail": " ".join(sentences)}, status=400)


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    return _page(request, network, "continuous")


@network_page(Right.VIEW)
def day(request: HttpRequest, network: Network) -> HttpResponse:
    return _page(request, network, "day")


def _readable(request: HttpRequest, network: Network) -> QuerySet[Site]:
    return network.sites.filter(pk__in=waveform_sites_for(request.user))


def _page(request: HttpRequest, network: Network, template: str) -> HttpResponse:
    readable = _readable(request, network)
    streams = Stream.objects.filter(site__in=readable, is_continuous=True)
    sites = list(readable.values_list("code", flat=True))
    start = {
        "network": network.slug,
        "sites": sites,
        "most_sites": MOST_SITES,
        "newest": (newest_ns(streams) or time.time_ns()) / SECOND_NS,
        "now": time.time(),
        "url": reverse("continuous", args=[network.slug]),
        "may_analyse": may(request.user, Right.ANALYSE, network),
    }
    return show(request, network, template, start=start, sites=sites)


@network_page(Right.VIEW)
def traces(request: HttpRequest, network: Network) -> HttpResponse:
    form = WindowForm(request, network, LONGEST_VIEW_S)
    if not form.is_valid():
        return form.refusal()
    window, sites = form.window, list(with_sensors(form.chosen))
    letters, bins = (
        LETTERS[form.cleaned_data["component"] or "Z"],
        form.cleaned_data["bins"] or 2000,
    )
    if form.length_s <= LONGEST_SAMPLES_S:
        shown = {site: samples_of(site, window, letters) for site in sites}
    else:
        if needs_reading(window, bins) and form.length_s * len(sites) > MOST_SITE_SECONDS:
            bins = int(form.length_s / 10)
        shown = {site: envelopes_of(site, window, letters, bins) for site in sites}
    requests = states_of(form.chosen, window)
    return bundle_response(window, shown, requests=requests, **_marks(network, form))


@network_page(Right.VIEW)
def download(request: HttpRequest, network: Network) -> HttpResponseBase:
    form = WindowForm(request, network, LONGEST_DOWNLOAD_S)
    if not form.is_valid():
        return form.refusal()
    streams = Stream.objects.filter(site__in=form.chosen).exclude(kind=Stream.Kind.PEAKS)
    if not sites_with_data(form.chosen, form.window.start_ns, form.window.end_ns):
        return JsonResponse({"detail": "These sites have no data in that window."}, status=400)
    if "check" in request.GET:
        return HttpResponse(status=204)
    name = f"{network.slug}-{from_ns(form.window.start_ns):%Y%m%dT%H%M%S}.mseed"
    return StreamingHttpResponse(
        as_miniseed(
            {s: [form.window] for s in streams.select_related("site").order_by("site", "pk")}
        ),
        content_type=CONTENT_TYPE,
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )


def _marks(network: Network, form: WindowForm) -> dict[str, Any]:
    """Where there are too many to draw, the largest."""
    start_ns, end_ns = form.window.start_ns, form.window.end_ns
    events = network.events.standing().filter(time__range=(from_ns(start_ns), from_ns(end_ns)))
    events = events.with_solutions().order_by(F("preferred_magnitude__value").desc(nulls_last=True))
    triggers = network.triggers.filter(site__in=form.chosen, time_ns__range=(start_ns, end_ns))
    strongest = triggers.order_by("-ratio").values_list("site__code", "time_ns")[:MOST_MARKS]
    return {
        "triggers": [[site, time_ns / SECOND_NS] for site, time_ns in strongest],
        "events": [
            {
                "time": to_ns(event.time) / SECOND_NS,
                "label": event_label(event),
                "is_reviewed": event.is_reviewed,
                "url": reverse("event", args=[network.slug, event.public_id]),
            }
            for event in events[:MOST_MARKS]
        ],
    }
