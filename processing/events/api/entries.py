"""What analysts send."""

import math
from typing import Any

from rest_framework import serializers

from processing.events.models import Pick
from processing.events.reviewing import PickEntry, Picking

MAX_PICKS = 1000
MAX_BRACKET_S = 60


class FiniteField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if not math.isfinite(value):
            self.fail("invalid")
        return value


def _bracket(side: str) -> FiniteField:
    text = f"Seconds {side} the pick. Absent, 0 or negative means the network's default."
    return FiniteField(required=False, allow_null=True, max_value=MAX_BRACKET_S, help_text=text)


class PickEntrySerializer(serializers.Serializer):
    site = serializers.CharField(max_length=8, help_text="NET.STA")
    phase = serializers.ChoiceField(Pick.Phase.choices)
    time = serializers.DateTimeField()
    lower_s = _bracket("before")
    upper_s = _bracket("after")
    polarity = serializers.ChoiceField(Pick.Polarity.choices, required=False, allow_blank=True)
    stream = serializers.CharField(max_length=15, required=False, allow_null=True)
    is_enabled = serializers.BooleanField(required=False)


class PicksSerializer(serializers.Serializer):
    picks = serializers.ListField(child=PickEntrySerializer(), max_length=MAX_PICKS)
    fixed_depth_km = FiniteField(
        required=False, allow_null=True, min_value=-9, max_value=700, help_text="Below sea level."
    )
    review_count = serializers.IntegerField(
        required=False,
        help_text="The event's, as you read it. If someone has saved since, the answer is 409.",
    )

    @property
    def picking(self) -> Picking:
        entries = [PickEntry(**pick) for pick in self.validated_data["picks"]]
        return Picking(entries, self.validated_data.get("fixed_depth_km"))
