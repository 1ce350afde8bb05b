"""An event's page, and the data that its scripts fetch."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from frontend.event_state import event_state, trial_state
from frontend.gate import network_page, show
from frontend.map_data import site_marks
from frontend.trace_bundles import bundle
from processing.events.api.entries import PicksSerializer
from processing.events.models import Event
from processing.events.reviewing import preview
from processing.events.setup import Setup
from processing.events.visibility import events_for
from processing.events.windows import data_of
from stations.access import Right, may
from stations.models import Network


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    event = _event(network, id)
    may_analyse = may(request.user, Right.ANALYSE, network)
    start = {
        "state": event_state(event),
        "sites": site_marks(network, network.sites.all()),
        "may_analyse": may_analyse,
    }
    return show(request, network, "event", event=event, start=start, may_analyse=may_analyse)


@network_page(Right.VIEW)
def state(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    return JsonResponse(event_state(_event(network, id)))


@network_page(Right.VIEW)
def traces(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    event = _event(network, id)
    setup = Setup.of(network, event.time)
    data = bundle(event.window, list(setup.sites.values()), data_of(setup, event))
    return HttpResponse(data, "application/octet-stream")


@extend_schema(exclude=True)
class TrialView(APIView):
    """The API's preview, with the pictures that the page draws beside it."""

    def post(self, request: Request, slug: str, id: str) -> Response:
        event = get_object_or_404(events_for(request.user), network__slug=slug, public_id=id)
        if not may(request.user, Right.ANALYSE, event.network):
            self.permission_denied(request, "Only this network's analysts can do that.")
        given = PicksSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        setup = Setup.of(event.network, event.time)
        return Response(trial_state(setup, preview(setup, event, given.picking)))


def _event(network: Network, public_id: str) -> Event:
    return get_object_or_404(network.events, public_id=public_id)
