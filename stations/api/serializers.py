from functools import cached_property

from django.db.models import Prefetch, QuerySet
from rest_framework import serializers

from rsn.api import StrictSerializer
from rsn.clock import to_ns
from stations.access import Right, networks_for
from stations.models import Channel, Epoch, Network, Sensor, SensorCalibration, Site, Stream
from stations.spans import Span


class NetworkSerializer(serializers.ModelSerializer[Network]):
    class Meta:
        model = Network
        fields = ["slug", "name", "description", "time_zone", "is_public", "is_simulated"]


class WindowSerializer(StrictSerializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()

    @property
    def window(self) -> Span:
        return Span(to_ns(self.validated_data["start"]), to_ns(self.validated_data["end"]))


class RequestSerializer(WindowSerializer):
    sites = serializers.ListField(
        child=serializers.CharField(max_length=8), required=False, help_text="By default, all."
    )


class EpochSerializer(serializers.ModelSerializer[Epoch]):
    has_response = serializers.SerializerMethodField()

    class Meta:
        model = Epoch
        fields = [
            "id",
            "start",
            "end",
            "rate_hz",
            "latitude",
            "longitude",
            "elevation_m",
            "burial_m",
            "azimuth_deg",
            "dip_deg",
            "description",
            "sensitivity",
            "input_unit",
            "has_response",
        ]

    def get_has_response(self, epoch: Epoch) -> bool:
        return epoch.response is not None


class ChannelSerializer(serializers.ModelSerializer[Channel]):
    epochs = EpochSerializer(source="current_epochs", many=True)
    decimated_streams = serializers.SerializerMethodField()

    class Meta:
        model = Channel
        fields = ["code", "epochs", "decimated_streams"]

    def get_decimated_streams(self, channel: Channel) -> list[str]:
        return [str(one) for one in channel.streams.all() if one.kind == Stream.Kind.DECIMATED]


class CalibrationSerializer(serializers.ModelSerializer[SensorCalibration]):
    class Meta:
        model = SensorCalibration
        fields = ["installed_at", "calibrated_on", "due_on"]


class SensorSerializer(serializers.ModelSerializer[Sensor]):
    channels = ChannelSerializer(many=True)
    calibrations = CalibrationSerializer(many=True)

    class Meta:
        model = Sensor
        fields = ["id", "location_code", "code", "channels", "calibrations"]


class SiteSerializer(serializers.ModelSerializer[Site]):
    network = serializers.SerializerMethodField(help_text="Its owner, if you may know of that.")
    sensors = SensorSerializer(many=True)

    class Meta:
        model = Site
        fields = [
            "code",
            "network",
            "name",
            "latitude",
            "longitude",
            "elevation_m",
            "has_gps",
            "is_retired",
            "last_contact_at",
            "sensors",
        ]

    def get_network(self, site: Site) -> str | None:
        return self._known_slugs.get(site.network_id)

    @cached_property
    def _known_slugs(self) -> dict[int, str]:
        networks = networks_for(self.context["request"].user, Right.GROUND_MOTION)
        return dict(networks.values_list("pk", "slug"))


def with_channels(sites: QuerySet[Site]) -> QuerySet[Site]:
    epochs = Prefetch("sensors__channels__epochs", Epoch.objects.defer("stationxml"))
    return sites.prefetch_related(
        epochs, "sensors__channels__streams__site", "sensors__calibrations"
    )
