"""Fields that several forms share."""

from datetime import datetime
from typing import Any

from django import forms


def number(label: str, least: float, most: float, hint: str = "") -> forms.FloatField:
    return forms.FloatField(
        label=label, min_value=least, max_value=most, required=False, help_text=hint
    )


class MomentField(forms.DateTimeField):
    """In the page's time zone, and year first: 03/04 is March to some and April to others."""

    def __init__(self, *, required: bool = False, **options: Any) -> None:
        super().__init__(
            required=required,
            input_formats=["%Y-%m-%d %H:%M:%S"],
            widget=forms.TextInput({"placeholder": "YYYY-MM-DD HH:MM"}),
            error_messages={"invalid": "Write it as 2026-03-04 14:30."},
            **options,
        )

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and not 1900 < value.year < 2200:
            raise forms.ValidationError("Check the year.")
