"""Which events the pages across a network are drawn from."""

from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms.filters import CatalogueForm
from processing.events.models import Event
from processing.events.selection import Shown
from processing.sources.selection import tremors

_SHOWN = (Shown.CATALOGUE, Shown.CONFIRMED)


class SourcesForm(CatalogueForm):
    def __init__(self, given: QueryDict) -> None:
        super().__init__(given)
        types = [("", "All but blasts and noise"), *Event.Type.choices]
        self.fields["type"] = forms.ChoiceField(choices=types, required=False)
        shown = [(one.value, one.label) for one in _SHOWN]
        self.fields["show"] = forms.ChoiceField(choices=shown, required=False)
        self.fields["min_magnitude"].label = "Least ML"

    def narrow(self, rows: Any) -> Any:
        events = super().narrow(rows).own()
        return events if self.cleaned_data.get("type") else tremors(events)
