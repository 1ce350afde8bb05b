"""The explorer, and the rate of events after a blast or a large event."""

from dataclasses import asdict

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from frontend.charts.aftermath import rate_chart
from frontend.event_columns import pack
from frontend.gate import network_page, show
from frontend.map_data import site_marks, zone_marks
from processing.events.activity.aftermath import STIRRED_HOURS, USUAL_DAYS, Choice, aftermath_of
from processing.events.activity.forms import AftermathForm, cause_of, choice_of
from processing.events.models import Event
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    zones = list(network.zones.all())
    start = {
        "network": network.slug,
        "pages": reverse("overview", args=[network.slug]),
        "api": reverse("events-list"),
        "types": dict(Event.Type.choices),
        "sites": site_marks(network, network.sites.all()),
        "zones": [
            mark | {"top_m": zone.top_m, "bottom_m": zone.bottom_m}
            for zone, mark in zip(zones, zone_marks(zones), strict=True)
        ],
    }
    return show(request, network, "explorer", start=start)


@network_page(Right.VIEW)
def events(request: HttpRequest, network: Network) -> HttpResponse:
    return HttpResponse(pack(network.events.catalogue()), "application/octet-stream")


@network_page(Right.VIEW)
def aftermath(request: HttpRequest, network: Network) -> HttpResponse:
    usual = {name: f"{value:g}" for name, value in asdict(Choice()).items() if value}
    form = AftermathForm(usual | request.GET.dict())
    for name in ("event", "blast"):
        form.fields[name].widget = forms.HiddenInput()
    context: dict[str, object] = {"form": form, "days": USUAL_DAYS, "stirred": STIRRED_HOURS}
    is_valid = form.is_valid()
    try:
        cause = cause_of(network, form.cleaned_data)
        context["event" if isinstance(cause, Event) else "blast"] = cause
        if is_valid:
            found = aftermath_of(cause, choice_of(form.cleaned_data))
            context |= {"found": found, "chart": rate_chart(found)}
    except InputError as error:
        context["refusal"] = str(error)
    return show(request, network, "aftermath", **context)
