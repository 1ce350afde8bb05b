"""Setting a study up."""

from datetime import timedelta
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from frontend.gate import network_page, person, show
from frontend.views.surveys.forms import FORMS, StretchForm
from processing.surveys import studies, uploads
from processing.surveys.models import Study, Survey
from processing.surveys.reports.traces import traces_of
from rsn.clock import to_ns
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network
from stations.spans import Span


@network_page(Right.ANALYSE)
def page(request: HttpRequest, network: Network, method: str) -> HttpResponse:
    if method not in FORMS:
        raise Http404
    survey = _survey(request, network)
    stations = list(studies.source_of(network, survey, timezone.now()).places)
    initial = _initial(request, network, survey, method)
    form = FORMS[method](request.POST if request.method == "POST" else None, stations, initial)
    try:
        if form.is_valid():
            study = studies.create_study(network, form.proposal(survey), person(request))
            if study.every is None:
                return redirect("study-run", network.slug, study.runs.get().public_id)
            return redirect("study", network.slug, study.public_id)
    except InputError as error:
        form.add_error(None, str(error))
    chosen = {"method": method, "label": Study.Method(method).label, "survey": survey}
    return show(
        request,
        network,
        "surveys/new_study",
        section="slopes",
        form=form,
        stations=stations,
        **chosen,
    )


@network_page(Right.ANALYSE)
def traces(request: HttpRequest, network: Network) -> HttpResponse:
    form = StretchForm(request.GET)
    try:
        if not form.is_valid():
            raise InputError("Fill in From and To, as 2026-03-04 14:30.")
        start, end = form.cleaned_data["start"], form.cleaned_data["end"]
        source = studies.source_of(network, _survey(request, network), start)
        figure = traces_of(source, request.GET.get("station", ""), Span(to_ns(start), to_ns(end)))
    except InputError as error:
        return JsonResponse({"detail": str(error)}, status=400)
    return JsonResponse(figure.plain)


def _survey(request: HttpRequest, network: Network) -> Survey | None:
    public_id = request.GET.get("survey", "")
    return get_object_or_404(network.surveys, public_id=_plain(public_id)) if public_id else None


def _plain(public_id: str) -> str:
    return "".join(filter(str.isalnum, public_id))


def _initial(
    request: HttpRequest, network: Network, survey: Survey | None, method: str
) -> dict[str, Any]:
    if like := network.studies.filter(
        public_id=_plain(request.GET.get("like", "")), method=method
    ).first():
        run = like.runs.first()
        own = {name: getattr(like, name) for name in ("name", "stations", "asks_sites")}
        return vars(like.settings) | own | ({"start": run.start, "end": run.end} if run else {})
    label = Study.Method(method).label
    if survey and (held := uploads.stations_of(survey)):
        start, end = min(one.start for one in held), max(one.end for one in held)
        stretch = {
            "start": start.replace(microsecond=0),
            "end": end + timedelta(microseconds=999_999),
        }
        return {"name": f"{label}: {survey.name}"[:120]} | stretch
    end = timezone.now().replace(minute=0, second=0, microsecond=0)
    return {"name": label, "start": end - timedelta(hours=1), "end": end}
