"""Events and their results, as the API gives them."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from processing.events.locating import picks_of
from processing.events.models import Arrival, Event, Magnitude, Origin, SiteMagnitude

_RESULT_FIELDS = ["is_automatic", "created_at"]


class WarningSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class OriginSerializer(serializers.ModelSerializer[Origin]):
    warnings = WarningSerializer(many=True)
    velocity_model = serializers.IntegerField(
        source="velocity_model.version", allow_null=True, help_text="Null for the default."
    )

    class Meta:
        model = Origin
        fields = [
            "number",
            "time",
            "latitude",
            "longitude",
            "depth_km",
            "time_error_s",
            "depth_error_km",
            "horizontal_major_km",
            "horizontal_minor_km",
            "horizontal_azimuth_deg",
            "semi_major_km",
            "grade",
            "rms_s",
            "gap_deg",
            "nearest_km",
            "pick_count",
            "site_count",
            "at_edge",
            "warnings",
            "velocity_model",
            "settings",
            "imported_from",
            *_RESULT_FIELDS,
        ]


class MagnitudeSerializer(serializers.ModelSerializer[Magnitude]):
    calibration = serializers.SerializerMethodField(
        help_text="The version that gave it. Null for an imported one."
    )

    class Meta:
        model = Magnitude
        fields = [
            "type",
            "value",
            "uncertainty",
            "site_count",
            "is_final",
            "is_lower_bound",
            "calibration",
            "settings",
            "imported_from",
            *_RESULT_FIELDS,
        ]

    def get_calibration(self, magnitude: Magnitude) -> int | None:
        if magnitude.calibration:
            return magnitude.calibration.version
        return None if magnitude.imported_from else 0


class ArrivalSerializer(serializers.ModelSerializer[Arrival]):
    site = serializers.CharField(source="pick.site.code")
    stream = serializers.CharField(source="pick.stream", allow_null=True)
    phase = serializers.CharField(source="pick.phase")
    time = serializers.DateTimeField(source="pick.time")
    lower_s = serializers.FloatField(source="pick.lower_s")
    upper_s = serializers.FloatField(source="pick.upper_s")
    polarity = serializers.CharField(source="pick.polarity")
    is_automatic = serializers.BooleanField(source="pick.is_automatic")
    # An event with no origin has picks with none of these.
    residual_s = serializers.FloatField(allow_null=True)
    distance_km = serializers.FloatField(allow_null=True, help_text="From the epicentre.")
    azimuth_deg = serializers.FloatField(allow_null=True)

    class Meta:
        model = Arrival
        exclude = ["id", "origin", "pick"]


class SiteMagnitudeSerializer(serializers.ModelSerializer[SiteMagnitude]):
    site = serializers.CharField(source="site.code")
    window_start = serializers.DateTimeField(source="amplitude.window_start", allow_null=True)
    window_end = serializers.DateTimeField(source="amplitude.window_end", allow_null=True)
    low_hz = serializers.FloatField(source="amplitude.low_hz", allow_null=True)
    high_hz = serializers.FloatField(source="amplitude.high_hz", allow_null=True)

    class Meta:
        model = SiteMagnitude
        exclude = ["id", "magnitude", "amplitude"]


class EventSerializer(serializers.ModelSerializer[Event]):
    id = serializers.CharField(source="public_id")
    network = serializers.CharField(source="network.slug")
    origin = OriginSerializer(source="preferred_origin", allow_null=True)
    magnitude = MagnitudeSerializer(source="preferred_magnitude", allow_null=True)
    merged_into = serializers.CharField(source="merged_into.public_id", allow_null=True)

    class Meta:
        model = Event
        fields = [
            "id",
            "network",
            "time",
            "state",
            "type",
            "suggested_type",
            "suggestion",
            "is_distant",
            "remark",
            "merged_into",
            "review_count",
            "updated_at",
            "origin",
            "magnitude",
        ]


class EventDetailSerializer(EventSerializer):
    picks = serializers.SerializerMethodField(help_text="Those of the preferred origin.")
    site_magnitudes = serializers.SerializerMethodField()
    left_out_sites = serializers.ListField(child=serializers.CharField())
    moved_windows = serializers.ListField(
        child=serializers.CharField(), help_text="The sites whose windows an analyst has set."
    )

    class Meta(EventSerializer.Meta):
        fields = [
            *EventSerializer.Meta.fields,
            "picks",
            "site_magnitudes",
            "left_out_sites",
            "moved_windows",
        ]

    @extend_schema_field(ArrivalSerializer(many=True))
    def get_picks(self, event: Event) -> Any:
        return ArrivalSerializer(picks_of(event), many=True).data

    @extend_schema_field(SiteMagnitudeSerializer(many=True))
    def get_site_magnitudes(self, event: Event) -> Any:
        rows = SiteMagnitude.objects.filter(magnitude__preferred_by=event)
        return SiteMagnitudeSerializer(rows.select_related("amplitude", "site"), many=True).data


class StepSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    author = serializers.CharField(allow_null=True, help_text="Null for the automatic processing.")
    text = serializers.CharField()
    is_comment = serializers.BooleanField()


class PreviewSerializer(serializers.Serializer):
    origin = OriginSerializer()
    magnitude = MagnitudeSerializer()
    picks = ArrivalSerializer(many=True)
    site_magnitudes = SiteMagnitudeSerializer(many=True)


class EstimateSerializer(serializers.Serializer):
    value = serializers.FloatField()
    low = serializers.FloatField(help_text="Of the 95% interval.")
    high = serializers.FloatField()


class CompletenessSerializer(serializers.Serializer):
    magnitude_type = serializers.CharField(help_text="ML, or with none the commonest type.")
    magnitudes = serializers.ListField(child=serializers.FloatField(), help_text="Bins' middles.")
    counts = serializers.ListField(child=serializers.IntegerField())
    completeness = EstimateSerializer(allow_null=True)
    b_value = EstimateSerializer(allow_null=True)
    event_count = serializers.IntegerField()
    complete_count = serializers.IntegerField()
    blasts_left_out = serializers.IntegerField()
    other_types_left_out = serializers.IntegerField()
    remark = serializers.CharField(help_text="Why there are no figures.")
