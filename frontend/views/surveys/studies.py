"""A study: its settings, its schedule, its runs, and its history."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django_htmx.http import HttpResponseClientRefresh

from frontend.gate import is_htmx, network_page, person, require, show
from frontend.refreshing import unless_unchanged
from frontend.views.surveys.forms import AlertForm, StretchForm
from processing.surveys import history, studies
from processing.surveys.models import Run, Study
from processing.surveys.reports.history_figures import history_figures
from processing.surveys.reports.settings_text import settings_text
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network

PAGE_SIZE = 12


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    study, fault = get_object_or_404(network.studies, public_id=id), ""
    stretch = StretchForm(request.POST if "run" in request.POST else None)
    alert = AlertForm(request.POST if "alert" in request.POST else None, instance=study)
    if request.method == "POST":
        require(request, Right.MANAGE if "remove" in request.POST else Right.ANALYSE, network)
        try:
            if reply := _change(request, study, stretch, alert):
                return reply
        except InputError as error:
            fault = str(error)
    unfinished = study.runs.filter(state__in=Run.UNFINISHED).count()
    if is_htmx(request) and not unfinished:
        return HttpResponseClientRefresh()
    rows = Paginator(study.runs.defer("steps"), PAGE_SIZE).get_page(request.GET.get("page"))
    station = request.GET.get("station", "")
    station = station if station in study.stations else history.most_directional(study)
    return unless_unchanged(
        request,
        [unfinished, [(run.pk, run.state, run.progress, run.remark) for run in rows]],
        lambda version: show(
            request,
            network,
            "surveys/study",
            section="slopes",
            version=version,
            fault=fault,
            study=study,
            facts=settings_text(study.settings),
            rows=rows,
            unfinished=unfinished,
            stretch=stretch,
            alert=alert,
            alerts=history.lasting_alerts(study),
            station=station,
            figures=[] if is_htmx(request) else history_figures(study, station),
        ),
    )


def _change(
    request: HttpRequest, study: Study, stretch: StretchForm, alert: AlertForm
) -> HttpResponse | None:
    slug, asked = study.network.slug, request.POST
    if stretch.is_valid():
        run = studies.start_run(study, author=person(request), **stretch.cleaned_data)
        return redirect("study-run", slug, run.public_id)
    if "remove" in asked:
        if "sure" not in asked:
            raise InputError("Tick the box to remove the study and its results.")
        studies.remove_study(study)
        messages.success(request, f"Removed {study.name}.")
        return redirect("surveys", slug)
    if alert.is_valid():
        history.save_alert_settings(study)
        messages.success(request, "Saved. The next run is judged this way.")
    elif "baseline" in asked:
        history.new_baseline(study, timezone.now())
        messages.success(request, "The coming week is the new baseline.")
    elif "pause" in asked:
        studies.pause(study)
    elif "resume" in asked:
        studies.resume(study)
    else:
        return None
    return redirect(request.get_full_path())
