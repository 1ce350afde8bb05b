"""What a manager sets, on the page and through the API."""

from typing import Any

from django import forms
from django.db import transaction

from rsn.errors import InputError
from rsn.forms import number
from stations.geography.checks import check_grid
from stations.geography.grids import ControlPoint
from stations.geography.plans import place_again
from stations.models import MineGrid, Plan

_POINTS = [f"{name}_{n}" for n in (1, 2) for name in ControlPoint._fields]
_FURTHEST = 1e8


class GridForm(forms.ModelForm):
    epsg = forms.IntegerField(label="EPSG code", min_value=1, max_value=999_999, required=False)
    latitude_1 = number("Latitude 1 (°)", -90, 90)
    longitude_1 = number("Longitude 1 (°)", -180, 180)
    easting_1 = number("Easting 1", -_FURTHEST, _FURTHEST)
    northing_1 = number("Northing 1", -_FURTHEST, _FURTHEST)
    latitude_2 = number("Latitude 2 (°)", -90, 90)
    longitude_2 = number("Longitude 2 (°)", -180, 180)
    easting_2 = number("Easting 2", -_FURTHEST, _FURTHEST)
    northing_2 = number("Northing 2", -_FURTHEST, _FURTHEST)
    north_deg = number("Bearing of grid north (°)", -360, 360, "Roughly. Blank means true north.")
    sea_level = forms.FloatField(
        label="Level at sea level",
        min_value=-100_000,
        max_value=100_000,
        help_text="5000 if the mine adds 5000 to heights. Levels grow upward.",
    )

    class Meta:
        model = MineGrid
        fields = ["name", "sea_level", "epsg", *_POINTS, "unit", "north_deg"]

    def clean(self) -> None:
        given: dict[str, Any] = self.cleaned_data
        if self.errors:
            return
        count = sum(given[name] is not None for name in _POINTS)
        if count != (0 if given["epsg"] else len(_POINTS)):
            raise forms.ValidationError(
                "Give either an EPSG code, or all four figures of both control points."
            )
        grid = MineGrid(**given)
        try:
            check_grid(grid, self.instance.network.sites.first())
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        given["unit"] = grid.coordinates.unit

    @transaction.atomic
    def save(self, commit: bool = True) -> MineGrid:
        grid = super().save(commit)
        place_again(grid.network, grid.coordinates)
        return grid


class PlanForm(forms.ModelForm):
    class Meta:
        model = Plan
        fields = ["name", "is_shown", "is_public"]

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        if self.instance.network.plans.filter(name=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError("Another plan has this name.")
        return name
