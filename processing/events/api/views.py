from typing import Any, cast

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events import reviewing
from processing.events.api.entries import PicksSerializer
from processing.events.api.filters import EventFilter, GroundMotionFilter
from processing.events.api.serializers import (
    EventDetailSerializer,
    EventSerializer,
    GroundMotionSerializer,
    PreviewSerializer,
)
from processing.events.models import Amplitude, Event
from processing.events.quakeml import to_quakeml
from processing.events.setup import Setup
from processing.events.visibility import amplitudes_for, events_for
from rsn.accounts.models import User
from stations.access import Right, may


class EventViewSet(viewsets.ReadOnlyModelViewSet[Event]):
    """Events with their preferred origin and magnitude, newest first."""

    filterset_class = EventFilter
    lookup_field = "public_id"
    lookup_url_kwarg = "id"
    lookup_value_regex = "[a-z0-9]+"

    def get_queryset(self) -> QuerySet[Event]:
        rows = events_for(self.request.user).with_solutions()
        return rows.select_related("preferred_origin__velocity_model")

    def get_serializer_class(self) -> Any:
        return EventSerializer if self.action == "list" else EventDetailSerializer

    @extend_schema(request=PicksSerializer, responses=PreviewSerializer)
    @action(detail=True, methods=["post"])
    def preview(self, request: Request, id: str) -> Response:
        """Locate these picks and store nothing. For analysts."""
        event, given = self._for_analyst(), self._valid(PicksSerializer)
        trial = reviewing.preview(Setup.of(event.network, event.time), event, given.picking)
        return Response(PreviewSerializer(trial).data)

    @extend_schema(request=PicksSerializer, responses={201: EventDetailSerializer})
    @action(detail=True, methods=["post"])
    def origins(self, request: Request, id: str) -> Response:
        """Locate these picks, prefer the result, and confirm the event. For analysts."""
        event, given = self._for_analyst(), self._valid(PicksSerializer)
        seen = given.validated_data.get("review_count")
        event = reviewing.save_picks(event, given.picking, cast(User, request.user), seen)
        return Response(EventDetailSerializer(event).data, status=201)

    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.STR})
    @action(detail=True)
    def quakeml(self, request: Request, id: str) -> HttpResponse:
        """The preferred solution as QuakeML 1.2."""
        event = self.get_object()
        saved_as = {"Content-Disposition": f'attachment; filename="{event.public_id}.xml"'}
        return HttpResponse(to_quakeml([event]), "application/xml", headers=saved_as)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force or self.action == "quakeml")

    def _for_analyst(self) -> Event:
        event = self.get_object()
        if not may(self.request.user, Right.ANALYSE, event.network):
            self.permission_denied(self.request, "Only this network's analysts can do that.")
        return event

    def _valid(self, kind: Any) -> Any:
        given = kind(data=self.request.data)
        given.is_valid(raise_exception=True)
        return given


class GroundMotionViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Amplitude]):
    """Peak ground motion for each catalogue event and site, newest event first.

    Read `standing` first: only a final value is the true peak. A provisional one or a lower bound
    may be well below it, and a missing one says nothing of how hard the ground shook.
    """

    serializer_class = GroundMotionSerializer
    filterset_class = GroundMotionFilter

    def get_queryset(self) -> QuerySet[Amplitude]:
        return amplitudes_for(self.request.user)
