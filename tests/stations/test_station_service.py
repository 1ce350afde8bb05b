"""The FDSN station service, read by ObsPy."""

from io import BytesIO

import numpy as np
import pytest
from django.test import Client
from obspy import read, read_inventory
from obspy.io.stationxml.core import validate_stationxml

from rsn.tables import TableOptions
from rsn_agent.decimation import decimate
from stations import sharing, streams
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.models import Network
from tests.support.people import client_of, member, stranger
from tests.support.uploads import records, segment, send

QUERY = "/fdsnws/station/1/query"
TABLE = """\
station,name,latitude,longitude,elevation_m,burial_m,location,channels,sample_rate_hz,\
natural_frequency_hz,damping,counts_per_m_s,start,end
YY.OLD,<b>A|B</b>,-30.7,121.5,400,100,00,EH,125,14,0.7,1e8,2020-01-01,2022-01-01
YY.OLD,<b>A|B</b>,-30.7,121.5,400,100,00,EH,500,14,0.7,2e8,2022-01-01,
"""


@pytest.fixture
def viewer(network):
    merge_sites(network, read_station_table(TABLE.encode(), "sites", TableOptions()))
    return client_of(member(network, "viewer"))


def rows(client, query=""):
    reply = client.get(f"{QUERY}?format=text&{query}")
    assert reply.status_code in (200, 204), reply.text
    return [line.split("|") for line in reply.getvalue().decode().splitlines()[1:]]


def inventory(client, query):
    xml = client.get(f"{QUERY}?{query}").getvalue()
    assert validate_stationxml(BytesIO(xml)) == (True, ())
    return read_inventory(BytesIO(xml))


def test_every_level_is_valid_and_text_says_what_xml_does(viewer):
    found = {
        one: inventory(viewer, f"net=YY&level={one}") for one in ("network", "station", "channel")
    }
    assert (len(found["network"][0]), found["network"][0].total_number_of_stations) == (0, 1)
    assert (found["station"][0][0].site.name, len(found["station"][0][0])) == ("<b>A|B</b>", 0)
    text = viewer.get(f"{QUERY}?net=YY&level=channel&format=text").getvalue()
    pairs = zip(found["channel"][0][0], read_inventory(BytesIO(text))[0][0], strict=True)
    for xml, line in pairs:
        assert (xml.elevation, xml.depth, xml.response.response_stages) == (300, 100, [])
        for name in ("code", "start_date", "end_date", "sample_rate", "azimuth", "elevation"):
            assert getattr(xml, name) == getattr(line, name)
        assert (
            xml.response.instrument_sensitivity.value == line.response.instrument_sensitivity.value
        )
    assert rows(viewer, "net=YY")[0][5:] == ["<b>A/B</b>", "2020-01-01T00:00:00", ""]


@pytest.mark.parametrize(
    ("query", "years"),
    [
        ("start=2023-01-01", [2022]),
        ("end=2021-01-01", [2020]),
        ("startbefore=2022-01-01", [2020]),
        ("startafter=2020-01-01", [2022]),
        ("endbefore=2030-01-01", [2020]),
        ("endafter=2022-01-01", [2022]),
        ("updatedafter=2199-01-01", []),
        ("minlon=121&maxlon=-170", [2020, 2022]),
        ("minlon=122&maxlon=-170", []),
        ("lat=-30.701&lon=121.5&maxradius=0.00101", [2020, 2022]),
        ("lat=-30.701&lon=121.5&maxradius=0.00099", []),
        ("lat=-30.701&lon=121.5&minradius=0.00101", []),
        ("includerestricted=FALSE", []),
        ("matchtimeseries=true", []),
    ],
)
def test_epochs_are_chosen_by_time_and_place(viewer, query, years):
    found = rows(viewer, f"level=channel&sta=O?D&cha=*Z&{query}")
    assert [int(row[-2][:4]) for row in found] == years


