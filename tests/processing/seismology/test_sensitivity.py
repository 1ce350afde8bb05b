import numpy as np
import pytest

from demo.district import MINES, Place
from processing.seismology.geometry import Position
from processing.seismology.sensitivity import Grid, Listener, epicentre_error_km
from tests.support.sensitivity import ROCK, is_located, mapped, noisier


@pytest.mark.parametrize(("place", "noise"), [(MINES[1], 1), (Place(3, 5, 1.5), 4)])
def test_simulated_events_start_to_be_located_within_0_3_of_the_map(place, noise):
    sites = noisier(noise)
    size = mapped(sites, place)
    below, above = (
        sum(is_located(sites, place, size + by, n) for n in range(3)) for by in (-0.3, 0.3)
    )
    assert below <= 1 < above


def test_the_error_in_the_middle_of_a_ring_is_that_of_the_closed_form():
    turns = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    ring = [Listener(Position(0.05 * np.sin(t), 0.05 * np.cos(t), 0), 1) for t in turns]
    grid = Grid(np.zeros(1), np.zeros(1), 0)
    [km] = epicentre_error_km(ring, grid, np.ones((8, 1)), ROCK, {"P": 0.02, "S": 0.05})
    information = 8 / 2 * (1 / (5.9 * 0.02) ** 2 + 1 / (3.45 * 0.05) ** 2)
    assert km == pytest.approx(1.51 / np.sqrt(information), rel=0.02)
