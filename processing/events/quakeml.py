"""Events as QuakeML 1.2: each with its preferred origin and magnitude, and what those rest on."""

import math
from collections.abc import Iterable
from io import BytesIO
from typing import Any

from django.conf import settings
from django.db.models import Prefetch, prefetch_related_objects
from django.utils.module_loading import import_string
from obspy import UTCDateTime
from obspy.core import event as qml

from processing.events.catalogue_files import words
from processing.events.models import Arrival, Event, Magnitude, Origin, Pick, SiteMagnitude
from processing.events.models.results import Result
from stations.models import Site, Stream

_KM_PER_DEGREE = math.pi * 6371 / 180


def to_quakeml(events: Iterable[Event], *, with_readings: bool = True) -> bytes:
    """From a fixed number of queries, for events that come from `with_solutions`."""
    rows = list(events)
    _prefetch(rows, with_readings)
    quakes = [_event(event) for event in rows]
    for name in settings.RSN_QUAKEML_ADDITIONS:
        import_string(name)(rows, quakes)
    catalogue = qml.Catalog(quakes, resource_id="smi:rsn/catalogue")
    xml = BytesIO()
    catalogue.write(xml, format="QUAKEML")
    return xml.getvalue()


def _prefetch(events: list[Event], with_readings: bool) -> None:
    arrivals = Arrival.objects.select_related("pick__site", "pick__stream__site")
    parts = SiteMagnitude.objects.select_related("site")
    if not with_readings:
        arrivals, parts = arrivals.none(), parts.none()
    prefetch_related_objects(
        events,
        "preferred_origin__velocity_model",
        Prefetch("preferred_origin__arrivals", arrivals),
        Prefetch("preferred_magnitude__site_magnitudes", parts),
    )


def _event(event: Event) -> Any:
    base = f"smi:rsn/event/{event.public_id}"
    result = qml.Event(
        resource_id=base,
        event_type=words.TYPES.get(event.type) if event.is_standing else "not existing",
    )
    if event.network.is_simulated:
        result.comments.append(_comment(words.SIMULATED))
    if origin := event.preferred_origin:
        arrivals = list(origin.arrivals.all())
        result.picks = [_pick(base, arrival.pick) for arrival in arrivals]
        result.origins = [_origin(base, event, origin, arrivals)]
        result.preferred_origin_id = result.origins[0].resource_id
    magnitude = event.preferred_magnitude
    if magnitude and magnitude.value is not None:
        _add_magnitude(result, base, event, magnitude)
    return result


def _id(base: str, kind: str, row: Result) -> str:
    # By time and not by row number, which would tell how busy the server's other networks are.
    return f"{base}/{kind}/{row.created_at:%Y%m%dT%H%M%S.%f}"


def _pick_id(base: str, pick: Pick) -> str:
    return f"{_id(base, 'pick', pick)}/{pick.site.code}.{pick.phase}.{pick.time:%H%M%S.%f}"


def _provenance(row: Result) -> dict[str, Any]:
    if source := getattr(row, "imported_from", ""):
        return {"creation_info": qml.CreationInfo(agency_id=source[:64])}
    return {
        "evaluation_mode": "automatic" if row.is_automatic else "manual",
        "creation_info": qml.CreationInfo(creation_time=UTCDateTime(row.created_at)),
    }


def _metres(km: float | None) -> float | None:
    return None if km is None else km * 1000


def _comment(text: str) -> Any:
    return qml.Comment(text=text, force_resource_id=False)


def _waveform(site: Site, stream: Stream | None = None) -> Any:
    codes = stream.codes if stream else (site.network_code, site.station_code)
    return qml.WaveformStreamID(*codes)


def _pick(base: str, pick: Pick) -> Any:
    return qml.Pick(
        resource_id=_pick_id(base, pick),
        time=UTCDateTime(pick.time),
        time_errors=qml.QuantityError(
            (pick.lower_s + pick.upper_s) / 2, pick.lower_s, pick.upper_s
        ),
        waveform_id=_waveform(pick.site, pick.stream),
        phase_hint=pick.phase,
        polarity=pick.polarity or None,
        **_provenance(pick),
    )


def _origin(base: str, event: Event, origin: Origin, arrivals: list[Arrival]) -> Any:
    origin_id = _id(base, "origin", origin)
    remarks = [warning["message"] for warning in origin.warnings]
    remarks += [one for one in words.of_origin(origin.grade, origin.at_edge) if one not in remarks]
    return qml.Origin(
        resource_id=origin_id,
        time=UTCDateTime(origin.time),
        time_errors=qml.QuantityError(origin.time_error_s),
        latitude=origin.latitude,
        longitude=origin.longitude,
        depth=_metres(origin.depth_km),
        depth_errors=qml.QuantityError(_metres(origin.depth_error_km)),
        **_method(event, origin),
        quality=qml.OriginQuality(
            associated_phase_count=len(arrivals) or None,
            used_phase_count=origin.pick_count,
            used_station_count=origin.site_count,
            standard_error=origin.rms_s,
            azimuthal_gap=origin.gap_deg,
            minimum_distance=origin.nearest_km and origin.nearest_km / _KM_PER_DEGREE,
        ),
        origin_uncertainty=_uncertainty(origin),
        arrivals=[_arrival(base, f"{origin_id}/{n}", one) for n, one in enumerate(arrivals)],
        comments=[_comment(text) for text in remarks],
        evaluation_status="confirmed" if event.state == Event.State.CONFIRMED else "preliminary",
        **_provenance(origin),
    )


