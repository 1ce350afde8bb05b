import csv
import shutil

import obspy
import pytest
from obspy.geodetics import gps2dist_azimuth

from tests.support.reference import reference_data


@pytest.fixture
def corinth(tmp_path):
    """Without the analysts' picks and catalogue, so that nothing can have read them."""
    source, folder = reference_data("recordings/corinth"), tmp_path / "corinth"
    folder.mkdir()
    (folder / "waveforms").symlink_to(source.resolve() / "waveforms")
    for name in ("stations.xml", "model.csv"):
        shutil.copyfile(source / name, folder / name)
    return folder


def test_the_corinth_earthquake_is_found_once_where_its_analysts_put_it(
    installation, corinth, tmp_path
):
    printed = installation.run("replay", corinth, "--catalogue", tmp_path / "found.xml")
    with (reference_data("recordings/corinth") / "events.csv").open() as file:
        truth = next(row for row in csv.DictReader(file) if row["event"] == "crl20100120")
    time = obspy.UTCDateTime(truth["time"])
    catalogue = obspy.read_events(tmp_path / "found.xml")
    [event] = [one for one in catalogue if abs(one.preferred_origin().time - time) < 8]
    origin = event.preferred_origin()
    epicentres = (
        origin.latitude,
        origin.longitude,
        float(truth["latitude"]),
        float(truth["longitude"]),
    )
    assert abs(origin.time - time) < 1.5
    assert gps2dist_azimuth(*epicentres)[0] < 2500
    assert event.preferred_magnitude().mag == pytest.approx(2.85, abs=0.3)
    assert {one.pick_id.get_referred_object().phase_hint for one in origin.arrivals} == {"P", "S"}
    assert len(printed.splitlines()) == 1 + len(catalogue)
    assert installation.query("SELECT count(*) FROM ledger_work WHERE scope != ''") == [(0,)]


def test_a_folder_that_is_no_recording_is_refused_and_changes_nothing(installation, corinth):
    assert "no folder" in installation.refusal("replay", corinth, "--catalogue", "/no/such/file")
    (corinth / "model.csv").write_text("top_depth_km,vp_km_s,vs_km_s\n0,5,3\n2,3,5\n")
    assert "model.csv, row 3" in installation.refusal("replay", corinth)
    (corinth / "model.csv").unlink()
    assert "has no model.csv" in installation.refusal("replay", corinth)
    assert installation.query("SELECT count(*) FROM stations_network") == [(0,)]
