"""A network's alerts, and who is told of them."""

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.api import author_field
from rsn.api_forms import filled, serializer_of_new
from stations.access import Right
from stations.alerts.raising import acknowledge
from stations.alerts.recipient_form import RecipientForm
from stations.alerts.recipients import add_recipient, send_test
from stations.api.filters import FlagFilter, period_filter, site_filter
from stations.api.nested import Readable
from stations.models import Alert, Delivery, Recipient


class AlertSerializer(serializers.ModelSerializer[Alert]):
    id = serializers.UUIDField(source="public_id", help_text="As webhooks have it.")
    site = serializers.CharField(source="site.code", allow_null=True)
    acknowledged_by = author_field("acknowledged_by")
    is_undelivered = serializers.BooleanField(help_text="Sending it to someone has failed.")

    class Meta:
        model = Alert
        exclude = ["public_id", "network", "key"]


class AlertFilter(period_filter("started_at")):  # type: ignore[misc]
    site = site_filter("site__code")
    is_lasting = FlagFilter()
    is_acknowledged = FlagFilter("acknowledged_at", "isnull", exclude=True)


class DeliverySerializer(serializers.ModelSerializer[Delivery]):
    class Meta:
        model = Delivery
        fields = ["created_at", "attempts", "error", "sent_at", "given_up_at"]


class RecipientSerializer(serializers.ModelSerializer[Recipient]):
    topics = serializers.ListField(child=serializers.CharField())
    last_delivery = serializers.SerializerMethodField()

    class Meta:
        model = Recipient
        exclude = ["network"]

    @extend_schema_field(DeliverySerializer(allow_null=True))
    def get_last_delivery(self, recipient: Recipient) -> Any:
        return DeliverySerializer(last).data if (last := recipient.deliveries.last()) else None


class AlertViewSet(Readable):
    """Faults and news, newest first. Members read them, and analysts acknowledge them."""

    queryset = Alert.objects.all()
    serializer_class, filterset_class = AlertSerializer, AlertFilter
    lookup_field, lookup_url_kwarg = "public_id", "id"
    lookup_value_regex = "[0-9a-f-]{36}"
    to_read, to_change = Right.WATCH, Right.ANALYSE

    def get_queryset(self) -> QuerySet[Alert]:
        failed = Delivery.objects.filter(alert=OuterRef("pk"), sent_at=None).exclude(error="")
        rows = super().get_queryset().select_related("site", "acknowledged_by")
        return rows.annotate(is_undelivered=Exists(failed))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def acknowledge(self, request: Request, **names: str) -> Response:
        """The first to do so stays on record."""
        acknowledge(self.network.alerts.filter(pk=self.get_object().pk), self.person)
        return self.answer(self.get_object())


class RecipientViewSet(mixins.DestroyModelMixin, Readable):
    """E-mail addresses, and webhooks with the secrets that sign their messages. For managers."""

    queryset = Recipient.objects.all()
    serializer_class = RecipientSerializer
    to_read = Right.MANAGE

    @extend_schema(request=serializer_of_new(RecipientForm))
    def create(self, request: Request, slug: str) -> Response:
        """Giving an address again changes its topics."""
        given = filled(RecipientForm, request).cleaned_data
        return self.answer(add_recipient(self.network, **given), 201)

    @extend_schema(request=None, responses={202: RecipientSerializer})
    @action(detail=True, methods=["post"])
    def test(self, request: Request, **names: str) -> Response:
        """Send it a test. `last_delivery` then says how that went."""
        send_test(recipient := self.get_object(), self.person)
        return self.answer(recipient, 202)
