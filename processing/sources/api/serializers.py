"""Source parameters and attenuation, as the API gives and takes them."""

from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from processing.sources.models import RaySpectrum, Source
from processing.sources.quantities import OF_EVENT, OF_RAY, Quantity
from rsn.api import StrictSerializer
from rsn.clock import to_ns


class BoundedValueSerializer(serializers.Serializer):
    """A median with its 90% interval, or a bound. Read `bound` before `value`."""

    value = serializers.FloatField()
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    bound = serializers.CharField(
        allow_null=True, help_text="`lower` if the truth is at least the value, `upper` if at most."
    )


def _estimates(quantities: Mapping[str, Quantity], within: str = "") -> dict[str, Any]:
    return {
        name: BoundedValueSerializer(
            allow_null=True,
            help_text=f"{quantity.heading}. {quantity.meaning}".strip(),
            source=f"{within}.{name}" if within else None,
        )
        for name, quantity in quantities.items()
    }


class SourceSerializer(serializers.ModelSerializer[Source]):
    event = serializers.CharField(source="event.public_id")
    network = serializers.CharField(source="event.network.slug")
    time = serializers.DateTimeField(source="origin.time")
    origin = serializers.IntegerField(source="origin.number", help_text="Its number in the event.")
    is_outdated = serializers.BooleanField(
        help_text="The event has been relocated since, and is yet to be measured again."
    )
    is_automatic = serializers.BooleanField()
    phase = serializers.CharField(help_text="That the values are from. Empty if none was fitted.")
    notes = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Source
        exclude = ["id", "author", "inputs_digest", "estimates", "mw"]

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | _estimates(OF_EVENT, "values")


class FitSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, Any]:
        return _estimates(OF_RAY)


class RaySpectrumSerializer(serializers.ModelSerializer[RaySpectrum]):
    site = serializers.CharField(source="site.code")
    phase = serializers.CharField()
    streams = serializers.ListField(source="epochs", child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    own = FitSerializer(allow_null=True, help_text="Of this spectrum alone.")
    joint = FitSerializer(allow_null=True, help_text="With one corner for the event and phase.")

    class Meta:
        model = RaySpectrum
        exclude = ["id", "source", "epochs", "own_estimates", "joint_estimates"]


class SourceDetailSerializer(SourceSerializer):
    spectra = RaySpectrumSerializer(many=True)


class SpanSerializer(StrictSerializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()


class AdjustmentSerializer(StrictSerializer):
    site = serializers.CharField(max_length=8, help_text="NET.STA")
    is_left_out = serializers.BooleanField(default=False)
    noise_window = SpanSerializer(required=False, allow_null=True, help_text="Absent: automatic.")
    p_window = SpanSerializer(required=False, allow_null=True)
    s_window = SpanSerializer(required=False, allow_null=True)

    @property
    def windows(self) -> dict[str, tuple[int, int]]:
        spans = {n: self.validated_data.get(f"{n.lower()}_window") for n in ("noise", "P", "S")}
        return {n: (to_ns(one["start"]), to_ns(one["end"])) for n, one in spans.items() if one}


class PeriodSerializer(StrictSerializer):
    start = serializers.DateTimeField(required=False, help_text="At or after this time.")
    end = serializers.DateTimeField(required=False, help_text="Before this time.")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if len(given) == 2 and given["start"] > given["end"]:
            raise serializers.ValidationError("start is beyond end.")
        return given


class SiteTermSerializer(serializers.Serializer):
    site = serializers.CharField()
    t_star_s = BoundedValueSerializer(help_text="The site's own term.")
    ray_count = serializers.IntegerField()


class EquationTwoSerializer(serializers.Serializer):
    q = BoundedValueSerializer(allow_null=True, help_text="Null if t* falls with distance.")
    sites = SiteTermSerializer(many=True)


class MeasuredRaySerializer(serializers.Serializer):
    event = serializers.CharField()
    site = serializers.CharField()
    hypocentral_km = serializers.FloatField()
    travel_s = serializers.FloatField()
    t_star_s = BoundedValueSerializer()
    q = BoundedValueSerializer(help_text="Travel time over t*.")
    path_q = BoundedValueSerializer(help_text="The same without the site's own term.")


class AttenuationSerializer(serializers.Serializer):
    phase = serializers.CharField()
    count = serializers.IntegerField(help_text="Of all rays. The newest 3,000 are used.")
    fit = EquationTwoSerializer(allow_null=True, help_text="Null for fewer than five rays.")
    rays = MeasuredRaySerializer(many=True)


class TrendPointSerializer(serializers.Serializer):
    event = serializers.CharField(source="source.event.public_id")
    time = serializers.DateTimeField(source="source.origin.time")
    stress_drop_mpa = BoundedValueSerializer(
        source="source.values.stress_drop_mpa", allow_null=True
    )
    energy_index = serializers.FloatField(allow_null=True)
    running_energy_index = serializers.FloatField(
        allow_null=True, help_text="The median of this event's and the ten before."
    )
    cumulative_apparent_volume_m3 = serializers.FloatField(allow_null=True)


class EnergyLineSerializer(serializers.Serializer):
    """log10(energy_j) = intercept + slope × log10(moment_n_m)"""

    intercept = serializers.FloatField()
    slope = serializers.FloatField()


class TrendsSerializer(serializers.Serializer):
    count = serializers.IntegerField(help_text="Of all events. The newest 5,000 are used.")
    line = EnergyLineSerializer(allow_null=True, help_text="Null for fewer than five events.")
    points = TrendPointSerializer(many=True)
