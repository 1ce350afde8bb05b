"""A zone, and the network's blasting hours."""

import re
from typing import Any

import numpy as np
from django import forms
from rest_framework.serializers import ListField

from processing.events.areas import MOST_CORNERS
from processing.events.models import NetworkSettings, Zone
from processing.events.tasks import owe_assessments
from rsn.api import FiniteField
from rsn.errors import ConflictError, InputError
from rsn.forms import number
from rsn.hours import Hours
from rsn.ledger.transactions import owing
from stations.metadata.positions import FURTHEST_KM

MOST_ZONES = 200


def _check_hours(text: str) -> None:
    try:
        Hours.parse(text)
    except InputError as error:
        raise forms.ValidationError(str(error)) from error


def hours_field(label: str, hint: str = "") -> forms.CharField:
    return forms.CharField(
        label=label,
        max_length=300,
        required=False,
        validators=[_check_hours],
        help_text=hint,
        widget=forms.TextInput({"placeholder": "HH:MM-HH:MM, Mon-Fri HH:MM-HH:MM"}),
    )


class AssessedForm(forms.ModelForm):
    """What it sets bears on the suggested types of events."""

    @owing()
    def save(self, commit: bool = True) -> Any:
        saved = super().save()
        owe_assessments(saved.network)
        return saved


class OutlineField(forms.Field):
    widget = forms.Textarea({"rows": 4, "placeholder": "Latitude, longitude: a corner to a line"})

    def prepare_value(self, value: Any) -> str:
        return "\n".join(f"{a}, {b}" for a, b in value) if isinstance(value, list) else value

    def for_api(self, **options: Any) -> ListField:
        corner = ListField(child=FiniteField(), min_length=2, max_length=2)
        options["help_text"] = "[latitude, longitude] of each corner."
        return ListField(child=corner, min_length=3, max_length=MOST_CORNERS, **options)

    def to_python(self, value: Any) -> list[list[float]]:
        text = self.prepare_value(value) or ""
        lines = [line.replace("−", "-") for line in text.splitlines() if line.strip()]
        corners = [self._corner(line) for line in lines]
        if not 3 <= len({tuple(corner) for corner in corners}) <= MOST_CORNERS:
            raise forms.ValidationError(f"Click from 3 to {MOST_CORNERS} corners on the map.")
        return corners

    def _corner(self, line: str) -> list[float]:
        try:
            latitude, longitude = map(float, re.split(r"[\s,;]+", line.strip()))
            if abs(latitude) <= 90 and abs(longitude) <= 180:
                return [latitude, longitude]
        except ValueError:
            pass
        raise forms.ValidationError(f"{line[:40]!r} is not a latitude and then a longitude.")


class ZoneForm(AssessedForm):
    outline = OutlineField(label="Corners")
    top_m = number("Top (m above sea level)", -12_000, 9000)
    bottom_m = number("Bottom (m above sea level)", -12_000, 9000)
    blasting_hours = hours_field("Its own blasting hours")

    class Meta:
        model = Zone
        fields = ["name", "kind", "top_m", "bottom_m", "blasting_hours", "outline"]

    def clean(self) -> None:
        given, others = self.cleaned_data, self.instance.network.zones.exclude(pk=self.instance.pk)
        top_m, bottom_m = given.get("top_m"), given.get("bottom_m")
        if top_m is not None and bottom_m is not None and bottom_m >= top_m:
            self.add_error("bottom_m", "The bottom must be below the top.")
        ground_m = max((site.elevation_m for site in self.instance.network.sites), default=9000)
        if bottom_m is not None and bottom_m > ground_m + 1000:
            self.add_error("bottom_m", "That is far above the sites. Is it a mine grid's level?")
        if outline := given.get("outline"):
            self._check_outline(outline)
        if others.filter(name=given.get("name", "")).exists():
            self.add_error("name", "Another zone has that name.")
        if others.count() >= MOST_ZONES:
            raise forms.ValidationError(f"A network can have at most {MOST_ZONES} zones.")

    def _check_outline(self, outline: list[list[float]]) -> None:
        zone, sites = Zone(outline=outline), self.instance.network.sites.all()[:30]
        if sites and min(map(zone.km_from_site, sites)) > FURTHEST_KM:
            fault = (
                f"That is over {FURTHEST_KM:,} km from the sites. Check the signs, and the order."
            )
            self.add_error("outline", fault)
        elif np.linalg.matrix_rank(np.subtract(outline, outline[0]), 1e-7) < 2:
            self.add_error("outline", "These corners lie in a line, and enclose nothing.")


class BlastingHoursForm(AssessedForm):
    blasting_hours = hours_field("Blasting hours, where a zone has none of its own")

    class Meta:
        model = NetworkSettings
        fields = ["blasting_hours"]


@owing()
def remove_zone(zone: Zone) -> None:
    if zone.rules.exists():
        raise ConflictError(f"An alert rule uses {zone}. Remove that rule first.")
    zone.delete()
    owe_assessments(zone.network)
