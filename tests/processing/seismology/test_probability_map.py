import numpy as np
import pytest

from processing.seismology.probability_map import density_grid


def gaussian(rng, count):
    return rng.normal(0, 1, (2, count)) * [[0.03], [5]] + [[100], [-2]]


def lobes(rng, count):
    x, y = rng.normal(0, 0.2, (2, count))
    return x + np.where(rng.random(count) < 0.3, -3, 3), y


def ring(rng, count):
    radius, angle = rng.normal(5, 0.1, count), rng.uniform(0, 2 * np.pi, count)
    return radius * np.cos(angle), radius * np.sin(angle)


def value_at(grid, x, y):
    columns = np.abs(np.subtract.outer(x, grid.x_km)).argmin(axis=-1)
    return grid.values[np.abs(np.subtract.outer(y, grid.y_km)).argmin(axis=-1), columns]


@pytest.mark.parametrize("shape", [gaussian, lobes, ring])
def test_the_contours_enclose_their_share_of_fresh_samples(shape):
    rng = np.random.default_rng(0)
    grid = density_grid(*shape(rng, 2000))
    values = value_at(grid, *shape(rng, 20_000))
    assert grid.values.max() == 1
    assert np.mean(values >= grid.level_68) == pytest.approx(0.68, abs=0.04)
    assert np.mean(values >= grid.level_95) == pytest.approx(0.95, abs=0.02)


def test_separate_lobes_stay_separate():
    grid = density_grid(*lobes(np.random.default_rng(1), 2000))
    assert (value_at(grid, [-3, 3], [0, 0]) > grid.level_68).all()
    assert (value_at(grid, [-2, 0, 2], [0, 0, 0]) < grid.level_95).all()


def test_a_thin_ring_stays_thin():
    grid = density_grid(*ring(np.random.default_rng(2), 2000))
    cell_km2 = np.diff(grid.x_km)[0] * np.diff(grid.y_km)[0]
    true_km2 = 2 * np.pi * 5 * 2 * 1.96 * 0.1
    assert (grid.values >= grid.level_95).sum() * cell_km2 < 1.4 * true_km2


def test_a_stray_sample_does_not_shrink_the_picture():
    x, y = np.random.default_rng(3).normal(0, 1, (2, 2000))
    x[0] = 800
    assert 3 < density_grid(x, y).extent_km[1] < 5


def test_a_fixed_depth_gives_a_line_at_that_depth():
    grid = density_grid(np.random.default_rng(4).normal(0, 1, 2000), np.full(2000, 1.5))
    assert grid.y_km[grid.values.max(axis=1).argmax()] == pytest.approx(1.5, abs=0.001)
    assert 0 < grid.level_95 < grid.level_68 < 1


@pytest.mark.parametrize(("x", "y"), [([], []), ([1, 2], [1]), ([np.nan], [0])])
def test_samples_that_are_not_pairs_of_numbers_are_refused(x, y):
    with pytest.raises(ValueError, match="finite"):
        density_grid(x, y)
