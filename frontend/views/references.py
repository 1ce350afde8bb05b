"""Other systems' catalogues, and ours beside them."""

from typing import Any

import numpy as np
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from frontend.charts import magnitudes as charts
from frontend.gate import network_page, person, require, show
from frontend.uploads import uploaded_table
from processing.events.catalogue_files import read_catalogue
from processing.events.models import ReferenceCatalogue
from processing.events.richter.comparing import Comparison, compare
from processing.events.richter.external import calibrate_on
from processing.events.richter.forms import ReferenceForm
from processing.events.richter.references import settle_match, store_file
from processing.events.tasks import POLL
from rsn.errors import InputError
from rsn.ledger.transactions import owing
from stations.access import Right
from stations.models import Network, grid_of

PAGE_SIZE = 50


@network_page(Right.WATCH)
def table(request: HttpRequest, network: Network) -> HttpResponse:
    new, fault = ReferenceCatalogue(network=network), ""
    given = None
    if request.method == "POST":
        require(request, Right.ANALYSE, network)
        given = {"within_s": new.within_s, "within_km": new.within_km} | request.POST.dict()
    form = ReferenceForm(given, instance=new)
    try:
        if form.is_valid():
            with owing():
                catalogue = form.save()
                if request.FILES or not catalogue.url:
                    _upload(request, catalogue)
            return redirect("reference", network.slug, catalogue.pk)
    except InputError as error:
        fault = str(error)
    rows = [(one, one.events.count()) for one in network.references.all()]
    return show(request, network, "magnitudes/references", form=form, fault=fault, rows=rows)


@network_page(Right.WATCH)
def page(request: HttpRequest, network: Network, pk: int) -> HttpResponse:
    catalogue, fault = get_object_or_404(network.references, pk=pk), ""
    given = request.POST if "settings" in request.POST else None
    form = ReferenceForm(given, instance=network.references.get(pk=pk))
    if request.method == "POST":
        require(request, Right.ANALYSE, network)
        try:
            if done := _act(request, catalogue, form):
                return done
        except InputError as error:
            fault = str(error)
    found = compare(catalogue)
    return show(
        request,
        network,
        "magnitudes/comparison",
        catalogue=catalogue,
        form=form,
        fault=fault,
        found=found,
        is_polling=POLL.owed(pk).exists(),
        size_chart=charts.compared_magnitudes(found),
        place_chart=charts.compared_positions(found),
        **_figures(found) | _listing(request, catalogue, found),
    )


def _act(
    request: HttpRequest, catalogue: ReferenceCatalogue, form: ReferenceForm
) -> HttpResponse | None:
    slug = catalogue.network.slug
    if "calibrate" in request.POST:
        return redirect("calibration", slug, calibrate_on(catalogue, person(request)).version)
    if "remove" in request.POST:
        catalogue.delete()
        messages.success(request, f"Removed {catalogue}. Calibrations made on it stay.")
        return redirect("references", slug)
    if "theirs" in request.POST:
        theirs = get_object_or_404(catalogue.events, key=request.POST["theirs"].replace("\0", ""))
        choice = request.POST.get("match") or request.POST.get("typed", "")
        settle_match(theirs, choice.strip().strip("/").rpartition("/")[2].replace("\0", ""))
    elif not form.is_bound:
        _upload(request, catalogue)
    elif form.is_valid():
        form.save()
    else:
        return None
    return redirect(request.get_full_path())


def _upload(request: HttpRequest, catalogue: ReferenceCatalogue) -> None:
    data, name, options = uploaded_table(request, "file", catalogue.network)
    listed = read_catalogue(data, name, options, grid_of(catalogue.network))
    counts = store_file(catalogue, listed, replace="replace" in request.POST)
    zone = "" if name.endswith("ml") else f" Times with no zone were taken as {options.time_zone}."
    messages.success(request, f"{name}: {counts}.{zone}")


def _figures(found: Comparison) -> dict[str, Any]:
    east_km, north_km, down_km = found.shifts_km
    sizes = found.ours.magnitudes[found.our] - found.theirs.magnitudes[found.their]
    samples = {
        "size": sizes[found.is_comparable],
        "across_km": np.hypot(east_km, north_km),
        "down_km": down_km,
    }
    known = {name: values[np.isfinite(values)] for name, values in samples.items()}
    return {"medians": {name: float(np.median(v)) if len(v) else None for name, v in known.items()}}


def _listing(
    request: HttpRequest, catalogue: ReferenceCatalogue, found: Comparison
) -> dict[str, Any]:
    """Newest first. Each row is their event, ours, and ours less theirs."""
    none = -1
    lists = {
        "matched": np.c_[found.their, found.our],
        "theirs": np.c_[found.only_theirs, np.full(len(found.only_theirs), none)],
        "ours": np.c_[np.full(len(found.only_ours), none), found.only_ours],
    }
    side = request.GET["side"] if request.GET.get("side") in lists else "matched"
    rows = Paginator(lists[side][::-1].tolist(), PAGE_SIZE).get_page(request.GET.get("page"))
    ids = [
        (their > none and int(found.theirs.ids[their]), our > none and int(found.ours.ids[our]))
        for their, our in rows
    ]
    theirs = catalogue.events.in_bulk([int(pk) for pk, _ in ids])
    ours = catalogue.network.events.with_solutions().in_bulk([int(pk) for _, pk in ids])
    apart_km = dict(zip(found.their.tolist(), np.hypot(*found.shifts_km[:2]).tolist(), strict=True))
    return {
        "side": side,
        "counts": {name: len(one) for name, one in lists.items()},
        "rows": rows,
        "pairs": [
            (theirs.get(their), ours.get(our), apart_km.get(row[0]))
            for (their, our), row in zip(ids, rows, strict=True)
        ],
    }
