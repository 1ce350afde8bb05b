"""What many events show together."""

import numpy as np
import pytest

from processing.seismology.source.attenuation import RayLoss, fit_attenuation, path_q
from processing.seismology.source.energy_index import energy_line, running_median
from tests.support.source_trials import holds, network_q


@pytest.mark.parametrize("q", [20, 200, 1000])
def test_a_simulated_network_gives_back_its_q_and_its_sites_terms(q):
    fits, terms_s = network_q(q)
    # In ground of Q 20, S arrives before the broadened P pulse is over.
    for fit in [fits["S"], fits["P"]][: 1 if q == 20 else 2]:
        assert fit.q.value == pytest.approx(q, rel=0.2)
    found_s = {term.site: term.t_star_s.value for term in fits["S"].sites}
    assert found_s == pytest.approx(terms_s, abs=0.15 * max(terms_s.values()))


def scattered_rays(rng, events, spread_s):
    """Q is 300. Each site has its own term, and sees events at about one distance."""
    sites = [(f"S{n}", rng.uniform(0.5, 3), rng.uniform(0, 0.006)) for n in range(10)]
    return [
        RayLoss(site, travel_s, term_s + travel_s / 300 + rng.normal(0, 0.001), 0.0005)
        for site, usual_s, term_s in sites
        for travel_s in usual_s + rng.uniform(-spread_s, spread_s, events)
    ]


@pytest.mark.parametrize(("events", "spread_s"), [(1, 0), (8, 0.01), (8, 0.4)])
def test_the_interval_of_q_allows_for_sites_terms_and_for_rays_that_scatter(events, spread_s):
    rng = np.random.default_rng(0)
    fits = [fit_attenuation(scattered_rays(rng, events, spread_s)) for _ in range(20)]
    assert np.mean([holds(fit.q, 300) for fit in fits]) >= 0.8
    assert np.median([fit.q.value for fit in fits]) == pytest.approx(300, rel=0.2)


def test_rays_that_cannot_show_q_give_a_bound_or_nothing():
    level = [RayLoss(f"S{n}", 1 + n / 10, 0.01, 0.002) for n in range(6)]
    assert fit_attenuation(level).q.bound == "lower"
    assert fit_attenuation(level[:4]) is fit_attenuation([]) is None
    assert fit_attenuation([RayLoss(f"S{n}", 1, 0.01, 0.002) for n in range(6)]) is None


def test_a_ray_through_fractured_ground_stands_out_once_its_sites_term_is_off():
    rays = [
        RayLoss(site, travel_s, term_s + travel_s / 500, 0.0001)
        for site, term_s in {"A": 0.0, "B": 0.02, "C": 0.01}.items()
        for travel_s in np.linspace(0.2, 2, 40)
    ]
    fractured = RayLoss("B", 0.5, 0.02 + 0.5 / 50, 0.0001)
    term = fit_attenuation([*rays, fractured]).sites[1]
    assert path_q(fractured, term).value == pytest.approx(50, rel=0.1)
    assert path_q(rays[79], term).value == pytest.approx(500, rel=0.1)
    assert path_q(rays[79]).value == pytest.approx(2 / 0.024)


def test_the_energy_index_is_energy_over_what_is_usual_for_the_moment():
    moments = np.repeat([1e9, 1e10, 1e11], 2)
    factors = np.tile([2, 0.5], 3)
    energies = 1e-10 * moments**1.5 * factors
    line = energy_line(moments, energies)
    assert line.slope == pytest.approx(1.5)
    assert line.index(moments, energies) == pytest.approx(factors)
    assert energy_line(moments[:4], energies[:4]) is None
    assert running_median(np.arange(13.0))[[0, 2, 12]].tolist() == [0, 1, 7]
