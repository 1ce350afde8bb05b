"""A catalogue as text, for a terminal."""

from collections.abc import Iterable

from tabulate import tabulate

from processing.events.models import Event

_HEADERS = "event time latitude longitude depth_km error_km ml sites state warnings"


def catalogue_table(events: Iterable[Event]) -> str:
    rows = [_row(event) for event in events]
    if not rows:
        return "No event was located."
    sides = ["left"] * 2 + ["right"] * 6 + ["left"] * 2
    return tabulate(rows, _HEADERS.split(), "plain", disable_numparse=True, colalign=sides)


def _row(event: Event) -> list[str]:
    origin, magnitude = event.preferred_origin, event.preferred_magnitude
    assert origin is not None
    warnings = [warning["code"] for warning in origin.warnings]
    has_value = magnitude is not None and magnitude.value is not None
    if magnitude and has_value and not magnitude.is_final:
        warnings.append("provisional_ml")
    return [
        event.public_id,
        f"{origin.time:%Y-%m-%dT%H:%M:%S.%f}"[:-4] + "Z",
        f"{origin.latitude:.4f}",
        f"{origin.longitude:.4f}",
        f"{origin.depth_km:.2f}",
        f"{origin.semi_major_km:.2f}",
        f"{magnitude.value:.2f}" if magnitude and has_value else "-",
        str(origin.site_count),
        "confirmed" if event.state == Event.State.CONFIRMED else "automatic",
        ",".join(warnings),
    ]
