"""The commands on real recordings, against other programs' results."""

import numpy as np
import pytest

from processing.surveys.sources.file_index import index_of
from tests.support.reference import reference_data
from tests.support.ringing_ground import analyse, off_deg, table_of

_INDEXES = {}


@pytest.fixture(autouse=True)
def index_each_file_once(monkeypatch):
    def remembered(file):
        return _INDEXES.get(file.name) or _INDEXES.setdefault(file.name, index_of(file))

    monkeypatch.setattr("processing.surveys.analyses.running.index_of", remembered)


def expected(folder, name="expected.csv"):
    return table_of((folder / name).read_text())


def at(rows, name, frequencies_hz):
    known = np.log([row["frequency_hz"] for row in rows])
    return np.interp(np.log(frequencies_hz), known, [row[name] for row in rows])


def test_h_over_v_is_within_five_percent_of_hvsrpy():
    folder = reference_data("noise/ut_stn11_hv")
    rows, _ = analyse("ratios", folder / "UT.STN11.mseed", "--keep-disturbed")
    theirs = [row for row in expected(folder) if 0.5 <= row["frequency_hz"] <= 20]
    curve = [row for row in rows if row["component"] == "horizontal"]
    ours = at(curve, "ratio", [row["frequency_hz"] for row in theirs])
    errors = np.abs(ours / [row["hv_hvsrpy"] for row in theirs] - 1)
    assert errors.max() < 0.05
    for row in expected(folder, "expected_azimuthal.csv"):
        peak = max(one["ratio"] for one in rows if one["azimuth_deg"] == row["azimuth_deg"])
        assert peak == pytest.approx(row["peak_hv"], rel=0.02)


def test_the_peak_of_h_over_v_is_geopsys_and_passes_the_sesame_checks():
    path = reference_data("noise/ut_stn11_hv") / "UT.STN11.mseed"
    ((peak,), _) = analyse("ratios", path, "--table", "peaks")
    assert peak["hv_peak_hz"] == pytest.approx(0.728, rel=0.025)
    assert (peak["is_reliable"], peak["is_clear"]) == ("True", "True")


def test_strikes_are_within_five_degrees_of_twistpy_where_it_finds_a_direction():
    folder = reference_data("noise/ut_stn11_hv")
    rows = expected(folder, "expected_polarization.csv")
    firm = [row for row in rows if row["resultant_length"] > 0.3]
    assert len(firm) == 6
    for some in (firm[:3], firm[3:]):
        edges = [(0.99 * row["frequency_hz"], 1.01 * row["frequency_hz"]) for row in some]
        bands = [word for band in edges for word in ("--band", *band)]
        found, _ = analyse("polarization", folder / "UT.STN11.mseed", *bands, "--keep-disturbed")
        for ours, theirs in zip(found, some, strict=True):
            assert off_deg(ours["strike_deg"], theirs["mean_strike_deg"]) < 5
            assert ours["directionality"] == pytest.approx(theirs["resultant_length"], abs=0.04)
            assert ours["ellipticity"] == pytest.approx(theirs["median_ellipticity"], abs=0.04)


def test_ratios_to_a_reference_are_within_two_percent_in_the_median():
    folder = reference_data("noise/wghs_c50")
    options = "--reference", "STN19", "--start", "2017-06-09T22:32", "--band", 1, 20
    rows, _ = analyse("ratios", *sorted(folder.glob("*.mseed")), *options, "--keep-disturbed")
    curves = {}
    for row in rows:
        turn = "Z" if row["component"] == "vertical" else {0: "N", 90: "E"}.get(row["azimuth_deg"])
        curves.setdefault((row["station"], turn), []).append(row)
    errors = [
        abs(at(curves[row["station"], letter], "ratio", row["frequency_hz"]) / row[letter] - 1)
        for row in expected(folder, "expected_ratios.csv")
        for letter in "ZNE"
    ]
    assert np.median(errors) < 0.02
    assert {row["windows"] for row in rows} == {28}


@pytest.mark.parametrize(("method", "column"), [("capon", "capon"), ("bartlett", "conventional")])
def test_dispersion_is_within_ten_percent_of_geopsy_and_four_in_the_median(method, column):
    folder = reference_data("noise/wghs_c50")
    theirs = expected(folder)
    band = "--band", 0.95 * theirs[0]["frequency_hz"], 1.05 * theirs[-1]["frequency_hz"]
    options = "--method", method, "--dispersion-window", 30, "--window", 60, "--table", "dispersion"
    rows, _ = analyse("array", folder, "--stations", folder / "stations.csv", *band, *options)
    assert [row["frequency_hz"] for row in rows] == pytest.approx(
        [row["frequency_hz"] for row in theirs], rel=1e-3
    )
    ours = np.array([row["slowness_s_km"] for row in rows])
    errors = np.abs(ours / [row[f"{column}_slowness_s_per_km"] for row in theirs] - 1)
    assert errors.max() < 0.10
    assert np.median(errors) < 0.04


@pytest.mark.parametrize("method", ["capon", "bartlett"])
def test_a_p_wave_is_within_three_degrees_and_ten_percent_of_the_catalogue(method):
    folder = reference_data("noise/yellowknife_array")
    options = "--stations", folder / "stations.csv", "--band", 0.5, 2, "--method", method
    rows, _ = analyse("array", folder / "yellowknife.mseed", *options)
    catalogue = expected(folder)[0]
    of_p = [row for row in rows if "03:07:40" <= row["start"][11:19] <= "03:08:00"]
    assert len(of_p) == 3
    for row in of_p:
        assert off_deg(row["back_azimuth_deg"], catalogue["back_azimuth_deg"], 360) < 3
        assert row["slowness_s_km"] == pytest.approx(catalogue["slowness_s_per_km"], rel=0.1)
        assert row["standing"] == "resolved"
