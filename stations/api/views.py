from django.db.models import Prefetch, QuerySet
from django_filters import rest_framework as filters
from rest_framework.viewsets import ReadOnlyModelViewSet

from stations.access import Right, networks_for, sites_for
from stations.api.serializers import NetworkSerializer, SiteSerializer
from stations.models import Epoch, Network, Site


class NetworkViewSet(ReadOnlyModelViewSet[Network]):
    """The networks that you belong to, and the public ones."""

    serializer_class = NetworkSerializer
    lookup_field = "slug"
    lookup_value_regex = "[a-z0-9_-]+"

    def get_queryset(self) -> QuerySet[Network]:
        return networks_for(self.request.user, Right.GROUND_MOTION)


class SiteFilter(filters.FilterSet):
    network = filters.CharFilter("network__slug", help_text="A network's slug.")


class SiteViewSet(ReadOnlyModelViewSet[Site]):
    """Sites, with their channels, response epochs and streams. A regulator gets chosen ones."""

    serializer_class = SiteSerializer
    filterset_class = SiteFilter
    lookup_field = "code"
    lookup_value_regex = r"[A-Z0-9]+\.[A-Z0-9]+"

    def get_queryset(self) -> QuerySet[Site]:
        epochs = Prefetch("sensors__channels__epochs", Epoch.objects.defer("stationxml"))
        return (
            sites_for(self.request.user, Right.GROUND_MOTION)
            .select_related("network")
            .prefetch_related(epochs, "sensors__channels__streams__site")
        )
