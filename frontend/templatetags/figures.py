"""Numbers and times with only the digits that they deserve."""

import math
from datetime import datetime

from django import template
from django.utils import timezone

from rsn.clock import from_ns

register = template.Library()
NONE = "–"
_SIZES = (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3))


@register.filter
def fixed(value: float | None, decimals: int = 0) -> str:
    # A template gives "" for what is not there.
    if not isinstance(value, int | float) or math.isnan(value):
        return NONE
    return f"{value:z.{max(decimals, 0)}f}".replace("-", "−")


@register.filter
def signed(value: float | None, decimals: int = 0) -> str:
    text = fixed(value, decimals)
    return f"+{text}" if text[0].isdigit() and float(text) else text


@register.filter
def term(value: float, decimals: int) -> str:
    """As it follows another in a sum."""
    return f"{'−' if value < 0 else '+'} {fixed(abs(value), decimals)}"


@register.filter
def significant(value: float | None, digits: int = 2) -> str:
    if not value:
        return fixed(value)
    rounded = float(f"{value:.{digits}g}")
    return fixed(rounded, digits - 1 - math.floor(math.log10(abs(rounded))))


@register.filter
def hours_text(value: float) -> str:
    return fixed(value) if value >= 10 else significant(value)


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
    return f"{age(value)} ago"


@register.filter
def age(value: datetime | None) -> str:
    return duration((timezone.now() - value).total_seconds()) if value else NONE


@register.filter
def duration(seconds: float) -> str:
    for unit, length in (("d", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds // length:.0f} {unit}"
    return f"{max(seconds, 0):.0f} s"


@register.filter
def clock_offset(ahead_s: float) -> str:
    hours = round(ahead_s / 900) / 4
    rest_s = round(ahead_s - 3600 * hours, 1) * (1 if ahead_s > 0 else -1)
    length = (
        f"{abs(hours):g} h" + f" {term(rest_s, 1)} s" * bool(rest_s) if hours else f"{rest_s} s"
    )
    return f"{length} {'ahead of' if ahead_s > 0 else 'behind'}"


@register.filter
def size(count_bytes: float | None) -> str:
    """In the decimal units that data plans are sold in."""
    if not isinstance(count_bytes, int | float):
        return NONE
    unit, scale = next((u for u in _SIZES if count_bytes >= 0.9995 * u[1]), _SIZES[-1])
    return f"{significant(count_bytes / scale, 3 if count_bytes >= 1e6 else 2)} {unit}"


@register.filter
def share_text(share: float) -> str:
    """Rounded down, so that only a day with nothing missing reads 100%."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:g}%"


@register.filter
def share_class(share: float) -> str:
    return "none" if share == 0 else "little" if share < 0.9 else "most" if share < 0.999 else "all"


@register.filter
def of_ns(time_ns: int | None) -> datetime | None:
    return from_ns(time_ns) if isinstance(time_ns, int) else None
