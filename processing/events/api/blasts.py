"""The blast log, and calibrating speeds and delays on it."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.api.velocity import DelaysSerializer, VelocityModelSerializer
from processing.events.blast_form import BlastForm
from processing.events.blast_log import log_blasts, match_all, read_blasts, remove_blast
from processing.events.calibrating import adopt, start_calibration
from processing.events.models import Blast, BlastCalibration
from processing.events.models.events import ID_PATTERN
from processing.events.tasks import CALIBRATE
from rsn.api import author_field, valid
from rsn.api_forms import ReportSerializer, UploadSerializer, filled, serializer_of_new
from rsn.ledger.transactions import owing
from stations.access import Right
from stations.api.filters import period_filter
from stations.api.nested import Readable
from stations.models import grid_of


def _layers() -> serializers.ListField:
    layer = serializers.ListField(child=serializers.FloatField())
    return serializers.ListField(child=layer, help_text="[top_depth_km, vp_km_s, vs_km_s] each.")


class BlastSerializer(serializers.ModelSerializer[Blast]):
    id = serializers.CharField(source="public_id", read_only=True)
    event = serializers.SerializerMethodField(help_text="The id of the event that it made.")
    remark = serializers.SerializerMethodField(help_text="Why it has none, or a doubtful one.")

    class Meta:
        model = Blast
        fields = ["id", *BlastForm.Meta.fields, "event", "remark"]

    def get_event(self, blast: Blast) -> str | None:
        return getattr(self.context["matches"][blast].event, "public_id", None)

    def get_remark(self, blast: Blast) -> str:
        return self.context["matches"][blast].remark


class MissSerializer(serializers.Serializer):
    across_m = serializers.FloatField()
    deeper_m = serializers.FloatField()


class FittedBlastSerializer(serializers.Serializer):
    name = serializers.CharField()
    time = serializers.DateTimeField()
    event = serializers.CharField()
    picks = serializers.IntegerField()
    is_time_wrong = serializers.BooleanField()
    before = MissSerializer(allow_null=True)
    after = MissSerializer(allow_null=True, help_text="In a fit that leaves this blast out.")


class BlastFitSerializer(serializers.Serializer):
    version = serializers.IntegerField(allow_null=True, help_text="Of the model it began from.")
    old_layers = _layers()
    layers = _layers()
    speed_factors = serializers.DictField(child=serializers.FloatField(), help_text="For P and S.")
    speed_errors = serializers.DictField(child=serializers.FloatField(), help_text="As shares.")
    delays_s = serializers.DictField(child=DelaysSerializer())
    delay_errors_s = serializers.DictField(child=DelaysSerializer())
    rms_s = serializers.FloatField()
    wrong_picks = serializers.IntegerField()
    blasts = FittedBlastSerializer(many=True)


class BlastCalibrationSerializer(serializers.ModelSerializer[BlastCalibration]):
    author = author_field()
    result = BlastFitSerializer(allow_null=True)
    velocity_model = serializers.IntegerField(
        source="velocity_model.version", allow_null=True, help_text="The version that it became."
    )
    has_failed = serializers.SerializerMethodField()

    class Meta:
        model = BlastCalibration
        exclude = ["network"]

    def get_has_failed(self, run: BlastCalibration) -> bool:
        return not run.finished_at and CALIBRATE.owed(run.pk).stopped().exists()


class BlastViewSet(mixins.DestroyModelMixin, Readable):
    """What the mine says that it fired, newest first. Analysts change it."""

    queryset = Blast.objects.select_related("network")
    serializer_class, filterset_class = BlastSerializer, period_filter("time")
    to_change = Right.ANALYSE
    lookup_field, lookup_url_kwarg, lookup_value_regex = "public_id", "id", ID_PATTERN

    def get_serializer(self, *rows: Any, **options: Any) -> Any:
        blasts = list(rows[0] if options.get("many") else rows)
        options["context"] = {"matches": dict(match_all(blasts))}
        return BlastSerializer(*rows, **options)

    @extend_schema(request=serializer_of_new(BlastForm))
    def create(self, request: Request, slug: str) -> Response:
        """Add one, or correct the one with this time and name."""
        blast = filled(BlastForm, request).instance
        log_blasts(self.network, [blast], self.person)
        place = {} if blast.name else {"latitude": blast.latitude, "longitude": blast.longitude}
        stored = self.get_queryset().filter(time=blast.time, name=blast.name, **place)
        return self.answer(stored.first(), 201)

    @extend_schema(request=UploadSerializer, responses=ReportSerializer)
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def upload(self, request: Request, slug: str) -> Response:
        """Add or correct those of a table."""
        table = valid(UploadSerializer, request).table(self.network.time_zone)
        blasts = read_blasts(*table, grid_of(self.network))
        return Response({"detail": f"{log_blasts(self.network, blasts, self.person)}."})

    @owing()
    def perform_destroy(self, instance: Blast) -> None:
        remove_blast(instance)


class BlastCalibrationViewSet(Readable):
    """Speeds and delays fitted to the blast log, newest first."""

    queryset = BlastCalibration.objects.select_related("author", "velocity_model")
    serializer_class = BlastCalibrationSerializer
    to_change, rights = Right.ANALYSE, {"apply": Right.MANAGE}

    @extend_schema(request=None, responses={202: BlastCalibrationSerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Start one. It changes nothing until it is applied. For analysts."""
        return self.answer(start_calibration(self.network, self.person), 202)

    @extend_schema(request=None, responses={201: VelocityModelSerializer})
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, **names: str) -> Response:
        """Make it the velocity model in use. For managers."""
        return Response(VelocityModelSerializer(adopt(self.get_object(), self.person)).data, 201)
