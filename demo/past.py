"""What the district's mines had before the network: a grid, a plan and an older catalogue."""

import csv
import io
import json
import math
from datetime import UTC, datetime

import numpy as np

from demo import district
from processing.events.exchange.importing import import_file
from processing.events.exchange.planning import Choices
from processing.events.models import Event
from rsn.tables import TableOptions
from stations.geography.plans import add_plan
from stations.models import MineGrid, Network

_DAY_S = 86_400
_CATALOGUE_DAYS, _LARGE_DAYS_AGO = 170, 45
_AFTERSHOCKS, _OMORI_C_S, _OMORI_P = 120, 360, 1.15
_UTM_51_SOUTH = 32751


def lay_out_mines(network: Network) -> None:
    MineGrid.objects.create(network=network, name="UTM 51 S", epsg=_UTM_51_SOUTH, sea_level=5000)
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "LineString", "coordinates": [_on_lode(mine, *p) for p in points]},
        }
        for mine in district.MINES
        for name, points in _workings()
    ]
    file = io.BytesIO(json.dumps({"type": "FeatureCollection", "features": features}).encode())
    file.name = "Workings.geojson"
    add_plan(network, file)


def import_older_catalogue(network: Network, now_s: float) -> Event:
    """It ends where the network's own events begin. Returns its large event."""
    random = np.random.default_rng(2)
    first_s, last_s = (now_s - days * _DAY_S for days in (_CATALOGUE_DAYS, district.PAST_DAYS))
    count = round(district.PAST_COUNT * (_CATALOGUE_DAYS / district.PAST_DAYS - 1))
    sources = [district.source_at(one, random) for one in random.uniform(first_s, last_s, count)]
    large = district.Source(now_s - _LARGE_DAYS_AGO * _DAY_S, district.MINES[1], 2.9)
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["time", "latitude", "longitude", "depth_km", "ML", "type", "is_simulated"])
    for one in [*sources, large, *_aftershocks(large, random)]:
        place = (f"{one.place.latitude:.5f}", f"{one.place.longitude:.5f}")
        kind = Event.Type.BLAST if one.is_blast else Event.Type.MINING_INDUCED
        sizes = f"{one.place.depth_km:.2f}", f"{one.magnitude:.1f}"
        table.writerow([datetime.fromtimestamp(one.time_s, UTC), *place, *sizes, kind, "yes"])
    file = text.getvalue().encode(), "catalogue.csv", TableOptions()
    import_file(network, file, Choices("The mines' older system"), None)
    return network.events.catalogue().latest("preferred_magnitude__value")


def _workings() -> list[tuple[str, list[tuple[float, float]]]]:
    """In kilometres along the lode and across it."""
    drives = [("Drive", [(-0.8, across), (0.8, across)]) for across in (-0.12, 0.12)]
    cuts = [("Cross-cut", [(along, -0.12), (along, 0.12)]) for along in np.linspace(-0.8, 0.8, 9)]
    return [*drives, *cuts, ("Decline", [(0, 0.12), (0.3, 0.3), (-0.3, 0.33), (0.3, 0.36)])]


def _on_lode(mine: district.Place, along_km: float, across_km: float) -> list[float]:
    place = district.Place(
        mine.east_km + 0.6 * along_km + across_km, mine.north_km - 0.8 * along_km, 0
    )
    return [place.longitude, place.latitude]


def _aftershocks(large: district.Source, random: np.random.Generator) -> list[district.Source]:
    """For three days, by inverting the integral of Omori's law."""
    power = 1 - _OMORI_P
    shares = random.uniform((3 * _DAY_S + _OMORI_C_S) ** power, _OMORI_C_S**power, _AFTERSHOCKS)
    middle = large.place.east_km, large.place.north_km, large.place.depth_km
    return [
        district.Source(
            large.time_s + after_s,
            district.Place(*random.normal(middle, 0.1)),
            min(0.4 + random.exponential(1 / math.log(10)), 2.2),
        )
        for after_s in shares ** (1 / power) - _OMORI_C_S
    ]
