"""The blast log, and calibrating speeds and delays on it."""

from datetime import datetime
from statistics import median
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, require, show
from frontend.refreshing import unless_unchanged
from frontend.uploads import uploaded_table
from processing.events.blast_form import BlastForm
from processing.events.blast_log import log_blasts, match_all, read_blasts, remove_blast
from processing.events.calibrating import adopt, start_calibration
from processing.events.tasks import CALIBRATE
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network, grid_of

PAGE_SIZE = 50


@network_page(Right.VIEW)
def log(request: HttpRequest, network: Network) -> HttpResponse:
    form, fault = BlastForm(request.POST if "add" in request.POST else None), ""
    if request.method == "POST":
        require(request, Right.ANALYSE, network)
        try:
            if report := _change_log(request, network, form):
                messages.success(request, report)
                return redirect("blasts", network.slug)
        except InputError as error:
            fault = str(error)
    rows = Paginator(network.blasts.all(), PAGE_SIZE).get_page(request.GET.get("page"))
    return show(
        request,
        network,
        "blasts",
        form=form,
        fault=fault,
        rows=rows,
        matched=match_all(list(rows)),
    )


def _change_log(request: HttpRequest, network: Network, form: BlastForm) -> str:
    author = person(request)
    if form.is_bound:
        return f"Blasts: {log_blasts(network, [form.instance], author)}." if form.is_valid() else ""
    data, name, options = uploaded_table(request, "file", network)
    counts = log_blasts(network, read_blasts(data, name, options, grid_of(network)), author)
    return f"{name}: {counts}. Times with no zone of their own were taken as {options.time_zone}."


@network_page(Right.ANALYSE)
@require_POST
def remove(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    blast = get_object_or_404(network.blasts, public_id=id)
    remove_blast(blast)
    where = f"{blast.latitude}°, {blast.longitude}°, {blast.elevation_m:g} m"
    messages.success(request, f"Removed the blast of {blast.time.isoformat(' ')} at {where}.")
    return redirect("blasts", network.slug)


@network_page(Right.VIEW)
def calibration(request: HttpRequest, network: Network) -> HttpResponse:
    if request.method == "POST":
        require(request, Right.ANALYSE, network)
        start_calibration(network, person(request))
        return redirect("blast-calibration", network.slug)
    run = network.blast_calibrations.first()
    has_failed = bool(run and CALIBRATE.owed(run.pk).stopped().exists())
    return unless_unchanged(
        request,
        run and [run.pk, run.steps_done, run.finished_at, run.velocity_model_id, has_failed],
        lambda version: show(
            request,
            network,
            "blast_calibration",
            version=version,
            run=run,
            has_failed=has_failed,
            **(_tables(run.result) if run and run.result else {}),
        ),
    )


@network_page(Right.MANAGE)
@require_POST
def use_calibration(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    run = get_object_or_404(network.blast_calibrations.exclude(result__isnull=True), pk=pk)
    try:
        messages.success(request, f"New events are located with {adopt(run, person(request))}.")
    except InputError as error:
        messages.error(request, str(error))
        return redirect("blast-calibration", network.slug)
    return redirect("velocity", network.slug)


def _tables(result: dict[str, Any]) -> dict[str, Any]:
    blasts = [one | {"time": datetime.fromisoformat(one["time"])} for one in result["blasts"]]
    both = [one for one in blasts if one["before"] and one["after"]]
    errors = result["speed_errors"]
    return {
        "blasts": blasts,
        "medians": both
        and [median(one[when]["across_m"] for one in both) for when in ("before", "after")],
        "layers": [
            (*old, *new[1:], new[1] * errors["P"], new[2] * errors["S"])
            for old, new in zip(result["old_layers"], result["layers"], strict=True)
        ],
        "delays": [
            (site, delays, result["delay_errors_s"][site])
            for site, delays in sorted(result["delays_s"].items())
        ],
    }
