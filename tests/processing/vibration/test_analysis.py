"""`rsn analyse ground-motion` on the real recordings."""

import csv
import io
from functools import cache

import pytest
from django.core.management import call_command

from rsn.errors import InputError
from tests.support.recorded_events import table
from tests.support.reference import reference_data

# Its horizontals repeat its vertical, which the reference so counts three times.
COPIED = {("crl20100118", "LAKA")}
# Their data ends a second after the peak, where each program's taper has a say.
CUT_OFF = {("lg20200708", station) for station in ("GUZI", "PPOL", "TRBC2")}
CLIPPED = {("lg20200708", station) for station in ("GROD", "MOSK2", "TRN2")}


@cache
def analysed(data_set, *options):
    text = io.StringIO()
    folder = reference_data(f"recordings/{data_set}")
    call_command(
        "analyse",
        "ground-motion",
        str(folder),
        "--format=csv",
        *options,
        stdout=text,
        stderr=(notes := io.StringIO()),
    )
    rows = csv.DictReader(io.StringIO(text.getvalue()))
    return {(row["event"], row["station"]): row for row in rows}, notes.getvalue()


def ratios(data_set, *options):
    rows, _ = analysed(data_set, *options)
    return {
        key: float(rows[key]["ppv_vector_mm_s"]) / float(known["ppv_vector_mm_s"])
        for known in table(data_set, "groundmotion")
        if (key := (known["event"], known["station"])) not in CLIPPED
        and float(known["ppv_vector_mm_s"]) > 10 * float(known["ppv_noise_mm_s"])
    }


@pytest.mark.parametrize("data_set", ["corinth", "lumineos", "unterhaching"])
def test_vector_peaks_agree_with_the_reference(data_set):
    assert {key for key, r in ratios(data_set).items() if not 0.9 <= r <= 1.2} <= COPIED
    alike = ratios(data_set, "--at-samples", "--window=20")
    apart = {key for key, r in alike.items() if abs(r - 1) > 0.03}
    assert apart <= COPIED | CUT_OFF
    assert all(analysed(data_set)[0][key]["standing"] == "lower-bound" for key in apart)


def test_clipped_stations_are_lower_bounds_with_no_magnitude():
    rows, _ = analysed("lumineos")
    for key in CLIPPED:
        assert (rows[key]["standing"], "is clipped" in rows[key]["notes"]) == ("lower-bound", True)
    assert [rows[key]["ml"] for key in CLIPPED].count("") >= 2


def test_corinths_magnitude_from_its_catalogue_origin_leaves_the_flat_site_out():
    rows, notes = analysed("corinth")
    assert float(notes.partition("crl20100120: ML ")[2][:4]) == pytest.approx(2.85, abs=0.15)
    laka = rows["crl20100120", "LAKA"]
    assert (laka["ml"], "is dead or flat" in laka["notes"]) == ("", True)


def test_a_folder_that_lacks_a_file_is_refused_by_its_name(tmp_path):
    with pytest.raises(InputError, match="has no waveforms"):
        call_command("analyse", "ground-motion", str(tmp_path))
