"""A network's detection settings, and trying others on its archive."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from frontend.gate import network_page, person, require, show
from frontend.refreshing import unless_unchanged
from processing.events import tuning
from processing.events.detecting import KNOBS, detection_settings
from processing.events.models import DetectionTrial
from processing.events.setup import Setup
from processing.events.tasks import TUNE
from rsn.errors import InputError
from rsn.forms import MomentField
from stations.access import Right
from stations.models import Network


class TuningForm(forms.Form):
    start = MomentField(label="From")
    end = MomentField(label="To")

    def __init__(self, given: QueryDict | None, setup: Setup, trial: DetectionTrial | None) -> None:
        now = timezone.now().replace(second=0, microsecond=0) + timedelta(minutes=1)
        stretch = (trial.start, trial.end) if trial else (now - timedelta(days=1), now)
        initial = dict(zip(("start", "end"), stretch, strict=True))
        super().__init__(
            given, initial=initial | (trial.settings if trial else setup.settings.detection)
        )
        defaults = detection_settings(setup, {})
        in_use = detection_settings(setup, setup.settings.detection)
        for knob in KNOBS:
            kind = forms.IntegerField if knob.is_whole else forms.FloatField
            self.fields[knob.name] = kind(
                label=knob.label + f" ({knob.unit})" * bool(knob.unit),
                help_text=knob.help,
                min_value=knob.least,  # type: ignore[arg-type]
                max_value=knob.most,  # type: ignore[arg-type]
                required=False,
                widget=forms.NumberInput({"placeholder": f"{getattr(defaults, knob.name):g}"}),
            )
        self.knobs = [(self[knob.name], f"{getattr(in_use, knob.name):g}") for knob in KNOBS]

    @property
    def overrides(self) -> dict[str, Any]:
        return {knob.name: self.cleaned_data[knob.name] for knob in KNOBS}


@network_page(Right.VIEW)
def page(request: HttpRequest, network: Network) -> HttpResponse:
    pk = request.GET.get("trial", "")[:18]
    trial = get_object_or_404(network.detection_trials, pk=int(pk)) if pk.isdecimal() else None
    given = request.POST if request.method == "POST" else None
    form = TuningForm(given, Setup.of(network, timezone.now()), trial)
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
    start, end = form.cleaned_data["start"], form.cleaned_data["end"]
    if not (start and end):
        raise InputError("Say from when, and to when, to try them.")
    trial = tuning.start_trial(network, form.overrides, start, end, person(request))
    return redirect(f"{request.path}?trial={trial.pk}")
