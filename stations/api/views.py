from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ReadOnlyModelViewSet

from rsn.api import valid
from rsn.errors import InputError
from stations.access import Right, networks_for, sites_for
from stations.api.filters import network_filter
from stations.api.nested import SITE_CODE
from stations.api.permissions import require
from stations.api.serializers import (
    NetworkSerializer,
    RequestSerializer,
    SiteSerializer,
    with_channels,
)
from stations.models import DataRequest, Network, Site
from stations.requests import request_by_hand, states_of

_STATES = {
    "type": "object",
    "additionalProperties": {"type": "string", "enum": DataRequest.State.values},
}


class NetworkViewSet(ReadOnlyModelViewSet[Network]):
    """The networks that you belong to, and the public ones."""

    serializer_class = NetworkSerializer
    lookup_field = "slug"
    lookup_value_regex = "[a-z0-9_-]+"

    def get_queryset(self) -> QuerySet[Network]:
        return networks_for(self.request.user, Right.GROUND_MOTION)

    @extend_schema(request=RequestSerializer, responses={202: _STATES})
    @action(detail=True, methods=["post"])
    def requests(self, request: Request, slug: str) -> Response:
        """Ask sites for up to an hour of full-rate data, and get each one's state. For analysts."""
        network = self.get_object()
        require(self, Right.ANALYSE, network)
        given = valid(RequestSerializer, request)
        codes = set(given.validated_data.get("sites", ()))
        sites = network.sites.filter(code__in=codes) if codes else network.sites.all()
        if unknown := codes - {site.code for site in sites}:
            raise InputError(f"This network has no site {', '.join(sorted(unknown))}.")
        request_by_hand(sites, given.window)
        return Response(states_of(sites, given.window), status=202)


class SiteFilter(filters.FilterSet):
    network = network_filter("network__slug")

    def filter_queryset(self, queryset: QuerySet[Site]) -> QuerySet[Site]:
        """A network's sites include those that are shared with it."""
        if not (slug := self.form.cleaned_data["network"]):
            return queryset
        super().filter_queryset(queryset)  # Which refuses a name that fits nothing
        network = Network.objects.get(slug=slug.lower())
        return queryset.filter(pk__in=sites_for(self.request.user, Right.GROUND_MOTION, network))


class SiteViewSet(ReadOnlyModelViewSet[Site]):
    """Sites, with their channels, response epochs and streams. A regulator gets chosen ones."""

    serializer_class = SiteSerializer
    filterset_class = SiteFilter
    lookup_field = "code"
    lookup_value_regex = SITE_CODE

    def get_queryset(self) -> QuerySet[Site]:
        return with_channels(sites_for(self.request.user, Right.GROUND_MOTION))
