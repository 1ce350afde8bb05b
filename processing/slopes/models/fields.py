"""Numbers with a label and limits, which the pages' forms and the API both take from the model."""

import math
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models


def number(label: str, least: float, most: float, hint: str = "", **more: Any) -> models.FloatField:
    limits: list[Any] = [MinValueValidator(least), MaxValueValidator(most), finite]
    return models.FloatField(label, validators=limits, help_text=hint, **more)


def optional(label: str, least: float, most: float, hint: str = "") -> models.FloatField:
    return number(label, least, most, hint, null=True, blank=True)


def finite(value: float) -> None:
    if not math.isfinite(value):
        raise ValidationError("Enter a number.")
