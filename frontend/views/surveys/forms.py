"""The forms that set a study up. Limits are the settings' own, so they are not repeated here."""

import re
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from django import forms
from django.utils import timezone

from processing.surveys.history import LONGEST_ALERT_DAYS
from processing.surveys.method_settings import (
    ArraySettings,
    Band,
    Mark,
    PolarizationSettings,
    RatioSettings,
    Settings,
)
from processing.surveys.models import Study, Survey
from processing.surveys.studies import Proposal
from rsn.forms import MomentField

_NUMBER = r"(\d+\.?\d*|\.\d+)"
_BAND = re.compile(rf"{_NUMBER} ?(?:-|–|to) ?{_NUMBER} ?(?:hz)?")


def _optional(label: str, default: str, hint: str = "") -> forms.FloatField:
    widget = forms.NumberInput({"placeholder": default, "step": "any"})
    return forms.FloatField(label=label, required=False, help_text=hint, widget=widget)


def _tick(label: str, **more: Any) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False, **more)


class BandsField(forms.CharField):
    def __init__(self, *, is_single: bool, **options: Any) -> None:
        super().__init__(max_length=100, **options)
        self.is_single = is_single

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, tuple):
            return value
        return ", ".join(
            f"{low:g}-{high:g}" for low, high in ([value] if self.is_single else value)
        )

    def clean(self, value: Any) -> Band | tuple[Band, ...]:
        parts = [
            _BAND.fullmatch(one.strip()) for one in re.split("[,;]", super().clean(value).lower())
        ]
        bands = tuple((float(part[1]), float(part[2])) for part in parts if part)
        if len(bands) < len(parts) or (self.is_single and len(bands) > 1):
            raise forms.ValidationError(
                f"Write it as {'0.5-20' if self.is_single else '2-10, 10-30'}."
            )
        return bands[0] if self.is_single else bands


class MarksField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, tuple):
            return value
        times = ([timezone.localtime(t) for t in (one.start, one.end)] for one in value)
        return "\n".join(f"{a:%Y-%m-%d %H:%M:%S.%f} to {b:%Y-%m-%d %H:%M:%S.%f}" for a, b in times)

    def clean(self, value: Any) -> list[list[Any]]:
        lines = [line.split(" to ") for line in super().clean(value).splitlines() if line.strip()]
        if any(len(line) != 2 for line in lines):
            raise forms.ValidationError("Write each as 2026-03-04 14:30:05 to 2026-03-04 14:30:12.")
        return [[MomentField(required=True).clean(part) for part in line] for line in lines]


class StretchForm(forms.Form):
    start = MomentField(label="From", required=True)
    end = MomentField(label="To", required=True)


class StudyForm(forms.Form):
    kind: type[Settings]

    name = forms.CharField(max_length=120)
    stations = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple, error_messages={"required": "Tick some stations."}
    )
    start = MomentField(label="From")
    end = MomentField(label="To")
    every_h = _optional(
        "Repeat every (hours)", "Once", "From the first stretch on, even in the past."
    )
    asks_sites = _tick("Ask sites for a higher rate if the band needs one", initial=True)

    def __init__(self, given: Any, stations: Sequence[str], initial: dict[str, Any]) -> None:
        super().__init__(given, initial={"stations": list(stations)} | vars(self.kind()) | initial)
        self.offer("stations", [(one, one) for one in stations])

    def offer(self, name: str, choices: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    @property
    def own_fields(self) -> list[forms.BoundField]:
        return [self[one.name] for one in fields(self.kind) if one.name != "marks"]

    def proposal(self, survey: Survey | None) -> Proposal:
        given = self.cleaned_data
        settings = self.kind(**{one.name: given[one.name] for one in fields(self.kind)})
        plain = {name: given[name] for name in StudyForm.base_fields}
        return Proposal(settings=settings, survey=survey, **plain)


class PolarizationForm(StudyForm):
    kind = PolarizationSettings

    bands_hz = BandsField(label="Bands (Hz)", is_single=False)
    keeps_disturbed = _tick("Keep disturbed stretches")


class RatioForm(StudyForm):
    kind = RatioSettings

    band_hz = BandsField(label="Band (Hz)", is_single=True)
    reference = forms.ChoiceField(required=False, help_text="A station on stable ground.")
    signal = forms.ChoiceField(
        label="Signal",
        choices=[
            ("noise", "Noise"),
            ("events", "The catalogue’s S waves"),
            ("marks", "Marked windows"),
        ],
    )
    marks = MarksField(label="Marked windows", required=False, widget=forms.Textarea({"rows": 4}))
    min_magnitude = _optional("Least magnitude", "Any", "Of the catalogue’s events.")
    window_s = _optional("Window (s)", "Automatic", "60 of noise, or twice S − P.")
    smoothing = _optional("Smoothing", "Automatic", "Konno and Ohmachi’s b: 20, or 40 for H/V.")
    keeps_disturbed = _tick("Keep disturbed noise")

    def __init__(self, given: Any, stations: Sequence[str], initial: dict[str, Any]) -> None:
        super().__init__(given, stations, initial)
        self.offer("reference", [("", "None: H/V"), *((one, one) for one in stations)])

    def proposal(self, survey: Survey | None) -> Proposal:
        given = self.cleaned_data
        given["marks"] = tuple(Mark(*pair) for pair in given["marks"])
        return super().proposal(survey)


class ArrayForm(StudyForm):
    kind = ArraySettings

    band_hz = BandsField(label="Band (Hz)", is_single=True)
    method = forms.ChoiceField(choices=[("capon", "Capon’s"), ("bartlett", "The plain beam")])
    window_s = _optional("Window (s)", "Automatic", "For waves through time.")
    max_slowness_s_km = _optional("Greatest slowness (s/km)", "Automatic")
    dispersion_window_s = _optional("Dispersion window (s)", "Automatic")
    averaged_windows = forms.IntegerField(label="Windows to a dispersion pick")


class AlertForm(forms.ModelForm):
    is_watched = _tick("Alert on a lasting change")
    alert_turn_deg = forms.FloatField(label="Turn of strike (°)", min_value=3, max_value=80)
    alert_shift_percent = forms.FloatField(
        label="Shift of resonance (%)", min_value=0.5, max_value=50
    )
    alert_days = forms.FloatField(
        label="Lasting (days)", min_value=0.1, max_value=LONGEST_ALERT_DAYS
    )

    class Meta:
        model = Study
        fields = ["alert_turn_deg", "alert_shift_percent", "alert_days", "is_watched"]


FORMS: dict[str, type[StudyForm]] = {
    one.kind.name: one for one in (PolarizationForm, RatioForm, ArrayForm)
}
