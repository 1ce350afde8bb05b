"""Other systems' catalogues, and how ours compares."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.api.calibrations import MagnitudeCalibrationSerializer
from processing.events.catalogue_files import read_catalogue
from processing.events.models import Event, ReferenceCatalogue, ReferenceEvent
from processing.events.richter.comparing import compare
from processing.events.richter.external import calibrate_on
from processing.events.richter.forms import ReferenceForm
from processing.events.richter.references import settle_match, store_file
from rsn.api import StrictSerializer, valid
from rsn.api_forms import ReportSerializer, UploadSerializer
from stations.access import Right
from stations.api.nested import Editable
from stations.models import grid_of


class ReferenceSerializer(serializers.ModelSerializer[ReferenceCatalogue]):
    class Meta:
        model = ReferenceCatalogue
        exclude = ["network"]


class ReferenceEventSerializer(serializers.ModelSerializer[ReferenceEvent]):
    match = serializers.SerializerMethodField(help_text="The id of our event.")

    class Meta:
        model = ReferenceEvent
        exclude = ["id", "catalogue", "chosen"]

    def get_match(self, theirs: ReferenceEvent) -> str | None:
        return self.context["matches"].get(theirs.pk)


class MatchSerializer(StrictSerializer):
    key = serializers.CharField(max_length=255, help_text="Of their event.")
    match = serializers.SlugField(help_text='The id of our event, "none" or "automatic".')


class ReferenceViewSet(mixins.DestroyModelMixin, Editable):
    """Catalogues to calibrate against. Members read them, and analysts change them."""

    queryset = ReferenceCatalogue.objects.all()
    serializer_class, form_class = ReferenceSerializer, ReferenceForm
    to_read, to_change = Right.WATCH, Right.ANALYSE

    @extend_schema(responses=ReferenceEventSerializer(many=True))
    @action(detail=True)
    def events(self, request: Request, **names: str) -> Response:
        """Its events, oldest first, each with its match among ours."""
        catalogue = self.get_object()
        page: Any = self.paginate_queryset(catalogue.events.all())
        found = compare(catalogue)
        pairs = dict(zip(found.theirs.ids[found.their], found.ours.ids[found.our], strict=True))
        ours = {one.pk: int(pairs[one.pk]) for one in page if one.pk in pairs}
        ids = dict(Event.objects.filter(pk__in=ours.values()).values_list("pk", "public_id"))
        context = {"matches": {pk: ids[own] for pk, own in ours.items()}}
        return self.get_paginated_response(
            ReferenceEventSerializer(page, many=True, context=context).data
        )

    @extend_schema(request=UploadSerializer, responses=ReportSerializer)
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def upload(self, request: Request, **names: str) -> Response:
        """Add the events of a table or of QuakeML."""
        catalogue = self.get_object()
        table = valid(UploadSerializer, request).table(self.network.time_zone)
        listed = read_catalogue(*table, grid_of(self.network))
        return Response({"detail": store_file(catalogue, listed)})

    @extend_schema(request=MatchSerializer, responses=MatchSerializer)
    @action(detail=True, methods=["post"])
    def matches(self, request: Request, **names: str) -> Response:
        """Correct a match."""
        catalogue, given = self.get_object(), valid(MatchSerializer, request)
        theirs = get_object_or_404(catalogue.events, key=given.validated_data["key"])
        settle_match(theirs, given.validated_data["match"])
        return Response(given.data)

    @extend_schema(request=None, responses={201: MagnitudeCalibrationSerializer})
    @action(detail=True, methods=["post"])
    def calibrate(self, request: Request, **names: str) -> Response:
        """A new calibration: the one in use, with its offset and slope fitted to this."""
        made = calibrate_on(self.get_object(), self.person)
        return Response(MagnitudeCalibrationSerializer(made).data, status=201)
