"""A network's catalogue, and its queue of events to review."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from frontend.forms.filters import CatalogueForm
from frontend.gate import network_page, show
from frontend.refreshing import unless_unchanged
from processing.events.selection import ORDERS, Shown, ordered, shown
from stations.access import Right
from stations.models import Network

PAGE_SIZE = 50


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    form = CatalogueForm(request.GET)
    return _listing(request, network, "catalogue", form.narrow(network.events.all()), form=form)


@network_page(Right.VIEW)
def queue(request: HttpRequest, network: Network) -> HttpResponse:
    return _listing(request, network, "queue", shown(network.events, Shown.QUEUE))


def _listing(
    request: HttpRequest, network: Network, template: str, events: Any, **context: Any
) -> HttpResponse:
    context["order"] = order = request.GET["order"] if request.GET.get("order") in ORDERS else ""
    rows = Paginator(ordered(events, order).with_solutions(), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    return unless_unchanged(
        request,
        [rows.paginator.count, [(event.pk, event.updated_at, event.suggestion) for event in rows]],
        lambda version: show(request, network, template, version=version, rows=rows, **context),
    )
