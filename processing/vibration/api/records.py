"""Records, their versions and waveforms, and the feed of their changes."""

import zlib
from decimal import Decimal
from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from processing.events.api.filters import END, START
from processing.events.visibility import events_for
from processing.vibration import cursors
from processing.vibration.api import tables
from processing.vibration.api.paging import RecordPaging
from processing.vibration.api.serializers import (
    ChangesSerializer,
    RecordSerializer,
    ResponseSerializer,
    RevisionSerializer,
    VelocitySerializer,
)
from processing.vibration.forms import CauseForm
from processing.vibration.models import Kind, Record, Revision, Standing, Verdict
from processing.vibration.reports.one_cause import cause_report
from processing.vibration.versions import declare_kind
from processing.vibration.visibility import may_see_waveform, records_for, scope_of
from processing.vibration.waveforms import velocities_mm_s
from rsn.api import RangeForm, StrictSerializer, asked
from rsn.api_forms import filled, serializer_of
from rsn.clock import from_ns
from rsn.errors import InputError
from stations.access import Right, networks_for
from stations.api.filters import network_filter, site_filter
from stations.api.permissions import require
from stations.archive import downloads
from stations.models import Epoch, Network

FORMAT = OpenApiParameter(
    "format", enum=["json", "csv"], description="CSV has every row, and no pages."
)
_RAW = OpenApiParameter(
    "format", enum=["json", "csv", "mseed"], description="miniSEED has the counts."
)
_FEW = 2000


class RecordFilter(filters.FilterSet):
    network = network_filter("network__slug")
    site = site_filter("site__code")
    event = filters.CharFilter("event__public_id", help_text="Its id.")
    start = filters.IsoDateTimeFilter("time", "gte", help_text=START)
    end = filters.IsoDateTimeFilter("time", "lt", help_text=END)
    kind = filters.ChoiceFilter(choices=Kind.choices)
    standing = filters.ChoiceFilter(choices=Standing.choices)
    verdict = filters.ChoiceFilter(choices=Verdict.choices)
    is_withdrawn = filters.BooleanFilter(help_text="False unless you ask.")
    min_ppv_vector_mm_s = filters.NumberFilter(
        method="at_least",
        help_text="A provisional value or a lower bound that is below this may truly be above it.",
    )

    class Meta:
        form = RangeForm

    def at_least(self, rows: QuerySet[Record], name: str, mm_s: Decimal) -> QuerySet[Record]:
        """A few are found by their size, and many by their time: adding 0 hides the index."""
        large = records_for(self.request.user).filter(ppv_vector_mm_s__gte=mm_s).order_by()
        if len(few := dict(large.values_list("pk", "time")[: _FEW + 1])) > _FEW:
            return rows.alias(size=F("ppv_vector_mm_s") + 0).filter(size__gte=float(mm_s))
        # Given only the ids, SQLite would look for them at every time.
        return rows.filter(pk__in=few.keys(), time__in=few.values())

    def filter_queryset(self, queryset: QuerySet[Record]) -> QuerySet[Record]:
        given, user = self.form.cleaned_data, self.request.user
        if event := given["event"]:
            is_seen = queryset.filter(event__public_id=event).exists()
            if not (is_seen or events_for(user).filter(public_id=event).exists()):
                raise InputError(f"The event {event!r} does not exist, or you may not see it.")
        return super().filter_queryset(queryset).filter(is_withdrawn=bool(given["is_withdrawn"]))


class FeedQuery(StrictSerializer):
    network = serializers.SlugField(required=False, help_text="Needed if you belong to several.")
    cursor = serializers.RegexField(
        cursors.PATTERN,
        default=cursors.START,
        help_text="From the last answer, or 0 for the start.",
        error_messages={"invalid": "Give the one from the last answer, or 0 for the start."},
    )
    page_size = serializers.IntegerField(min_value=1, max_value=1000, default=100)
    format = serializers.ChoiceField(["json", "csv"], default="json")


