"""Detection settings, and the stretch of the archive to try them on."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone

from processing.events import tuning
from processing.events.detecting import KNOBS, Knob, detection_settings
from processing.events.models import DetectionTrial
from processing.events.setup import Setup
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.forms import MomentField
from stations.models import Network


def _field(knob: Knob) -> forms.Field:
    kind: Any = forms.IntegerField if knob.is_whole else forms.FloatField
    label = knob.label + f" ({knob.unit})" * bool(knob.unit)
    return kind(
        label=label, help_text=knob.help, min_value=knob.least, max_value=knob.most, required=False
    )


_KnobsForm: Any = type("KnobsForm", (forms.Form,), {knob.name: _field(knob) for knob in KNOBS})


class DetectionForm(_KnobsForm):
    """A setting that is left empty follows from the network's size."""

    def __init__(self, *given: Any, network: Network, **options: Any) -> None:
        setup = Setup.of(network, timezone.now())
        super().__init__(*given, initial=dict(setup.settings.detection), **options)
        self.network = network
        defaults = detection_settings(setup, {})
        self.in_use = detection_settings(setup, setup.settings.detection)
        for knob in KNOBS:
            self.fields[knob.name].widget.attrs["placeholder"] = f"{getattr(defaults, knob.name):g}"

    @property
    def knobs(self) -> list[tuple[forms.BoundField, str]]:
        return [(self[knob.name], f"{getattr(self.in_use, knob.name):g}") for knob in KNOBS]

    @property
    def overrides(self) -> dict[str, Any]:
        return {knob.name: self.cleaned_data[knob.name] for knob in KNOBS}


class TuningForm(DetectionForm):
    start = MomentField(label="From")
    end = MomentField(label="To")

    def __init__(self, *given: Any, trial: DetectionTrial | None = None, **options: Any) -> None:
        super().__init__(*given, **options)
        now = timezone.now().replace(second=0, microsecond=0) + timedelta(minutes=1)
        self.initial: dict[str, Any] = self.initial | {"start": now - timedelta(days=1), "end": now}
        if trial:
            self.initial = trial.settings | {"start": trial.start, "end": trial.end}

    def start_trial(self, author: User) -> DetectionTrial:
        start, end = self.cleaned_data["start"], self.cleaned_data["end"]
        if not (start and end):
            raise InputError("Say from when, and to when, to try them.")
        return tuning.start_trial(self.network, self.overrides, start, end, author)
