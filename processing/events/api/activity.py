"""A network's last week, and the rate of events after a blast or a large event."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.activity.aftermath import aftermath_of
from processing.events.activity.forms import AftermathForm, cause_of, choice_of
from processing.events.activity.lately import lately
from processing.events.api.serializers import EstimateSerializer, EventSerializer
from rsn.api import asked
from rsn.api_forms import serializer_of
from stations.api.nested import OfNetwork

AftermathQuery = serializer_of(AftermathForm)


class LatelySerializer(serializers.Serializer):
    start = serializers.DateTimeField(help_text="Seven days ago.")
    event_count = serializers.IntegerField(source="rank.count", help_text="Apart from blasts.")
    blast_count = serializers.IntegerField(help_text="With those only suggested to be blasts.")
    unsized_count = serializers.IntegerField(help_text="With no magnitude. They may be large.")
    largest = EventSerializer(allow_null=True)
    larger_blast = EventSerializer(allow_null=True, help_text="One only suggested to be a blast.")
    earlier_counts = serializers.ListField(
        source="rank.earlier_counts",
        child=serializers.IntegerField(),
        help_text="Of up to 26 weeks, going back, that the same catalogue recorded.",
    )
    rate = serializers.CharField(
        source="rank.rate",
        allow_null=True,
        help_text="`higher` or `lower` than in any of those, or `usual`. Null if not known.",
    )
    as_large_count = serializers.IntegerField(
        source="rank.as_large_count",
        allow_null=True,
        help_text="Of those weeks, with as large an event. Null if magnitudes' types are mixed.",
    )
    unwatched_hours = serializers.FloatField(help_text="In which too few sites were sending.")


class RateStepSerializer(serializers.Serializer):
    start_hours = serializers.FloatField()
    end_hours = serializers.FloatField()
    watched_hours = serializers.FloatField(help_text="In which enough sites were sending.")
    count = serializers.IntegerField()
    rate_per_hour = EstimateSerializer(allow_null=True)


class OmoriSerializer(serializers.Serializer):
    k = serializers.FloatField(help_text="Events an hour are the usual rate + k / (t + c)^p.")
    c_hours = serializers.FloatField()
    p = EstimateSerializer()
    is_resolved = serializers.BooleanField(
        help_text="If not, p's interval reaches 0.1 or 3, where the search ends: quote no figure."
    )


class AftermathSerializer(serializers.Serializer):
    time = serializers.DateTimeField()
    radius_km = serializers.FloatField(source="choice.radius_km")
    min_magnitude = serializers.FloatField(source="choice.min_magnitude", allow_null=True)
    count = serializers.IntegerField(help_text="Within the hours watched.")
    largest = EventSerializer(allow_null=True, help_text="Of those that followed nearby.")
    watched_hours = serializers.FloatField()
    steps = RateStepSerializer(many=True)
    usual_per_hour = EstimateSerializer(allow_null=True)
    usual_hours = serializers.FloatField(help_text="That the usual rate was counted over.")
    omori = OmoriSerializer(allow_null=True)
    notes = serializers.ListField(child=serializers.CharField())


class ActivityViewSet(OfNetwork):
    @extend_schema(responses=LatelySerializer)
    @action(detail=False)
    def lately(self, request: Request, slug: str) -> Response:
        """The last seven days: what happened, the largest, and whether that is unusual."""
        return Response(LatelySerializer(lately(self.network)).data)

    @extend_schema(parameters=[AftermathQuery], responses=AftermathSerializer)
    @action(detail=False)
    def aftermath(self, request: Request, slug: str) -> Response:
        """The rate of events after an event or a logged blast. It declares nothing safe."""
        given = asked(AftermathQuery, request).validated_data
        found = aftermath_of(cause_of(self.network, given), choice_of(given))
        return Response(AftermathSerializer(found).data)
