from datetime import datetime

from django import forms

from processing.events.models import Blast
from rsn.forms import MomentField


class BlastForm(forms.ModelForm):
    time = MomentField(required=True)
    is_time_exact = forms.BooleanField(label="Exact to a few ms", required=False)
    latitude = forms.FloatField(label="Latitude (°)", min_value=-90, max_value=90)
    longitude = forms.FloatField(label="Longitude (°)", min_value=-180, max_value=180)
    elevation_m = forms.FloatField(label="Above sea level (m)", min_value=-12_000, max_value=9000)
    charge_kg = forms.FloatField(label="Most in a delay (kg)", min_value=0.001, required=False)
    total_charge_kg = forms.FloatField(label="Whole charge (kg)", min_value=0.001, required=False)

    class Meta:
        model = Blast
        fields = [
            "name",
            "time",
            "is_time_exact",
            "latitude",
            "longitude",
            "elevation_m",
            "charge_kg",
            "total_charge_kg",
        ]

    def clean_time(self) -> datetime:
        if ":" not in self.data["time"]:
            raise forms.ValidationError("Give the time of day too.")
        return self.cleaned_data["time"]
