"""The mine grid and plans, under /api/v1/networks/SLUG/."""

import math
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.cache import get_conditional_response
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.api import FiniteField, LimitedJSONParser, StrictSerializer, asked, valid
from rsn.api_forms import filled, serializer_of
from rsn.errors import InputError
from stations.api.nested import OfNetwork
from stations.geography.forms import GridForm, PlanForm
from stations.geography.plans import add_plan, plans_for
from stations.models import MineGrid, Plan


class GridSerializer(serializers.ModelSerializer[MineGrid]):
    axes = serializers.ListField(source="coordinates.axes", child=serializers.CharField())

    class Meta:
        model = MineGrid
        exclude = ["id", "network"]


class PositionSerializer(StrictSerializer):
    latitude = FiniteField(min_value=-90, max_value=90, required=False)
    longitude = FiniteField(min_value=-180, max_value=180, required=False)
    depth_km = FiniteField(min_value=-100, max_value=1000, required=False)
    easting = FiniteField(min_value=-1e8, max_value=1e8, required=False)
    northing = FiniteField(min_value=-1e8, max_value=1e8, required=False)
    level = FiniteField(min_value=-1e7, max_value=1e7, required=False)


class GridViewSet(OfNetwork):
    """The network's mine grid. Managers set it."""

    queryset, serializer_class = MineGrid.objects.all(), GridSerializer
    filter_backends, pagination_class = (), None

    def get_object(self) -> MineGrid:
        return get_object_or_404(self.get_queryset())

    def retrieve(self, request: Request, slug: str) -> Response:
        return Response(GridSerializer(self.get_object()).data)

    @extend_schema(request=serializer_of(GridForm))
    def update(self, request: Request, slug: str) -> Response:
        """Replace the grid: by an EPSG code, or by two control points."""
        stored = self.get_queryset().values_list("pk", flat=True).first()
        form = filled(GridForm, request, instance=MineGrid(pk=stored, network=self.network))
        return Response(GridSerializer(form.save()).data)

    def destroy(self, request: Request, slug: str) -> Response:
        """Plans stay where they are."""
        self.get_object().delete()
        return Response(status=204)

    @extend_schema(parameters=[PositionSerializer], responses=PositionSerializer)
    def position(self, request: Request, slug: str) -> Response:
        """From latitude, longitude and depth_km to easting, northing and level, or back."""
        grid, given = (
            self.get_object().coordinates,
            asked(PositionSerializer, request).validated_data,
        )
        if given.keys() - {"depth_km"} == {"latitude", "longitude"}:
            names, pair = (
                ("easting", "northing"),
                grid.to_grid(given["latitude"], given["longitude"]),
            )
            height = {"level": grid.level(-1000 * given["depth_km"])} if "depth_km" in given else {}
        elif given.keys() - {"level"} == {"easting", "northing"}:
            names, pair = (
                ("latitude", "longitude"),
                grid.to_degrees(given["easting"], given["northing"]),
            )
            height = (
                {"depth_km": -grid.elevation_m(given["level"]) / 1000} if "level" in given else {}
            )
        else:
            raise InputError("Give latitude and longitude, or else easting and northing.")
        if not all(map(math.isfinite, pair)):
            raise InputError("That position lies outside the mine grid.")
        return Response(given | dict(zip(names, map(float, pair), strict=True)) | height)


class PlanSerializer(serializers.ModelSerializer[Plan]):
    class Meta:
        model = Plan
        exclude = ["network", "geojson", "on_grid"]


class PlanUploadSerializer(StrictSerializer):
    file = serializers.FileField(help_text="DXF on the mine grid, or GeoJSON.")
    name = serializers.CharField(max_length=80, required=False, allow_blank=True)
    layers = serializers.CharField(
        required=False, allow_blank=True, help_text="Of a DXF file, with commas between."
    )


class AddedPlanSerializer(serializers.Serializer):
    plan = PlanSerializer()
    detail = serializers.CharField(help_text="What was read, and what was left out.")


class PlanViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, OfNetwork
):
    """Drawings for the maps. Members see all, and others only the public ones."""

    queryset, serializer_class = Plan.objects.all(), PlanSerializer
    parser_classes = [LimitedJSONParser, MultiPartParser]

    def get_queryset(self) -> QuerySet[Plan]:
        return plans_for(self.request.user, self.network)

    @extend_schema(
        request={"multipart/form-data": PlanUploadSerializer}, responses={201: AddedPlanSerializer}
    )
    def create(self, request: Request, slug: str) -> Response:
        """Add a plan, or replace the drawing of the one with that name."""
        plan, report = add_plan(self.network, **valid(PlanUploadSerializer, request).validated_data)
        return Response(AddedPlanSerializer({"plan": plan, "detail": report}).data, status=201)

    @extend_schema(request={"application/json": serializer_of(PlanForm)})
    def partial_update(self, request: Request, **names: str) -> Response:
        form = filled(PlanForm, request, instance=self.get_object())
        return Response(PlanSerializer(form.save()).data)

    @extend_schema(responses={(200, "application/geo+json"): OpenApiTypes.OBJECT})
    @action(detail=True)
    def geojson(self, request: Request, **names: str) -> HttpResponseBase:
        """Its lines and points, in longitude and latitude."""
        plan = self.get_object()
        version = f'"{plan.placed_at.timestamp()}"'
        headers = {"ETag": version, "Cache-Control": "private, no-cache"}
        unchanged = get_conditional_response(request, version)
        return unchanged or HttpResponse(plan.geojson, "application/geo+json", headers=headers)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force or self.action == "geojson")
