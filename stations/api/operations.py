"""The administrator's view of owed work."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, permissions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.errors import ConflictError
from rsn.ledger.models import Work
from rsn.ledger.standing import failing, owed_by_job
from stations.access import may_operate


class IsOperator(permissions.BasePermission):
    message = "Only this server's administrators can do that."

    def has_permission(self, request: Request, view: Any) -> bool:
        return may_operate(request.user)


class OwedSerializer(serializers.Serializer):
    job = serializers.CharField()
    queue = serializers.CharField()
    count = serializers.IntegerField()
    due_at = serializers.DateTimeField(allow_null=True, help_text="The first. Null: all running.")


class FailingSerializer(serializers.ModelSerializer[Work]):
    network = serializers.CharField(source="scope")

    class Meta:
        model = Work
        fields = ["id", "job", "key", "network", "attempts", "error", "owed_at", "stopped_at"]


class OwedViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Work]):
    """How much work of each job is owed. For administrators."""

    serializer_class, permission_classes = OwedSerializer, [IsOperator]

    def get_queryset(self) -> QuerySet:
        return owed_by_job()


class FailingViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Work]):
    """Work that has failed, and why. For administrators."""

    serializer_class, permission_classes = FailingSerializer, [IsOperator]
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Work]:
        return failing()

    @extend_schema(request=None, responses={202: None})
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Try work that has stopped again."""
        if not Work.objects.filter(pk=self.get_object().pk).retry():
            raise ConflictError("It has not stopped, and is being tried again already.")
        return Response(status=202)
