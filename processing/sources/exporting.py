"""Source parameters for a catalogue's tables and its QuakeML.

A result for an origin that is no longer the event's is left out of both.
"""

import json
from collections.abc import Sequence
from typing import Any

from django.db.models import OuterRef, Subquery
from django.db.models.functions import JSONObject

from processing.events.exchange.columns import ExportColumn
from processing.events.models import Event
from processing.seismology.source.estimates import Estimate
from processing.sources.models import Source
from processing.sources.quantities import OF_EVENT, restored

NAMESPACE = "urn:rsn:source:1"
Cell = float | str | None


def _cells(found: dict[str, Any]) -> dict[str, Cell]:
    """Each value is followed by `lower` or `upper` if it is a bound."""
    estimates = found["estimates"]
    # Inside a JSON object, SQLite gives a JSON column as text.
    stored = json.loads(estimates) if isinstance(estimates, str) else estimates
    cells: dict[str, Cell] = {}
    for name, one in restored(stored, OF_EVENT).items():
        cells |= {name: one.value if one else None, f"{name}_bound": one.bound if one else None}
        if name == "mw":
            cells |= {"mw_low": one.low if one else None, "mw_high": one.high if one else None}
    cells |= {"phase": found["phase"], "sites": found["sites"]}
    return {f"source_{name}": cell for name, cell in cells.items()}


_OF_EACH = Source.objects.filter(
    event=OuterRef("pk"), origin=OuterRef("preferred_origin"), is_current=True
).exclude(phase="")
COLUMNS = [
    ExportColumn(
        "source",
        Subquery(
            _OF_EACH.values_list(
                JSONObject(estimates="estimates", phase="phase", sites="site_count")
            )
        ),
        _cells,
        parts=list(_cells({"estimates": {}, "phase": None, "sites": None})),
    )
]


def add_sources(events: Sequence[Event], quakes: Sequence[Any]) -> None:
    """To each ObsPy event, that of the event beside it, in one query."""
    origins = [event.preferred_origin_id for event in events]
    rows = Source.objects.filter(origin__in=origins, is_current=True).exclude(phase="")
    by_origin: dict[int | None, Source] = {row.origin_id: row for row in rows}
    for origin, quake in zip(origins, quakes, strict=True):
        _add_source(quake, by_origin.get(origin))


def _add_source(quake: Any, source: Source | None) -> None:
    """To an ObsPy event that has its origin: Mw, the moment, and the rest in RSN's namespace."""
    from obspy import UTCDateTime
    from obspy.core import event as qml

    if source is None or not (mw := source.values["mw"]):
        return
    name = f"{quake.resource_id}/source/{source.created_at:%Y%m%dT%H%M%S.%f}"
    notes = ["A lower bound."] * bool(mw.bound) + source.notes
    about = {
        "method_id": "smi:rsn/method/brune-spectra",
        "creation_info": qml.CreationInfo(creation_time=UTCDateTime(source.created_at)),
        "comments": [qml.Comment(text=note, force_resource_id=False) for note in notes],
    }
    mode = "automatic" if source.is_automatic else "manual"
    magnitude = qml.Magnitude(
        resource_id=f"{name}/mw",
        mag=mw.value,
        mag_errors=_errors(mw),
        magnitude_type="Mw",
        origin_id=quake.preferred_origin_id,
        station_count=source.site_count,
        evaluation_mode=mode,
        **about,
    )
    quake.magnitudes.append(magnitude)
    quake.preferred_magnitude_id = quake.preferred_magnitude_id or magnitude.resource_id
    if moment := source.values["moment_n_m"]:
        # QuakeML's only place for a scalar moment
        tensor = qml.MomentTensor(
            resource_id=f"{name}/moment",
            derived_origin_id=quake.preferred_origin_id,
            moment_magnitude_id=magnitude.resource_id,
            scalar_moment=moment.value,
            scalar_moment_errors=_errors(moment),
            **about,
        )
        quake.focal_mechanisms.append(
            qml.FocalMechanism(resource_id=name, moment_tensor=tensor, evaluation_mode=mode)
        )
    found = {key: _element(one) for key in OF_EVENT if (one := source.values[key])}
    quake.extra = dict(getattr(quake, "extra", {})) | found


def _errors(one: Estimate) -> dict[str, float]:
    if one.low is None or one.high is None:
        return {}
    return {
        "lower_uncertainty": float(f"{one.value - one.low:.4g}"),
        "upper_uncertainty": float(f"{one.high - one.value:.4g}"),
        "confidence_level": 90,
    }


def _element(one: Estimate) -> dict[str, Any]:
    given = {"bound": one.bound} if one.bound else {"low": one.low, "high": one.high}
    attributes = {name: str(value) for name, value in given.items()}
    return {"namespace": NAMESPACE, "value": one.value, "attrib": attributes}
