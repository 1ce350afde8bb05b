import math

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from processing.seismology.geometry import LocalPlane
from processing.seismology.locator.tables import TableStore
from processing.seismology.travel_times import LayeredTravelTimes, travel_times_for
from processing.seismology.velocity_model import Layer, LayeredModel
from tests.support.shortest_paths import travel_time_s
from tests.support.simulated_picks import CENTRE, LAYERED, UNIFORM, network, place

TWO_LAYERS = LayeredModel((Layer(0, 3, 1.5), Layer(2, 5, 2.5)))
PLANE = LocalPlane(*CENTRE)


def random_model(rng):
    """Speeds in any order, so there are slow layers and fast lids."""
    tops = np.sort(rng.uniform(-1, 4, rng.integers(2, 7)))
    return LayeredModel(tuple(Layer(top, vp := rng.uniform(2, 7), vp / 1.8) for top in tops))


def time_s(model, distance_km, source_km, sensor_km, phase="P"):
    source, sensor = place(0, 0, source_km), place(distance_km, 0, sensor_km)
    return travel_times_for(model).time_s(phase, source, sensor)


@pytest.mark.parametrize(
    ("source_km", "sensor_km"),
    [(0.0, -2.6), (0.2, 1.4), (1.0, 0.05), (-1.9, -1.8), (0.5, 0.5)],
    ids=["station on a summit", "sensor below", "buried sensor", "above the sea", "level"],
)
def test_uniform_rock_gives_the_straight_line_at_any_elevation(source_km, sensor_km):
    length_km = math.hypot(3, source_km - sensor_km)
    assert time_s(UNIFORM, 3, source_km, sensor_km) == pytest.approx(length_km / 5.5)
    assert time_s(UNIFORM, 3, source_km, sensor_km, "S") == pytest.approx(length_km / 3.2)


@pytest.mark.parametrize(
    ("distance_km", "source_km", "sensor_km", "expected_s"),
    [
        (7, 0, 0, 7 / 3),
        (9, 0, 0, 9 / 5 + 4 * 0.8 / 3),  # the head wave overtakes at 8 km
        (0, 4, -1, 3 / 3 + 2 / 5),
        (0, 1, 1, 0),
        (10, 2, 2, 10 / 5),
        (10, 2, 0, 10 / 5 + 2 * 0.8 / 3),
        (0.1, 2, 0, math.hypot(0.1, 2) / 3),  # no head wave short of the critical distance
    ],
)
def test_two_layers_give_the_textbook_times(distance_km, source_km, sensor_km, expected_s):
    assert time_s(TWO_LAYERS, distance_km, source_km, sensor_km) == pytest.approx(expected_s)


def test_a_wave_runs_along_the_underside_of_a_fast_lid():
    lid = LayeredModel((Layer(0, 5, 2.5), Layer(1, 3, 1.5)))
    assert time_s(lid, 20, 2, 3) == pytest.approx(20 / 5 + 3 * 0.8 / 3)


def test_times_match_a_slow_ray_tracer_in_random_models():
    rng = np.random.default_rng(1)
    for _ in range(500):
        model = random_model(rng)
        source = place(0, 0, rng.uniform(-2, 5))
        sensor = place(10 ** rng.uniform(-2, 2), 0, rng.uniform(-2, 5))
        found = travel_times_for(model).time_s("S", source, sensor)
        assert found == pytest.approx(travel_time_s(model, "S", source, sensor), rel=1e-6)


