"""The questions that ground-motion pages ask."""

from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms.filters import FilterForm
from processing.vibration.forms import day
from processing.vibration.models import Kind, Standing, Verdict
from rsn.forms import MomentField, number
from stations.models import Site


class _AtSites(FilterForm):
    site = forms.ChoiceField(required=False)

    def __init__(self, data: QueryDict | dict[str, Any] | None, sites: list[Site]) -> None:
        super().__init__(data)
        choices = [("", "All"), *((site.code, f"{site.code} {site.name}") for site in sites)]
        self.fields["site"] = forms.ChoiceField(choices=choices, required=False)
        self._sites = sites

    @property
    def sites(self) -> list[Site]:
        return [
            one
            for one in self._sites
            if self.is_valid() and self.cleaned_data["site"] in ("", one.code)
        ]


class RecordsForm(_AtSites):
    start = day("From")
    end = day("To")
    kind = forms.ChoiceField(label="Cause", choices=[("", "Any"), *Kind.choices], required=False)
    standing = forms.ChoiceField(choices=[("", "Any"), *Standing.choices], required=False)
    verdict = forms.ChoiceField(choices=[("", "Any"), *Verdict.choices], required=False)

    lookups = {
        "site": "site__code",
        "start": "time__date__gte",
        "end": "time__date__lte",
        **{name: name for name in ("kind", "standing", "verdict")},
    }


class PeriodForm(_AtSites):
    verb = "Show"
    first_day = day("From", required=True)
    last_day = day("To", required=True)


class ComplaintForm(_AtSites):
    verb = "Search"
    time = MomentField(label="At about", required=True)
    minutes = forms.IntegerField(label="Give or take (min)", min_value=1, max_value=720, initial=15)


class PlannedBlastForm(_AtSites):
    verb = "Predict"
    distance_m = number("Planned distance (m)", 1, 1e6)
    charge_kg = number("Most in a delay (kg)", 0.001, 1e8)
