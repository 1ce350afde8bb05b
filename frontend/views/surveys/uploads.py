"""An uploaded survey. Its page puts each file through the API."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from frontend.gate import network_page, person, require, show
from frontend.refreshing import unless_unchanged
from frontend.uploads import uploaded_table
from processing.surveys import uploads
from processing.surveys.models import Study, Survey
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network


@network_page(Right.ANALYSE)
@require_POST
def create(request: HttpRequest, network: Network) -> HttpResponse:
    name = " ".join(request.POST.get("name", "").split())
    if not (1 <= len(name) <= 120 and name.isprintable()):
        messages.error(request, "Give the survey a name, of up to 120 characters.")
        return redirect("surveys", network.slug)
    survey = network.surveys.create(name=name, author=person(request))
    return redirect("survey", network.slug, survey.public_id)


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network, id: str) -> HttpResponse:
    survey, fault = get_object_or_404(network.surveys, public_id=id), ""
    if request.method == "POST":
        require(request, Right.MANAGE if "remove" in request.POST else Right.ANALYSE, network)
        try:
            return _change(request, network, survey)
        except InputError as error:
            fault = str(error)
    files, unread = list(survey.files.defer("index")), uploads.unread_count(survey)
    return unless_unchanged(
        request,
        [len(files), unread],
        lambda version: show(
            request,
            network,
            "surveys/survey",
            section="slopes",
            version=version,
            fault=fault,
            survey=survey,
            files=files,
            unread=unread,
            size_bytes=sum(one.size_bytes for one in files),
            most_bytes=uploads.MAX_FILE_BYTES,
            stations=uploads.stations_of(survey),
            methods=Study.Method.choices,
        ),
    )


def _change(request: HttpRequest, network: Network, survey: Survey) -> HttpResponse:
    if "remove" in request.POST:
        if "sure" not in request.POST:
            raise InputError("Tick the box to remove the survey and its files.")
        uploads.remove_survey(survey)
        messages.success(request, f"Removed {survey.name}.")
        return redirect("surveys", network.slug)
    data, name, options = uploaded_table(request, "file", network)
    uploads.set_stations(survey, data, name, options)
    messages.success(
        request, f"{name} is the station table. Times with no zone are {options.time_zone}."
    )
    return redirect(request.path)
