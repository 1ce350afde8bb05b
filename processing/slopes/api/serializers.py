"""Monitors, shakings and series, as they are given and given out."""

from datetime import datetime
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from processing.slopes.api.rows import ReadingSerializer
from processing.slopes.models import Monitor, Pair, Series, Shaking
from processing.slopes.monitors import SETTINGS
from processing.slopes.pairing import BETWEEN, WITHIN, name_of
from processing.slopes.presets import DEFAULT_PRESET, PRESETS
from processing.slopes.series import LIMITS_MM
from processing.slopes.shakings import SHAKING_SETTINGS
from processing.slopes.status import State, Status, status_of
from rsn.api import StrictSerializer
from rsn.clock import from_ns


class PairSerializer(serializers.ModelSerializer[Pair]):
    first = serializers.CharField()
    second = serializers.CharField()

    class Meta:
        model = Pair
        fields = ["id", "first", "second", "distance_m", "coda_start_s"]


class MonitorStatusSerializer(serializers.Serializer):
    condition = serializers.ChoiceField(State.choices, source="state")
    remark = serializers.CharField()
    progress = serializers.FloatField(help_text="From 0 to 1.")
    has_failed = serializers.BooleanField(help_text="Its job has stopped.")
    measured_until = serializers.SerializerMethodField()
    dvv_percent = serializers.FloatField(source="newest.dvv_percent", allow_null=True)
    error_percent = serializers.FloatField(source="newest.error_percent", allow_null=True)
    awaited_hours = serializers.DictField(child=serializers.FloatField(), help_text="By site.")
    wrong_clocks_s = serializers.DictField(child=serializers.FloatField(), help_text="By site.")

    def get_measured_until(self, status: Status) -> datetime | None:
        return from_ns(status.newest.end_ns) if status.newest else None


class MonitorSerializer(serializers.ModelSerializer[Monitor]):
    network = serializers.SlugField(source="network.slug")
    sensors = serializers.SerializerMethodField()
    between = serializers.ListField(child=serializers.CharField())
    within = serializers.ListField(child=serializers.CharField())
    pairs = PairSerializer(source="named_pairs", many=True)
    status = serializers.SerializerMethodField()

    class Meta:
        model = Monitor
        fields = ["id", "network", "sensors", *SETTINGS, "changed_at", "pairs", "status"]

    def get_sensors(self, monitor: Monitor) -> list[str]:
        return sorted(map(name_of, monitor.sensors.select_related("site")))

    @extend_schema_field(MonitorStatusSerializer)
    def get_status(self, monitor: Monitor) -> Any:
        return MonitorStatusSerializer(status_of(monitor)).data


class MonitorChangeSerializer(StrictSerializer, serializers.ModelSerializer[Monitor]):
    passed_over = ("id", "network", "changed_at", "pairs", "status")

    sensors = serializers.ListField(
        child=serializers.CharField(max_length=20),
        max_length=100,
        help_text="Each as NET.STA.LOCATION.EP, or NET.STA for a site that has only one.",
    )
    between = serializers.ListField(child=serializers.ChoiceField(BETWEEN), required=False)
    within = serializers.ListField(child=serializers.ChoiceField(WITHIN), required=False)
    accept = serializers.BooleanField(
        default=False, help_text="Needed if sites will be asked for more, or stacks discarded."
    )

    class Meta:
        model = Monitor
        fields = ["sensors", *SETTINGS, "accept"]


class NewMonitorSerializer(MonitorChangeSerializer):
    network = serializers.SlugField()
    preset = serializers.ChoiceField(
        list(PRESETS), default=DEFAULT_PRESET, help_text="Gives the settings that are left out."
    )

    class Meta:
        model = Monitor
        fields = ["network", "preset", *MonitorChangeSerializer.Meta.fields]
        extra_kwargs = {
            name: {"required": False}
            for name in PRESETS[DEFAULT_PRESET].values.keys() - {"between"}
        }


class CostSerializer(serializers.Serializer):
    site = serializers.CharField()
    channel_count = serializers.IntegerField()
    month_bytes = serializers.IntegerField(help_text="In 30 days, beyond the continuous stream.")
    past_bytes = serializers.IntegerField(help_text="Once, at most.")
    budget_bytes = serializers.IntegerField(allow_null=True, help_text="The site's, for a month.")


class MonitorPlanSerializer(serializers.Serializer):
    rate_hz = serializers.FloatField(source="monitor.working_rate_hz")
    pairs = PairSerializer(many=True)
    costs = CostSerializer(many=True)


class NewShakingSerializer(StrictSerializer, serializers.ModelSerializer[Shaking]):
    monitor = serializers.IntegerField(min_value=1, max_value=2**62)
    event = serializers.CharField(
        max_length=10, required=False, help_text="Its id, or give a time."
    )
    time = serializers.DateTimeField(required=False)

    class Meta:
        model = Shaking
        fields = ["monitor", "event", "time", *SHAKING_SETTINGS]


class ShakingSerializer(serializers.ModelSerializer[Shaking]):
    event = serializers.CharField(source="event.public_id", allow_null=True)
    result = serializers.JSONField(
        allow_null=True,
        help_text="Null until it is worked out. Then `remark` if it could not be; or else `points` "
        "of dv/v, the first being the drop; the `fit` of A − m log10(hours); `stress`; and "
        "`windows` of the coda, each with its points, its fit and the `depth_m` that it senses.",
    )

    class Meta:
        model = Shaking
        fields = ["id", "monitor", "event", "time", *SHAKING_SETTINGS, "result"]


class SeriesSerializer(serializers.ModelSerializer[Series]):
    network = serializers.SlugField(source="network.slug")
    reading_count = serializers.IntegerField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()

    class Meta:
        model = Series
        fields = ["id", "network", "kind", "name", "reading_count", "start", "end"]


class NewReadingsSerializer(StrictSerializer):
    network = serializers.SlugField()
    kind = serializers.ChoiceField(Series.Kind.choices)
    name = serializers.CharField(max_length=80)
    readings = ReadingSerializer(many=True, allow_empty=False)

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        least, most = LIMITS_MM[given["kind"]]
        values: dict[datetime, float] = {}
        for time, value_mm in ((one["time"], one["value_mm"]) for one in given["readings"]):
            if not (least <= value_mm <= most and 1900 <= time.year <= 2200):
                raise serializers.ValidationError(
                    f"The reading of {time.isoformat()} must be from {least:g} to {most:g} mm, "
                    "in the years 1900 to 2200."
                )
            if values.setdefault(time, value_mm) != value_mm:
                raise serializers.ValidationError(f"Two readings differ at {time.isoformat()}.")
        return given | {"readings": values}
