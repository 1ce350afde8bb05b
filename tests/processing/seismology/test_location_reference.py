"""Real picks, against NonLinLoc's locations."""

from functools import cache

import pytest

from processing.seismology.geometry import hypocentral_km
from processing.seismology.location import LocatorSettings, locate
from processing.seismology.travel_times import travel_times_for
from tests.support.located_picks import LIKELIHOODS, nanoseconds, pick_set, position_in


@cache
def located(name):
    data, results = pick_set(name), []
    for row in data.expected:
        settings = LocatorSettings(LIKELIHOODS[row["method"]], data.model_error_s)
        picks = data.events[row["event"]]
        results.append((row, locate(picks, travel_times_for(data.model), data.volume, settings)))
    return results


@pytest.mark.parametrize(("name", "count"), [("alaska_2018", 13), ("elk_creek_mine", 10)])
def test_every_stable_location_agrees_with_nonlinloc(name, count):
    stable = [(row, found) for row, found in located(name) if row["stable"] == "1"]
    assert len(stable) == count
    for row, found in stable:
        axis_km, which = float(row["semi_major_km"]), (row["event"], row["method"])
        assert hypocentral_km(found.position, position_in(row)) < axis_km / 4, which
        assert hypocentral_km(found.mean, position_in(row, "expect_")) < axis_km / 4, which
        assert found.ellipsoid.semi_major_km == pytest.approx(axis_km, rel=0.2), which
        assert found.rms_s == pytest.approx(float(row["rms_s"]), rel=0.1), which
        assert found.gap_deg == pytest.approx(float(row["gap_deg"]), abs=1), which
        assert abs(found.time_ns - nanoseconds(row["time"])) / 1e9 < found.time_error_s, which


@pytest.mark.parametrize("name", ["alaska_2018", "elk_creek_mine"])
def test_the_same_locations_are_at_the_edge(name):
    for row, found in located(name):
        assert found.at_edge == (row["at_edge"] == "1"), (row["event"], row["method"])


def test_the_unlocatable_events_say_so_under_both_likelihoods():
    hopeless = [found for row, found in located("alaska_2018") if row["event"] in ("ak04", "ak08")]
    assert len(hopeless) == 4
    for found in hopeless:
        assert "poor_fit" in [warning.code for warning in found.warnings]
