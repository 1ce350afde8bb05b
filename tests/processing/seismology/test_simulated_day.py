"""Half an hour of what benchmarks.detection_day does for a day."""

from tests.support.simulated_day import run_block


def test_events_over_city_noise_are_found_and_its_faults_make_none():
    outcomes, false, _ = run_block(seed=0, every_s=60)
    clear = [one for one in outcomes if one.over_peak >= 5]
    assert len(clear) >= 8
    assert all(one.is_found for one in clear)
    assert sum(one.miss_km is not None and one.miss_km < 0.5 for one in clear) >= 0.8 * len(clear)
    assert false == []
