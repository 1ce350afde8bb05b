"""Limits and thresholds, and who is given the records."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from frontend.gate import network_page, person, require, show
from processing.vibration import forms
from processing.vibration.models import Limit, MonthlyReport, RegulatorToken
from processing.vibration.presets import PRESETS
from processing.vibration.regulators import revoke_token
from processing.vibration.screening import threshold_mm_s, watch_of
from stations.access import Right, sites_for
from stations.models import Network


def _row(rows: QuerySet, pk: str) -> Any:
    if not (pk.isascii() and pk.isdecimal() and len(pk) < 18):
        raise Http404
    return get_object_or_404(rows, pk=int(pk))


@network_page(Right.GROUND_MOTION)
def table(request: HttpRequest, network: Network) -> HttpResponse:
    if request.method == "POST":
        require(request, Right.MANAGE, network)
        watch = watch_of(network, _row(network.sites, request.POST.get("site", "")))
        form = forms.WatchForm(request.POST, instance=watch)
        if form.is_valid():
            form.save()
            messages.success(request, f"Saved. {watch.site} is measured this way from now on.")
        for name, errors in form.errors.items():
            messages.error(request, f"{form[name].label}: {errors[0]}")
        return redirect("limits", network.slug)
    sites = sites_for(request.user, Right.GROUND_MOTION, network)
    return show(
        request,
        network,
        "vibration/limits",
        limits=network.limits.filter(site__in=sites).select_related("site"),
        watches=[(watch_of(network, site), threshold_mm_s(network, site)) for site in sites],
        presets=PRESETS,
    )


@network_page(Right.MANAGE)
def edit(request: HttpRequest, network: Network) -> HttpResponse:
    pk = request.GET.get("id")
    limit = _row(network.limits.all(), pk) if pk else Limit(network=network)
    if "remove" in request.POST and limit.pk:
        forms.remove_limit(limit)
        return redirect("limits", network.slug)
    start = (
        {}
        if pk
        else {
            "first_day": forms.today_in(network),
            **PRESETS.get(request.GET.get("preset", ""), {}),
        }
    )
    form = forms.LimitForm(
        request.POST if request.method == "POST" else None, instance=limit, initial=start
    )
    if form.is_valid():
        form.save()
        messages.success(request, f"Saved. The records of {limit.site} are being judged again.")
        return redirect("limits", network.slug)
    return show(request, network, "vibration/limit", form=form, limit=limit)


@network_page(Right.MANAGE)
def regulators(request: HttpRequest, network: Network) -> HttpResponse:
    given, secret = request.POST, None
    new = RegulatorToken(network=network, author=person(request))
    token = forms.RegulatorTokenForm(
        given if "issue" in given else None, instance=new, auto_id="token-%s"
    )
    report = forms.MonthlyReportForm(
        given if "send" in given else None, instance=MonthlyReport(network=network)
    )
    if token.is_valid():
        _, secret = token.issue()
        token = forms.RegulatorTokenForm(
            instance=RegulatorToken(network=network), auto_id="token-%s"
        )
    elif report.is_valid():
        report.save()
    elif "revoke" in given:
        revoke_token(_row(network.regulator_tokens.all(), given["revoke"]))
    elif "stop" in given:
        _row(network.monthly_reports.all(), given["stop"]).delete()
    if given and not (secret or token.errors or report.errors):
        return redirect("regulators", network.slug)
    return show(
        request,
        network,
        "vibration/regulators",
        token=token,
        report=report,
        secret=secret,
        tokens=network.regulator_tokens.select_related("token").prefetch_related("sites"),
        reports=network.monthly_reports.prefetch_related("sites"),
    )
