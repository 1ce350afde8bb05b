import csv
import io
import shutil

import pytest
from django.core.management import call_command

from rsn.errors import InputError
from tests.support.recorded_events import table
from tests.support.reference import reference_data

PROMISED = ["event", "station", "phase", "mw", "fc_hz", "t_star_s", "stress_drop_mpa"]


def analyse(folder, *options):
    out, err = io.StringIO(), io.StringIO()
    call_command("analyse", "source", str(folder), *options, stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


@pytest.mark.parametrize(
    ("data_set", "density", "vs", "within"),
    [("corinth", "2700", "3.36", 0.2), ("lumineos", "2900", "2.6", 0.4)],
)
def test_mw_agrees_with_sourcespec(data_set, density, vs, within):
    constants = "--density", density, "--vs", vs, "--free-surface", "2"
    out, err = analyse(reference_data(f"recordings/{data_set}"), *constants, "--format", "csv")
    rows = list(csv.DictReader(out.splitlines()))
    assert list(rows[0])[:7] == PROMISED
    ours = [row for row in rows if row["station"] == "ALL"]
    theirs = [row for row in table(data_set, "source") if row["station"] == "ALL"]
    for our, their in zip(ours, theirs, strict=True):
        assert our["event"] == their["event"]
        assert float(our["mw"]) == pytest.approx(float(their["mw"]), abs=within)
    if data_set == "lumineos":
        assert (ours[2]["mw_bound"], ours[2]["fc_hz_bound"]) == ("lower", "upper")
        assert "lg20200708, PL.GROD S: PL.GROD..EHZ is clipped." in err
    else:
        assert {row["used"] for row in rows if row["station"] == "LAKA"} == {"0"}


def test_a_table_and_a_plot_need_no_picks(tmp_path):
    folder = tmp_path / "recording"
    skipped = shutil.ignore_patterns("picks.csv")
    shutil.copytree(reference_data("recordings/unterhaching"), folder, ignore=skipped)
    out, err = analyse(folder, "--band", "4", "40", "--plot", str(tmp_path / "spectra.html"))
    header, event, *_ = (line.split() for line in out.splitlines())
    assert header[:7] == PROMISED
    assert event[:3] == ["uh20100527", "ALL", "S"]
    assert (event[3][0], event[4][0]) == ("≥", "≤")
    assert "BW.UH2..SHZ has no response." in err
    assert "BW.UH1" in (tmp_path / "spectra.html").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "has no waveforms"),
        (("--vs", "3400"), "S speed in km/s must be from 0.01 to 15, not 3400"),
        (("--density", "0"), "density in kg/m³ must be from 800"),
        (("--vs", "5", "--vp", "4"), "S speed must be less than"),
        (("--band", "30", "1"), "at least four times the lowest"),
    ],
)
def test_bad_input_gets_one_message(tmp_path, options, words):
    with pytest.raises(InputError, match=words):
        analyse(tmp_path, *options)
