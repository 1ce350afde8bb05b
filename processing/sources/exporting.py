"""Source parameters for a catalogue's tables and its QuakeML.

A result for an origin that is no longer the event's is left out of both.
"""

from collections.abc import Iterable
from typing import Any

from processing.events.models import Event
from processing.seismology.source.estimates import Estimate
from processing.sources.models import Source
from processing.sources.quantities import OF_EVENT

NAMESPACE = "urn:rsn:source:1"
Cell = float | str | None


def current_sources(events: Iterable[Event]) -> dict[int, Source]:
    """By the event's key, in one query. `events` is a list or a queryset."""
    rows = Source.objects.up_to_date().filter(event__in=events).exclude(phase="")
    return {row.event_id: row for row in rows}


def source_columns(events: Iterable[Event]) -> dict[int, dict[str, Cell]]:
    """For each event that has any, in one query. The others take NO_SOURCE."""
    return {pk: _columns(source) for pk, source in current_sources(events).items()}


def _columns(source: Source) -> dict[str, Cell]:
    """Each value is followed by `lower` or `upper` if it is a bound."""
    columns: dict[str, Cell] = {}
    for name, one in source.values.items():
        columns |= {name: one.value if one else None, f"{name}_bound": one.bound if one else None}
        if name == "mw":
            columns |= {"mw_low": one.low if one else None, "mw_high": one.high if one else None}
    return columns | {"source_phase": source.phase or None, "source_sites": source.site_count}


NO_SOURCE: dict[str, Cell] = dict.fromkeys(_columns(Source(estimates={}, site_count=0)))


def add_source(quake: Any, source: Source | None) -> None:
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
