"""A network's velocity model: typing, importing and plotting it, and its versions."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from frontend.gate import network_page, person, require, show
from frontend.uploads import uploaded_table
from processing.events.model_drafts import ModelDraft
from processing.events.velocity_models import add_model, doubts_about
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    current = network.velocity_models.first()
    version = request.GET.get("version", "")
    shown = current
    if version.isdecimal():
        shown = get_object_or_404(network.velocity_models, version=int(version[:9]))
    draft, fault = ModelDraft.of(network, shown), ""
    if request.method == "POST":
        require(request, Right.MANAGE, network)
        draft = _typed(request, network)
        try:
            if "save" in request.POST and not request.FILES:
                return _save(request, network, draft)
            _load_files(request, network, draft)
        except InputError as error:
            fault = str(error)
    context: dict[str, Any] = {
        "draft": draft,
        "fault": fault,
        "current": current,
        "shown": shown,
        "in_use": ModelDraft.of(network, current).layers,
        "versions": network.velocity_models.select_related("author")[:50],
        "outdated": network.events.own()
        .catalogue()
        .exclude(preferred_origin__velocity_model=current)
        .count(),
        "relocation": network.relocations.first(),
    }
    return show(request, network, "velocity", **context)


def _typed(request: HttpRequest, network: Network) -> ModelDraft:
    form = request.POST
    layers = zip(*(form.getlist(name) for name in ("top", "vp", "vs")), strict=False)
    sites = network.sites.values_list("code", flat=True)
    delays = {code: [form.get(f"{code} {phase}", "") for phase in "PS"] for code in sites}
    return ModelDraft(form.get("name", ""), [list(layer) for layer in layers], delays)


def _save(request: HttpRequest, network: Network, draft: ModelDraft) -> HttpResponse:
    author = person(request)
    stored = add_model(network, draft.model(), draft.title, author, draft.delays_s())
    messages.success(request, f"New events are located with {stored}.")
    for doubt in doubts_about(draft.model(), stored.delays_s):
        messages.warning(request, doubt)
    return redirect("velocity", network.slug)


def _load_files(request: HttpRequest, network: Network, draft: ModelDraft) -> None:
    if not request.FILES:
        raise InputError("Choose a file to load.")
    if "layers" in request.FILES:
        draft.load_layers(*uploaded_table(request, "layers", network))
    if "delays" in request.FILES:
        draft.load_delays(*uploaded_table(request, "delays", network))
    messages.success(request, "Loaded, and not saved yet. Check it, then save.")
