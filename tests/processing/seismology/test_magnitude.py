import math
from dataclasses import replace

import pytest

from processing.seismology.ground_motion import ComponentPeaks, GroundMotion
from processing.seismology.magnitude import network_magnitude
from processing.seismology.magnitude_scale import IASPEI, Scale, richter


def peak(direction, magnitude=None, fault=None, snr=100):
    """At 100 km, 1/2050 mm is magnitude 3."""
    pd_mm = None if magnitude is None else 10 ** (magnitude - 3) / 2050
    return ComponentPeaks(f"EH{direction}", direction, 1.0, pd_mm, 0, pd_mm and pd_mm / snr, fault)


def site(magnitude, **more):
    return (
        peak("Z", magnitude + 1),
        peak("N", magnitude - 0.2, **more),
        peak("E", magnitude, **more),
    )


def magnitude_of(*sites):
    motions = [
        GroundMotion(f"S{k}", peaks, 1.0, 1.0, 0, 1, 1.0, 40.0, False, ())
        for k, peaks in enumerate(sites)
    ]
    return network_magnitude(motions, {motion.site: 100.0 for motion in motions})


def test_equation_1_gives_its_check_values():
    assert richter(1 / 2050, 100) == pytest.approx(3.000, abs=5e-4)
    assert richter(0.001, 10) == pytest.approx(2.115, abs=5e-4)
    assert richter(0.001, 10, correction=0.25) == pytest.approx(2.365, abs=5e-4)
    assert richter(0.01, 10, Scale(100, 2, 0.1, -1)) == pytest.approx(2)


@pytest.mark.parametrize(("pd_mm", "distance_km"), [(0, 1), (1, 0), (math.nan, 1)])
def test_a_magnitude_of_nothing_is_refused(pd_mm, distance_km):
    with pytest.raises(ValueError, match="positive displacement and distance"):
        richter(pd_mm, distance_km)


def test_the_larger_horizontals_are_averaged_after_an_outlier_is_rejected():
    result = magnitude_of(site(2.0), site(2.1), site(2.5), site(-1.0))
    assert result.value == pytest.approx(2.2, abs=1e-3)
    assert [s.used for s in result.sites] == [True, True, True, False]
    assert "outlier" in result.sites[3].note
    assert not result.lower_bound


@pytest.mark.parametrize(
    ("peaks", "reason"),
    [
        (site(2.3, fault="clipped"), "EHE is clipped"),
        (site(2.3, fault="gap"), "has a gap"),
        (site(2.3, fault="too short"), "too early"),
        (site(2.3, snr=1.5), "noise"),
        ((peak("N", 2.0), peak("E", 2.3, "clipped")), "EHE is clipped"),
        ((peak("Z", 2.3), peak("N", fault="dead"), peak("E", fault="dead")), "dead or flat"),
        ((peak("N", fault="no response"),), "no response"),
        ((peak("Z", 2.3),), "vertical only"),
    ],
)
def test_an_unfit_site_is_left_out_with_its_reason(peaks, reason):
    result = magnitude_of(site(2.0), peaks)
    assert result.value == pytest.approx(2.0, abs=1e-3)
    assert not result.sites[1].used
    assert reason in result.sites[1].note


def test_one_live_horizontal_counts_and_is_marked():
    (only,) = magnitude_of((peak("N", fault="dead"), peak("E", 2.0))).sites
    assert only.used
    assert "one horizontal" in only.note


def test_low_readings_are_used_only_for_want_of_better_ones():
    short = site(1.7, fault="cut short")
    assert magnitude_of(*[site(2.0)] * 3, short).value == pytest.approx(2.0, abs=1e-3)
    for last_resort in (short, (peak("Z", 1.7),)):
        result = magnitude_of(last_resort)
        assert (result.value, result.lower_bound) == (pytest.approx(1.7, abs=1e-3), True)


def test_sites_that_agree_by_chance_do_not_claim_certainty():
    one, two, nine = (magnitude_of(*[site(2.0)] * count).uncertainty for count in (1, 2, 9))
    assert one > two > 0.15 > nine > 0


def test_no_usable_site_gives_no_magnitude():
    result = magnitude_of(site(2.0, fault="clipped"))
    assert (result.value, result.uncertainty) == (None, None)


def test_iaspeis_form_gives_richters_anchor_and_reads_the_wood_anderson_peak():
    # 1 mm on a Wood-Anderson of gain 2080, at 100 km
    assert richter(1 / 2080, 100, IASPEI) == pytest.approx(3.0, abs=0.002)
    peaks = tuple(replace(one, wa_mm=1 / 2080) for one in site(5))
    motion = GroundMotion("A", peaks, 1.0, 1.0, 0, 1, 1.0, 40.0, False, ())
    assert network_magnitude([motion], {"A": 100}, IASPEI).value == pytest.approx(3, abs=0.002)
