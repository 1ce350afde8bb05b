"""A site's calibration dates, agent, requests and data that was set aside."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.api import StrictSerializer, asked
from rsn.api_forms import filled, serializer_of_new
from rsn.clock import from_ns
from stations.access import Right
from stations.api.nested import OfSite, Readable
from stations.archive.downloads import CONTENT_TYPE
from stations.ingest import enrolment
from stations.ingest.agent_form import AgentForm, server_address
from stations.ingest.contact import ask_for_log
from stations.ingest.receiving import readmit_future_data
from stations.ingest.set_aside import discard_set_aside, set_aside_file
from stations.metadata.calibration_form import CalibrationForm
from stations.models import AgentLog, DataRequest, SensorCalibration, SetAside


class SensorCalibrationSerializer(serializers.ModelSerializer[SensorCalibration]):
    class Meta:
        model = SensorCalibration
        fields = ["id", "sensor", "installed_at", "calibrated_on", "due_on", "note"]


class SiteRequestSerializer(serializers.ModelSerializer[DataRequest]):
    start = serializers.SerializerMethodField()
    end = serializers.SerializerMethodField()

    class Meta:
        model = DataRequest
        fields = ["start", "end", "state", "created_at", "closed_at"]

    def get_start(self, row: DataRequest) -> datetime:
        return from_ns(row.start_ns)

    def get_end(self, row: DataRequest) -> datetime:
        return from_ns(row.end_ns)


class SetAsideSerializer(serializers.ModelSerializer[SetAside]):
    class Meta:
        model = SetAside
        fields = ["reason", "detail", "created_at"]


class ReasonSerializer(StrictSerializer):
    reason = serializers.ChoiceField(SetAside.Reason.choices, required=False)


class DiscardSerializer(StrictSerializer):
    reason = serializers.ChoiceField(SetAside.Reason.choices)


class PiecesSerializer(serializers.Serializer):
    pieces = serializers.IntegerField()


class JoinSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="It works once, and is not shown again.")
    expires_at = serializers.DateTimeField()
    commands = serializers.DictField(
        child=serializers.CharField(), help_text="The line to paste, by the kind of computer."
    )


class AgentLogSerializer(serializers.Serializer):
    text = serializers.CharField(allow_null=True)
    received_at = serializers.DateTimeField(allow_null=True)
    wanted_at = serializers.DateTimeField(allow_null=True, help_text="Null once it has come.")


class SensorCalibrationViewSet(OfSite, mixins.DestroyModelMixin, Readable):
    """When a site's sensors were calibrated. Members read, and the owner's managers change."""

    queryset = SensorCalibration.objects.all()
    serializer_class = SensorCalibrationSerializer
    to_read, is_for_owners = Right.WATCH, False

    def get_queryset(self) -> QuerySet[SensorCalibration]:
        return SensorCalibration.objects.filter(sensor__site=self.site)

    @extend_schema(request=serializer_of_new(CalibrationForm))
    def create(self, request: Request, **names: str) -> Response:
        return self.answer(filled(CalibrationForm, request, site=self.site).save(), 201)


class RequestViewSet(mixins.ListModelMixin, OfSite):
    """The windows that one of the network's own sites was asked for, newest first."""

    queryset = DataRequest.objects.all()
    serializer_class = SiteRequestSerializer

    def get_queryset(self) -> QuerySet[DataRequest]:
        return self.site.requests.order_by("-pk")


class SetAsideViewSet(mixins.ListModelMixin, OfSite):
    """What a site sent that is kept apart from the archive. For the owner's managers."""

    queryset = SetAside.objects.all()
    serializer_class = SetAsideSerializer
    filterset_fields = ["reason"]
    to_read = Right.MANAGE

    def get_queryset(self) -> QuerySet[SetAside]:
        return self.site.set_aside.defer("data").order_by("-pk")

    @extend_schema(
        parameters=[ReasonSerializer], responses={(200, CONTENT_TYPE): OpenApiTypes.BINARY}
    )
    @action(detail=False)
    def download(self, request: Request, **names: str) -> HttpResponseBase:
        """The bytes as they came."""
        return set_aside_file(
            self.site, asked(ReasonSerializer, request).validated_data.get("reason")
        )

    @extend_schema(request=None, responses=PiecesSerializer)
    @action(detail=False, methods=["post"])
    def readmit(self, request: Request, **names: str) -> Response:
        """Take in what was stamped in the future, if it was the server's clock that was slow."""
        return Response({"pieces": readmit_future_data(self.site)})

    @extend_schema(request=DiscardSerializer, responses=PiecesSerializer)
    @action(detail=False, methods=["post"])
    def discard(self, request: Request, **names: str) -> Response:
        """Delete for good all that was set aside for one reason. Download it first."""
        site, given = self.site, DiscardSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        return Response({"pieces": discard_set_aside(site, given.validated_data["reason"])})

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force or self.action == "download")


class AgentViewSet(OfSite):
    serializer_class = AgentLogSerializer
    to_read = Right.MANAGE

    @extend_schema(request=serializer_of_new(AgentForm), responses={201: JoinSerializer})
    @action(detail=False, methods=["post"], url_path="join-codes", url_name="join-codes")
    def join(self, request: Request, **names: str) -> Response:
        """A code to join with, in place of any unused one. For the owner's managers."""
        site, choices = self.site, filled(AgentForm, request).choices
        expires_at, code = timezone.now() + enrolment.CODE_LIFE, enrolment.new_code(site)
        commands = enrolment.commands(server_address(request), site.code, code, choices)
        return Response({"code": code, "expires_at": expires_at, "commands": commands}, 201)

    @action(detail=False, url_path="log", url_name="last-log")
    def log(self, request: Request, **names: str) -> Response:
        """The agent's log, as it last sent it. For the owner's managers."""
        last = AgentLog.objects.filter(site=self.site).values("text", "received_at").first()
        return self.answer({**(last or {}), "wanted_at": self.site.log_wanted_at})

    @extend_schema(request=None, responses={202: None})
    @log.mapping.post
    def ask_for_log(self, request: Request, **names: str) -> Response:
        """Ask the agent to send its log when it next calls."""
        ask_for_log(self.site)
        return Response(status=202)