def test_an_empty_location_is_found_by_the_same_patterns_as_its_waveforms(viewer, site):
    for name in ("XX.SCH..SHZ", "XX.SCH.00.SHZ"):
        send(site, records(segment(0, np.arange(500, dtype=np.int32)), name=name))
    window = "sta=SCH&cha=SHZ&start=2025-03-04&end=2025-03-05"
    for pattern, wanted in {"--": [""], "*": ["", "00"], "--,00": ["", "00"], "??": ["00"]}.items():
        query = f"{window}&loc={pattern}"
        assert [r[2] for r in rows(viewer, f"level=channel&matchtimeseries=true&{query}")] == wanted
        waveforms = read(BytesIO(viewer.get(f"/fdsnws/dataselect/1/query?{query}").getvalue()))
        assert [trace.stats.location for trace in waveforms] == wanted
    [channel] = inventory(viewer, f"{window}&loc=--&level=channel&includeavailability=true")[0][0]
    assert channel.data_availability.end - channel.data_availability.start == 10
    body = "level=channel\nformat=text\nXX SCH -- SHZ * *\nYY * 00 EHZ 2023-01-01 2024-01-01\n"
    assert viewer.post(QUERY, body, "text/plain").getvalue().count(b"\n") == 3


@pytest.mark.parametrize(("year", "rate_hz"), [(2021, 125), (2023, 500)])
def test_a_derived_streams_response_is_what_the_filter_does_to_a_sine(
    viewer, network, year, rate_hz
):
    channel = network.sites.get(code="YY.OLD").sensors.get().channels.first()
    streams.decimated_stream(channel, 50, 1)
    found = inventory(viewer, f"level=response&net=YY&cha=??Z&start={year}-01-01&end={year}-01-02")
    recorded, derived = (one.response for one in found[0][0])
    assert [(one.code, one.sample_rate) for one in found[0][0]] == [("EHZ", rate_hz), ("SHZ", 50)]
    for hz in (2.0, 19.0, 22.5, 24.0):
        wave = np.cos(2 * np.pi * hz * np.arange(10 * rate_hz) / rate_hz)
        [slow] = decimate([segment(0, wave, float(rate_hz))])
        fast, filtered = (
            r.get_evalresp_response_for_frequencies([hz])[0] for r in (recorded, derived)
        )
        assert filtered / fast == pytest.approx(np.abs(slow.samples).max(), abs=1e-3)
    stated = derived.instrument_sensitivity
    at_stated = abs(derived.get_evalresp_response_for_frequencies([stated.frequency])[0])
    assert (stated.frequency <= 20, stated.value) == (True, pytest.approx(at_stated, rel=1e-3))


def test_a_private_network_leaves_no_trace_and_a_shared_site_does_not_name_its_owner(
    viewer, network, site
):
    rival, regulator = stranger(), member(network, "regulator", [site])
    assert rows(Client()) == rows(client_of(rival), "level=network") == []
    assert [row[1] for row in rows(client_of(regulator))] == ["SCH"]
    assert Client().get(f"{QUERY}auth").status_code == 401
    send(site, records(segment(0, np.arange(500, dtype=np.int32))))
    Network.objects.filter(slug="rival").update(is_public=True)
    sharing.accept(sharing.offer(site, "rival", regulator), Network.objects.get(slug="rival"))
    assert rows(Client(), "level=network") == [["XX", "", "1970-01-01T00:00:00", "", "1"]]
    assert inventory(Client(), "")[0][0].restricted_status == "closed"
    assert rows(Client(), "matchtimeseries=true") == [] != rows(viewer, "matchtimeseries=true")


@pytest.mark.parametrize(
    ("query", "status", "cause"),
    [
        ("level=response&format=text", 400, "Text cannot hold"),
        ("minlat=91", 400, "minlatitude must be at most 90"),
        ("minlat=5&maxlat=4", 400, "beyond maxlatitude"),
        ("net=XX&network=YY", 400, "given twice"),
        ("endafter=soon", 400, "not a time"),
        ("nodata=404", 404, "Nothing"),
    ],
)
def test_a_refusal_has_the_fdsn_layout(db, query, status, cause):
    text = Client().get(f"{QUERY}?{query}").text
    assert text.startswith(f"Error {status}: ")
    assert cause in text
    assert "from http://testserver/fdsnws/station/1/\n" in text
