"""How well a network's sites are working."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.api import StrictSerializer, asked
from rsn.clock import from_ns
from stations.access import Right
from stations.api.nested import SITE_CODE, OfNetwork
from stations.health.reports import Report, reports_of, spectra_of
from stations.models import Site


def _reported(kind: Any, name: str, text: str | None = None) -> Any:
    return kind(source=f"site.status.{name}", allow_null=True, help_text=text)


def _levels(text: str | None = None) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(allow_null=True), help_text=text)


class NanosecondsField(serializers.DateTimeField):
    def to_representation(self, value: Any) -> Any:
        return super().to_representation(from_ns(value))


class DaysSerializer(StrictSerializer):
    days = serializers.IntegerField(
        default=30, min_value=1, max_value=366, help_text="Of completeness."
    )
    passed_over = ["page", "page_size"]


class FaultSerializer(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField(source="label")
    text = serializers.CharField()


class DaySerializer(serializers.Serializer):
    date = serializers.DateField(help_text="In UTC.")
    share = serializers.FloatField(help_text="For which continuous data has come, from 0 to 1.")


class AgentSerializer(serializers.Serializer):
    version = serializers.CharField(source="site.agent_version")
    month_bytes = serializers.IntegerField()
    budget_bytes = _reported(serializers.IntegerField, "budget_bytes")
    disk_free_bytes = _reported(serializers.IntegerField, "disk_free_bytes")
    disk_total_bytes = _reported(serializers.IntegerField, "disk_total_bytes")
    interval_s = _reported(serializers.FloatField, "interval_s")
    is_thrifty = _reported(serializers.BooleanField, "is_thrifty")
    clock_ahead_s = _reported(serializers.FloatField, "clock_ahead_s", "Of its computer.")
    conflicts = _reported(serializers.IntegerField, "conflicts", "Stretches settled at the site.")


class HealthSerializer(serializers.Serializer):
    code = serializers.CharField(source="site.code")
    is_live = serializers.BooleanField(source="site.is_live")
    is_retired = serializers.BooleanField(source="site.is_retired")
    last_contact_at = serializers.DateTimeField(source="site.last_contact_at", allow_null=True)
    newest_data_at = serializers.DateTimeField(source="site.newest_data_at", allow_null=True)
    reported_at = serializers.DateTimeField(source="site.status_at", allow_null=True)
    timing_percent = _reported(serializers.IntegerField, "timing_percent", "The clock's grade.")
    backlog_s = _reported(serializers.FloatField, "backlog_s", "Of data still to send.")
    held_start = _reported(NanosecondsField, "held_start_ns", "Of full-rate data at the site.")
    held_end = _reported(NanosecondsField, "held_end_ns")
    faults = FaultSerializer(many=True)
    days = DaySerializer(many=True)
    agent = serializers.SerializerMethodField(help_text="Null for a site that is shared with you.")

    @extend_schema_field(AgentSerializer(allow_null=True))
    def get_agent(self, report: Report) -> Any:
        return AgentSerializer(report).data if report.is_own else None


class ChannelNoiseSerializer(serializers.Serializer):
    name = serializers.CharField()
    levels_db = serializers.ListField(
        source="levels", child=_levels(), help_text="Rows for 10, 50 and 90%."
    )


class NoiseSerializer(serializers.Serializer):
    hz = serializers.ListField(child=serializers.FloatField())
    low = _levels("Peterson's low model.")
    high = _levels("His high model.")
    channels = ChannelNoiseSerializer(many=True)


class HealthViewSet(OfNetwork):
    """Each site's faults, contact and completeness. For members."""

    queryset = Site.objects.all()
    serializer_class = HealthSerializer
    lookup_field, lookup_value_regex = "code", SITE_CODE
    to_read = Right.WATCH

    def get_queryset(self) -> QuerySet[Site]:
        return self.network.sites

    @extend_schema(parameters=[DaysSerializer])
    def list(self, request: Request, slug: str) -> Response:
        reports = self._reports(self.paginate_queryset(self.get_queryset()))
        return self.get_paginated_response(self.get_serializer(reports, many=True).data)

    @extend_schema(parameters=[DaysSerializer])
    def retrieve(self, request: Request, **names: str) -> Response:
        return self.answer(self._reports([self.get_object()])[0])

    @extend_schema(responses=NoiseSerializer)
    @action(detail=True)
    def noise(self, request: Request, **names: str) -> Response:
        """Each channel's last week, in dB of acceleration power relative to 1 (m/s²)²/Hz."""
        return Response(NoiseSerializer(spectra_of(self.get_object())).data)

    def _reports(self, sites: Any) -> Any:
        return reports_of(
            self.network, sites, asked(DaysSerializer, self.request).validated_data["days"]
        )
