"""Checking a change to how a network's events are located."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils import timezone

from processing.events.models import NetworkSettings
from processing.events.setup import Setup


def _optional(label: str, **limits: float) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, **limits)  # type: ignore[arg-type]


def _bracket(phase: str) -> forms.FloatField:
    return forms.FloatField(label=f"{phase} bracket (± s)", min_value=0.0001, max_value=10)


class LocationSettingsForm(forms.ModelForm):
    model_error_s = _optional("Model error (s)", min_value=0, max_value=10)
    p_uncertainty_s = _bracket("P")
    s_uncertainty_s = _bracket("S")
    centre_latitude = _optional("Centre's latitude (°)")
    centre_longitude = _optional("Centre's longitude (°)")
    half_width_km = _optional("Half-width (km)")
    min_depth_km = _optional("Least depth (km)")
    max_depth_km = _optional("Greatest depth (km)")

    class Meta:
        model = NetworkSettings
        fields = [
            "likelihood",
            "model_error_s",
            "p_uncertainty_s",
            "s_uncertainty_s",
            "centre_latitude",
            "centre_longitude",
            "half_width_km",
            "min_depth_km",
            "max_depth_km",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._setup = replace(
            Setup.of(self.instance.network, timezone.now()), settings=NetworkSettings()
        )
        volume = self._setup.volume
        defaults = {
            "model_error_s": f"{self._setup.model_error_s:g}",
            "centre_latitude": f"{volume.latitude:.4f}",
            "centre_longitude": f"{volume.longitude:.4f}",
            "half_width_km": f"{volume.half_width_km:.1f}",
            "min_depth_km": f"{volume.min_depth_km:.2f}",
            "max_depth_km": f"{volume.max_depth_km:.1f}",
        }
        for name, text in defaults.items():
            self.fields[name].widget.attrs["placeholder"] = text

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            try:
                replace(self._setup, settings=NetworkSettings(**self.cleaned_data)).check_volume()
            except ValueError as error:
                raise forms.ValidationError(str(error)) from error
        return self.cleaned_data
