"""Importing a past catalogue. The browser keeps the file between the preview and the import."""

import hashlib
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from frontend.gate import is_htmx, network_page, person, show
from frontend.uploads import uploaded_table
from processing.events.catalogue_files import MAX_EVENTS, words
from processing.events.exchange.importing import import_file
from processing.events.exchange.planning import Choices, ImportPlan
from processing.events.exchange.storing import remove_source, sources_of
from processing.events.models import Event
from rsn.errors import InputError
from rsn.tables.limits import MAX_FILE_BYTES
from stations.access import Right
from stations.models import Network

ROWS_SHOWN, LOOKALIKES_SHOWN = 10, 200


@network_page(Right.ANALYSE)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    outcome: dict[str, Any] | None = {}
    try:
        if request.method == "POST":
            outcome = _preview_or_import(request, network)
    except InputError as error:
        outcome = {"fault": str(error)}
    if outcome is None:
        return HttpResponseClientRefresh() if is_htmx(request) else redirect(request.path)
    limits = {"mb": MAX_FILE_BYTES // 10**6, "events": f"{MAX_EVENTS:,}"}
    sources = sources_of(network)
    return show(request, network, "import_events", sources=sources, limits=limits, **outcome)


def _preview_or_import(request: HttpRequest, network: Network) -> dict[str, Any] | None:
    """It imports only the file and the choices that were previewed, and then gives None."""
    table, given = uploaded_table(request, "file", network), request.POST
    names = (given.get(name, "").strip() for name in ("source", "magnitude_type"))
    choices = Choices(next(names), next(names), "add_lookalikes" in given)
    seal = hashlib.sha256(table[0] + repr((table[1:], choices)).encode()).hexdigest()
    is_preview = given.get("previewed") != seal
    plan = import_file(network, table, choices, person(request), is_preview=is_preview)
    if is_preview:
        return _preview(plan) | {"seal": seal, "has_changed": "previewed" in given}
    messages.success(request, f"{plan.choices.source}: {plan.summary}")
    return None


def _preview(plan: ImportPlan) -> dict[str, Any]:
    times = [one.time for one in plan.listed]
    return {
        "plan": plan,
        "first": min(times),
        "last": max(times),
        "rows": [
            (one, Event.Type(words.type_named(one.details.type) or Event.Type.UNKNOWN).label)
            for one in plan.listed[:ROWS_SHOWN]
        ],
        "lookalikes": plan.lookalikes[:LOOKALIKES_SHOWN],
    }


@network_page(Right.MANAGE)
@require_POST
def remove(request: HttpRequest, network: Network) -> HttpResponse:
    try:
        messages.success(request, remove_source(network, request.POST.get("source", "")))
    except InputError as error:
        messages.error(request, str(error))
    return redirect("import-events", network.slug)
