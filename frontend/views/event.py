"""An event's page, and the data that its scripts fetch."""

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import NotAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from frontend.event_state import event_state, trial_state
from frontend.gate import network_page, show
from frontend.map_data import site_marks, zone_marks
from frontend.trace_bundles import bundle_response
from processing.events.api.entries import PicksSerializer
from processing.events.entered_picks import preview
from processing.events.locating import UnlocatableError
from processing.events.models import Event
from processing.events.setup import Setup
from processing.events.trace_views import Unit, as_measured, of_event
from processing.events.visibility import events_for
from processing.events.windows import data_of
from rsn.api import valid
from stations.access import Right, may, waveform_sites_for
from stations.api.permissions import require
from stations.models import Network


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    event = _event(network, id)
    start = {
        "state": event_state(event, request.GET.get("order", "")),
        "sites": site_marks(network, network.sites.all()),
        "zones": zone_marks(network.zones.all()),
        "may_analyse": may(request.user, Right.ANALYSE, network),
    }
    choices = {"types": Event.Type.choices, "unit": _unit(request)}
    return show(request, network, "event", event=event, start=start, **choices)


@network_page(Right.VIEW)
def state(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    return JsonResponse(event_state(_event(network, id), request.GET.get("order", "")))


@network_page(Right.VIEW)
def traces(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    event = _event(network, id)
    setup = Setup.of_event(event)
    data, unit = data_of(setup, event), _unit(request)
    is_member = may(request.user, Right.WATCH, network)
    readable = set(waveform_sites_for(request.user).filter(code__in=setup.sites))
    drawn = (
        as_measured(event, data)
        if unit == Unit.MEASURED
        else {code: of_event(one, unit) for code, one in data.items()}
    )
    shown = {
        site: drawn.get(code, [])
        for code, site in setup.sites.items()
        if is_member or site in readable
    }
    return bundle_response(event.window, shown)


@extend_schema(exclude=True)
class TrialView(APIView):
    """The API's preview, with the pictures that the page draws beside it."""

    def post(self, request: Request, slug: str, id: str) -> Response:
        event = events_for(request.user).filter(network__slug=slug, public_id=id).first()
        if event is None:
            raise Http404 if request.user.is_authenticated else NotAuthenticated
        require(self, Right.ANALYSE, event.network)
        picking = valid(PicksSerializer, request).picking
        setup = Setup.of_event(event)
        try:
            return Response(trial_state(setup, preview(setup, event, picking)))
        except UnlocatableError as error:
            # No fault: every event has too few picks while its first ones are being made.
            return Response({"refusal": str(error)})


def _event(network: Network, public_id: str) -> Event:
    return get_object_or_404(network.events, public_id=public_id)


def _unit(request: HttpRequest) -> Unit:
    return Unit(request.GET["unit"]) if request.GET.get("unit") in list(Unit) else Unit.COUNTS
