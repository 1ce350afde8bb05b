"""From picks to an origin, for the automatic processing and analysts alike."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, cast

import numpy as np

from processing.events.models import Arrival, Event, NetworkSettings, Origin, Pick
from processing.events.setup import Setup
from processing.seismology.geometry import LocalPlane, azimuth_deg, epicentral_km
from processing.seismology.grade import grade
from processing.seismology.likelihood_choice import locate_as_fits
from processing.seismology.location import (
    Location,
    LocationError,
    LocatorSettings,
    Observation,
    locate,
)
from processing.seismology.velocity_model import Phase
from rsn.accounts.models import User
from rsn.clock import SECOND_NS, from_ns, to_ns
from rsn.errors import InputError

_ELLIPSOID_FIELDS = (
    "depth_error_km",
    "horizontal_major_km",
    "horizontal_minor_km",
    "horizontal_azimuth_deg",
    "semi_major_km",
    "semi_mid_km",
    "semi_minor_km",
    "major_azimuth_deg",
    "major_plunge_deg",
    "major_rotation_deg",
)
_DEFAULT_MODEL_WARNING = {
    "code": "default_model",
    "message": "No velocity model had been given, so uniform hard rock was assumed. "
    "The location may be further off than its error says.",
}


class UnlocatableError(InputError):
    """The picks are sound in themselves, but make no location."""


@dataclass(frozen=True)
class Located:
    """An origin and its arrivals, not yet stored."""

    origin: Origin
    arrivals: list[Arrival]


def locate_picks(
    setup: Setup,
    picks: Sequence[Pick],
    switched_off: Sequence[Pick] = (),
    fixed_depth_km: float | None = None,
) -> Located:
    observations = [observation_of(setup, pick) for pick in picks]
    try:
        settings = replace(setup.locator, fixed_depth_km=fixed_depth_km)
        given = observations, setup.travel_times, setup.volume, settings
        if setup.settings.likelihood == NetworkSettings.Likelihood.FITTING:
            location, settings = locate_as_fits(*given)
        else:
            location = locate(*given)
    except LocationError as error:
        raise UnlocatableError(str(error)) from error
    located = as_rows(setup, location, picks, settings)
    located.arrivals.extend(_bystander(setup, location, pick) for pick in switched_off)
    return located


def as_rows(
    setup: Setup, location: Location, picks: Sequence[Pick], settings: LocatorSettings
) -> Located:
    arrivals = [
        Arrival(
            pick=pick,
            is_used=fit.used,
            disagrees=fit.disagrees,
            residual_s=fit.residual_s,
            weight=fit.weight,
            distance_km=fit.distance_km,
            azimuth_deg=fit.azimuth_deg,
        )
        for pick, fit in zip(picks, location.fits, strict=True)
    ]
    used = [arrival.pick for arrival in arrivals if arrival.is_used]
    warnings = [asdict(caution) for caution in location.warnings]
    ours = [_DEFAULT_MODEL_WARNING] * (setup.velocity_model is None)
    origin = Origin(
        time=from_ns(location.time_ns),
        **asdict(location.position),
        **{name: getattr(location.ellipsoid, name) for name in _ELLIPSOID_FIELDS},
        time_error_s=location.time_error_s,
        rms_s=location.rms_s,
        gap_deg=location.gap_deg,
        nearest_km=location.nearest_km,
        pick_count=len(used),
        site_count=len({pick.site_id for pick in used}),
        at_edge=location.at_edge,
        warnings=warnings + ours,
        grade=grade(location, [pick.site.code for pick in picks], [one["code"] for one in ours]),
        velocity_model=setup.velocity_model,
        settings=setup.describe() | asdict(settings),
        samples=_packed_samples(location),
    )
    return Located(origin, arrivals)


def store_origin(event: Event, located: Located, author: User | None) -> Origin:
    """Add it to the event, which must be locked."""
    origin = located.origin
    origin.event, origin.author, origin.number = event, author, event.origins.count() + 1
    origin.save()
    picks = store_picks(event, [arrival.pick for arrival in located.arrivals], author)
    for arrival, pick in zip(located.arrivals, picks, strict=True):
        arrival.origin, arrival.pick = origin, pick
    Arrival.objects.bulk_create(located.arrivals)
    return origin


def store_picks(event: Event, picks: Sequence[Pick], author: User | None) -> list[Pick]:
    """A pick that the event has already keeps its row, and so its author."""
    known = {identity(pick): pick for pick in event.picks.order_by("pk")}
    stored = [pick if pick.pk else known.get(identity(pick), pick) for pick in picks]
    new = [pick for pick in stored if pick.pk is None]
    for pick in new:
        pick.event, pick.author = event, author
    Pick.objects.bulk_create(new)
    return stored


def as_stored(origin: Origin) -> Located:
    return Located(origin, list(origin.arrivals.select_related("pick__site", "pick__stream__site")))


def picks_of(event: Event) -> list[Arrival]:
    """The preferred origin's arrivals. Without one, the event's picks, with no residuals."""
    if event.preferred_origin:
        return as_stored(event.preferred_origin).arrivals
    loose = event.loose_picks.select_related("site", "stream__site").order_by("time")
    return [Arrival(pick=pick, is_used=False, disagrees=False, weight=0) for pick in loose]


def identity(pick: Pick) -> tuple[Any, ...]:
    bracket = round(pick.lower_s, 6), round(pick.upper_s, 6)
    return pick.site_id, pick.stream_id, pick.phase, pick.time, *bracket, pick.polarity


def predicted_arrivals(setup: Setup, origin: Origin) -> dict[str, dict[Phase, int]]:
    if origin.imported_from:
        return {}
    phases: tuple[Phase, ...] = ("P", "S")
    origin_ns = to_ns(origin.time)
    return {
        site: {phase: setup.arrival_ns(phase, origin_ns, origin.position, site) for phase in phases}
        for site in setup.sites
    }


def observation_of(setup: Setup, pick: Pick) -> Observation:
    site = pick.site
    return Observation(
        site=site.code,
        phase=cast(Phase, pick.phase),
        time_ns=to_ns(pick.time),
        uncertainty_s=(pick.lower_s + pick.upper_s) / 2,
        sensor=setup.position_of_stream(pick.site.code, str(pick.stream)),
        timed=site.has_gps,
        delay_s=setup.delays_s.get((site.code, cast(Phase, pick.phase)), 0),
    )


def _bystander(setup: Setup, location: Location, pick: Pick) -> Arrival:
    source, sensor = location.position, setup.position_of_stream(pick.site.code, str(pick.stream))
    due_ns = setup.arrival_ns(cast(Phase, pick.phase), location.time_ns, source, pick.site.code)
    return Arrival(
        pick=pick,
        is_enabled=False,
        is_used=False,
        disagrees=False,
        residual_s=(to_ns(pick.time) - due_ns) / SECOND_NS,
        weight=0,
        distance_km=epicentral_km(source, sensor),
        azimuth_deg=azimuth_deg(source, sensor),
    )


def _packed_samples(location: Location) -> bytes:
    best = location.position
    latitudes, longitudes, depths_km = location.samples.T
    east_km, north_km = LocalPlane(best.latitude, best.longitude).to_km(latitudes, longitudes)
    return np.column_stack([east_km, north_km, depths_km - best.depth_km]).astype("<f4").tobytes()
