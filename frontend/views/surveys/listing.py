"""A network's studies, its uploaded surveys, and the displacements that are drawn beside them."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, show
from frontend.refreshing import unless_unchanged
from frontend.uploads import uploaded_table
from processing.surveys.displacements import read_movements, store_movements
from processing.surveys.models import Study
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network
from stations.models.geography import grid_of

PAGE_SIZE = 30
_OFF_THE_MAP = (
    "They are on a grid of their own, so they show only with surveys on the same. For the mine "
    "plan, give latitude and longitude, or set the mine grid under Set-up and give its easting "
    "and northing."
)


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    studies = network.studies.select_related("survey").defer("survey__placings")
    rows = Paginator(studies, PAGE_SIZE).get_page(request.GET.get("page"))
    latest = [(study, study.runs.first()) for study in rows]
    return unless_unchanged(
        request,
        [run and (run.pk, run.state, run.progress) for _, run in latest],
        lambda version: show(
            request,
            network,
            "surveys/surveys",
            section="slopes",
            version=version,
            rows=rows,
            latest=latest,
            methods=Study.Method.choices,
            surveys=network.surveys.defer("placings"),
            point_count=network.displacements.count(),
        ),
    )


@network_page(Right.ANALYSE)
@require_POST
def displacements(request: HttpRequest, network: Network) -> HttpResponse:
    if "clear" in request.POST:
        messages.success(
            request, f"Displacements removed: {network.displacements.all().delete()[0]}."
        )
        return redirect("surveys", network.slug)
    try:
        data, name, options = uploaded_table(request, "file", network)
        movements = read_movements(data, name, options, grid_of(network))
        store_movements(network, movements, person(request))
        messages.success(request, f"{name}: displacements imported: {len(movements)}.")
        if movements[0].place.is_local:
            messages.warning(request, _OFF_THE_MAP)
    except InputError as error:
        messages.error(request, str(error))
    return redirect("surveys", network.slug)
