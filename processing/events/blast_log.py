"""The blast log: bringing entries in, and finding the event that each one made."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from django.db import transaction

from processing.events.models import Blast, Event
from processing.events.signals import blasts_changed
from processing.events.tasks import owe_assessments
from processing.seismology.geometry import Position, epicentral_km, hypocentral_km
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.importer import Importer
from rsn.ledger.transactions import owing
from rsn.tables import (
    Column,
    Flag,
    Number,
    Row,
    TableOptions,
    Text,
    Time,
    table_options,
)
from stations.geography.grids import Grid
from stations.geography.tables import read_placed_table
from stations.metadata.positions import FURTHEST_KM
from stations.metadata.table import LATITUDE, LONGITUDE, signed_longitude
from stations.models import Network, Site, grid_of
from stations.networks import ensure_network, network_named

MAX_ROWS = 50_000
_CHARGE = Number(minimum=0.001, maximum=1e8, unit="kg")
_HEIGHT = Number(minimum=-12_000, maximum=9_000, unit="m")
COLUMNS = [
    Column("time", Time(), aliases=("firing time", "blast time", "fired", "origin time")),
    LATITUDE,
    LONGITUDE,
    Column("elevation_m", _HEIGHT, aliases=("elev", "altitude"), required=False),
    Column(
        "depth_km", Number(minimum=-9, maximum=12, unit="km", ambiguous_above=0), required=False
    ),
    Column(
        "name", Text(max_length=80), aliases=("blast", "id", "blast id", "shot"), required=False
    ),
    Column("exact", Flag(), aliases=("exact time", "time is exact", "timed"), required=False),
    Column(
        "charge_kg",
        _CHARGE,
        aliases=("charge weight", "charge per delay", "mic", "max instantaneous charge"),
        required=False,
    ),
    Column("total_charge_kg", _CHARGE, aliases=("total explosives",), required=False),
]
_VALUES = ("is_time_exact", "latitude", "longitude", "elevation_m", "charge_kg", "total_charge_kg")
# An origin in a poor model can be this far from an exact time; a shotfirer's watch, from any other.
_EXACT_WITHIN, ROUGH_WITHIN = timedelta(seconds=3), timedelta(minutes=5)
_NEAR_KM = 2.0
_DEEPEST_HOLE_KM = 0.05


@dataclass(frozen=True)
class Match:
    event: Event | None
    remark: str = ""


def read_blasts(
    source: Path | bytes, name: str, options: TableOptions, grid: Grid | None = None
) -> list[Blast]:
    rows = read_placed_table(source, COLUMNS, name, options, grid, MAX_ROWS)
    seen: dict[tuple[Any, ...], tuple[Row, Blast]] = {}
    for row in rows:
        blast = _blast(row)
        first_row, first = seen.setdefault(_identity(blast), (row, blast))
        if _values(first) != _values(blast):
            raise row.error(f"this blast is also in row {first_row.number}, with other figures.")
    return [blast for _, blast in seen.values()]


@owing()
def log_blasts(network: Network, blasts: Sequence[Blast], author: User | None) -> str:
    """Add the new ones, and correct those with the same time and name (or, unnamed, place)."""
    Network.objects.select_for_update(no_key=True).get(pk=network.pk)
    times = [blast.time for blast in blasts]
    stored = {_identity(b): b for b in network.blasts.filter(time__range=(min(times), max(times)))}
    new, corrected = [], []
    site = network.sites.first()
    for blast in blasts:
        _check(blast, site)
        blast.network, blast.author = network, author
        if (old := stored.get(_identity(blast))) is None:
            new.append(blast)
        elif _values(old) != _values(blast):
            blast.pk = old.pk
            corrected.append(blast)
    Blast.objects.bulk_create(new, batch_size=500)
    Blast.objects.bulk_update(corrected, [*_VALUES, "author", "created_at"], batch_size=500)
    if new or corrected:
        _note_change(network, new + corrected)
    return f"{len(blasts)} read, {len(new)} new, {len(corrected)} corrected"


@owing()
def remove_blast(blast: Blast) -> None:
    blast.delete()
    _note_change(blast.network, [blast])


def _note_change(network: Network, blasts: Sequence[Blast]) -> None:
    owe_assessments(network)
    blasts_changed.send(Blast, network=network, times=[blast.time for blast in blasts])


def match(blast: Blast) -> Match:
    """The one catalogue event near its time and place. A blast often sets off tremors too."""
    within = _EXACT_WITHIN if blast.is_time_exact else ROUGH_WITHIN
    events = blast.network.events.own().catalogue().with_solutions()
    events = events.filter(
        time__range=(blast.time - within, blast.time + within),
        type__in=[Event.Type.BLAST, Event.Type.UNKNOWN],
    )
    near = [event for event in events if _is_near(blast, event)]
    near = [event for event in near if event.type == Event.Type.BLAST] or near
    if len(near) > 1:
        return Match(None, f"{len(near)} events fit. Set the right one's type to blast.")
    return Match(near[0]) if near else Match(None, "No event near this time and place.")


def logged_as(event: Event) -> Blast | None:
    """The logged blast that this event fits better than any other event does."""
    around = event.time - ROUGH_WITHIN, event.time + ROUGH_WITHIN
    for blast in event.network.blasts.filter(time__range=around):
        within = _EXACT_WITHIN if blast.is_time_exact else ROUGH_WITHIN
        times = blast.time - within, blast.time + within
        rivals = event.network.events.own().standing().with_solutions().filter(time__range=times)
        fitting = [one for one in rivals if not one.preferred_origin or _is_near(blast, one)]
        if min(fitting, key=partial(_misfit, blast), default=None) == event:
            return blast
    return None


def _misfit(blast: Blast, event: Event) -> tuple[bool, bool, float]:
    """An analyst's word counts most. A rough time says little, so then the place decides."""
    origin = event.preferred_origin
    apart = abs((event.time - blast.time).total_seconds())
    if origin and not blast.is_time_exact:
        apart = hypocentral_km(blast.position, origin.position)
    return event.type != Event.Type.BLAST, origin is None, apart