def _method(event: Event, origin: Origin) -> dict[str, Any]:
    is_free = origin.settings["fixed_depth_km"] is None
    if origin.imported_from:
        return {"depth_type": None if is_free else words.FIXED_DEPTH}
    version = origin.velocity_model.version if origin.velocity_model else "default"
    return {
        "depth_type": "from location" if is_free else words.FIXED_DEPTH,
        "method_id": f"smi:rsn/method/{origin.settings['likelihood']}",
        "earth_model_id": f"smi:rsn/network/{event.network.slug}/model/{version}",
    }


def _uncertainty(origin: Origin) -> Any:
    if origin.imported_from:
        error_m = _metres(origin.horizontal_major_km)
        return None if error_m is None else qml.OriginUncertainty(horizontal_uncertainty=error_m)
    return qml.OriginUncertainty(
        min_horizontal_uncertainty=_metres(origin.horizontal_minor_km),
        max_horizontal_uncertainty=_metres(origin.horizontal_major_km),
        azimuth_max_horizontal_uncertainty=origin.horizontal_azimuth_deg,
        confidence_ellipsoid=qml.ConfidenceEllipsoid(
            semi_major_axis_length=_metres(origin.semi_major_km),
            semi_minor_axis_length=_metres(origin.semi_minor_km),
            semi_intermediate_axis_length=_metres(origin.semi_mid_km),
            major_axis_plunge=origin.major_plunge_deg,
            major_axis_azimuth=origin.major_azimuth_deg,
            major_axis_rotation=origin.major_rotation_deg,
        ),
        preferred_description="confidence ellipsoid",
        confidence_level=68,
    )


def _arrival(base: str, arrival_id: str, arrival: Arrival) -> Any:
    return qml.Arrival(
        resource_id=arrival_id,
        pick_id=_pick_id(base, arrival.pick),
        phase=arrival.pick.phase,
        azimuth=arrival.azimuth_deg,
        distance=arrival.distance_km / _KM_PER_DEGREE,
        time_residual=arrival.residual_s,
        time_weight=arrival.weight if arrival.is_used else 0,
    )


def _add_magnitude(result: Any, base: str, event: Event, magnitude: Magnitude) -> None:
    magnitude_id = _id(base, "magnitude", magnitude)
    parts = [one for one in magnitude.site_magnitudes.all() if one.value is not None]
    for part in parts:
        _add_site_magnitude(result, f"{magnitude_id}/{part.site.code}", part)
    caveats = words.of_magnitude(not magnitude.is_final, magnitude.is_lower_bound)
    version = magnitude.calibration.version if magnitude.calibration else 0
    method = f"smi:rsn/network/{event.network.slug}/calibration/{version}"
    is_settled = magnitude.is_final and event.state == Event.State.CONFIRMED
    result.magnitudes = [
        qml.Magnitude(
            resource_id=magnitude_id,
            mag=magnitude.value,
            mag_errors=qml.QuantityError(magnitude.uncertainty),
            magnitude_type=magnitude.type or None,
            method_id=None if magnitude.imported_from else method,
            origin_id=result.preferred_origin_id,
            station_count=magnitude.site_count,
            station_magnitude_contributions=[
                qml.StationMagnitudeContribution(site.resource_id, weight=float(part.is_used))
                for site, part in zip(result.station_magnitudes, parts, strict=True)
            ],
            comments=[_comment(text) for text in caveats],
            evaluation_status="confirmed" if is_settled else "preliminary",
            **_provenance(magnitude),
        )
    ]
    result.preferred_magnitude_id = magnitude_id


def _add_site_magnitude(result: Any, part_id: str, part: SiteMagnitude) -> None:
    waveform = _waveform(part.site)
    amplitude = qml.Amplitude(
        resource_id=f"{part_id}/amplitude",
        generic_amplitude=(part.pd_mm or 0) / 1000,
        type="A",
        unit="m",
        magnitude_hint="ML",
        waveform_id=waveform,
    )
    result.amplitudes.append(amplitude)
    result.station_magnitudes.append(
        qml.StationMagnitude(
            resource_id=part_id,
            origin_id=result.preferred_origin_id,
            mag=part.value,
            station_magnitude_type="ML",
            amplitude_id=amplitude.resource_id,
            waveform_id=waveform,
            comments=[_comment(part.note)] if part.note else [],
        )
    )