def test_times_are_those_of_the_quickest_path_through_a_graph():
    """Fermat's principle alone, with no notion of direct or head waves."""
    rng, along = np.random.default_rng(2), np.linspace(0, 8, 161)
    for _ in range(6):
        model, ends = random_model(rng), rng.uniform(-2, 5, 2)
        tops = [layer.top_depth_km for layer in model.layers[1:]]
        levels, n = np.sort([*tops, *ends]), len(along)
        graph = np.zeros((len(levels) * n,) * 2)
        for i, level in enumerate(levels):
            above, below = (
                model.layers[np.searchsorted(tops, level, s)] for s in ("left", "right")
            )
            here = np.arange(i * n, (i + 1) * n)
            graph[here[:-1], here[1:]] = along[1] / max(above.vp_km_s, below.vp_km_s)
            if i + 1 < len(levels):
                lengths = np.hypot(along[:, None] - along, levels[i + 1] - level)
                graph[np.ix_(here, here + n)] = lengths / below.vp_km_s
        first, last = np.searchsorted(levels, ends)
        quickest = dijkstra(graph, directed=False, indices=first * n)[last * n + n - 1]
        assert quickest * 0.997 < time_s(model, 8, *ends) <= quickest + 1e-6


def test_many_sources_are_broadcast_together():
    sensor, sources = place(1, 2, -0.4), [place(east, 0, 1.0) for east in range(4)]
    latitudes, longitudes = [s.latitude for s in sources], [s.longitude for s in sources]
    found = travel_times_for(LAYERED).times_s("P", latitudes, longitudes, 1.0, sensor)
    assert found == pytest.approx([travel_time_s(LAYERED, "P", s, sensor) for s in sources])


def test_coordinates_that_are_not_numbers_are_refused():
    with pytest.raises(ValueError, match="finite"):
        travel_times_for(LAYERED).times_s("P", [math.nan], [0], [0], place(0, 0, 0))


def table_errors(travel_times, sensors, box, rng):
    """Relative errors at random points, some of them on the box's faces and corners."""
    points = rng.uniform(*box, (1000, 3))
    points = np.where(rng.random(points.shape) < 0.2, box[rng.integers(2, size=1000)], points)
    found = travel_times.predictor("P" * len(sensors), sensors, PLANE, box)(points.T.copy())
    sources = (*PLANE.to_degrees(points[:, 0], points[:, 1]), points[:, 2])
    return np.abs(found / [travel_times.times_s("P", *sources, each) for each in sensors] - 1)


@pytest.mark.parametrize("half_width_km", [1, 15, 2000])
def test_tables_follow_the_exact_times_at_every_scale(half_width_km):
    rng = np.random.default_rng(3)
    box = np.array([[-half_width_km] * 2 + [-2], [half_width_km] * 2 + [6]], dtype=float)
    for _ in range(5):
        model = random_model(rng)
        on_interface = place(0.2, 0, model.layers[1].top_depth_km)
        sensors = [*network(3, half_width_km / 2), on_interface, place(0, 0, -3), place(0, 0, 7)]
        errors = table_errors(travel_times_for(model), sensors, box, rng)
        assert np.median(errors) < 1e-4
        assert errors.max() < 0.01


def test_a_full_store_is_replaced_without_harm_to_a_search_under_way():
    travel_times = LayeredTravelTimes(LAYERED, TableStore(2**20))
    box, point = np.array([[-5.0, -5, -1], [5, 5, 5]]), np.array([[1.0], [1.0], [1.0]])
    predictors = [
        (sensor, travel_times.predictor("P", [sensor], PLANE, box)) for sensor in network(20)
    ]
    for sensor, predict in predictors:
        expected_s = travel_time_s(LAYERED, "P", place(1, 1, 1), sensor)
        assert predict(point).item() == pytest.approx(expected_s, rel=1e-3)


def test_more_sensors_than_the_store_can_hold_get_coarser_tables():
    travel_times = LayeredTravelTimes(LAYERED, TableStore(2**21))
    box = np.array([[-5.0, -5, -1], [5, 5, 5]])
    errors = table_errors(travel_times, network(30), box, np.random.default_rng(4))
    assert np.median(errors) < 1e-3
    assert travel_times.predictor("P" * 30, network(30), PLANE, box).args[0].nbytes == 2**21
