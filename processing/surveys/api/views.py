from functools import partial
from typing import Any, cast

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from processing.surveys import history, results, studies
from processing.surveys.api import entries, serializers
from processing.surveys.api.tables import Rows, TableView, csv_schema, json_schema
from processing.surveys.models import Run, Study, Survey
from processing.surveys.reports.methods import TABLES
from rsn.accounts.models import User
from rsn.api import RangeForm, valid
from rsn.errors import InputError
from stations.access import Right, networks_for
from stations.api.filters import NameFilter, network_filter
from stations.api.permissions import require
from stations.models import Network


class NetworkFilter(filters.FilterSet):
    network = network_filter("network__slug")


class RunFilter(filters.FilterSet):
    study = NameFilter(
        "study__public_id", results.studies_for, help_text="A study is named by its id."
    )
    start = filters.IsoDateTimeFilter("start", "gte", help_text="Starting at or after this time.")
    end = filters.IsoDateTimeFilter("start", "lt", help_text="Starting before this time.")

    class Meta:
        form = RangeForm


class _ById(viewsets.ReadOnlyModelViewSet):
    lookup_field = "public_id"
    lookup_url_kwarg = "id"
    lookup_value_regex = "[a-z0-9]+"


class SurveyViewSet(_ById):
    """Uploaded surveys, newest first."""

    filterset_class = NetworkFilter

    def get_queryset(self) -> QuerySet[Survey]:
        return results.surveys_for(self.request.user)

    def get_serializer_class(self) -> Any:
        is_list = self.action == "list"
        return serializers.SurveySerializer if is_list else serializers.SurveyDetailSerializer

    @extend_schema(
        request=entries.NewSurveySerializer, responses={201: serializers.SurveyDetailSerializer}
    )
    def create(self, request: Request) -> Response:
        """Make an empty survey, to put files and a station table in. For analysts."""
        given = valid(entries.NewSurveySerializer, request).validated_data
        network, author = _for_analyst(self, given["network"]), cast(User, request.user)
        survey = network.surveys.create(name=given["name"], author=author)
        return Response(self.get_serializer(survey).data, status=201)


class StudyViewSet(_ById):
    """Studies of polarization, spectral ratios and arrays, with their settings, newest first."""

    serializer_class = serializers.StudySerializer
    filterset_class = NetworkFilter

    def get_queryset(self) -> QuerySet[Study]:
        return results.studies_for(self.request.user)

    @extend_schema(request=entries.ProposalSerializer, responses={201: serializers.StudySerializer})
    def create(self, request: Request) -> Response:
        """Store the settings, and start the first run or the schedule. For analysts."""
        sent = valid(entries.ProposalSerializer, request)
        given = sent.validated_data
        network = _for_analyst(self, given["network"])
        survey = (
            get_object_or_404(network.surveys, public_id=given["survey"])
            if "survey" in given
            else None
        )
        plain = {
            n: given.get(n) for n in ("name", "start", "end", "stations", "asks_sites", "every_h")
        }
        proposal = studies.Proposal(settings=sent.settings, survey=survey, **plain)
        study = studies.create_study(network, proposal, cast(User, request.user))
        return Response(self.get_serializer(study).data, status=201)

    @extend_schema(request=entries.StretchSerializer, responses={201: serializers.RunSerializer})
    @action(detail=True, methods=["post"])
    def runs(self, request: Request, id: str) -> Response:
        """Run it on this stretch. For analysts."""
        study = self.get_object()
        require(self, Right.ANALYSE, study.network)
        given = valid(entries.StretchSerializer, request).validated_data
        run = studies.start_run(study, given["start"], given["end"], cast(User, request.user))
        return Response(serializers.RunSerializer(run).data, status=201)


class RunViewSet(_ById):
    """Studies' runs, the latest stretch first."""

    filterset_class = RunFilter

    def get_queryset(self) -> QuerySet[Run]:
        return results.runs_for(self.request.user)

    def get_serializer_class(self) -> Any:
        return (
            serializers.RunSerializer if self.action == "list" else serializers.RunDetailSerializer
        )

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, id: str) -> Response:
        """Stop it, and withdraw what it has asked of sites. For analysts."""
        run = self.get_object()
        require(self, Right.ANALYSE, run.study.network)
        studies.cancel(run)
        return Response(self.get_serializer(self.get_object()).data)


@json_schema("study_runs_table")
class RunTableView(TableView):
    """One of the tables that the run lists. Until it is done, this is what there is so far."""

    def rows(self, request: Request, **path: str) -> tuple[Rows, str]:
        run = get_object_or_404(results.runs_for(request.user), public_id=path["id"])
        tables = TABLES[run.study.method]
        if path["name"] not in tables:
            raise InputError(f"This run's tables are {', '.join(tables)}.")
        choice = entries.ChoiceSerializer(data=request.query_params).choice(run.study.stations)
        report = results.report_of(run, choice)
        return partial(tables[path["name"]].rows, report), f"{run.public_id}-{path['name']}"


@csv_schema("study_runs_table_csv")
class RunCsvView(RunTableView):
    """The same table, whole, as CSV."""


@json_schema("studies_history")
class HistoryView(TableView):
    """Each station's direction and resonant frequency in every run of a polarization study."""

    def rows(self, request: Request, **path: str) -> tuple[Rows, str]:
        study = get_object_or_404(results.studies_for(request.user), public_id=path["id"])
        station = entries.ChoiceSerializer(data=request.query_params).choice(study.stations).station
        readings = study.readings.filter(station=station) if station else study.readings.all()
        return partial(history.rows_of, readings), f"{study.public_id}-history"


@csv_schema("studies_history_csv")
class HistoryCsvView(HistoryView):
    """The same history, whole, as CSV."""


def _for_analyst(view: APIView, slug: str) -> Network:
    network = get_object_or_404(networks_for(view.request.user, Right.GROUND_MOTION), slug=slug)
    require(view, Right.ANALYSE, network)
    return network
