"""A network's detection settings, and trying others on its archive."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events import tuning
from processing.events.models import DetectionTrial
from processing.events.tasks import TUNE
from processing.events.tuning_forms import DetectionForm, TuningForm
from rsn.api import author_field
from rsn.api_forms import filled, serializer_of
from stations.access import Right
from stations.api.nested import OfNetwork, Readable

_Knobs: Any = serializer_of(DetectionForm)


class EventIdField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return value.public_id


def _events(text: str) -> serializers.ListField:
    return serializers.ListField(child=EventIdField(), help_text=text)


class DetectionSettingsSerializer(_Knobs):
    in_use = _Knobs(help_text="With defaults in place of nulls.")


class TrialSerializer(serializers.ModelSerializer[DetectionTrial]):
    author = author_field()
    settings = _Knobs(help_text="Null for a default.")
    is_finished = serializers.BooleanField()
    has_failed = serializers.SerializerMethodField()

    class Meta:
        model = DetectionTrial
        exclude = ["network", "found"]

    def get_has_failed(self, trial: DetectionTrial) -> bool:
        return not trial.is_finished and TUNE.owed(trial.pk).stopped().exists()


class CandidateSerializer(serializers.Serializer):
    time = serializers.DateTimeField()
    site_count = serializers.IntegerField()
    is_faint = serializers.BooleanField(help_text="Picks would have to confirm it.")


class TrialComparisonSerializer(serializers.Serializer):
    kept = _events("Confirmed, and found.")
    gained = _events("Confirmed and found, though the trigger had missed them.")
    lost = _events("Confirmed, and no longer found.")
    still_missed = _events("Confirmed, and found neither then nor now.")
    repeated = _events("Rejected, and found again.")
    avoided = _events("Rejected, and no longer found.")
    unreviewed_kept = _events("Not reviewed, and found.")
    unreviewed_lost = _events("Not reviewed, and no longer found.")
    no_data = _events("Their data is not in the archive.")
    new = CandidateSerializer(many=True)


class DetectionSettingsViewSet(OfNetwork):
    serializer_class = DetectionSettingsSerializer

    @action(detail=False, url_path="detection-settings", url_name="settings-detail")
    def current(self, request: Request, slug: str) -> Response:
        """What is null follows from the network's size."""
        form = DetectionForm(network=self.network)
        return self.answer(form.initial | {"in_use": form.in_use})

    @extend_schema(request=_Knobs)
    @current.mapping.patch
    def change(self, request: Request, slug: str) -> Response:
        """For data that comes from now on. For managers."""
        form = filled(DetectionForm, request, network=self.network)
        tuning.use_settings(self.network, form.overrides)
        return self.current(request, slug)


class TrialViewSet(Readable):
    """Other settings, run over a past stretch, newest first. A trial changes no event."""

    queryset = DetectionTrial.objects.select_related("author").defer("found")
    serializer_class = TrialSerializer
    to_change = Right.ANALYSE

    @extend_schema(request=serializer_of(TuningForm), responses={202: TrialSerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Try the settings in use with these changes, by default on the last day. For analysts."""
        form = filled(TuningForm, request, network=self.network)
        return self.answer(form.start_trial(self.person), 202)

    @action(detail=True, serializer_class=TrialComparisonSerializer)
    def comparison(self, request: Request, **names: str) -> Response:
        """What it has found so far, against the events as they stand now."""
        return self.answer(tuning.compare(self.get_object()))
