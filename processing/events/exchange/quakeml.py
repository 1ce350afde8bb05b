"""An export as QuakeML 1.2: preferred origins and magnitudes, without picks.

processing.events.quakeml gives those too, through ObsPy, which holds every event in memory.
"""

from collections.abc import Iterator, Sequence

from processing.events.catalogue_files import words
from processing.events.exchange.columns import Export, Record
from processing.events.exchange.markup import DECLARATION, branch, leaf
from processing.events.models import Event

_OPENING = (
    '<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" '
    'xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">'
    '<eventParameters publicID="smi:rsn/catalogue">\n'
)
_STATUSES: dict[str, str] = {
    Event.State.CONFIRMED: "confirmed",
    Event.State.UNREVIEWED: "preliminary",
}


def as_quakeml(export: Export) -> Iterator[str]:
    yield DECLARATION + _OPENING
    for batch in export.batches():
        yield "".join(_event(one) + "\n" for one in batch)
    yield "</eventParameters></q:quakeml>\n"


def _event(record: Record) -> str:
    base = f"smi:rsn/event/{record['id']}"
    kind = words.TYPES.get(record["type"]) if record["state"] in _STATUSES else "not existing"
    parts = [leaf("type", kind), _comments([words.SIMULATED] * bool(record["is_simulated"]))]
    if record["latitude"] is not None:
        parts += [leaf("preferredOriginID", f"{base}/origin"), _origin(record, base)]
    if record["magnitude"] is not None:
        parts += [leaf("preferredMagnitudeID", f"{base}/magnitude"), _magnitude(record, base)]
    if record.get("source_mw") is not None and not record["source_mw_bound"]:
        parts.append(_moment_magnitude(record, base))
    return f'<event publicID="{base}">{"".join(parts)}</event>'


def _origin(record: Record, base: str) -> str:
    error_m = _metres(record["horizontal_error_km"])
    # Only our own regions are known to hold 68%.
    level = None if error_m is None or record["imported_from"] else 68
    return branch(
        "origin",
        _quantity("time", record["time"], record["time_error_s"]),
        _quantity("latitude", record["latitude"]),
        _quantity("longitude", record["longitude"]),
        _quantity("depth", _metres(record["depth_km"]), _metres(record["depth_error_km"])),
        leaf("depthType", words.FIXED_DEPTH if record["depth_is_fixed"] else None),
        branch(
            "originUncertainty",
            leaf("maxHorizontalUncertainty", error_m),
            leaf("confidenceLevel", level),
        ),
        branch(
            "quality",
            leaf("usedPhaseCount", record["pick_count"]),
            leaf("usedStationCount", record["site_count"]),
            leaf("standardError", record["rms_s"]),
            leaf("azimuthalGap", record["gap_deg"]),
        ),
        leaf("evaluationStatus", _STATUSES.get(record["state"], "rejected")),
        _comments(words.of_origin(record["location_grade"], record["at_edge"])),
        _agency(record),
        publicID=f"{base}/origin",
    )


def _magnitude(record: Record, base: str) -> str:
    caveats = record["magnitude_is_provisional"], record["magnitude_is_lower_bound"]
    return branch(
        "magnitude",
        _quantity("mag", record["magnitude"], record["magnitude_uncertainty"]),
        leaf("type", record["magnitude_type"]),
        leaf("originID", f"{base}/origin"),
        _comments(words.of_magnitude(*caveats)),
        _agency(record),
        publicID=f"{base}/magnitude",
    )


def _moment_magnitude(record: Record, base: str) -> str:
    return branch(
        "magnitude",
        _quantity("mag", record["source_mw"]),
        leaf("type", "Mw"),
        leaf("originID", f"{base}/origin"),
        publicID=f"{base}/mw",
    )


def _quantity(tag: str, value: object, error: float | None = None) -> str:
    return "" if value is None else branch(tag, leaf("value", value), leaf("uncertainty", error))


def _comments(texts: Sequence[str]) -> str:
    return "".join(branch("comment", leaf("text", text)) for text in texts)


def _agency(record: Record) -> str:
    source = record["imported_from"]
    return branch("creationInfo", leaf("agencyID", source and source[:64]))


def _metres(km: float | None) -> float | None:
    return km and round(1000 * km, 4)
