from collections.abc import Callable
from typing import Any, cast

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.slopes import monitors, series, shakings
from processing.slopes.api import rows, serializers
from processing.slopes.models import Monitor, PairChange, Series, Shaking, Stack
from processing.slopes.presets import PRESETS
from rsn.accounts.models import User
from rsn.api import valid
from rsn.errors import InputError
from stations.access import Right, networks_for
from stations.api.filters import network_filter
from stations.api.permissions import require
from stations.models import Network

_CSV = {(200, "text/csv"): OpenApiTypes.STR}


def _table(shown: type[rows.RowSerializer], query: type[rows.TableQuery], path: str) -> Callable:
    responses = {(200, "application/json"): shown(many=True), **_CSV}
    described = extend_schema(parameters=[query], responses=responses, filters=False)
    return lambda view: described(action(detail=True, url_path=path)(view))


class NetworkFilter(filters.FilterSet):
    network = network_filter("network__slug")


class ShakingFilter(filters.FilterSet):
    network = network_filter("monitor__network__slug")
    monitor = filters.NumberFilter("monitor__id", max_value=2**62, min_value=0)


class _SlopeViewSet(viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = r"\d{1,18}"
    filterset_class: type[filters.FilterSet] = NetworkFilter

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in ("GET", "HEAD", "OPTIONS") and not request.user.is_authenticated:
            self.permission_denied(request)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        is_csv = self.action == "points" or request.query_params.get("format") == "csv"
        return super().perform_content_negotiation(request, force or is_csv)

    def analysts_network(self, slug: str) -> Network:
        network = get_object_or_404(networks_for(self.request.user, Right.GROUND_MOTION), slug=slug)
        require(self, Right.ANALYSE, network)
        return network

    def query(self, kind: type[rows.TableQuery]) -> rows.TableQuery:
        given = kind(data=self.request.query_params.dict())
        given.is_valid(raise_exception=True)
        return given


class MonitorViewSet(_SlopeViewSet):
    """Standing watches on the seismic velocity between sensors, from ambient noise."""

    serializer_class = serializers.MonitorSerializer

    def get_queryset(self) -> QuerySet[Monitor]:
        return monitors.monitors_for(self.request.user)

    @extend_schema(request=serializers.NewMonitorSerializer, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        """Start a monitor. For analysts."""
        return self._save(*self._planned(request), 201)

    @extend_schema(
        request=serializers.NewMonitorSerializer, responses=serializers.MonitorPlanSerializer
    )
    @action(detail=False, methods=["post"])
    def preview(self, request: Request) -> Response:
        """A new monitor's pairs, and what it would cost the sites in data. For analysts."""
        return Response(serializers.MonitorPlanSerializer(self._planned(request)[0]).data)

    @extend_schema(request=serializers.MonitorChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change, pause or resume it. For analysts."""
        monitor = self.get_object()
        require(self, Right.ANALYSE, monitor.network)
        given = serializers.MonitorChangeSerializer(data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        return self._save(*_plan(monitor, dict(given.validated_data)), 200)

    def destroy(self, request: Request, pk: str) -> Response:
        """Remove it, with its stacks and results. For managers."""
        monitor = self.get_object()
        require(self, Right.MANAGE, monitor.network)
        monitors.remove(monitor)
        return Response(status=204)

    @_table(rows.ChangeSerializer, rows.TableQuery, "changes")
    def changes(self, request: Request, pk: str) -> HttpResponseBase:
        """dv/v combined over pairs, with its quality and the sites' clocks, by its end."""
        monitor, query = self.get_object(), self.query(rows.TableQuery)
        found = query.narrowed(monitor.changes.all(), "end_ns")
        return self._rows(monitor, query, found, rows.ChangeSerializer)

    @_table(rows.PairChangeSerializer, rows.PairTableQuery, "pair-changes")
    def pair_changes(self, request: Request, pk: str) -> HttpResponseBase:
        """Each pair's dv/v, by its end."""
        return self._of_pairs(PairChange.objects.all(), "end_ns", rows.PairChangeSerializer)

    @_table(rows.CorrelationSerializer, rows.PairTableQuery, "correlations")
    def correlations(self, request: Request, pk: str) -> HttpResponseBase:
        """Each pair's stack for each step, by its start."""
        return self._of_pairs(Stack.objects.all(), "start_ns", rows.CorrelationSerializer)

    @_table(rows.MonitorEventSerializer, rows.TableQuery, "events")
    def events(self, request: Request, pk: str) -> HttpResponseBase:
        """The network's catalogue, with how hard each event shook the monitor's sites."""
        monitor, query = self.get_object(), self.query(rows.TableQuery)
        found = query.narrowed(shakings.events_of(monitor), "time")
        return self._rows(monitor, query, found, rows.MonitorEventSerializer)

    @_table(rows.MonitorPeakSerializer, rows.TableQuery, "peaks")
    def peaks(self, request: Request, pk: str) -> HttpResponseBase:
        """The peak velocities at the monitor's sites, whether or not an event explains them."""
        monitor, query = self.get_object(), self.query(rows.TableQuery)
        found = query.narrowed(shakings.records_of(monitor).select_related("site", "event"), "time")
        return self._rows(monitor, query, found, rows.MonitorPeakSerializer)

    def _of_pairs(self, found: QuerySet, column: str, shown: type) -> HttpResponseBase:
        monitor, query = self.get_object(), self.query(rows.PairTableQuery)
        ids = list(monitor.pairs.values_list("pk", flat=True))
        if (chosen := query.validated_data.get("pair")) is not None:
            if chosen not in ids:
                raise InputError(f"This monitor has no pair {chosen}.")
            ids = [chosen]
        return self._rows(monitor, query, query.narrowed(found.filter(pair__in=ids), column), shown)

    def _rows(
        self, monitor: Monitor, query: rows.TableQuery, found: QuerySet, shown: type
    ) -> HttpResponseBase:
        name = f"monitor-{monitor.pk}-{self.action.replace('_', '-')}"
        return rows.table(self, query, found, shown(context=rows.context_of(monitor)), name)

    def _planned(self, request: Request) -> tuple[monitors.Plan, bool]:
        given = dict(valid(serializers.NewMonitorSerializer, request).validated_data)
        monitor = Monitor(network=self.analysts_network(given.pop("network")))
        return _plan(monitor, PRESETS[given.pop("preset")].values | given)

    def _save(self, plan: monitors.Plan, is_accepted: bool, status: int) -> Response:
        if plan.needs_consent and not is_accepted:
            raise InputError(f"{plan.warning} Send it again with accept set to true.")
        monitor = monitors.carry_out(plan, cast(User, self.request.user))
        return Response(serializers.MonitorSerializer(monitor).data, status=status)


def _plan(monitor: Monitor, given: dict[str, Any]) -> tuple[monitors.Plan, bool]:
    is_accepted, names = given.pop("accept", False), given.pop("sensors", None)
    for name, value in given.items():
        setattr(monitor, name, value)
    if names is None:
        return monitors.plan(monitor, list(monitor.sensors.all())), is_accepted
    return monitors.plan(monitor, monitors.sensors_named(monitor.network, names)), is_accepted


class ShakingViewSet(_SlopeViewSet):
    """The drop in velocity at an event or a chosen time, its stress, and the healing after it."""

    serializer_class = serializers.ShakingSerializer
    filterset_class = ShakingFilter

    def get_queryset(self) -> QuerySet[Shaking]:
        found = Shaking.objects.filter(monitor__in=monitors.monitors_for(self.request.user))
        return found.select_related("monitor__network", "event")

    @extend_schema(request=serializers.NewShakingSerializer, responses={202: serializer_class})
    def create(self, request: Request) -> Response:
        """Have one worked out. For analysts."""
        given = dict(valid(serializers.NewShakingSerializer, request).validated_data)
        monitor = get_object_or_404(monitors.monitors_for(request.user), pk=given.pop("monitor"))
        require(self, Right.ANALYSE, monitor.network)
        if "event" in given:
            given["event"] = get_object_or_404(monitor.network.events, public_id=given["event"])
        shaking = Shaking(monitor=monitor, author=cast(User, request.user), **given)
        return Response(self.serializer_class(shakings.start_shaking(shaking)).data, status=202)

    def destroy(self, request: Request, pk: str) -> Response:
        """For analysts."""
        shaking = self.get_object()
        require(self, Right.ANALYSE, shaking.monitor.network)
        shaking.delete()
        return Response(status=204)

    @extend_schema(responses=_CSV)
    @action(detail=True)
    def points(self, request: Request, pk: str) -> HttpResponseBase:
        """dv/v against hours as CSV: for the whole coda, and then for each window of it."""
        shaking = self.get_object()
        return rows.csv_file(shakings.point_rows(shaking), ["hours"], f"shaking-{shaking.pk}")


class SeriesViewSet(_SlopeViewSet):
    """Rainfall and surface displacement, to set beside dv/v."""

    serializer_class = serializers.SeriesSerializer

    def get_queryset(self) -> QuerySet[Series]:
        found = Series.objects.filter(network__in=networks_for(self.request.user, Right.VIEW))
        return series.with_extents(found.select_related("network"))

    @extend_schema(request=serializers.NewReadingsSerializer, responses={201: serializer_class})
    def create(self, request: Request) -> Response:
        """Add readings to a series, made if it is new, or correct them. For analysts."""
        given = valid(serializers.NewReadingsSerializer, request).validated_data
        network, kind, name = self.analysts_network(given["network"]), given["kind"], given["name"]
        series.add_readings(network, {(kind, name): given["readings"]})
        made = self.get_queryset().get(network=network, kind=kind, name=name)
        return Response(self.serializer_class(made).data, status=201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Remove it, with its readings. For analysts."""
        one = self.get_object()
        require(self, Right.ANALYSE, one.network)
        one.delete()
        return Response(status=204)

    @_table(rows.ReadingSerializer, rows.TableQuery, "readings")
    def readings(self, request: Request, pk: str) -> HttpResponseBase:
        """Oldest first."""
        one, query = self.get_object(), self.query(rows.TableQuery)
        found = query.narrowed(one.readings.all(), "time")
        return rows.table(self, query, found, rows.ReadingSerializer(), f"series-{one.pk}")
