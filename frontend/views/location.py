"""How events are located, and relocating the catalogue after that has changed."""

from statistics import median
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, require, show
from frontend.map_data import site_marks
from frontend.refreshing import unless_unchanged
from processing.events.models import Relocation
from processing.events.relocating import start_relocation, stop_relocating
from processing.events.settings_form import LocationSettingsForm
from processing.events.setup import settings_of
from processing.events.tasks import RELOCATE
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network

LISTED = 100
ON_THE_MAP = 1000


@network_page(Right.VIEW)
def settings(request: HttpRequest, network: Network) -> HttpResponse:
    is_posted = request.method == "POST"
    if is_posted:
        require(request, Right.MANAGE, network)
    if not network.sites.exists():
        messages.warning(request, "The location settings follow from the sites. Add one first.")
        return redirect("sites", network.slug)
    form = LocationSettingsForm(request.POST if is_posted else None, instance=settings_of(network))
    if form.is_valid():
        form.save()
        messages.success(request, "Saved. New events are located this way.")
        return redirect("location-settings", network.slug)
    return show(request, network, "location_settings", form=form)


@network_page(Right.MANAGE)
@require_POST
def relocate(request: HttpRequest, network: Network) -> HttpResponse:
    if "stop" in request.POST:
        stop_relocating(network)
        messages.success(request, "Stopped. Events that were relocated stay so.")
        return redirect("velocity", network.slug)
    try:
        started = start_relocation(network, person(request))
    except InputError as error:
        messages.error(request, str(error))
        return redirect("velocity", network.slug)
    return redirect("relocation", network.slug, started.pk)


@network_page(Right.VIEW)
def relocation(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    run = get_object_or_404(network.relocations, pk=pk)
    progress = {"done": run.events.count(), "has_failed": RELOCATE.owed(pk).stopped().exists()}
    return unless_unchanged(
        request,
        [progress, run.finished_at],
        lambda version: show(
            request,
            network,
            "relocation",
            version=version,
            run=run,
            **progress | _comparison(network, run),
        ),
    )


def _comparison(network: Network, run: Relocation) -> dict[str, Any]:
    moved = run.events.exclude(after=None).order_by("-shift_km")
    figures = list(moved.values_list("shift_km", "before__rms_s", "after__rms_s"))
    ends = moved.values_list(
        "before__latitude", "before__longitude", "after__latitude", "after__longitude"
    )
    rows = moved.select_related("event", "before", "after").defer(
        "before__samples", "after__samples"
    )
    return {
        "medians": [median(column) for column in zip(*figures, strict=True)],
        "rows": rows[:LISTED],
        "left": run.events.filter(after=None).select_related("event")[:LISTED],
        "marks": {
            "sites": site_marks(network, network.sites.all()),
            "events": [],
            "moves": list(ends[:ON_THE_MAP]),
        },
    }
