import csv
import io
import re

import pytest
from django.core.management import call_command
from obspy.geodetics import gps2dist_azimuth

from rsn.errors import InputError
from tests.support.reference import reference_data

ELK_CREEK = (
    "--model-error",
    "0.02",
    "--centre=38.964,-107.482",
    "--half-width",
    "2",
    "--depth=-2.6,-0.6",
)


@pytest.fixture
def folder():
    return reference_data("picks/elk_creek_mine")


@pytest.fixture
def locate(folder, tmp_path):
    def run(*options, picks=None, out=None):
        files = {name: folder / f"{name}.csv" for name in ("stations", "model", "picks")}
        if picks:
            files["picks"] = tmp_path / "picks.csv"
            files["picks"].write_text("\n".join(picks))
        out = out or io.StringIO()
        named = (f"--{name}={path}" for name, path in files.items())
        call_command("locate", *named, "--format=csv", *options, stdout=out)
        return list(csv.DictReader(out.getvalue().splitlines()))

    return run


@pytest.fixture
def burst1(folder):
    header, *lines = (folder / "picks.csv").read_text().splitlines()
    return [header, *(line for line in lines if line.startswith("burst1,"))]


@pytest.mark.parametrize(("likelihood", "method"), [("l2", "GAU_ANALYTIC"), ("edt", "EDT_OT_WT")])
def test_it_prints_nonlinlocs_answers(locate, folder, likelihood, method):
    with (folder / "expected.csv").open() as file:
        expected = [row for row in csv.DictReader(file) if row["method"] == method]
    for ours, theirs in zip(locate("--likelihood", likelihood, *ELK_CREEK), expected, strict=True):
        places = [float(row[name]) for row in (ours, theirs) for name in ("latitude", "longitude")]
        axis_km = float(theirs["semi_major_km"])
        assert (ours["event"], ours["at_edge"]) == (theirs["event"], "0")
        assert gps2dist_azimuth(*places)[0] / 1000 < axis_km / 4
        assert float(ours["depth_km"]) == pytest.approx(float(theirs["depth_km"]), abs=axis_km / 4)
        assert float(ours["semi_major_km"]) == pytest.approx(axis_km, rel=0.2)


def test_pg_and_pn_a_repeat_and_later_phases_change_nothing(locate, burst1, capsys):
    late = re.sub(r",P,(.*):10\.", r",Pn,\1:11.", burst1[1])
    muddled = [*burst1[:1], late, burst1[1].replace(",P,", ",Pg,"), *burst1[2:], burst1[2]]
    assert locate(picks=[*muddled, burst1[1].replace(",P,", ",PmP,")]) == locate(picks=burst1)
    assert "not first arrivals: PmP" in capsys.readouterr().err


@pytest.mark.parametrize("uncertainty", ["", "0", "-1"])
def test_a_missing_uncertainty_gets_the_default_and_a_note(locate, burst1, uncertainty):
    burst1[1] = f"{burst1[1].rpartition(',')[0]},{uncertainty}"
    assert "default_uncertainty" in locate(picks=burst1)[0]["warnings"]


def test_depth_can_be_fixed_and_a_volume_that_misses_the_event_is_marked(locate, burst1):
    assert locate("--depth=-1.8,-1.8", picks=burst1)[0]["depth_km"] == "-1.8000"
    assert locate("--centre=38.93,-107.48", "--half-width=1", picks=burst1)[0]["at_edge"] == "1"


def test_one_bad_event_is_named_and_costs_no_other_its_location(locate, burst1):
    out = io.StringIO()
    with pytest.raises(InputError, match=r"picks.csv, event few \(from row 20\).*EC\.TNC"):
        locate(picks=[*burst1, burst1[1].replace("burst1", "few")], out=out)
    assert out.getvalue().splitlines()[1].startswith("burst1,")


def test_an_unknown_station_and_a_bad_volume_are_refused(locate, burst1):
    with pytest.raises(InputError, match=r"picks.csv, row 20.*P pick at EC\.NOPE"):
        locate(picks=[*burst1, burst1[1].replace("TNC", "NOPE")])
    with pytest.raises(InputError, match="least depth"):
        locate("--depth=5,1")


def test_an_events_name_stays_text_in_the_table_and_the_plot(locate, burst1, tmp_path):
    picks = [line.replace("burst1", "=<b>x") for line in burst1]
    assert locate("--plot", tmp_path / "plot.html", picks=picks)[0]["event"] == "'=<b>x"
    assert "&lt;b&gt;x" in (tmp_path / "plot.html").read_text()


def test_it_needs_no_database_and_leaves_no_trace(installation, folder):
    files = (f"--{name}={folder / name}.csv" for name in ("stations", "model", "picks"))
    assert len(installation.run("locate", *files).splitlines()) == 6
    assert not installation.home.exists()
