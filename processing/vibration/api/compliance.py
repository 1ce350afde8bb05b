"""A network's limits, its compliance and coverage, and who is given them."""

from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from processing.vibration import forms
from processing.vibration.api.records import pdf_response
from processing.vibration.api.tables import csv_response
from processing.vibration.models import Limit, MonthlyReport, RegulatorToken, Verdict, Watch
from processing.vibration.periods import NOT_MEASURED, Period, SiteOutcome, outcome_at
from processing.vibration.predicting import law_of
from processing.vibration.regulators import revoke_token
from processing.vibration.reports.one_period import period_report
from processing.vibration.screening import watch_of
from processing.vibration.visibility import records_for
from rsn.api import FiniteField, StrictSerializer, asked
from rsn.api_forms import filled, serializer_of
from rsn.errors import InputError
from stations.access import Right, sites_for
from stations.api.nested import Editable, OfNetwork
from stations.models import Site


def _codes() -> serializers.SlugRelatedField:
    return serializers.SlugRelatedField("code", many=True, read_only=True)


_NO_GAP: tuple[Any, Any] = (None, None)


class LimitSerializer(serializers.ModelSerializer[Limit]):
    site = serializers.CharField(source="site.code")
    terms = serializers.CharField(help_text="In words.")

    class Meta:
        model = Limit
        exclude = ["network"]


class WatchSerializer(serializers.ModelSerializer[Watch]):
    site = serializers.CharField(source="site.code")

    class Meta:
        model = Watch
        fields = ["site", "threshold_mm_s", "low_hz"]


class RegulatorTokenSerializer(serializers.ModelSerializer[RegulatorToken]):
    name = serializers.CharField(source="token.name")
    used_at = serializers.DateTimeField(source="token.used_at", allow_null=True)
    revoked_at = serializers.DateTimeField(source="token.revoked_at", allow_null=True)
    secret = serializers.CharField(required=False, help_text="Only when it is made.")
    sites = _codes()

    class Meta:
        model = RegulatorToken
        fields = ["id", "name", "sites", "created_at", "used_at", "revoked_at", "secret"]


class MonthlyReportSerializer(serializers.ModelSerializer[MonthlyReport]):
    sites = _codes()

    class Meta:
        model = MonthlyReport
        exclude = ["network"]


class SitesQuery(StrictSerializer):
    site = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="By default, all."
    )


class PeriodQuery(SitesQuery):
    first_day = serializers.DateField(help_text="In the network's time zone.")
    last_day = serializers.DateField()


class TableQuery(PeriodQuery):
    format = serializers.ChoiceField(["json", "csv"], default="json")


class BlastQuery(SitesQuery):
    distance_m = FiniteField(
        required=False, min_value=1, max_value=1e6, help_text="Of a planned blast."
    )
    charge_kg = FiniteField(
        required=False, min_value=0.001, max_value=1e8, help_text="In one delay."
    )


class LimitOutcomeSerializer(serializers.Serializer):
    limit = LimitSerializer()
    verdict = serializers.ChoiceField(Verdict.choices)
    reasons = serializers.ListField(child=serializers.CharField())
    counts = serializers.DictField(
        child=serializers.IntegerField(), help_text="Of records, by verdict."
    )
    monitored_percent = serializers.FloatField(help_text="Of its days in force.")


class ComplianceSerializer(serializers.Serializer):
    site = serializers.CharField(source="site.code")
    verdict = serializers.ChoiceField(Verdict.choices, allow_null=True, help_text="Null: no limit.")
    monitored_percent = serializers.FloatField()
    limits = LimitOutcomeSerializer(many=True)
    remark = serializers.CharField(default=NOT_MEASURED)


class CoverageSerializer(serializers.Serializer):
    site = serializers.CharField(source="site.code")
    monitored_percent = serializers.FloatField()
    gaps = serializers.ListField(
        source="gap_times",
        child=serializers.ListField(child=serializers.DateTimeField()),
        help_text="[start, end] each.",
    )


class SiteLawSerializer(serializers.Serializer):
    fit = serializers.DictField(allow_null=True, help_text="v = constant × (m / √kg) ^ −exponent")
    prediction = serializers.DictField(
        allow_null=True, help_text="With its median and 95% velocities."
    )
    points = serializers.ListField(child=serializers.ListField(child=serializers.FloatField()))
    lower_bounds = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField())
    )
    remark = serializers.CharField()


