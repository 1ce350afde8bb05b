"""The administrator's view of the server."""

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
from rsn.operations.standing import standing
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


class QueueSerializer(serializers.Serializer):
    name = serializers.CharField()
    due_count = serializers.IntegerField()
    running_count = serializers.IntegerField()
    stopped_count = serializers.IntegerField()
    wait_s = serializers.FloatField(help_text="The longest, among work that is due.")


class ProcessSerializer(serializers.Serializer):
    role = serializers.CharField()
    host = serializers.CharField()
    pid = serializers.IntegerField()
    started_at = serializers.DateTimeField()


class DiskSerializer(serializers.Serializer):
    path = serializers.CharField()
    free_bytes = serializers.IntegerField()
    total_bytes = serializers.IntegerField()


class ServerSerializer(serializers.Serializer):
    troubles = serializers.ListField(source="sentences", child=serializers.CharField())
    queues = QueueSerializer(many=True)
    processes = ProcessSerializer(many=True)
    disks = DiskSerializer(many=True)


class ServerViewSet(viewsets.ViewSet):
    permission_classes = [IsOperator]

    @extend_schema(responses=ServerSerializer)
    @action(detail=False)
    def standing(self, request: Request) -> Response:
        """The queues, processes and disk, and what is wrong with them. For administrators."""
        return Response(ServerSerializer(standing()).data)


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
