"""What people can set about magnitudes, checked alike for pages and the API."""

from dataclasses import asdict, fields
from typing import Any

from django import forms

from processing.events.models import Calibration, ReferenceCatalogue
from processing.events.richter.versions import PRESETS, add_version
from processing.events.tasks import POLL
from processing.seismology.magnitude_scale import Scale
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.forms import MomentField
from rsn.ledger.transactions import owing
from rsn.outbound import allowed_addresses

MOST_REFERENCES = 20
PRESET_VALUES = {key: asdict(scale) | {"name": name} for key, (name, scale) in PRESETS.items()}


def _number(label: str, least: float, most: float, hint: str = "") -> forms.FloatField:
    return forms.FloatField(label=label, min_value=least, max_value=most, help_text=hint)


class CoefficientsForm(forms.Form):
    name = forms.CharField(max_length=120)
    gain = _number("Gain", 1e-6, 1e9)
    spreading = _number("Spreading", 0, 3)
    attenuation_per_km = _number("Attenuation (per km)", -0.1, 0.1)
    constant = _number("Constant", -10, 10)
    offset = _number("Offset", -5, 5)
    slope = _number("Slope", 0.3, 3)
    wood_anderson = forms.BooleanField(label="Read through a Wood-Anderson", required=False)
    keeps_corrections = forms.BooleanField(label="Keep the site corrections", required=False)

    @staticmethod
    def values_of(base: Calibration) -> dict[str, Any]:
        return asdict(base.scale) | {"name": "Coefficients set by hand", "keeps_corrections": True}

    def add(self, base: Calibration, author: User) -> Calibration:
        given = self.cleaned_data
        values = {one.name: given[one.name] for one in fields(Scale) if one.name in given}
        if given["keeps_corrections"]:
            values["site_scatter"] = base.scale.site_scatter
        corrections = base.corrections if given["keeps_corrections"] else {}
        return add_version(base, given["name"], Scale(**values), corrections, author)


class SiteFitForm(forms.Form):
    start = MomentField(label="Events from")
    end = MomentField(label="To")
    with_distance = forms.BooleanField(label="Fit the distance terms too", required=False)


class BandForm(forms.Form):
    magnitude_low_hz = _number("Flat from (Hz)", 0.05, 10)


class ReferenceForm(forms.ModelForm):
    url = forms.CharField(
        label="FDSN event service",
        max_length=500,
        required=False,
        widget=forms.TextInput({"placeholder": "https://example.org/fdsnws/event/1/"}),
    )
    within_s = _number("Times within (s)", 0.01, 300)
    within_km = _number("Epicentres within (km)", 0.01, 1000)
    clock_offset_s = forms.FloatField(
        label="Its clock is ahead by (s)", min_value=-1e6, max_value=1e6, required=False
    )
    magnitude_type = forms.CharField(label="Magnitude type", max_length=32, required=False)

    class Meta:
        model = ReferenceCatalogue
        fields = ["name", "url", "within_s", "within_km", "clock_offset_s", "magnitude_type"]

    def clean_name(self) -> str:
        name, others = self.cleaned_data["name"], self.instance.network.references
        others = others.exclude(pk=self.instance.pk)
        if others.filter(name=name).exists():
            raise forms.ValidationError("Another reference catalogue has that name.")
        if others.count() >= MOST_REFERENCES:
            raise forms.ValidationError(f"A network can have at most {MOST_REFERENCES} of them.")
        return name

    def clean_url(self) -> str:
        url = self.cleaned_data["url"]
        if url and self.instance.pk and not self.instance.url and self.instance.events.exists():
            raise forms.ValidationError("This catalogue is from files. Add another for a service.")
        try:
            if url and url != self.instance.url:
                allowed_addresses(url)
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        return url

    @owing()
    def save(self, commit: bool = True) -> ReferenceCatalogue:
        if "url" in self.changed_data:
            self.instance.polled_at, self.instance.poll_fault = None, ""
        catalogue = super().save()
        if catalogue.url:
            POLL.owe(catalogue.pk, catalogue.network.slug)
        return catalogue
