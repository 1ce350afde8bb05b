"""Adding and retiring a network's sites, and changing their sensors."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.api import LimitedJSONParser
from rsn.api_forms import filled, serializer_of, serializer_of_new
from stations.access import Right, sites_for
from stations.api.nested import SITE_CODE, OfSite, Readable
from stations.api.serializers import SensorSerializer, SiteSerializer, with_channels
from stations.ingest import enrolment
from stations.metadata.response_form import ResponseForm, curves_of
from stations.metadata.site_form import SiteForm
from stations.models import Sensor, Site

_WITH_FILES = [LimitedJSONParser, MultiPartParser]
_NEW = serializer_of_new(SiteForm, "change", "end")


class InstalledSerializer(serializers.Serializer):
    site = SiteSerializer()
    warnings = serializers.ListField(child=serializers.CharField())


class RetiredSerializer(serializers.Serializer):
    is_deleted = serializers.BooleanField(help_text="Since it never had any data.")


class CurveSerializer(serializers.Serializer):
    name = serializers.CharField()
    hz = serializers.ListField(child=serializers.FloatField())
    gain = serializers.ListField(child=serializers.FloatField(), help_text="Counts per m/s.")


class CurvesSerializer(serializers.Serializer):
    curves = CurveSerializer(many=True)
    remark = serializers.CharField(help_text="Why there are none.")


def _install(view: Readable, status: int, **existing: Any) -> Response:
    site, warnings = filled(SiteForm, view.request, **existing).install(view.network)
    done = {"site": site, "warnings": warnings}
    return Response(InstalledSerializer(done, context={"request": view.request}).data, status)


class NetworkSiteViewSet(Readable):
    """A network's own sites, and those that are shared with it. Managers change their own."""

    queryset = Site.objects.all()
    serializer_class = SiteSerializer
    parser_classes = _WITH_FILES
    lookup_field, lookup_value_regex = "code", SITE_CODE
    to_read = Right.GROUND_MOTION

    def get_queryset(self) -> QuerySet[Site]:
        return with_channels(sites_for(self.request.user, self.to_read, self.network))

    @extend_schema(request=_NEW, responses={201: InstalledSerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Add a site with its first sensor: a preset, a data sheet's figures, or StationXML."""
        return _install(self, 201)

    @extend_schema(request=None, responses=RetiredSerializer)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, slug: str, code: str) -> Response:
        """End its tokens and shares, and expect no more of it. Its data is kept."""
        site = get_object_or_404(self.network.own_sites, code=code)
        return Response({"is_deleted": enrolment.retire(site)})

    @extend_schema(request=serializer_of_new(ResponseForm), responses=CurvesSerializer)
    @action(detail=False, methods=["post"], url_path="response-preview")
    def response_preview(self, request: Request, slug: str) -> Response:
        """The response of a sensor that is described this way. It stores nothing."""
        description = filled(ResponseForm, request).description
        assert description is not None
        return Response(curves_of(description))


class SensorViewSet(OfSite, Readable):
    """A site's sensors. The site's name, position and clock are changed along with one."""

    queryset = Sensor.objects.all()
    serializer_class = SensorSerializer
    parser_classes = _WITH_FILES
    is_for_owners = False

    def get_queryset(self) -> QuerySet[Sensor]:
        related = "channels__epochs", "channels__streams__site", "calibrations"
        return self.site.sensors.prefetch_related(*related)

    @extend_schema(request=_NEW, responses={201: InstalledSerializer})
    def create(self, request: Request, **names: str) -> Response:
        """Add another sensor. For the owner's managers."""
        return _install(self, 201, site=self.site)

    @extend_schema(request=serializer_of(SiteForm), responses=InstalledSerializer)
    def partial_update(self, request: Request, **names: str) -> Response:
        """Correct it or record a swap, as `change` says. For the owner's managers."""
        return _install(self, 200, site=self.site, old=self.get_object())
