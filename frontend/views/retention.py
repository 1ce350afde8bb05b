"""How long a network's waveforms are kept, and the windows that are kept regardless."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, show
from stations.access import Right
from stations.archive import retention
from stations.archive.retention_forms import (
    HoldForm,
    RetentionForm,
    release_hold,
    sizes_of,
    warning_of,
)
from stations.models import Network


@network_page(Right.MANAGE)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    given = request.POST if "keep" in request.POST else None
    form = RetentionForm(given, initial={"days": network.retention_days})
    hold = HoldForm(request.POST if "hold" in request.POST else None)
    if form.is_valid():
        retention.set_retention(network, form.cleaned_data["days"])
        messages.success(request, "Saved.")
    elif hold.is_valid():
        if warning := warning_of(network.holds.create(author=person(request), **hold.cleaned_data)):
            messages.warning(request, warning)
    else:
        sizes = sizes_of(network)
        holds = network.holds.select_related("author")
        return show(request, network, "retention", form=form, hold=hold, holds=holds, **sizes)
    return redirect("retention", network.slug)


@network_page(Right.MANAGE)
@require_POST
def release(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    release_hold(get_object_or_404(network.holds, pk=pk))
    return redirect("retention", network.slug)
