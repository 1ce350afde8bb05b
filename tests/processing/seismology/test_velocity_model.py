import math

import pytest

from processing.seismology.velocity_model import Layer, LayeredModel

TOP = Layer(0.0, 5.0, 3.0)


@pytest.mark.parametrize(
    ("layer", "cause"),
    [
        (Layer(-1.0, 6.0, 3.5), "deeper than"),
        (Layer(0.0, 6.0, 3.5), "deeper than"),
        (Layer(1.0, 3.5, 3.5), "less than its P speed"),
        (Layer(1.0, 6.0, 0.0), "S speed is 0"),
        (Layer(1.0, -6.0, 3.0), "P speed is -6"),
        (Layer(1.0, 6000.0, 3500.0), "15 km/s"),
        (Layer(1.0, math.nan, 3.0), "P speed is nan"),
        (Layer(math.inf, 6.0, 3.0), "800 km"),
    ],
)
def test_a_bad_layer_is_refused_by_number_and_cause(layer, cause):
    with pytest.raises(ValueError, match=f"Layer 2 .*{cause}"):
        LayeredModel((TOP, layer))


@pytest.mark.parametrize("count", [0, 201])
def test_the_number_of_layers_is_limited(count):
    with pytest.raises(ValueError, match="1 to 200 layers"):
        LayeredModel(tuple(Layer(depth, 5.0, 3.0) for depth in range(count)))


def test_equal_models_are_one_key_even_when_built_from_a_list():
    assert len({LayeredModel([TOP]), LayeredModel((Layer(0, 5, 3),))}) == 1