class RecordViewSet(viewsets.ReadOnlyModelViewSet[Record]):
    """Ground-motion records, newest first. Air overpressure is not measured.

    Read `standing` first: only a final value is the true peak. A provisional one or a lower bound
    may be well below it, and a missing one says nothing of how hard the ground shook.
    """

    queryset = Record.objects.none()
    serializer_class, filterset_class, pagination_class = (
        RecordSerializer,
        RecordFilter,
        RecordPaging,
    )
    lookup_field, lookup_url_kwarg, lookup_value_regex = "public_id", "id", "[a-z0-9]{10}"
    other_parameters = ("cursor", "format")

    def get_queryset(self) -> QuerySet[Record]:
        slug = self.request.query_params.get("network", "").lower().replace("\0", "")
        return records_for(
            self.request.user, Network.objects.filter(slug=slug).first() if slug else None
        )

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(parameters=[FORMAT])
    def list(self, request: Request) -> Any:
        if "page" in request.query_params:
            raise InputError("This list has no page numbers. Follow `next`.")
        if format_of(request, "csv") == "json":
            return super().list(request)
        rows = tables.record_rows(self.filter_queryset(self.get_queryset()))  # type: ignore[arg-type]
        return tables.csv_response("ground-motion", tables.RECORD_COLUMNS, rows)

    @extend_schema(parameters=[FORMAT])
    def retrieve(self, request: Request, id: str) -> Any:
        if format_of(request, "csv") == "json":
            return super().retrieve(request)
        rows = tables.record_rows(self.get_queryset().filter(pk=self.get_object().pk))  # type: ignore[arg-type]
        return tables.csv_response(id, tables.RECORD_COLUMNS, rows)

    @extend_schema(parameters=[FeedQuery], responses=ChangesSerializer)
    @action(detail=False, pagination_class=None, filterset_class=None)
    def changes(self, request: Request) -> HttpResponseBase:
        """Every new, revised and withdrawn record of one network, in the order of their commits."""
        given = asked(FeedQuery, request).validated_data
        network = _only_network(request.user, given.get("network"))
        seen, last = cursors.number_at(network, given["cursor"]), cursors.last_number(network)
        rows = Revision.objects.filter(scope_of(request.user, network), network=network)
        found = list(rows.filter(number__range=(seen + 1, last))[: given["page_size"] + 1])
        has_more = len(found) > given["page_size"]
        found = found[: given["page_size"]]
        results = RevisionSerializer(found, many=True).data
        if given["format"] == "json":
            cursor = cursors.cursor_at(network, found[-1].number if has_more else last)
            return Response({"cursor": cursor, "has_more": has_more, "results": results})
        lines = (
            [cursors.cursor_of(row), one["change"], one["reason"], *tables.content_row(row.content)]
            for row, one in zip(found, results, strict=True)
        )
        return tables.csv_response(
            "changes", ["cursor", "change", "reason", *tables.RECORD_COLUMNS], lines
        )

    @extend_schema(responses=RevisionSerializer(many=True))
    @action(detail=True, pagination_class=None, filterset_class=None)
    def versions(self, request: Request, id: str) -> Response:
        """Every version that the record has had, oldest first, each with its reason."""
        return Response(RevisionSerializer(self.get_object().revisions.all(), many=True).data)

    @extend_schema(parameters=[_RAW], responses=VelocitySerializer(many=True))
    @action(detail=True, pagination_class=None, filterset_class=None)
    def waveform(self, request: Request, id: str) -> HttpResponseBase:
        """The ground velocity that its peaks were read from, or the counts behind that."""
        record, form = self._with_waveform(), format_of(request, "csv", "mseed")
        found = velocities_mm_s(record)
        if record.rate_hz and not found:
            raise NotFound("The archive no longer has the waveform that this record was read from.")
        if form == "mseed":
            names = {one["stream"] for one in record.components}
            wanted = {
                s: [record.data_window]
                for s in record.site.streams.exclude(kind="peaks")
                if str(s) in names
            }
            return StreamingHttpResponse(downloads.as_miniseed(wanted), downloads.CONTENT_TYPE)
        if form == "json":
            return Response(
                [
                    {
                        "stream": stream,
                        "direction": direction,
                        "start": from_ns(trace.start_ns),
                        "rate_hz": trace.rate_hz,
                        "velocity_mm_s": trace.samples.round(8).tolist(),
                    }
                    for stream, direction, trace in found
                ]
            )
        header = ["time", *(f"velocity_{direction.lower()}_mm_s" for _, direction, _ in found)]
        values = zip(*(trace.samples.round(8).tolist() for _, _, trace in found), strict=True)
        rows = ([from_ns(found[0][2].time_ns(n)), *row] for n, row in enumerate(values))
        return tables.csv_response(record.public_id, header, rows)

    @extend_schema(responses=ResponseSerializer(many=True))
    @action(detail=True, pagination_class=None, filterset_class=None)
    def responses(self, request: Request, id: str) -> Response:
        """The responses that it was measured with, even if they have since been corrected."""
        used = [one for one in self.get_object().components if one["epoch"]]
        epochs = Epoch.objects.in_bulk([one["epoch"] for one in used])
        return Response(
            [
                {
                    "stream": one["stream"],
                    "epoch": one["epoch"],
                    "stationxml": zlib.decompress(epochs[one["epoch"]].stationxml).decode(),
                }
                for one in used
            ]
        )

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True)
    def report(self, request: Request, id: str) -> HttpResponse:
        """A PDF of this record's event or blast, at all the sites that you may see."""
        record = self.get_object()
        return pdf_response(
            f"ground-motion-{record.time:%Y%m%d-%H%M%S}", cause_report(record, request.user)
        )

    @extend_schema(request=serializer_of(CauseForm))
    @action(detail=True, methods=["post"])
    def cause(self, request: Request, id: str) -> Response:
        """Give the cause of shaking that no event or logged blast explains. For analysts."""
        if not request.user.is_authenticated:
            self.permission_denied(request)
        record = self.get_object()
        require(self, Right.ANALYSE, record.network)
        given = filled(CauseForm, request).cleaned_data
        return Response(RecordSerializer(declare_kind(record, author=request.user, **given)).data)

    def _with_waveform(self) -> Record:
        if not may_see_waveform(self.request.user, record := self.get_object()):
            self.permission_denied(
                self.request, "This site's owner has not published its waveforms."
            )
        return record


def format_of(request: Request, *others: str) -> str:
    if (form := request.query_params.get("format", "json")) not in ("json", *others):
        raise InputError(f"format must be json or {' or '.join(others)}.")
    return form


def pdf_response(name: str, content: bytes) -> HttpResponse:
    return HttpResponse(
        content,
        "application/pdf",
        headers={"Content-Disposition": f'inline; filename="{name}.pdf"'},
    )


def _only_network(visitor: Any, slug: str | None) -> Network:
    known = networks_for(visitor, Right.GROUND_MOTION)
    found = (
        known.filter(slug=slug.lower()) if slug else known.filter(memberships__user=visitor.pk or 0)
    )
    if len(networks := found[:2]) != 1:
        raise InputError("Name a network that you may see, as network=SLUG. Each has its own feed.")
    return networks[0]
