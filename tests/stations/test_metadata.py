import math
from datetime import UTC, datetime

import numpy as np
import obspy
import pytest
from django.core.management import call_command

from processing.seismology.recording import Response
from rsn.errors import InputError
from stations.archive.reading import read
from stations.metadata.responses import response_of
from stations.models import Channel, Epoch, Network, Site
from stations.streams import decimated_stream, recorded_stream
from tests.support.reference import reference_data
from tests.support.uploads import at, noise, records, segment, send, stream_of

pytestmark = pytest.mark.django_db

HEADER = (
    "station,lat,lon,elevation_m,channels,natural_frequency_hz,damping,counts_per_m_s,start,end"
)


@pytest.fixture
def bring(tmp_path):
    def run(content, *options, slug="mine"):
        path = tmp_path / "sites.txt"
        if isinstance(content, str):
            path.write_text(content)
        else:
            content.write(path, format="STATIONXML")
        return call_command("import", "stations", str(path), "--network", slug, *options)

    return run


def table(*epochs):
    return "\n".join([HEADER, *(f"XX.SCH,-30,121,400,SH,4.5,0.7,{epoch}" for epoch in epochs)])


def vertical():
    return Channel.objects.filter(orientation="Z").first()


def one_station():
    return obspy.read_inventory().select(station="FUR", channel="HHZ")


def test_a_table_makes_a_private_network_and_importing_twice_changes_nothing(bring):
    assert "1 new, 0 changed; 3 channel epochs new" in bring(table("1e8,,"))
    assert "0 new, 0 changed; 0 channel epochs new, 0 corrected" in bring(table("1e8,,"))
    assert not Network.objects.get().is_public
    assert Epoch.objects.count() == 3


def test_a_geophone_has_the_response_of_its_data_sheet(bring):
    bring(table("1e8,,"))
    channel = vertical()
    response = Response(*response_of(recorded_stream(channel), channel.epochs.get()))
    low, natural, high = response.at(np.array([2.0, 4.5, 300.0]))
    assert abs(low) / 1e8 == pytest.approx(0.2, abs=0.01)
    assert natural / 1e8 == pytest.approx(1j / (2 * 0.7), abs=1e-3)
    assert abs(high) == pytest.approx(1e8, rel=1e-3)


def test_a_decimated_stream_has_its_own_response(bring):
    bring(table("1e8,,"))
    channel = vertical()
    response = Response(*response_of(decimated_stream(channel, 50, 1), channel.epochs.get()))
    passed, stopped = np.abs(response.at(np.array([19.0, 24.5]))) / 1e8
    assert passed == pytest.approx(1, abs=0.02)
    assert stopped < 0.01


@pytest.mark.parametrize("name", ["corinth", "lumineos"])
def test_tabulated_responses_are_obspys(bring, name):
    inventory = obspy.read_inventory(reference_data(f"recordings/{name}/stations.xml"))
    bring(inventory.select(channel="??Z"))
    assert Epoch.objects.count() > 15
    for epoch in Epoch.objects.all():
        hertz = np.geomspace(0.31, 0.4 * epoch.rate_hz, 57)
        given = inventory.get_response(str(epoch.channel), obspy.UTCDateTime(epoch.start) + 1)
        expected = given.get_evalresp_response_for_frequencies(hertz)
        actual = Response(*response_of(recorded_stream(epoch.channel), epoch)).at(hertz)
        np.testing.assert_allclose(actual, expected, rtol=0.01)


def test_a_response_in_nanometres_is_brought_to_metres(bring):
    inventory = one_station()
    response = inventory[0][0][0].response
    per_m_s = response.instrument_sensitivity.value
    response.response_stages[0].input_units = response.instrument_sensitivity.input_units = "nm/s"
    response.response_stages[0].stage_gain /= 1e9
    response.instrument_sensitivity.value /= 1e9
    bring(inventory)
    table = response_of(recorded_stream(vertical()), Epoch.objects.get())
    assert abs(Response(*table).at(np.array([1.0]))[0]) == pytest.approx(per_m_s, rel=0.03)


def test_a_response_that_contradicts_itself_gives_no_amplitudes_and_says_so(bring, capsys):
    inventory = one_station()
    inventory[0][0][0].response.instrument_sensitivity.value *= 16
    bring(inventory)
    assert Epoch.objects.get().response is None
    assert "times but no amplitudes" in capsys.readouterr().err


@pytest.mark.parametrize("channel_elevation_m", [565, 465])
def test_burial_counts_once_by_either_convention(bring, channel_elevation_m):
    inventory = one_station()
    inventory[0][0][0].elevation, inventory[0][0][0].depth = channel_elevation_m, 100
    bring(inventory)
    epoch = Epoch.objects.get()
    assert epoch.elevation_m - epoch.burial_m == 465


def test_each_time_has_the_response_of_its_own_epoch(bring):
    bring(table("1e8,2020-01-01,2024-06-01", "4e8,2024-06-01,"))
    before, after = (vertical().epoch_at(datetime(2024, m, 1, tzinfo=UTC)) for m in (5, 6))
    assert after.sensitivity / before.sensitivity == pytest.approx(4)


def test_overlapping_epochs_are_refused_naming_both_and_nothing_is_kept(bring):
    with pytest.raises(InputError, match=r"overlap: .*2020-01-01.*row 2.*2024-06-01.*row 3"):
        bring(table("1e8,2020-01-01,", "16e8,2024-06-01,"))
    assert not Network.objects.exists()


def test_a_corrected_epoch_is_kept_for_the_results_that_used_it(bring):
    bring(table("1e8,2020-01-01,"))
    assert "3 corrected" in bring(table("2e8,2020-01-01,"))
    [current] = vertical().current_epochs
    assert math.isclose(current.sensitivity, 2e8, rel_tol=0.01)
    assert vertical().epochs.count() == 2


def test_another_networks_code_is_refused_without_naming_that_network(bring):
    bring(table("1e8,,"), slug="secret-mine")
    with pytest.raises(InputError, match=r"XX\.SCH is taken") as refusal:
        bring(table("1e8,,"), slug="rival")
    assert "secret" not in str(refusal.value)
    assert Network.objects.count() == 1


def test_data_from_before_the_first_epoch_is_taken_in_once_an_epoch_covers_it(bring):
    bring(table("1e8,2025-06-01,"))
    site = Site.objects.get()
    assert "Clock fault" in send(site, records(segment(0, noise(500)))).json()["problems"][0]
    bring(table("1e8,2025-01-01,2025-06-01"))
    assert len(read(stream_of(site), at(0), at(10))[0]) == 500
    assert not site.set_aside.exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("station,lat,lon,elev\n001,1,2,3", "row 2.*--network-code"),
        ("station,lat,lon,elev\nXX.TOOLONG,1,2,3", "row 2.*1 to 5"),
        ("station,lat,lon,elev\nXX.A,1,2,3\nXX.B,91,2,3", "row 3.*91"),
        ("station,lat,lon,elev\nXX.A,1,2,3\nXX.A,1,5,3", "row 3.*row 2, at another position"),
        ("station,lat,lon,elev,damping\nXX.A,1,2,3,0.7", "row 2.*natural_frequency_hz"),
        ("station,lat,lon,elev,channels\nXX.A,1,2,3,EHZZ", "row 2.*channel code has 3"),
        ("<html></html>", "not FDSN StationXML"),
        ("<FDSNStationXML><Network", "not sound StationXML"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause_and_changes_nothing(bring, content, cause):
    with pytest.raises(InputError, match=f"sites.txt.*{cause}"):
        bring(content)
    assert not Network.objects.exists()
