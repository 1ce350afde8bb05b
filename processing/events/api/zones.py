"""Zones, blasting hours, and the rules for alerts of events."""

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.models import AlertRule, NetworkSettings, Zone
from processing.events.rule_form import AlertRuleForm
from processing.events.setup import settings_of
from processing.events.zone_forms import BlastingHoursForm, ZoneForm, remove_zone
from rsn.api_forms import filled, serializer_of
from stations.access import Right
from stations.api.nested import Editable, OfNetwork


class ZoneSerializer(serializers.ModelSerializer[Zone]):
    outline = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()),
        help_text="[latitude, longitude] of each corner.",
    )
    blasting_hours = serializers.CharField(help_text="Such as Mon-Fri 06:00-06:30, in local time.")

    class Meta:
        model = Zone
        exclude = ["network"]


class AlertRuleSerializer(serializers.ModelSerializer[AlertRule]):
    class Meta:
        model = AlertRule
        exclude = ["network"]


class BlastingHoursSerializer(serializers.ModelSerializer[NetworkSettings]):
    class Meta:
        model = NetworkSettings
        fields = ["blasting_hours"]


class ZoneViewSet(mixins.DestroyModelMixin, Editable):
    """Mines, pits and towns. Managers change them."""

    queryset = Zone.objects.all()
    serializer_class, form_class = ZoneSerializer, ZoneForm

    def perform_destroy(self, instance: Zone) -> None:
        remove_zone(instance)


class AlertRuleViewSet(mixins.DestroyModelMixin, Editable):
    """Which events people are told of. Zones and recipients go by their ids. For managers."""

    queryset = AlertRule.objects.prefetch_related("recipients")
    serializer_class, form_class = AlertRuleSerializer, AlertRuleForm
    to_read = Right.MANAGE


class BlastingHoursViewSet(OfNetwork):
    serializer_class = BlastingHoursSerializer

    @action(detail=False, url_path="blasting-hours")
    def hours(self, request: Request, slug: str) -> Response:
        """Of the zones that have none of their own, in the network's time zone."""
        return self.answer(settings_of(self.network))

    @extend_schema(request=serializer_of(BlastingHoursForm))
    @hours.mapping.patch
    def change(self, request: Request, slug: str) -> Response:
        """The events to review get new suggested types. For managers."""
        settings = settings_of(self.network)
        return self.answer(filled(BlastingHoursForm, request, instance=settings).save())
