"""What a manager does for a site from its page: calibration dates, sharing and the agent's log."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, show
from frontend.refreshing import unless_unchanged
from frontend.site_lookup import own_site
from rsn.errors import InputError
from stations import sharing
from stations.access import Right
from stations.ingest.contact import ask_for_log
from stations.ingest.receiving import readmit_future_data
from stations.ingest.set_aside import discard_set_aside, set_aside_file
from stations.metadata.calibration_form import CalibrationForm
from stations.models import AgentLog, Network, SensorCalibration, SetAside


@network_page(Right.MANAGE)
@require_POST
def calibrate(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    site = own_site(network, code)
    form = CalibrationForm(site, request.POST)
    if (pk := request.POST.get("remove", "")[:18]).isdecimal():
        SensorCalibration.objects.filter(sensor__site=site, pk=int(pk)).delete()
    elif form.is_valid():
        form.save()
    else:
        messages.error(request, " ".join(str(e) for errors in form.errors.values() for e in errors))
    return redirect("site", network.slug, site.code)


@network_page(Right.MANAGE)
@require_POST
def offer(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    site = own_site(network, code)
    try:
        sharing.offer(site, request.POST.get("slug", "").strip().lower(), person(request))
    except InputError as error:
        messages.error(request, str(error))
    return redirect("site", network.slug, site.code)


@network_page(Right.MANAGE)
@require_POST
def answer(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    """Accept an offer, or end an offer or a share from either side."""
    offers = sharing.offers_to(network)
    if "accept" in request.POST:
        try:
            sharing.accept(get_object_or_404(offers, pk=pk), network)
        except InputError as error:
            messages.error(request, str(error))
        return redirect("sites", network.slug)
    share = get_object_or_404(sharing.shares_of(network), pk=pk)
    sharing.end(share)
    if share.site.network == network:
        return redirect("site", network.slug, share.site.code)
    return redirect("sites", network.slug)


@network_page(Right.MANAGE)
def log(request: HttpRequest, network: Network, code: str) -> HttpResponse:
    site = own_site(network, code)
    if request.method == "POST":
        ask_for_log(site)
        return redirect("agent-log", network.slug, site.code)
    latest = AgentLog.objects.filter(site=site).first()
    return unless_unchanged(
        request,
        [site.log_wanted_at, latest and latest.received_at],
        lambda version: show(request, network, "agent_log", version=version, site=site, log=latest),
    )


@network_page(Right.MANAGE)
def set_aside(request: HttpRequest, network: Network, code: str) -> HttpResponseBase:
    site = own_site(network, code)
    if request.method != "POST":
        return set_aside_file(site, request.GET.get("reason"))
    if (reason := request.POST.get("discard")) is None:
        done = f"Pieces whose time has come, taken in: {readmit_future_data(site)}."
    elif reason in SetAside.Reason.values and request.POST.get("sure"):
        done = f"Pieces discarded: {discard_set_aside(site, reason)}."
    else:
        done = "Nothing was discarded. Tick the box, if you are sure."
    messages.info(request, done)
    return redirect("site", network.slug, site.code)
