"""The versions of a network's velocity model."""

from dataclasses import asdict, astuple
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.model_drafts import MAX_DELAY_S, ModelDraft
from processing.events.models import VelocityModel
from processing.events.velocity_models import add_model, doubts_about, layers_of
from processing.seismology.velocity_model import MAX_LAYERS, Layer
from rsn.api import FiniteField, StrictSerializer, author_field, valid
from rsn.api_forms import UploadSerializer
from rsn.errors import InputError
from stations.api.nested import Readable


class LayerSerializer(StrictSerializer):
    top_depth_km = FiniteField(help_text="Below sea level.")
    vp_km_s = FiniteField()
    vs_km_s = FiniteField()


class DelaysSerializer(StrictSerializer):
    P = FiniteField(required=False, min_value=-MAX_DELAY_S, max_value=MAX_DELAY_S)
    S = FiniteField(required=False, min_value=-MAX_DELAY_S, max_value=MAX_DELAY_S)


class ModelEntrySerializer(StrictSerializer):
    name = serializers.CharField(max_length=120, default="", allow_blank=True)
    layers = serializers.ListField(child=LayerSerializer(), min_length=1, max_length=MAX_LAYERS)
    delays_s = serializers.DictField(
        child=DelaysSerializer(), required=False, help_text="Added to travel times, by NET.STA."
    )

    passed_over = ["version", "author", "created_at", "warnings"]


class ModelTableSerializer(UploadSerializer):
    holds = serializers.ChoiceField(["layers", "delays"], default="layers")


class VelocityModelSerializer(serializers.ModelSerializer[VelocityModel]):
    layers = serializers.SerializerMethodField()
    delays_s = serializers.DictField(child=DelaysSerializer())
    author = author_field()
    warnings = serializers.SerializerMethodField(help_text="What looks like a slip of the unit.")

    class Meta:
        model = VelocityModel
        exclude = ["id", "network"]

    @extend_schema_field(LayerSerializer(many=True))
    def get_layers(self, stored: VelocityModel) -> Any:
        return [asdict(layer) for layer in layers_of(stored).layers]

    def get_warnings(self, stored: VelocityModel) -> list[str]:
        return doubts_about(layers_of(stored), stored.delays_s)


class VelocityModelViewSet(Readable):
    """Versions, newest first. The newest is in use, and with none a uniform hard rock is."""

    queryset = VelocityModel.objects.all()
    serializer_class = VelocityModelSerializer
    lookup_field, lookup_value_regex = "version", "[0-9]{1,9}"

    def get_queryset(self) -> QuerySet[VelocityModel]:
        return super().get_queryset().select_related("author")

    @extend_schema(request=ModelEntrySerializer)
    def create(self, request: Request, slug: str) -> Response:
        """Locate new events with this model. Send an earlier one to go back. For managers."""
        given = valid(ModelEntrySerializer, request).validated_data
        delays = given.get("delays_s", {})
        if unknown := delays.keys() - set(self.network.sites.values_list("code", flat=True)):
            raise InputError(f"This network has no site {min(unknown)!r}.")
        draft = ModelDraft(
            given["name"],
            [[str(value) for value in astuple(Layer(**layer))] for layer in given["layers"]],
            {site: [str(one.get(phase, "")) for phase in "PS"] for site, one in delays.items()},
        )
        stored = add_model(self.network, draft.model(), draft.title, self.person, draft.delays_s())
        return self.answer(stored, 201)

    @extend_schema(request=ModelTableSerializer, responses=ModelEntrySerializer)
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def read(self, request: Request, slug: str) -> Response:
        """The model in use with a table's layers or delays, to check and send. For managers."""
        given = valid(ModelTableSerializer, request)
        draft = ModelDraft.of(self.network, self.network.velocity_models.first())
        load = draft.load_layers if given.validated_data["holds"] == "layers" else draft.load_delays
        load(*given.table(self.network.time_zone))
        layers = [asdict(layer) for layer in draft.model().layers]
        return Response({"name": draft.title[:120], "layers": layers, "delays_s": draft.delays_s()})
