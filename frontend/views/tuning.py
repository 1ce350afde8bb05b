"""A network's detection settings, and trying others on its archive."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from frontend.gate import network_page, person, require, show
from frontend.refreshing import unless_unchanged
from processing.events import tuning
from processing.events.detecting import KNOBS
from processing.events.tasks import TUNE
from processing.events.tuning_forms import TuningForm
from rsn.errors import InputError
from stations.access import Right
from stations.models import Network


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    pk = request.GET.get("trial", "")[:18]
    trial = get_object_or_404(network.detection_trials, pk=int(pk)) if pk.isdecimal() else None
    given = request.POST if request.method == "POST" else None
    form = TuningForm(given, network=network, trial=trial)
    if form.is_bound:
        require(request, Right.MANAGE if "use" in request.POST else Right.ANALYSE, network)
    try:
        if form.is_valid():
            return _act(request, network, form)
    except InputError as error:
        form.add_error(None, str(error))
    has_failed = bool(trial and TUNE.owed(trial.pk).stopped().exists())
    return unless_unchanged(
        request,
        [trial and (trial.reached, trial.end), has_failed],
        lambda version: show(
            request,
            network,
            "tuning",
            version=version,
            form=form,
            trial=trial,
            has_failed=has_failed,
            knobs=KNOBS,
            result=trial and trial.is_finished and tuning.compare(trial),
            done=trial and (trial.reached - trial.start).total_seconds(),
            whole=trial and (trial.end - trial.start).total_seconds(),
            trials=network.detection_trials.defer("found").select_related("author")[:8],
        ),
    )


def _act(request: HttpRequest, network: Network, form: TuningForm) -> HttpResponse:
    if "use" in request.POST:
        tuning.use_settings(network, form.overrides)
        messages.success(request, "Saved. Data that comes from now on is searched this way.")
        return redirect("tuning", network.slug)
    trial = form.start_trial(person(request))
    return redirect(f"{request.path}?trial={trial.pk}")
