"""Numbers and times with only the digits that they deserve."""

import math
from datetime import datetime

from django import template
from django.utils import timezone

register = template.Library()
NONE = "–"


@register.filter
def fixed(value: float | None, decimals: int = 0) -> str:
    if not isinstance(value, int | float):  # A template gives "" for what is not there.
        return NONE
    return f"{value:z.{max(decimals, 0)}f}".replace("-", "−")


@register.filter
def significant(value: float | None, digits: int = 2) -> str:
    if not value:
        return fixed(value)
    rounded = float(f"{value:.{digits}g}")
    return fixed(rounded, digits - 1 - math.floor(math.log10(abs(rounded))))


@register.filter
def within(value: float, error: float) -> str:
    """To the first digit of its error."""
    return fixed(value, min(-math.floor(math.log10(max(error, 1e-9))), 3))


@register.filter
def magnitude_text(value: float | None) -> str:
    return fixed(value, 1)


@register.filter
def moment(value: datetime | None) -> str:
    return f"{timezone.localtime(value):%Y-%m-%d %H:%M:%S}" if value else NONE


@register.filter
def ago(value: datetime | None) -> str:
    if value is None:
        return "never"
    seconds = (timezone.now() - value).total_seconds()
    for unit, size in (("d", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds // size:.0f} {unit} ago"
    return f"{max(seconds, 0):.0f} s ago"
