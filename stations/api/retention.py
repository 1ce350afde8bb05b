"""How long a network's waveforms are kept, and the windows that are kept regardless."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.api import author_field
from rsn.api_forms import filled, serializer_of, serializer_of_new
from stations.access import Right
from stations.api.nested import OfNetwork, Readable
from stations.archive.retention import set_retention
from stations.archive.retention_forms import (
    HoldForm,
    RetentionForm,
    release_hold,
    sizes_of,
    warning_of,
)
from stations.models import Hold


class RetentionSerializer(serializers.Serializer):
    days = serializers.IntegerField(allow_null=True, help_text="Null keeps everything.")
    deletes_from = serializers.DateTimeField(allow_null=True, help_text="The end of the grace.")
    stored_bytes = serializers.IntegerField(source="stored")
    expired_bytes = serializers.IntegerField(
        source="doomed", allow_null=True, help_text="Older than that, held windows included."
    )


class HoldSerializer(serializers.ModelSerializer[Hold]):
    author = author_field()
    warning = serializers.SerializerMethodField()

    class Meta:
        model = Hold
        exclude = ["network"]

    def get_warning(self, hold: Hold) -> str:
        return warning_of(hold)


class RetentionViewSet(OfNetwork):
    serializer_class = RetentionSerializer
    to_read = Right.MANAGE

    @action(detail=False)
    def retention(self, request: Request, slug: str) -> Response:
        """How long waveforms are kept. For managers."""
        days, begins = self.network.retention_days, self.network.retention_from
        return self.answer(
            {"days": days, "deletes_from": days and begins, **sizes_of(self.network)}
        )

    @extend_schema(request=serializer_of(RetentionForm))
    @retention.mapping.patch
    def change(self, request: Request, slug: str) -> Response:
        """A shorter retention deletes nothing for three days."""
        form = filled(RetentionForm, request, {"days": self.network.retention_days})
        set_retention(self.network, form.cleaned_data["days"])
        return self.retention(request, slug)


class HoldViewSet(mixins.DestroyModelMixin, Readable):
    """Windows that retention must keep, at all of the network's sites. For managers."""

    queryset = Hold.objects.all()
    serializer_class = HoldSerializer
    to_read = Right.MANAGE

    def get_queryset(self) -> QuerySet[Hold]:
        return self.network.holds.select_related("author")

    @extend_schema(request=serializer_of_new(HoldForm))
    def create(self, request: Request, slug: str) -> Response:
        given = filled(HoldForm, request).cleaned_data
        return self.answer(self.network.holds.create(author=self.person, **given), 201)

    def perform_destroy(self, instance: Hold) -> None:
        release_hold(instance)
