from typing import Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from processing.events.models import Event
from processing.events.visibility import events_for
from processing.sources.adjusting import adjust
from processing.sources.api.serializers import (
    AdjustmentSerializer,
    AttenuationSerializer,
    PeriodSerializer,
    SourceDetailSerializer,
    SourceSerializer,
    TrendsSerializer,
)
from processing.sources.attenuation import attenuation_of
from processing.sources.models import RaySpectrum, Source
from processing.sources.selection import sources_for, tremors
from processing.sources.trends import trends_of
from rsn.api import RangeForm, valid
from stations.access import Right, networks_for
from stations.api.filters import network_filter
from stations.api.permissions import require


class SourceFilter(filters.FilterSet):
    network = network_filter("event__network__slug")
    start = filters.IsoDateTimeFilter("event__time", "gte", help_text="At or after this time.")
    end = filters.IsoDateTimeFilter("event__time", "lt", help_text="Before this time.")
    min_mw = filters.NumberFilter("mw", "gte", help_text="A lower bound counts as its value.")
    max_mw = filters.NumberFilter("mw", "lte")
    type = filters.ChoiceFilter("event__type", choices=Event.Type.choices)

    class Meta:
        form = RangeForm


class SourceViewSet(viewsets.ReadOnlyModelViewSet[Source]):
    """The source parameters of catalogue events, newest first, each under its event's id."""

    filterset_class = SourceFilter
    lookup_field = "event__public_id"
    lookup_url_kwarg = "id"
    lookup_value_regex = "[a-z0-9]+"

    def get_queryset(self) -> QuerySet[Source]:
        rows = sources_for(self.request.user)
        if self.action == "list":
            return rows
        return rows.prefetch_related(
            Prefetch("spectra", RaySpectrum.objects.select_related("site"))
        )

    def get_serializer_class(self) -> Any:
        return SourceSerializer if self.action == "list" else SourceDetailSerializer

    @extend_schema(responses=SourceSerializer(many=True))
    @action(detail=True, pagination_class=None, filterset_class=None)
    def history(self, request: Request, id: str) -> Response:
        """Every result that the event has had, oldest first."""
        event = get_object_or_404(events_for(request.user), public_id=id)
        rows = Source.objects.filter(event=event).with_events()
        return Response(SourceSerializer(rows, many=True).data)

    @extend_schema(request=AdjustmentSerializer, responses=SourceDetailSerializer)
    @action(detail=True, methods=["post"])
    def adjustments(self, request: Request, id: str) -> Response:
        """Set a site's windows or leave it out, in place of earlier choices. For analysts."""
        if not request.user.is_authenticated:
            self.permission_denied(request)
        event = self.get_object().event
        require(self, Right.ANALYSE, event.network)
        given = valid(AdjustmentSerializer, request)
        site, is_left_out = given.validated_data["site"], given.validated_data["is_left_out"]
        adjust(event, site.upper(), given.windows, is_left_out, request.user)
        return Response(SourceDetailSerializer(self.get_object()).data)


class AttenuationView(APIView):
    @extend_schema(parameters=[PeriodSerializer], responses=AttenuationSerializer(many=True))
    def get(self, request: Request, slug: str) -> Response:
        """For P and for S: Q, each site's own term, and every ray. Blasts are left out."""
        events = _tremors(request, slug)
        found = [attenuation_of(events, phase) for phase in "PS"]
        return Response(AttenuationSerializer(found, many=True).data)


class TrendsView(APIView):
    @extend_schema(parameters=[PeriodSerializer], responses=TrendsSerializer)
    def get(self, request: Request, slug: str) -> Response:
        """Stress drop, energy index and apparent volume through time. Blasts are left out."""
        return Response(TrendsSerializer(trends_of(_tremors(request, slug))).data)


def _tremors(request: Request, slug: str) -> QuerySet[Event]:
    network = get_object_or_404(networks_for(request.user, Right.VIEW), slug=slug)
    period = PeriodSerializer(data=request.query_params)
    period.is_valid(raise_exception=True)
    lookups = {"start": "time__gte", "end": "time__lt"}
    within = {lookups[name]: moment for name, moment in period.validated_data.items()}
    return tremors(network.events.catalogue().filter(**within))
