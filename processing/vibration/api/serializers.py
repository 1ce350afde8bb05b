from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from processing.vibration.models import Record, Revision, Verdict


def _figure(text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=text)


class ComponentSerializer(serializers.Serializer):
    direction = serializers.CharField(help_text="Z, N or E, unless it could not be turned to them.")
    stream = serializers.CharField()
    epoch = serializers.IntegerField(allow_null=True, help_text="The id of the response used.")
    fault = serializers.CharField(allow_null=True)
    ppv_mm_s = _figure()
    pd_mm = _figure()
    pa_mm_s2 = _figure()
    frequency_hz = _figure("At the peak, by zero crossings.")
    dominant_hz = _figure()
    swings = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()),
        help_text="[Hz, mm/s] of each half-cycle that is larger than every slower one.",
    )


class LimitVerdictSerializer(serializers.Serializer):
    limit = serializers.IntegerField()
    name = serializers.CharField()
    terms = serializers.CharField(help_text="The limit's, as they were then.")
    verdict = serializers.ChoiceField(Verdict.choices)
    reason = serializers.CharField()
    measured_mm_s = _figure("What comes nearest to the limit, or goes furthest over it.")
    allowed_mm_s = _figure()
    is_over = serializers.BooleanField(help_text="It is, or may be, over the level or curve.")


@extend_schema_field(ComponentSerializer(many=True))
class _Components(serializers.JSONField):
    """Stored as they are given out."""


@extend_schema_field(LimitVerdictSerializer(many=True))
class _Verdicts(serializers.JSONField):
    pass


class RecordSerializer(serializers.ModelSerializer[Record]):
    id = serializers.CharField(source="public_id")
    network = serializers.CharField(source="network.slug")
    site = serializers.CharField(source="site.code")
    event = serializers.CharField(source="event.public_id", allow_null=True)
    components = _Components()
    verdicts = _Verdicts()
    notes = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Record
        exclude = ["public_id", "blast", "declared_kind", "first_ns", "last_ns", "is_over", "told"]


@extend_schema_field(RecordSerializer)
class _Content(serializers.JSONField):
    pass


class RevisionSerializer(serializers.ModelSerializer[Revision]):
    change = serializers.SerializerMethodField(help_text="new, revised or withdrawn")
    record = _Content(source="content")

    class Meta:
        model = Revision
        fields = ["change", "reason", "created_at", "record"]

    def get_change(self, revision: Revision) -> str:
        if revision.content["is_withdrawn"]:
            return "withdrawn"
        return "new" if revision.content["version"] == 1 else "revised"


class ChangesSerializer(serializers.Serializer):
    cursor = serializers.CharField(help_text="Keep it, and send it next time.")
    has_more = serializers.BooleanField()
    results = RevisionSerializer(many=True)


class VelocitySerializer(serializers.Serializer):
    stream = serializers.CharField()
    direction = serializers.CharField()
    start = serializers.DateTimeField()
    rate_hz = serializers.FloatField(help_text="Eight times the stream's.")
    velocity_mm_s = serializers.ListField(child=serializers.FloatField())


class ResponseSerializer(serializers.Serializer):
    stream = serializers.CharField()
    epoch = serializers.IntegerField()
    stationxml = serializers.CharField(help_text="Of the channel as it records.")
