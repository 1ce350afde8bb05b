"""A network's calibrations and its sensitivity."""

from dataclasses import asdict
from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.models import Calibration
from processing.events.richter import applying, versions
from processing.events.richter.effect import effect_of
from processing.events.richter.forms import BandForm, CoefficientsForm, SiteFitForm
from processing.events.richter.internal import calibrate_sites
from processing.events.richter.sensitivity import MOST_TRIAL_SITES, sensitivity_of
from processing.events.setup import settings_of
from rsn.api import FiniteField, StrictSerializer, asked
from rsn.api_forms import filled, serializer_of
from stations.access import Right, may
from stations.api.nested import OfNetwork


def _grid(text: str) -> serializers.ListField:
    row = serializers.ListField(child=serializers.FloatField())
    return serializers.ListField(child=row, help_text=text)


class MagnitudeCalibrationSerializer(serializers.ModelSerializer[Calibration]):
    class Meta:
        model = Calibration
        exclude = ["id", "network", "author"]

    def to_representation(self, calibration: Calibration) -> dict[str, Any]:
        """A reference catalogue's magnitudes are for members."""
        request, whole = self.context.get("request"), super().to_representation(calibration)
        if request and not may(request.user, Right.WATCH, calibration.network):
            whole["link_fit"] = None
        return whole


class MagnitudeSettingsSerializer(serializers.Serializer):
    magnitude_low_hz = serializers.FloatField()
    calibration = serializers.IntegerField(help_text="The version in use.")
    events_behind = serializers.IntegerField(help_text="How many have yet to get it.")


class EffectSerializer(serializers.Serializer):
    event = serializers.CharField()
    before = serializers.FloatField()
    after = serializers.FloatField()


class PlaceField(serializers.CharField):
    def to_internal_value(self, data: Any) -> Any:
        try:
            latitude, longitude = map(float, str(data).split(","))
            if abs(latitude) < 90 and abs(longitude) <= 360:
                return latitude, longitude
        except ValueError:
            pass
        raise serializers.ValidationError("Write a place as LATITUDE,LONGITUDE.")

    def run_validators(self, value: Any) -> None:
        """Those of text do not apply to the pair."""


class TrialSitesSerializer(StrictSerializer):
    depth_km = FiniteField(
        required=False, min_value=-9, max_value=100, help_text="By default, the events' median."
    )
    trial = serializers.ListField(
        child=PlaceField(), required=False, max_length=MOST_TRIAL_SITES, help_text="LAT,LON"
    )
    off = serializers.ListField(child=serializers.CharField(), required=False, help_text="NET.STA")


class SiteNoiseSerializer(serializers.Serializer):
    code = serializers.CharField()
    noise_mm_s = serializers.FloatField(allow_null=True, help_text="Null: left out of the map.")


class SensitivitySerializer(serializers.Serializer):
    depth_km = serializers.FloatField()
    latitudes = serializers.ListField(child=serializers.FloatField())
    longitudes = serializers.ListField(child=serializers.FloatField())
    magnitudes = _grid("The smallest that is located. A row for each latitude.")
    errors_km = _grid("Of the epicentre of an event 0.5 larger than that, at 68%.")
    present_magnitudes = _grid("The same, with no trial site and none switched off.")
    present_errors_km = _grid("")
    sites = SiteNoiseSerializer(many=True)


class CalibrationViewSet(OfNetwork):
    """Versions of the magnitude scale and site corrections. Version 0 is the default."""

    queryset = Calibration.objects.all()
    serializer_class = MagnitudeCalibrationSerializer
    lookup_field, lookup_value_regex = "version", "[0-9]{1,9}"
    to_change, rights = Right.ANALYSE, {"apply": Right.MANAGE}

    def get_object(self) -> Calibration:
        if found := versions.version_of(self.network, int(self.kwargs["version"])):
            return found
        raise Http404

    def list(self, request: Request, slug: str) -> Response:
        rows = [*self.filter_queryset(self.get_queryset()), versions.uncalibrated(self.network)]
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    def retrieve(self, request: Request, **names: str) -> Response:
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(request=serializer_of(CoefficientsForm))
    def create(self, request: Request, slug: str) -> Response:
        """A new version: the one in use, with these coefficients. For analysts."""
        base = versions.in_use(self.network)
        form = filled(CoefficientsForm, request, CoefficientsForm.values_of(base))
        return Response(self.get_serializer(form.add(base, self.person)).data, status=201)

    @extend_schema(request=serializer_of(SiteFitForm), responses={201: serializer_class})
    @action(detail=False, methods=["post"])
    def fit(self, request: Request, slug: str) -> Response:
        """A new version, with the sites' corrections fitted to the catalogue. For analysts."""
        given = filled(SiteFitForm, request).cleaned_data
        made = calibrate_sites(self.network, self.person, **given)
        return Response(self.get_serializer(made).data, status=201)

    @extend_schema(responses=EffectSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def effect(self, request: Request, **names: str) -> Response:
        """The latest 200 events' magnitudes by the version in use, and by this one."""
        changes = effect_of(self.get_object(), versions.in_use(self.network)).changes
        return Response([{"event": e.public_id, "before": a, "after": b} for e, a, b in changes])

    @extend_schema(request=None, responses={202: serializer_class})
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, **names: str) -> Response:
        """Use it, and give it to the catalogue. An earlier version rolls back. For managers."""
        applying.apply(calibration := self.get_object())
        return Response(self.get_serializer(calibration).data, status=202)


class MagnitudesViewSet(OfNetwork):
    rights = {"sensitivity": Right.WATCH}
    serializer_class = MagnitudeSettingsSerializer

    @action(detail=False, url_path="magnitude-settings", url_name="magnitude-settings")
    def current(self, request: Request, slug: str) -> Response:
        """The band, and the calibration in use."""
        return Response(
            {
                "magnitude_low_hz": settings_of(self.network).magnitude_low_hz,
                "calibration": versions.in_use(self.network).version,
                "events_behind": versions.behind(self.network).count(),
            }
        )

    @extend_schema(request=serializer_of(BandForm))
    @current.mapping.patch
    def set_band(self, request: Request, slug: str) -> Response:
        """Change the band, and measure every event again. For managers."""
        applying.set_band(self.network, filled(BandForm, request).cleaned_data["magnitude_low_hz"])
        return self.current(request, slug)

    @extend_schema(parameters=[TrialSitesSerializer], responses=SensitivitySerializer)
    @action(detail=False)
    def sensitivity(self, request: Request, slug: str) -> Response:
        """The smallest event that is located at each place, and its error. For members."""
        given = asked(TrialSitesSerializer, request).validated_data
        changes = given.get("trial", ()), given.get("off", ())
        return Response(asdict(sensitivity_of(self.network, given.get("depth_km"), *changes)))
