"""How events are located, and relocating the catalogue after that has changed."""

from typing import Any

from django.db.models import Count, F, QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.api.serializers import OriginSerializer
from processing.events.models import NetworkSettings, RelocatedEvent, Relocation
from processing.events.relocating import start_relocation, stop_relocating
from processing.events.settings_form import LocationSettingsForm
from processing.events.setup import Setup, settings_of
from processing.events.tasks import RELOCATE
from rsn.api import author_field
from rsn.api_forms import filled, serializer_of
from rsn.errors import ConflictError
from stations.api.nested import OfNetwork, Readable


class LocatorSerializer(serializers.Serializer):
    model_error_s = serializers.FloatField()
    centre_latitude = serializers.FloatField(source="volume.latitude")
    centre_longitude = serializers.FloatField(source="volume.longitude")
    half_width_km = serializers.FloatField(source="volume.half_width_km")
    min_depth_km = serializers.FloatField(source="volume.min_depth_km")
    max_depth_km = serializers.FloatField(source="volume.max_depth_km")


class LocationSettingsSerializer(serializers.ModelSerializer[NetworkSettings]):
    in_use = serializers.SerializerMethodField(help_text="With defaults in place of nulls.")

    class Meta:
        model = NetworkSettings
        fields = [*LocationSettingsForm.Meta.fields, "in_use"]

    @extend_schema_field(LocatorSerializer)
    def get_in_use(self, settings: NetworkSettings) -> Any:
        return LocatorSerializer(Setup.of(settings.network, timezone.now())).data


class RelocationSerializer(serializers.ModelSerializer[Relocation]):
    author = author_field()
    velocity_model = serializers.IntegerField(source="velocity_model.version", allow_null=True)
    done = serializers.IntegerField(default=0)
    has_failed = serializers.SerializerMethodField()

    class Meta:
        model = Relocation
        exclude = ["network", "last_event_id"]

    def get_has_failed(self, run: Relocation) -> bool:
        return not run.finished_at and RELOCATE.owed(run.pk).stopped().exists()


class RelocatedEventSerializer(serializers.ModelSerializer[RelocatedEvent]):
    event = serializers.CharField(source="event.public_id")
    before = OriginSerializer()
    after = OriginSerializer(allow_null=True)

    class Meta:
        model = RelocatedEvent
        exclude = ["id", "relocation"]


class LocationSettingsViewSet(OfNetwork):
    serializer_class = LocationSettingsSerializer

    @action(detail=False, url_path="location-settings", url_name="settings-detail")
    def current(self, request: Request, slug: str) -> Response:
        """The likelihood, brackets and search volume. What is null follows from the sites."""
        return self.answer(self._settings())

    @extend_schema(request=serializer_of(LocationSettingsForm))
    @current.mapping.patch
    def change(self, request: Request, slug: str) -> Response:
        """For new events. For managers."""
        return self.answer(filled(LocationSettingsForm, request, instance=self._settings()).save())

    def _settings(self) -> NetworkSettings:
        if not self.network.sites.exists():
            raise ConflictError("The location settings follow from the sites. Add one first.")
        return settings_of(self.network)


class RelocationViewSet(Readable):
    """Passes over the catalogue that locate each event's picks anew, newest first."""

    queryset = Relocation.objects.all()
    serializer_class = RelocationSerializer

    def get_queryset(self) -> QuerySet[Relocation]:
        rows = super().get_queryset().select_related("author", "velocity_model")
        return rows.annotate(done=Count("events")).order_by("-pk")

    @extend_schema(request=None, responses={202: RelocationSerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Start one, in place of any that is running. For managers."""
        return self.answer(start_relocation(self.network, self.person), 202)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, **names: str) -> Response:
        """Events that were relocated stay so. For managers."""
        if not self.get_object().finished_at:
            stop_relocating(self.network)
        return self.answer(self.get_object())

    @extend_schema(responses=RelocatedEventSerializer(many=True))
    @action(detail=True, serializer_class=RelocatedEventSerializer)
    def events(self, request: Request, **names: str) -> Response:
        """Each event's origin before and after, those that moved furthest first."""
        related = "event", "before__velocity_model", "after__velocity_model"
        rows = self.get_object().events.select_related(*related)
        rows = rows.defer("before__samples", "after__samples")
        return self.paged(rows.order_by(F("shift_km").desc(nulls_last=True), "pk"))
