"""A catalogue as text, for a terminal."""

from collections.abc import Iterable
from decimal import Decimal

from processing.events.models import Event
from rsn.output import as_text


def catalogue_table(events: Iterable[Event]) -> str:
    rows = [_row(event) for event in events]
    return as_text(rows, "table") if rows else "No event was located."


def _figure(value: float | None) -> object:
    return "-" if value is None else Decimal(f"{value:.2f}")


def _row(event: Event) -> dict[str, object]:
    origin, magnitude = event.preferred_origin, event.preferred_magnitude
    assert origin is not None
    warnings = [warning["code"] for warning in origin.warnings]
    value = magnitude.value if magnitude else None
    if magnitude and value is not None and not magnitude.is_final:
        warnings.append("provisional_ml")
    if magnitude and magnitude.is_lower_bound:
        warnings.append("ml_is_lower_bound")
    if magnitude and magnitude.type != "ML":
        warnings.append(f"magnitude_is_{magnitude.symbol}")
    if event.imported_from:
        warnings.append("imported")
    return {
        "event": event.public_id,
        "time": f"{origin.time:%Y-%m-%dT%H:%M:%S.%f}"[:-4] + "Z",
        "latitude": Decimal(f"{origin.latitude:.4f}"),
        "longitude": Decimal(f"{origin.longitude:.4f}"),
        "depth_km": _figure(origin.depth_km),
        "semi_major_km": _figure(origin.semi_major_km),
        "ml": _figure(value),
        "sites": origin.site_count or "-",
        "state": "confirmed" if event.state == Event.State.CONFIRMED else "automatic",
        "warnings": " ".join(warnings),
    }
