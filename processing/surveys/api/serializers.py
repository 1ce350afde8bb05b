"""What is given out."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.reverse import reverse

from processing.surveys import results, uploads
from processing.surveys.api import entries
from processing.surveys.models import Run, Study, Survey, SurveyFile
from processing.surveys.reports.methods import TABLES
from processing.surveys.reports.report import Choice


class PlaceSerializer(serializers.Serializer):
    latitude = serializers.FloatField(allow_null=True)
    longitude = serializers.FloatField(allow_null=True)
    x_east_m = serializers.FloatField(allow_null=True)
    y_north_m = serializers.FloatField(allow_null=True)
    elevation_m = serializers.FloatField(allow_null=True)


class SurveyStationSerializer(serializers.Serializer):
    station = serializers.CharField()
    place = PlaceSerializer(allow_null=True, help_text="None until a station table gives it.")
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    rate_hz = serializers.FloatField()
    channels = serializers.ListField(child=serializers.CharField())


class SurveyFileSerializer(serializers.ModelSerializer[SurveyFile]):
    is_read = serializers.SerializerMethodField(help_text="A study can start once all are.")

    class Meta:
        model = SurveyFile
        fields = ["name", "size_bytes", "sha256", "is_read", "damaged_bytes"]

    def get_is_read(self, file: SurveyFile) -> bool:
        return file.index is not None


class SurveySerializer(serializers.ModelSerializer[Survey]):
    id = serializers.CharField(source="public_id")
    network = serializers.CharField(source="network.slug")

    class Meta:
        model = Survey
        fields = ["id", "network", "name", "created_at"]


class SurveyDetailSerializer(SurveySerializer):
    files = SurveyFileSerializer(many=True)
    stations = serializers.SerializerMethodField()

    class Meta(SurveySerializer.Meta):
        fields = [*SurveySerializer.Meta.fields, "table_name", "files", "stations"]

    @extend_schema_field(SurveyStationSerializer(many=True))
    def get_stations(self, survey: Survey) -> Any:
        return SurveyStationSerializer(uploads.stations_of(survey), many=True).data


class _OwnSettings(serializers.Serializer):
    """Only the study's own method has any."""

    def get_attribute(self, instance: Study) -> Any:
        return instance.settings if instance.method == self.field_name else None


class StoredPolarizationSerializer(_OwnSettings, entries.PolarizationSettingsSerializer):
    pass


class StoredRatiosSerializer(_OwnSettings, entries.RatioSettingsSerializer):
    pass


class StoredArraySerializer(_OwnSettings, entries.ArraySettingsSerializer):
    pass


class StudySerializer(serializers.ModelSerializer[Study]):
    id = serializers.CharField(source="public_id")
    network = serializers.CharField(source="network.slug")
    survey = serializers.CharField(source="survey.public_id", allow_null=True)
    method = serializers.CharField(
        help_text="polarization, ratios or array: the one with settings."
    )
    stations = serializers.ListField(child=serializers.CharField())
    every_h = serializers.FloatField(allow_null=True)
    polarization = StoredPolarizationSerializer(allow_null=True)
    ratios = StoredRatiosSerializer(allow_null=True)
    array = StoredArraySerializer(allow_null=True)
    latest_run = serializers.SerializerMethodField()

    class Meta:
        model = Study
        fields = [
            *("id", "network", "name", "survey", "stations", "asks_sites", "created_at"),
            *("method", "polarization", "ratios", "array", "every_h", "next_start", "latest_run"),
        ]

    def get_latest_run(self, study: Study) -> str | None:
        return study.runs.values_list("public_id", flat=True).first()


class RunSerializer(serializers.ModelSerializer[Run]):
    id = serializers.CharField(source="public_id")
    study = serializers.CharField(source="study.public_id")
    state = serializers.CharField(help_text=f"One of {', '.join(Run.State.values)}.")

    class Meta:
        model = Run
        fields = ["id", "study", "start", "end", "state", "remark", "progress", "finished_at"]


class RunDetailSerializer(RunSerializer):
    is_stalled = serializers.SerializerMethodField(help_text="An administrator must retry it.")
    notes = serializers.SerializerMethodField(help_text="Warnings, and what was left out.")
    tables = serializers.SerializerMethodField(help_text="For CSV, put .csv for the last slash.")

    class Meta(RunSerializer.Meta):
        fields = [*RunSerializer.Meta.fields, "is_stalled", "notes", "tables"]

    def get_is_stalled(self, run: Run) -> bool:
        return results.is_stalled(run)

    def get_notes(self, run: Run) -> list[str]:
        return results.notes_of(results.report_of(run, Choice()))

    def get_tables(self, run: Run) -> dict[str, str]:
        return {
            name: reverse(
                "study-runs-table", [run.public_id, name], request=self.context["request"]
            )
            for name in TABLES[run.study.method]
        }


class RowsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = serializers.ListField(
        child=serializers.DictField(), help_text="As the CSV's columns."
    )
