"""What analysts send."""

import math
from typing import Any

from rest_framework import serializers

from processing.events.models import Pick
from processing.events.reviewing import PickEntry

MAX_PICKS = 1000
MAX_BRACKET_S = 60


class BracketField(serializers.FloatField):
    def __init__(self, side: str) -> None:
        text = f"Seconds {side} the pick. Absent, 0 or negative means the network's default."
        super().__init__(required=False, allow_null=True, max_value=MAX_BRACKET_S, help_text=text)

    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if not math.isfinite(value):
            self.fail("invalid")
        return value


class PickEntrySerializer(serializers.Serializer):
    site = serializers.CharField(max_length=8, help_text="NET.STA")
    phase = serializers.ChoiceField(Pick.Phase.choices)
    time = serializers.DateTimeField()
    lower_s = BracketField("before")
    upper_s = BracketField("after")
    polarity = serializers.ChoiceField(Pick.Polarity.choices, required=False, allow_blank=True)
    stream = serializers.CharField(max_length=15, required=False, allow_null=True)
    is_enabled = serializers.BooleanField(required=False)


class PicksSerializer(serializers.Serializer):
    picks = serializers.ListField(child=PickEntrySerializer(), max_length=MAX_PICKS)
    review_count = serializers.IntegerField(
        required=False,
        help_text="The event's, as you read it. If someone has saved since, the answer is 409.",
    )

    @property
    def entries(self) -> list[PickEntry]:
        return [PickEntry(**pick) for pick in self.validated_data["picks"]]
