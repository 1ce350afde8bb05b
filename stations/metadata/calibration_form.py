"""Recording that a sensor was calibrated."""

from typing import Any

from django import forms
from django.utils import timezone

from stations.models import SensorCalibration, Site


class CalibrationForm(forms.ModelForm):
    calibrated_on = forms.DateField(widget=forms.DateInput({"type": "date"}))
    due_on = forms.DateField(
        label="Next due", required=False, widget=forms.DateInput({"type": "date"})
    )

    class Meta:
        model = SensorCalibration
        fields = ["sensor", "calibrated_on", "due_on", "note"]
        labels = {"note": "Certificate or serial number"}

    def __init__(self, site: Site, *given: Any, **options: Any) -> None:
        super().__init__(*given, **options)
        self.fields["sensor"] = forms.ModelChoiceField(site.sensors.all(), empty_label=None)

    def clean(self) -> None:
        done, due = self.cleaned_data.get("calibrated_on"), self.cleaned_data.get("due_on")
        if done and (done - timezone.now().date()).days > 1:
            raise forms.ValidationError("The date of a calibration cannot be in the future.")
        if done and due and due <= done:
            raise forms.ValidationError("The next calibration must be due after this one.")

    def save(self, commit: bool = True) -> SensorCalibration:
        epochs = self.instance.sensor.latest_epochs
        self.instance.installed_at = epochs[0].start if epochs else None
        return super().save()