class ComplianceViewSet(OfNetwork):
    queryset = Limit.objects.all()
    to_read = Right.GROUND_MOTION
    pagination_class = None

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(parameters=[TableQuery], responses=ComplianceSerializer(many=True))
    @action(detail=False)
    def compliance(self, request: Request, slug: str) -> HttpResponseBase:
        """Each site's verdict for up to a year, and how much of that was monitored."""
        form, found = self._outcomes()
        if form == "json":
            return Response(ComplianceSerializer(found, many=True).data)
        header = [
            "site",
            "limit",
            "terms",
            "verdict",
            "monitored_percent",
            *(one.replace("-", "_") for one in Verdict.values),
            "reasons",
        ]
        rows = [
            [
                one.site.code,
                own.limit.name,
                own.limit.terms,
                own.verdict,
                own.monitored_percent,
                *own.counts.values(),
                " ".join(own.reasons),
            ]
            for one in found
            for own in one.limits
        ]
        return csv_response("compliance", header, rows)

    @extend_schema(parameters=[TableQuery], responses=CoverageSerializer(many=True))
    @action(detail=False)
    def coverage(self, request: Request, slug: str) -> HttpResponseBase:
        """When each site was not monitored."""
        form, found = self._outcomes()
        if form == "json":
            return Response(CoverageSerializer(found, many=True).data)
        rows = [
            [one.site.code, one.monitored_percent, *gap]
            for one in found
            for gap in one.gap_times or [_NO_GAP]
        ]
        return csv_response("coverage", ["site", "monitored_percent", "gap_start", "gap_end"], rows)

    @extend_schema(
        parameters=[PeriodQuery], responses={(200, "application/pdf"): OpenApiTypes.BINARY}
    )
    @action(detail=False, url_path="compliance-report")
    def compliance_report(self, request: Request, slug: str) -> HttpResponse:
        """The same as a PDF, with the records and the sensors' calibration dates."""
        given = asked(PeriodQuery, request).validated_data
        period = Period(self.network, given["first_day"], given["last_day"])
        return pdf_response(
            f"vibration-{period.first_day}", period_report(period, self._sites(given))
        )

    @extend_schema(parameters=[BlastQuery], responses=SiteLawSerializer)
    @action(detail=False, url_path="site-law")
    def site_law(self, request: Request, slug: str) -> Response:
        """Peak velocity against scaled distance, and what that says of a planned blast."""
        given = asked(BlastQuery, request).validated_data
        if ("distance_m" in given) != ("charge_kg" in given):
            raise InputError("A planned blast needs both distance_m and charge_kg.")
        law = law_of(records_for(request.user, self.network).filter(site__in=self._sites(given)))
        planned = (
            law.predict(given["distance_m"], given["charge_kg"]) if "charge_kg" in given else None
        )
        return Response(asdict(law) | {"prediction": planned and asdict(planned)})

    def _outcomes(self) -> tuple[str, list[SiteOutcome]]:
        given = asked(TableQuery, self.request).validated_data
        period = Period(self.network, given["first_day"], given["last_day"])
        return given["format"], [outcome_at(site, period) for site in self._sites(given)]

    def _sites(self, given: dict[str, Any]) -> list[Site]:
        known = {
            site.code: site
            for site in sites_for(self.request.user, Right.GROUND_MOTION, self.network)
        }
        codes = [code.upper() for code in given.get("site", ())]
        if unknown := set(codes) - known.keys():
            raise InputError(f"{', '.join(sorted(unknown))} does not exist, or you may not see it.")
        return [known[code] for code in dict.fromkeys(codes or known)]


class LimitViewSet(mixins.DestroyModelMixin, Editable):
    """Limits at the sites that you may see. Changing one has its site's records judged again."""

    queryset = Limit.objects.select_related("site")
    serializer_class, form_class = LimitSerializer, forms.LimitForm
    to_read = Right.GROUND_MOTION

    def get_queryset(self) -> QuerySet[Limit]:
        return (
            super()
            .get_queryset()
            .filter(site__in=sites_for(self.request.user, self.to_read, self.network))
        )

    def perform_destroy(self, instance: Limit) -> None:
        forms.remove_limit(instance)


class WatchViewSet(OfNetwork):
    """A site's own threshold and band."""

    queryset = Watch.objects.all()
    serializer_class = WatchSerializer
    to_read, lookup_field, lookup_value_regex = Right.GROUND_MOTION, "code", r"[A-Z0-9]+\.[A-Z0-9]+"

    def get_object(self) -> Watch:
        sites = sites_for(self.request.user, self.to_read, self.network)
        return watch_of(self.network, get_object_or_404(sites, code=self.kwargs["code"]))

    def retrieve(self, request: Request, **names: str) -> Response:
        return Response(WatchSerializer(self.get_object()).data)

    @extend_schema(request=serializer_of(forms.WatchForm))
    def partial_update(self, request: Request, **names: str) -> Response:
        return Response(
            WatchSerializer(
                filled(forms.WatchForm, request, instance=self.get_object()).save()
            ).data
        )


class RegulatorTokenViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, OfNetwork):
    """Tokens that read chosen sites' ground motion and nothing else. Deleting one revokes it."""

    queryset = RegulatorToken.objects.select_related("token").prefetch_related("sites")
    serializer_class = RegulatorTokenSerializer
    to_read = Right.MANAGE

    @extend_schema(request=serializer_of(forms.RegulatorTokenForm))
    def create(self, request: Request, slug: str) -> Response:
        new = RegulatorToken(network=self.network, author=self.person)
        row, secret = filled(forms.RegulatorTokenForm, request, instance=new).issue()
        return Response({**RegulatorTokenSerializer(row).data, "secret": secret}, status=201)

    def perform_destroy(self, instance: RegulatorToken) -> None:
        revoke_token(instance)


class MonthlyReportViewSet(mixins.DestroyModelMixin, Editable):
    """Who is sent each month's PDF, and of which sites."""

    queryset = MonthlyReport.objects.prefetch_related("sites")
    serializer_class, form_class = MonthlyReportSerializer, forms.MonthlyReportForm
    to_read = Right.MANAGE
