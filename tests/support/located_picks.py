"""The real picks in the reference data, with NonLinLoc's locations and the settings it used."""

import csv
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from processing.seismology.geometry import Position
from processing.seismology.location import Observation
from processing.seismology.search_volume import SearchVolume
from processing.seismology.velocity_model import Layer, LayeredModel
from tests.support.reference import reference_data

# The volume and model error that each set's SOURCE.md states.
SETTINGS = {
    "alaska_2018": (SearchVolume(61.4, -150.0, 100, -2, 100), 0.2),
    "elk_creek_mine": (SearchVolume(38.964, -107.482, 2, -2.6, -0.6), 0.02),
}
LIKELIHOODS = {"GAU_ANALYTIC": "l2", "EDT_OT_WT": "edt"}


@dataclass(frozen=True)
class PickSet:
    model: LayeredModel
    volume: SearchVolume
    model_error_s: float
    events: dict[str, list[Observation]]
    expected: list[dict[str, str]]


def nanoseconds(text):
    since = datetime.fromisoformat(text) - datetime(1970, 1, 1, tzinfo=UTC)
    return since // timedelta(microseconds=1) * 1000


def position_in(row, prefix=""):
    return Position(*(float(row[prefix + key]) for key in ("latitude", "longitude", "depth_km")))


def pick_set(name):
    folder = reference_data(f"picks/{name}")

    def rows(table):
        return list(csv.DictReader((folder / f"{table}.csv").read_text().splitlines()))

    sensors = {
        (row["network"], row["station"]): Position(
            float(row["latitude"]), float(row["longitude"]), -float(row["elevation_m"]) / 1000
        )
        for row in rows("stations")
    }
    events = {}
    for row in rows("picks"):
        site, time_ns = (row["network"], row["station"]), nanoseconds(row["time"])
        events.setdefault(row["event"], []).append(
            Observation(
                ".".join(site), row["phase"], time_ns, float(row["uncertainty_s"]), sensors[site]
            )
        )
    layers = [Layer(**{key: float(value) for key, value in row.items()}) for row in rows("model")]
    return PickSet(LayeredModel(tuple(layers)), *SETTINGS[name], events, rows("expected"))