def match_all(blasts: Sequence[Blast]) -> list[tuple[Blast, Match]]:
    matches = [match(blast) for blast in blasts]
    claims = Counter(one.event for one in matches if one.event)
    shared = "Another entry fits it too, so calibration uses neither."
    return [
        (blast, Match(one.event, shared) if one.event and claims[one.event] > 1 else one)
        for blast, one in zip(blasts, matches, strict=True)
    ]


class BlastImporter(Importer):
    help = "The blast log, from a table of times, surveyed positions and charge weights."

    def run(self, files: Sequence[Path], slug: str, options: dict[str, Any]) -> str:
        network = network_named(slug)
        table, grid = table_options(options, network.time_zone), grid_of(network)
        with transaction.atomic():
            counts = [log_blasts(network, read_blasts(f, f.name, table, grid), None) for f in files]
            ensure_network(slug, public=options["public"])
        zone = f"Times with no zone of their own were taken as {table.time_zone}."
        lines = [f"{f.name}: {count}." for f, count in zip(files, counts, strict=True)]
        return "\n".join([*lines, zone])


def _blast(row: Row) -> Blast:
    if (row["elevation_m"] is None) == (row["depth_km"] is None):
        raise row.error("give either elevation_m (above sea level) or depth_km (below it).")
    if row["depth_km"] is not None and 0 < row["depth_km"] < _DEEPEST_HOLE_KM:
        raise row.error(
            "its depth could be a blast hole's, but depths here are below sea level. Give the "
            "charge's height above sea level instead, in a column elevation_m."
        )
    return Blast(
        name=row["name"] or "",
        time=row["time"],
        is_time_exact=bool(row["time"].microsecond) if row["exact"] is None else row["exact"],
        latitude=row["latitude"],
        longitude=signed_longitude(row["longitude"]),
        elevation_m=-1000 * row["depth_km"] if row["elevation_m"] is None else row["elevation_m"],
        charge_kg=row["charge_kg"],
        total_charge_kg=row["total_charge_kg"],
    )


def _check(blast: Blast, site: Site | None) -> None:
    name = f"The blast of {blast.time:%Y-%m-%d %H:%M %Z}"
    if blast.charge_kg and blast.total_charge_kg and blast.charge_kg > blast.total_charge_kg:
        raise InputError(f"{name} has more in one delay than in its whole charge.")
    if (
        site
        and epicentral_km(blast.position, Position(site.latitude, site.longitude, 0)) > FURTHEST_KM
    ):
        raise InputError(
            f"{name} is over {FURTHEST_KM:,} km from the sites. Check the signs of its latitude "
            "and longitude."
        )


def _identity(blast: Blast) -> tuple[Any, ...]:
    return blast.time, blast.name or (blast.latitude, blast.longitude)


def _values(blast: Blast) -> list[Any]:
    return [getattr(blast, name) for name in _VALUES]


def _is_near(blast: Blast, event: Event) -> bool:
    origin = event.preferred_origin
    assert origin is not None
    return epicentral_km(blast.position, origin.position) < _NEAR_KM + 3 * origin.error.across_km
