from typing import Any, cast

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events import regrouping, reviewing
from processing.events.api.entries import (
    CommentSerializer,
    DefinitionSerializer,
    MergeSerializer,
    PicksSerializer,
    SiteChoiceSerializer,
    SplitSerializer,
    VerdictSerializer,
)
from processing.events.api.filters import EventFilter
from processing.events.api.serializers import (
    CompletenessSerializer,
    EventDetailSerializer,
    EventSerializer,
    OriginSerializer,
    PreviewSerializer,
    StepSerializer,
)
from processing.events.entered_picks import preview
from processing.events.history import history_of
from processing.events.models import Event
from processing.events.models.events import EventQuerySet
from processing.events.quakeml import to_quakeml
from processing.events.richter.completeness import completeness_of
from processing.events.richter.site_choices import leave_out, move_window
from processing.events.setup import Setup
from processing.events.visibility import events_for
from rsn.accounts.models import User
from rsn.api import valid
from rsn.clock import to_ns
from rsn.errors import InputError
from stations.access import Right, networks_for
from stations.api.permissions import require
from stations.spans import Span


class EventViewSet(viewsets.ReadOnlyModelViewSet[Event]):
    """Events with their preferred origin and magnitude, newest first."""

    filterset_class = EventFilter
    lookup_field = "public_id"
    lookup_url_kwarg = "id"
    lookup_value_regex = "[a-z0-9]+"

    def get_queryset(self) -> QuerySet[Event]:
        rows = events_for(self.request.user).with_solutions()
        return rows.select_related("preferred_origin__velocity_model", "merged_into")

    def get_serializer_class(self) -> Any:
        return EventSerializer if self.action == "list" else EventDetailSerializer

    @extend_schema(request=DefinitionSerializer, responses={201: EventDetailSerializer})
    def create(self, request: Request) -> Response:
        """Define an event by a window of up to 5 minutes, and ask for its data. For analysts."""
        given = valid(DefinitionSerializer, request)
        networks = networks_for(request.user, Right.GROUND_MOTION)
        network = get_object_or_404(networks, slug=given.validated_data["network"])
        require(self, Right.ANALYSE, network)
        return _detail(
            regrouping.define_event(network, given.window, cast(User, request.user)), 201
        )

    @extend_schema(request=PicksSerializer, responses=PreviewSerializer)
    @action(detail=True, methods=["post"])
    def preview(self, request: Request, id: str) -> Response:
        """Locate these picks and store nothing. For analysts."""
        event, given = self._for_analyst(), valid(PicksSerializer, request)
        trial = preview(Setup.of_event(event), event, given.picking)
        return Response(PreviewSerializer(trial).data)

    @extend_schema(responses=OriginSerializer(many=True))
    @action(detail=True, pagination_class=None, filterset_class=None)
    def origins(self, request: Request, id: str) -> Response:
        """Every origin that the event has had, oldest first."""
        rows = self.get_object().origins.select_related("velocity_model").defer("samples")
        return Response(OriginSerializer(rows, many=True).data)

    @extend_schema(request=PicksSerializer, responses={201: EventDetailSerializer})
    @origins.mapping.post
    def save_picks(self, request: Request, id: str) -> Response:
        """Locate these picks, prefer the result, and confirm the event. For analysts."""
        event, given = self._for_analyst(), valid(PicksSerializer, request)
        return _detail(
            reviewing.save_picks(event, given.picking, given.reviewer(request.user)), 201
        )

    @extend_schema(request=PicksSerializer, responses=EventDetailSerializer)
    @action(detail=True, methods=["post"])
    def picks(self, request: Request, id: str) -> Response:
        """Keep picks that are too few to locate an event that has no origin. For analysts."""
        event, given = self._for_analyst(), valid(PicksSerializer, request)
        if event.preferred_origin_id:
            raise InputError("This event is located. Save picks that locate it, as an origin.")
        return _detail(regrouping.keep_picks(event, given.picking, given.reviewer(request.user)))

    @extend_schema(request=VerdictSerializer, responses=EventDetailSerializer)
    @action(detail=True, methods=["post"])
    def review(self, request: Request, id: str) -> Response:
        """Confirm or reject, set the type, or prefer an origin, which confirms. For analysts."""
        event, given = self._for_analyst(), valid(VerdictSerializer, request)
        state, kind, origin = map(given.validated_data.get, ("state", "type", "origin"))
        event = reviewing.judge(
            event,
            given.reviewer(request.user),
            state=state and Event.State(state),
            kind=kind and Event.Type(kind),
            origin_number=origin,
        )
        return _detail(event)

    @extend_schema(responses=StepSerializer(many=True))
    @action(detail=True, pagination_class=None, filterset_class=None)
    def history(self, request: Request, id: str) -> Response:
        """Every change and comment, newest first."""
        return Response(StepSerializer(history_of(self.get_object()), many=True).data)

    @extend_schema(request=CommentSerializer, responses={201: CommentSerializer})
    @action(detail=True, methods=["post"])
    def comments(self, request: Request, id: str) -> Response:
        """Add a comment. For analysts."""
        event, given = self._for_analyst(), valid(CommentSerializer, request)
        reviewing.comment(event, cast(User, request.user), given.validated_data["text"])
        return Response(given.data, status=201)

    @extend_schema(request=MergeSerializer, responses=EventDetailSerializer)
    @action(detail=True, methods=["post"])
    def merge(self, request: Request, id: str) -> Response:
        """Take another event in, with the picks that this one lacks. For analysts."""
        event, given = self._for_analyst(), valid(MergeSerializer, request)
        other = get_object_or_404(event.network.events, public_id=given.validated_data["other"])
        return _detail(regrouping.merge(event, other, given.reviewer(request.user)))

    @extend_schema(request=SplitSerializer, responses={201: EventDetailSerializer})
    @action(detail=True, methods=["post"])
    def split(self, request: Request, id: str) -> Response:
        """Keep the enabled picks, and return a new event that has the others. For analysts."""
        event, given = self._for_analyst(), valid(SplitSerializer, request)
        time, reviewer = given.validated_data.get("time"), given.reviewer(request.user)
        return _detail(regrouping.split(event, given.picking, time, reviewer), 201)

    @extend_schema(request=SiteChoiceSerializer, responses=EventDetailSerializer)
    @action(detail=True, methods=["post"], url_path="site-choices")
    def site_choices(self, request: Request, id: str) -> Response:
        """Leave a site out of the magnitude, or move its window. For analysts."""
        event, given = self._for_analyst(), valid(SiteChoiceSerializer, request)
        choice, reviewer = given.validated_data, given.reviewer(request.user)
        if "is_left_out" in choice:
            return _detail(leave_out(event, choice["site"], choice["is_left_out"], reviewer))
        ends = choice["window"]
        window = ends and Span(to_ns(ends["start"]), to_ns(ends["end"]))
        return _detail(move_window(event, choice["site"], window, reviewer))

    @extend_schema(responses=CompletenessSerializer, filters=True)
    @action(detail=False, pagination_class=None)
    def completeness(self, request: Request) -> Response:
        """Completeness and b-value of one network's events. Blasts count if `type` names them."""
        events = self.filter_queryset(self.get_queryset())
        if not request.query_params.get("network"):
            raise InputError("Name a network: each has its own scale and reach.")
        if request.query_params.get("max_magnitude"):
            raise InputError("Leave max_magnitude out: the b-value of a cut catalogue is wrong.")
        is_typed = any(map(request.query_params.get, ("type", "likely_type")))
        found = completeness_of(cast(EventQuerySet, events), is_typed)
        return Response(CompletenessSerializer(found).data)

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
        if not self.request.user.is_authenticated:
            self.permission_denied(self.request)
        event = self.get_object()
        require(self, Right.ANALYSE, event.network)
        return event


def _detail(event: Event, status: int = 200) -> Response:
    return Response(EventDetailSerializer(event).data, status=status)
