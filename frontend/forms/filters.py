"""The filters above tables."""

from typing import Any

from django import forms
from django.http import QueryDict

from processing.events.areas import in_zone
from processing.events.models import Event, Zone
from processing.events.selection import Shown, shown
from stations.models import Network


def _day(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class FilterForm(forms.Form):
    lookups: dict[str, str]

    def narrow(self, rows: Any) -> Any:
        """No rows for a filter that makes no sense: all of them would look like an answer."""
        if not self.is_valid():
            return rows.none()
        given = {lookup: self.cleaned_data[name] for name, lookup in self.lookups.items()}
        return rows.filter(**{k: v for k, v in given.items() if v not in (None, "")})


class CatalogueForm(FilterForm):
    show = forms.ChoiceField(choices=Shown.choices, required=False)
    start = _day("From")
    end = _day("To")
    min_magnitude = forms.FloatField(label="Least magnitude", required=False)
    type = forms.ChoiceField(choices=[("", "Any"), *Event.Type.choices], required=False)

    lookups = {
        "start": "time__date__gte",
        "end": "time__date__lte",
        "min_magnitude": "preferred_magnitude__value__gte",
        "type": "type",
    }

    def narrow(self, rows: Any) -> Any:
        return shown(super().narrow(rows), self.cleaned_data.get("show", ""))


class CompletenessForm(FilterForm):
    start = _day("From")
    end = _day("To")
    zone = forms.ModelChoiceField(Zone.objects.none(), required=False, empty_label="Anywhere")
    min_depth_km = forms.FloatField(label="Least depth (km)", required=False)
    max_depth_km = forms.FloatField(label="Greatest depth (km)", required=False)
    type = forms.ChoiceField(choices=[("", "Any"), *Event.Type.choices], required=False)
    confirmed = forms.BooleanField(label="Confirmed only", required=False)
    blasts = forms.BooleanField(label="Count blasts", required=False)

    lookups = {
        "start": "time__date__gte",
        "end": "time__date__lte",
        "min_depth_km": "preferred_origin__depth_km__gte",
        "max_depth_km": "preferred_origin__depth_km__lte",
        "type": "type",
    }

    def __init__(self, data: QueryDict, network: Network) -> None:
        super().__init__(data)
        self.fields["zone"].queryset = network.zones.all()  # type: ignore[attr-defined]

    def narrow(self, rows: Any) -> Any:
        rows, given = super().narrow(rows), self.cleaned_data
        rows = shown(rows, Shown.CONFIRMED if given.get("confirmed") else Shown.CATALOGUE)
        return in_zone(rows, given["zone"]) if given.get("zone") else rows
