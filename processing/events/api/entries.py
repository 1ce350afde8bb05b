"""What analysts send."""

from typing import Any

from rest_framework import serializers

from processing.events.entered_picks import PickEntry, Picking
from processing.events.models import Arrival, Event, Pick
from processing.events.reviewing import Reviewer
from rsn.api import FiniteField, StrictSerializer
from stations.api.serializers import WindowSerializer

MAX_PICKS = 1000
MAX_BRACKET_S = 60
MAX_COMMENT_CHARACTERS = 4000


def _bracket(side: str) -> FiniteField:
    text = f"Seconds {side} the pick. Absent, 0 or negative means the network's default."
    return FiniteField(required=False, allow_null=True, max_value=MAX_BRACKET_S, help_text=text)


class PickEntrySerializer(StrictSerializer):
    site = serializers.CharField(max_length=8, help_text="NET.STA")
    phase = serializers.ChoiceField(Pick.Phase.choices)
    time = serializers.DateTimeField()
    lower_s = _bracket("before")
    upper_s = _bracket("after")
    polarity = serializers.ChoiceField(Pick.Polarity.choices, required=False, allow_blank=True)
    stream = serializers.CharField(max_length=15, required=False, allow_null=True)
    is_enabled = serializers.BooleanField(required=False)

    passed_over = [field.name for field in Arrival._meta.fields] + ["is_automatic"]


class ChangeSerializer(StrictSerializer):
    review_count = serializers.IntegerField(
        required=False,
        help_text="The event's, as you read it. If it has changed since, the answer is 409.",
    )

    def reviewer(self, user: Any) -> Reviewer:
        return Reviewer(user, self.validated_data.get("review_count"))


class PicksSerializer(ChangeSerializer):
    picks = serializers.ListField(child=PickEntrySerializer(), max_length=MAX_PICKS)
    fixed_depth_km = FiniteField(
        required=False, allow_null=True, min_value=-9, max_value=700, help_text="Below sea level."
    )

    @property
    def picking(self) -> Picking:
        entries = [PickEntry(**pick) for pick in self.validated_data["picks"]]
        return Picking(entries, self.validated_data.get("fixed_depth_km"))


class SplitSerializer(PicksSerializer):
    time = serializers.DateTimeField(
        required=False, help_text="Roughly when the second event is, if it gets no picks."
    )


class MergeSerializer(ChangeSerializer):
    other = serializers.SlugField(help_text="The id of the event to take in.")


class VerdictSerializer(ChangeSerializer):
    state = serializers.ChoiceField(["confirmed", "rejected"], required=False)
    type = serializers.ChoiceField(Event.Type.choices, required=False)
    origin = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=10**9,
        help_text="The number of the origin to prefer.",
    )

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if not given.keys() & {"state", "type", "origin"}:
            raise serializers.ValidationError("Give a state, a type or an origin.")
        return given


class CommentSerializer(StrictSerializer):
    text = serializers.CharField(max_length=MAX_COMMENT_CHARACTERS)


class DefinitionSerializer(WindowSerializer):
    network = serializers.SlugField()


class SiteChoiceSerializer(ChangeSerializer):
    site = serializers.CharField(max_length=8, help_text="NET.STA")
    is_left_out = serializers.BooleanField(required=False)
    window = WindowSerializer(
        required=False, allow_null=True, help_text="To measure in. Null restores the usual one."
    )

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if ("is_left_out" in given) == ("window" in given):
            raise serializers.ValidationError("Give either is_left_out or a window.")
        return given
