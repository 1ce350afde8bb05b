"""Rainfall and surface displacement, and bringing them in."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, require, show
from frontend.uploads import uploaded_table
from processing.slopes.series import add_readings, read_series, with_extents
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    fault = ""
    if request.method == "POST":
        require(request, Right.ANALYSE, network)
        try:
            messages.success(request, _bring_in(request, network))
            return redirect("series", network.slug)
        except InputError as error:
            fault = str(error)
    rows = with_extents(network.series.all())
    return show(request, network, "slopes/series", section="slopes", fault=fault, rows=rows)


@network_page(Right.ANALYSE)
@require_POST
def remove(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    series = get_object_or_404(network.series, pk=pk)
    series.delete()
    messages.success(request, f"Removed the {series.kind} of {series.name}.")
    return redirect("series", network.slug)


def _bring_in(request: HttpRequest, network: Network) -> str:
    data, file, options = uploaded_table(request, "file", network)
    name = request.POST.get("name", "").replace("\0", "").strip()
    counts = add_readings(network, read_series(data, file, options, name))
    return f"{file}: {counts}. Times with no zone of their own were taken as {options.time_zone}."
