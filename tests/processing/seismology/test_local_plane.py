import numpy as np
import pytest
from pyproj import Proj

from processing.seismology.geometry import LocalPlane

CENTRES = [(0, 0), (61.4, -150), (-33, 179.99), (89.9, 40), (-90, 0)]


@pytest.mark.parametrize(("latitude", "longitude"), CENTRES)
def test_the_plane_is_the_orthographic_projection_both_ways(latitude, longitude):
    east, north = np.random.default_rng(0).uniform(-1, 1, (2, 50)) * np.geomspace(0.01, 2000, 50)
    plane = LocalPlane(latitude, longitude)
    latitudes, longitudes = plane.to_degrees(east, north)
    projection = Proj(proj="ortho", lat_0=latitude, lon_0=longitude, ellps="WGS84", units="km")
    np.testing.assert_allclose(projection(longitudes, latitudes), (east, north), atol=1e-6)
    np.testing.assert_allclose(plane.to_km(latitudes, longitudes), (east, north), atol=1e-6)
    assert np.abs(longitudes).max() <= 180
