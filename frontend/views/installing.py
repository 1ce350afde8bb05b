"""Adding a site, enrolling its agent, and changing its sensors."""

from dataclasses import asdict
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, show
from frontend.map_data import site_marks
from frontend.refreshing import unless_unchanged
from frontend.site_lookup import own_site
from rsn.errors import InputError
from stations.access import Right
from stations.health.watching import faults_now
from stations.ingest import enrolment
from stations.ingest.agent_form import AgentForm, server_address
from stations.metadata.data_sheets import PRESETS
from stations.metadata.response_form import ResponseForm, curves_of
from stations.metadata.site_form import SiteForm
from stations.models import Network, Sensor, Site

# Counts for each volt of a 24-bit digitiser, by the volts either side of zero that it spans
_DIGITISERS = {volts: round(2**23 / volts) for volts in (1, 2.5, 5, 10, 20)}


@network_page(Right.MANAGE)
def add(request: HttpRequest, network: Network) -> HttpResponse:
    form, agent = SiteForm(*_posted(request)), AgentForm(*_posted(request))
    if all([form.is_valid(), agent.is_valid()]) and (site := _install(request, network, form)):
        _make_command(request, site, agent)
        return redirect("join", network.slug, site.code)
    return _show_form(request, network, form, agent=agent)


@network_page(Right.MANAGE)
def change(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    site = own_site(network, code)
    form = SiteForm(*_posted(request), site=site, old=_sensor(request, network, site))
    if form.is_valid() and _install(request, network, form):
        messages.success(request, "Saved.")
        return redirect("site", network.slug, site.code)
    return _show_form(request, network, form, site=site)


@network_page(Right.MANAGE)
@require_POST
def response(request: HttpRequest, network: Network) -> HttpResponse:
    """The curves of the sensor that the form describes so far."""
    form = ResponseForm(*_posted(request), old=_sensor(request, network))
    if not form.is_valid() or form.description is None:
        name, errors = next(iter(form.errors.items()))
        label = f"{form[name].label}: " if name in form.fields else ""
        return JsonResponse({"curves": [], "remark": f"{label}{errors[0]}"})
    return JsonResponse(curves_of(form.description))


@network_page(Right.MANAGE)
def join(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    site, form = own_site(network, code), AgentForm(*_posted(request))
    if form.is_valid():
        _make_command(request, site, form)
        return redirect("join", network.slug, site.code)
    made = request.session.get(f"join {site.code}", {})
    waiting = bool(made) and enrolment.is_unused(made["code"])
    tokens = site.tokens.filter(revoked_at=None)
    progress = {
        "commands": made["commands"] if waiting else {},
        "is_enrolled": not waiting and tokens.exists(),
        "is_live": not waiting and site.is_live,
        "faults": faults_now(site, network),
        "is_local": urlsplit(server_address(request)).hostname in ("localhost", "127.0.0.1", "::1"),
        "undescribed": [
            sensor
            for sensor in site.sensors.all()
            if sensor.is_of_ground_motion and not sensor.latest_epochs
        ],
        "set_aside": site.set_aside.defer("data").last(),
    }
    return unless_unchanged(
        request,
        [progress, site.is_in_contact],
        lambda version: show(
            request, network, "join", version=version, site=site, form=form, **progress
        ),
    )


@network_page(Right.MANAGE)
@require_POST
def retire(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    is_deleted = enrolment.retire(own_site(network, code))
    fate = "had no data, and is deleted" if is_deleted else "is retired. All its data is kept"
    messages.success(request, f"{code} {fate}.")
    return redirect("sites", network.slug)


def _posted(request: HttpRequest) -> tuple[Any, ...]:
    return (request.POST, request.FILES) if request.method == "POST" else ()


def _sensor(request: HttpRequest, network: Network, site: Site | None = None) -> Sensor | None:
    if not (pk := request.GET.get("of", "")[:18]).isdecimal():
        return None
    sensors = site.sensors.all() if site else Sensor.objects.filter(site__network=network)
    return get_object_or_404(sensors, pk=int(pk))


def _install(request: HttpRequest, network: Network, form: SiteForm) -> Site | None:
    try:
        site, notes = form.install(network)
    except InputError as error:
        form.add_error(None, str(error))
        return None
    for note in notes:
        messages.warning(request, note)
    return site


def _make_command(request: HttpRequest, site: Site, form: AgentForm) -> None:
    """It waits in the session, so that a reload shows it again. The code's own row is hashed."""
    code = enrolment.new_code(site)
    commands = enrolment.commands(server_address(request), site.code, code, form.choices)
    request.session[f"join {site.code}"] = {"code": code, "commands": commands}


def _show_form(request: HttpRequest, network: Network, form: SiteForm, **more: Any) -> HttpResponse:
    start = {
        "sites": site_marks(network, network.sites),
        "presets": {name: asdict(preset) for name, preset in PRESETS.items()},
    }
    return show(
        request, network, "site_form", form=form, start=start, digitisers=_DIGITISERS, **more
    )
