from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.api import StrictSerializer, valid
from rsn.errors import InputError
from stations import sharing
from stations.access import Right
from stations.api.nested import Readable
from stations.models import Share


class ShareSerializer(serializers.ModelSerializer[Share]):
    site = serializers.CharField(source="site.code")
    latitude = serializers.FloatField(source="site.latitude")
    longitude = serializers.FloatField(source="site.longitude")
    owner = serializers.CharField(source="site.network.name")
    is_accepted = serializers.SerializerMethodField()

    class Meta:
        model = Share
        exclude = ["network", "ended_at"]

    def get_is_accepted(self, share: Share) -> bool:
        return share.network_id is not None


class OfferSerializer(StrictSerializer):
    site = serializers.CharField(max_length=8, help_text="NET.STA")
    offered_to = serializers.CharField(max_length=50, help_text="The other network's slug.")


class ShareViewSet(mixins.DestroyModelMixin, Readable):
    """Sites that the network lends, borrows or is offered. Either side's managers can end one."""

    queryset = Share.objects.all()
    serializer_class = ShareSerializer
    to_read = Right.MANAGE

    def get_queryset(self) -> QuerySet[Share]:
        return sharing.shares_of(self.network).select_related("site__network")

    @extend_schema(request=OfferSerializer)
    def create(self, request: Request, slug: str) -> Response:
        """Offer a site. It is accepted at once if you manage the other network too."""
        given = valid(OfferSerializer, request).validated_data
        if (site := self.network.own_sites.filter(code=given["site"].upper()).first()) is None:
            raise InputError(f"This network has no site {given['site']} of its own.")
        return self.answer(sharing.offer(site, given["offered_to"].lower(), self.person), 201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, slug: str, pk: str) -> Response:
        """Take a site that another network offers."""
        share = get_object_or_404(sharing.offers_to(self.network), pk=pk)
        sharing.accept(share, self.network)
        return self.answer(share)

    def perform_destroy(self, instance: Share) -> None:
        sharing.end(instance)
