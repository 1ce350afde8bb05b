import pytest

from processing.seismology.outlines import outside_km
from tests.support.simulated_picks import place

L_SHAPE_KM = [(0, 0), (4, 0), (4, 1), (1, 1), (1, 4), (0, 4)]


@pytest.mark.parametrize("centre", [(-30.4, 121.1), (64.0, 179.99)])
def test_distances_to_a_hollow_outline_are_those_of_the_plane(centre):
    corners = [place(east, north, 0, centre) for east, north in L_SHAPE_KM]
    outline = [(one.latitude, one.longitude) for one in corners]
    cases = {(0.5, 3): 0, (3, 0.5): 0, (3, 2.5): 1.5, (-3, -4): 5, (-2, 1): 2}
    found = {at: outside_km(outline, place(*at, 0, centre)) for at in cases}
    assert found == pytest.approx(cases, abs=0.002)
