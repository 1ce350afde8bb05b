"""What the continuous view draws. The samples themselves come from FDSN dataselect."""

import math
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.models import Trigger
from processing.events.trace_views import LETTERS, LONGEST_VIEW_S, ShownTrace, envelopes_of
from rsn.api import RangeForm, StrictSerializer, asked
from rsn.clock import from_ns, to_ns
from rsn.errors import InputError
from stations.access import waveform_sites_for
from stations.api.filters import site_filter
from stations.api.nested import OfNetwork
from stations.equipment import with_sensors
from stations.models import Site
from stations.spans import Span

MOST_BINS = 10_000


class TriggerSerializer(serializers.ModelSerializer[Trigger]):
    site = serializers.CharField(source="site.code")
    time = serializers.SerializerMethodField()
    event = serializers.CharField(source="event.public_id", allow_null=True)

    class Meta:
        model = Trigger
        fields = ["site", "time", "error_s", "ratio", "event", "phase"]

    def get_time(self, row: Trigger) -> datetime:
        return from_ns(row.time_ns)


class _NanosecondFilter(filters.IsoDateTimeFilter):
    def filter(self, rows: QuerySet, value: datetime | None) -> QuerySet:
        return super().filter(rows, value and to_ns(value))


class TriggerFilter(filters.FilterSet):
    site = site_filter("site__code")
    start = _NanosecondFilter("time_ns", "gte", help_text="At or after this time.")
    end = _NanosecondFilter("time_ns", "lt", help_text="Before this time.")

    class Meta:
        form = RangeForm


class EnvelopeQuery(StrictSerializer):
    site = serializers.CharField(help_text="NET.STA")
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    component = serializers.ChoiceField(list(LETTERS), default="Z")
    bins = serializers.IntegerField(
        min_value=1, max_value=MOST_BINS, default=1000, help_text="Roughly. None is under 1 s."
    )

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        longest = timedelta(seconds=LONGEST_VIEW_S)
        if not all(1970 < given[name].year < 2200 for name in ("start", "end")):
            raise serializers.ValidationError("Give times between the years 1970 and 2200.")
        if not timedelta(0) < given["end"] - given["start"] <= longest:
            raise serializers.ValidationError(
                f"end must follow start by up to {longest.days} days."
            )
        return given


def _counts(text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(allow_null=True), help_text=text)


class EnvelopeSerializer(serializers.Serializer):
    channel = serializers.CharField()
    start = serializers.DateTimeField()
    step_s = serializers.FloatField()
    least_counts = _counts("Of each step. Null in a gap.")
    greatest_counts = _counts("With the full-rate peaks, which the 50 Hz samples can miss.")


class _OfReadableSites(OfNetwork):
    @property
    def sites(self) -> QuerySet[Site]:
        return self.network.sites.filter(pk__in=waveform_sites_for(self.request.user))


class TriggerViewSet(mixins.ListModelMixin, _OfReadableSites):
    """Sudden rises of shaking at single sites, newest first, whether or not they made an event."""

    queryset = Trigger.objects.select_related("site", "event").order_by("-time_ns", "pk")
    serializer_class = TriggerSerializer
    filterset_class = TriggerFilter

    def get_queryset(self) -> QuerySet[Trigger]:
        return super().get_queryset().filter(site__in=self.sites)


class EnvelopeViewSet(_OfReadableSites):
    pagination_class, filter_backends = None, ()

    @extend_schema(parameters=[EnvelopeQuery], responses=EnvelopeSerializer(many=True))
    @action(detail=False)
    def envelopes(self, request: Request, slug: str) -> Response:
        """A site's least and greatest values through a stretch, for each channel with data."""
        given = asked(EnvelopeQuery, request).validated_data
        if not (site := with_sensors(self.sites).filter(code=given["site"].upper()).first()):
            raise InputError(f"{given['site']!r} does not exist, or you may not see it.")
        window = Span(to_ns(given["start"]), to_ns(given["end"]))
        shown = envelopes_of(site, window, LETTERS[given["component"]], given["bins"])
        rows = [_row(one.stream, trace) for one in shown for trace in one.traces]
        return Response(EnvelopeSerializer(rows, many=True).data)


def _row(channel: str, trace: ShownTrace) -> dict[str, Any]:
    values = [None if math.isnan(one) else one for one in trace.values.tolist()]
    return {
        "channel": channel,
        "start": from_ns(trace.start_ns),
        "step_s": trace.step_s,
        "least_counts": values[::2],
        "greatest_counts": values[1::2],
    }
