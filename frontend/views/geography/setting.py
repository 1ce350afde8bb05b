"""Setting a network's mine grid and plans."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, require, show
from frontend.map_data import site_marks
from rsn.errors import InputError
from stations.access import Right
from stations.geography import drawings
from stations.geography.api import PlanUploadSerializer
from stations.geography.forms import GridForm, PlanForm
from stations.geography.plans import add_plan, plans_for
from stations.models import MineGrid, Network


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    stored, fault = MineGrid.objects.filter(network=network), ""
    given = request.POST if "set-grid" in request.POST else None
    # By its key, since giving it the network would make this unsaved grid the network's own.
    form = GridForm(given, instance=stored.first() or MineGrid(network_id=network.pk))
    if request.method == "POST":
        require(request, Right.MANAGE, network)
        try:
            if report := _change(request, network, form):
                messages.success(request, report)
                return redirect("geography", network.slug)
        except InputError as error:
            fault = str(error)
    return show(
        request,
        network,
        "geography",
        form=form,
        fault=fault,
        grid=stored.first(),
        plans=plans_for(request.user, network),
        limits={"mb": drawings.MAX_FILE_BYTES // 10**6, "points": f"{drawings.MAX_POINTS:,}"},
        marks={"sites": site_marks(network, network.sites), "events": []},
    )


def _change(request: HttpRequest, network: Network, form: GridForm) -> str:
    if form.is_bound:
        if not form.is_valid():
            return ""
        return f"Saved {form.save()}. Check a known place on the map: point at it."
    if "remove-grid" in request.POST:
        MineGrid.objects.filter(network=network).delete()
        return "Removed the mine grid. Plans stay where they are."
    named = {name: request.POST.get(f"plan-{name}", "") for name in ("name", "layers")}
    upload = PlanUploadSerializer(data={"file": request.FILES.get("file"), **named})
    if not upload.is_valid():
        raise InputError("Choose a file that is not empty, and a name of up to 80 characters.")
    return add_plan(network, **upload.validated_data)[1]


@network_page(Right.MANAGE)
@require_POST
def plan(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    chosen = get_object_or_404(plans_for(request.user, network), pk=pk)
    if "remove" in request.POST:
        chosen.delete()
        messages.success(request, f"Removed {chosen}.")
    elif (form := PlanForm(request.POST, instance=chosen)).is_valid():
        messages.success(request, f"Saved {form.save()}.")
    else:
        messages.error(request, " ".join(map(str, form.errors["name"])))
    return redirect("geography", network.slug)
