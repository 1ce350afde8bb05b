import math

import pytest

from processing.seismology.geometry import Position
from processing.seismology.search_volume import SearchVolume
from tests.support.shortest_paths import distance_km
from tests.support.simulated_picks import place


@pytest.mark.parametrize("centre", [(-33.4, 149.0), (-17.0, 180.0), (89.99, 10.0), (-90.0, 0.0)])
@pytest.mark.parametrize(("width_km", "margin_km"), [(2, 10), (40, 40)])
def test_the_default_reaches_beyond_the_sites_by_their_width_or_ten_km(centre, width_km, margin_km):
    sensors = [place(east * width_km / 2, 0, -1.0, centre) for east in (-1, 0.8, 0.9, 1)]
    volume = SearchVolume.around(sensors)
    assert distance_km(Position(volume.latitude, volume.longitude, 0), Position(*centre, 0)) < 0.01
    assert volume.half_width_km >= width_km / 2 / math.sqrt(2) + margin_km - 0.01
    assert volume.half_width_km <= width_km / 2 + margin_km + 0.01
    assert volume.max_depth_km == pytest.approx(margin_km - 1, abs=0.01)
    assert -1.5 < volume.min_depth_km < -1


def test_one_sensor_is_enough_and_the_rock_above_a_deep_one_is_searched():
    volume = SearchVolume.around([Position(10, 20, 1.5)])
    assert (volume.latitude, volume.longitude) == pytest.approx((10, 20))
    assert (volume.half_width_km, volume.min_depth_km) == pytest.approx((10, 0))


def test_no_sensor_is_refused():
    with pytest.raises(ValueError, match="at least one sensor"):
        SearchVolume.around([])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ((149, -33, 10, 0, 5), "latitude is 149"),
        ((0, math.nan, 10, 0, 5), "longitude is nan"),
        ((0, 0, 0, 0, 5), "half-width is 0"),
        ((0, 0, 5000, 0, 5), "2000 km"),
        ((0, 0, 10, 0, 3000), "800 km"),
        ((0, 0, 10, 5, 5), "must be less than"),
    ],
)
def test_a_bad_volume_is_refused_with_its_cause(values, cause):
    with pytest.raises(ValueError, match=cause):
        SearchVolume(*values)
