"""A run: its progress, and then its results."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django_htmx.http import HttpResponseClientRefresh

from frontend.gate import is_htmx, network_page, require, show
from frontend.refreshing import unless_unchanged
from processing.surveys import results, studies
from processing.surveys.models import Run
from processing.surveys.reports.methods import FIGURES, TABLES
from processing.surveys.reports.plans import plan_of
from processing.surveys.reports.report import Choice, Report, Row
from processing.surveys.reports.settings_text import settings_text
from stations.access import Right
from stations.models import Network

_SHOWN = {
    "polarization": ("bands", "arrows"),
    "ratios": ("peaks", "sesame"),
    "array": ("limits", "dispersion"),
}


class MapForm(forms.Form):
    frequency_hz = forms.FloatField(min_value=0.01, max_value=1000, required=False)
    azimuth_deg = forms.FloatField(min_value=0, max_value=360, required=False)


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    run = get_object_or_404(
        Run.objects.select_related("study"), study__network=network, public_id=id
    )
    if request.method == "POST":
        require(request, Right.ANALYSE, network)
        if "cancel" in request.POST:
            studies.cancel(run)
        elif "go-on" in request.POST:
            studies.stop_waiting(run)
        return redirect(request.path)
    if run.is_finished and is_htmx(request):
        return HttpResponseClientRefresh()
    is_stalled = results.is_stalled(run)
    return unless_unchanged(
        request,
        [run.state, run.remark, run.progress, is_stalled],
        lambda version: show(
            request,
            network,
            "surveys/run",
            section="slopes",
            version=version,
            run=run,
            study=run.study,
            facts=settings_text(run.study.settings),
            is_stalled=is_stalled,
            **(_results(request, run) if run.is_finished else {}),
        ),
    )


def _results(request: HttpRequest, run: Run) -> dict[str, Any]:
    form, method = MapForm(request.GET), run.study.method
    form.is_valid()  # What it refuses is left to the default.
    whole: Report = results.report_of(run, Choice(**form.cleaned_data))
    if not whole.measured:
        return {"notes": results.notes_of(whole)}
    tables, (main, second) = TABLES[method], _SHOWN[method]
    rows = list(tables[main].rows(whole))
    stations = [one.station for one, _ in whole.measured if one.station]
    station = request.GET.get("station")
    one = whole.of_station(station if station in stations else max(rows, key=_size).get("station"))
    return {
        "notes": results.notes_of(whole),
        "is_measured": True,
        "stations": stations,
        "station": one.choice.station,
        "plan": plan_of(whole),
        "overview": FIGURES[method].overview(whole),
        "details": FIGURES[method].details(one),
        "tables": {name: table for name, table in tables.items() if any(table.rows(whole))},
        "rows": {
            main: rows,
            second: list(tables[second].rows(one if second == "sesame" else whole)),
        },
    }


def _size(row: Row) -> float:
    """The station with the most to show comes first."""
    return row.get("directionality") or row.get("ratio") or 0
