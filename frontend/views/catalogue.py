"""A network's catalogue."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from frontend.forms import CatalogueForm
from frontend.gate import network_page, show
from frontend.refreshing import unless_unchanged
from stations.access import Right
from stations.models import Network

PAGE_SIZE = 50


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    form = CatalogueForm(request.GET)
    events = form.narrow(network.events.with_solutions())
    rows = Paginator(events, PAGE_SIZE).get_page(request.GET.get("page"))
    return unless_unchanged(
        request,
        [rows.paginator.count, [(event.pk, event.updated_at) for event in rows]],
        lambda version: show(request, network, "catalogue", version=version, form=form, rows=rows),
    )
