"""Exporting a selection, and importing a catalogue."""

from typing import Any

from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from processing.events.api.filters import EventFilter
from processing.events.exchange.columns import Export
from processing.events.exchange.formats import FORMATS
from processing.events.exchange.importing import import_file
from processing.events.exchange.planning import LONGEST_SOURCE, Choices
from processing.events.exchange.storing import remove_source, sources_of
from processing.events.models import Event
from processing.events.visibility import events_for
from rsn.api import StrictSerializer, asked, valid
from rsn.api_forms import ReportSerializer, UploadSerializer
from rsn.errors import InputError
from stations.access import Right, networks_for
from stations.api.nested import OfNetwork
from stations.models import grid_of


class ExportViewSet(GenericViewSet[Event]):
    filterset_class, pagination_class = EventFilter, None
    other_parameters = ("format",)

    def get_queryset(self) -> QuerySet[Event]:
        return events_for(self.request.user)

    @extend_schema(
        filters=True,
        parameters=[OpenApiParameter("format", enum=list(FORMATS), default="csv")],
        responses={
            (200, one.media_type.split(";")[0]): OpenApiTypes.BINARY for one in FORMATS.values()
        },
    )
    def export(self, request: Request) -> StreamingHttpResponse:
        """Every event that the filters select, as a file. Name a network for its mine grid."""
        if (kind := FORMATS.get(request.query_params.get("format", "csv").lower())) is None:
            raise InputError(f"format must be one of {', '.join(FORMATS)}.")
        events = self.filter_queryset(self.get_queryset())
        slug = request.query_params.get("network", "").strip().lower()
        network = networks_for(request.user, Right.VIEW).filter(slug=slug).first()
        name = f"{network.slug}-events" if network else "events"
        return StreamingHttpResponse(
            kind.write(Export(events, grid_of(network) if network else None)),
            content_type=kind.media_type,
            headers={"Content-Disposition": f'attachment; filename="{name}.{kind.ending}"'},
        )

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)


class CatalogueUploadSerializer(UploadSerializer):
    imported_from = serializers.CharField(
        default="",
        max_length=LONGEST_SOURCE,
        help_text="The catalogue's name. By default, the file's.",
    )
    magnitude_type = serializers.CharField(
        default="", max_length=32, help_text="Of magnitudes that state none."
    )
    add_lookalikes = serializers.BooleanField(
        default=False, help_text="Also add the rows that look like events that the network has."
    )
    preview = serializers.BooleanField(default=False, help_text="Change nothing.")


class LookalikeSerializer(serializers.Serializer):
    row = serializers.CharField(source="listed.source")
    event = serializers.CharField(source="event_id")
    apart_s = serializers.FloatField()
    apart_km = serializers.FloatField()


class ImportReportSerializer(serializers.Serializer):
    detail = serializers.CharField(source="summary")
    imported_from = serializers.CharField(source="choices.source")
    new_count = serializers.IntegerField()
    corrected_count = serializers.IntegerField()
    unchanged_count = serializers.IntegerField()
    left_out_count = serializers.IntegerField()
    lookalikes = LookalikeSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class ImportNameSerializer(StrictSerializer):
    imported_from = serializers.CharField(max_length=LONGEST_SOURCE)


class ImportSerializer(ImportNameSerializer):
    count = serializers.IntegerField()
    first = serializers.DateTimeField()
    last = serializers.DateTimeField()


class ImportViewSet(OfNetwork):
    """Past catalogues. Analysts import them, and managers remove them."""

    queryset, serializer_class = Event.objects.all(), ImportSerializer
    parser_classes = [MultiPartParser]
    to_read, to_change, rights = Right.VIEW, Right.ANALYSE, {"destroy": Right.MANAGE}

    def list(self, request: Request, slug: str) -> Response:
        page = self.paginate_queryset(self.filter_queryset(sources_of(self.network)))
        return self.get_paginated_response(ImportSerializer(page, many=True).data)

    @extend_schema(request=CatalogueUploadSerializer, responses=ImportReportSerializer)
    def create(self, request: Request, slug: str) -> Response:
        """Import a table or QuakeML, all or nothing. Doing so twice changes nothing."""
        upload = valid(CatalogueUploadSerializer, request)
        given, table = upload.validated_data, upload.table(self.network.time_zone)
        choices = Choices(given["imported_from"], given["magnitude_type"], given["add_lookalikes"])
        plan = import_file(self.network, table, choices, self.person, is_preview=given["preview"])
        return Response(ImportReportSerializer(plan).data)

    @extend_schema(parameters=[ImportNameSerializer], responses={200: ReportSerializer})
    def destroy(self, request: Request, slug: str) -> Response:
        """Remove every event that came from one catalogue, with its reviews and comments."""
        source = asked(ImportNameSerializer, request).validated_data["imported_from"]
        return Response({"detail": remove_source(self.network, source)})
