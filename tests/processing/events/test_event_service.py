"""The FDSN event service, and all three services through ObsPy's own client."""

import csv
import random
from datetime import timedelta
from io import BytesIO
from urllib.parse import urlencode

import numpy as np
import obspy
import pytest
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from obspy.clients.fdsn import Client as FdsnClient
from obspy.clients.fdsn.header import FDSNNoDataException
from obspy.io.quakeml.core import _validate as is_quakeml
from obspy.io.stationxml.core import validate_stationxml

from demo.district import MINES
from processing.events.fdsn.service import SERVICE
from processing.events.models import Event, Origin
from processing.events.solutions import prefer
from rsn.accounts.models import ApiToken
from stations.fdsn import dataselect, station
from stations.models import Network
from stations.streams import recorded_stream
from tests.support.api_requests import INTEGERS, NUMBERS, TEXTS, TIMES
from tests.support.people import client_of, member, stranger
from tests.support.rated_events import FIRST, ORIGIN, add_bulk, add_catalogue
from tests.support.reference import reference_data

QUERY = "/fdsnws/event/1/query"
EVERYTHING = "includearrivals=true&includeallorigins=true&includeallmagnitudes=true"


def signed_in(live_server, network):
    user = member(network, "viewer")
    token = ApiToken.issue(user=user, name="ObsPy")
    return FdsnClient(f"{live_server.url}/private", user=user.email, password=token)


def test_obspys_client_finds_three_services_and_gets_an_event_with_arrivals(
    event, network, live_server
):
    anyone, client = FdsnClient(live_server.url), signed_in(live_server, network)
    assert {"dataselect", "station", "event"} <= anyone.services.keys() & client.services.keys()
    assert client.services["available_event_catalogs"] == {"district"}
    with pytest.raises(FDSNNoDataException):
        anyone.get_events()
    client.get_events(includearrivals=True, filename=(xml := BytesIO()))
    assert is_quakeml(BytesIO(xml.getvalue()), verbose=True)
    [found] = obspy.read_events(BytesIO(xml.getvalue()))
    origin, stored = found.preferred_origin(), event.preferred_origin
    assert (origin.latitude, origin.evaluation_mode) == (stored.latitude, "automatic")
    assert len(origin.arrivals) == len(found.picks) == stored.arrivals.count() > 8
    pick = origin.arrivals[0].pick_id.get_referred_object()
    window = pick.time - 1, pick.time + 2
    [trace] = client.get_waveforms(*pick.waveform_id.id.split("."), *window)
    inventory = client.get_stations(station=trace.stats.station, level="response")
    assert inventory.get_response(trace.id, pick.time).instrument_sensitivity.value > 0

    Network.objects.update(is_public=True)
    [brief] = anyone.get_events(eventid=event.public_id)
    assert (brief.picks, brief.preferred_origin().arrivals) == ([], [])
    assert brief.preferred_magnitude().mag == event.preferred_magnitude.value


def test_the_served_response_turns_served_counts_into_the_reference_peak_velocity(
    live_server, db, tmp_path
):
    folder = reference_data("recordings/corinth")
    xml, waveforms = tmp_path / "serg.xml", tmp_path / "serg.mseed"
    obspy.read_inventory(folder / "stations.xml").select(station="SERG").write(xml, "STATIONXML")
    recorded = obspy.read(folder / "waveforms/crl20100120.mseed").select(station="SERG")
    recorded.write(waveforms, "MSEED")
    for kind, file in (("stations", xml), ("waveforms", waveforms)):
        call_command("import", kind, str(file), "--network", "corinth")
    reference = row_of(folder / "groundmotion.csv", event="crl20100120", station="SERG")
    origin = obspy.UTCDateTime(row_of(folder / "events.csv", event="crl20100120")["time"])

    client = signed_in(live_server, Network.objects.get())
    client.get_stations(
        network="HP", station="SERG", level="response", filename=(served := BytesIO())
    )
    assert validate_stationxml(BytesIO(served.getvalue())) == (True, ())
    stream = client.get_waveforms("HP", "SERG", "*", "HH?", origin - 600, origin + 600)
    nyquist_hz = stream[0].stats.sampling_rate / 2
    stream.detrend("linear").remove_response(
        obspy.read_inventory(BytesIO(served.getvalue())),
        pre_filt=(0.5, 1, 0.8 * nyquist_hz, 0.9 * nyquist_hz),
        water_level=None,
    )
    motion = [trace.data for trace in stream.trim(origin, origin + float(reference["window_s"]))]
    assert len(motion) == 3
    peak_mm_s = 1000 * np.linalg.norm(motion, axis=0).max()
    assert peak_mm_s == pytest.approx(float(reference["ppv_vector_mm_s"]), rel=0.05)


def row_of(path, **wanted):
    rows = csv.DictReader(path.read_text().splitlines())
    return next(row for row in rows if wanted.items() <= row.items())


@pytest.fixture
def listed(network):
    """The ids of three events, a day apart, and someone who may read them. A fourth is rejected."""
    rows = np.array(
        [[-30, 121, 1, 2.0], [-31, 179, -0.2, 0.5], [-30, 121.1, 3, 1.0], [-30, 121, 1, 4]]
    )
    events = add_bulk(network, [FIRST + timedelta(days=n) for n in range(4)], rows)
    Event.objects.filter(pk=events[1].pk).update(type="blast", state="unreviewed")
    Event.objects.filter(pk=events[3].pk).update(state="rejected")
    return [one.public_id for one in events], client_of(member(network, "viewer"))


def lines(client, query=""):
    reply = client.get(f"{QUERY}?format=text&{query}")
    assert reply.status_code in (200, 204), reply.text
    return [line.split("|") for line in reply.getvalue().decode().splitlines()[1:]]


def test_parameters_choose_and_order_the_catalogue(listed):
    ids, client = listed
    cases = {
        "": [2, 1, 0],
        "orderby=time-asc&offset=2&limit=1": [1],
        "orderby=magnitude": [0, 2, 1],
        "orderby=magnitude-asc&minmag=1&magtype=Ml": [2, 0],
        "magnitudetype=Mw": [],
        "start=2025-01-02&end=2025-01-03T00:00:00": [2, 1],
        "maxdepth=0": [1],
        "minlon=170&maxlon=-170": [1],
        "lat=-30&lon=121&minradius=0.08&maxradius=0.09": [2],
        "eventtype=*explosion,earthquake": [1],
        "eventtype=unknown&catalog=district": [2, 0],
        "contributor=rival": [],
        f"eventid=smi:rsn/event/{ids[0]}": [0],
        f"eventid={ids[3]}": [],
        "updatedafter=2199-01-01": [],
    }
    assert {query: [ids.index(row[0]) for row in lines(client, query)] for query in cases} == cases
    blast = lines(client)[1]
    assert blast[1:6] == ["2025-01-02T00:00:00", "-31.000000", "179.000000", "-0.2000", "automatic"]
    assert (blast[9:11], blast[13]) == (["ML", "0.50"], "mining explosion")


def test_strangers_and_regulators_get_no_event_and_no_catalogues_name(listed, network, site):
    for client in (
        Client(),
        client_of(stranger()),
        client_of(member(network, "regulator", [site])),
    ):
        assert lines(client, "catalog=district") == []
        assert "district" not in client.get("/fdsnws/event/1/catalogs").text
    assert Client().get(f"{QUERY}auth").status_code == 401


def test_a_bad_request_names_its_cause(listed, monkeypatch):
    monkeypatch.setattr("processing.events.fdsn.service.MOST_AS_XML", 2)
    causes = {
        "limit=0": "limit must be",
        "eventtype=quake": "'quake' is not one",
        "minmag=nan": "minmagnitude must be a number",
        "eventid=%00": "cannot be printed",
        "start=2025-02-01&end=2025-01-01": "before the start",
        "": "over the limit of 2 events",
    }
    for query, cause in causes.items():
        reply = listed[1].get(f"{QUERY}?{query}")
        assert (reply.status_code, cause in reply.text) == (400 if query else 413, True)


@pytest.fixture
def relocated(network, site):
    """Someone who may read four events, each with an earlier origin and magnitude."""
    at = {"latitude": MINES[0].latitude, "longitude": MINES[0].longitude, "number": 2}
    stream = recorded_stream(site.sensors.get().channels.first())
    for event in add_catalogue(network, 4)[0]:
        amplitudes = list(event.amplitudes.all())
        for amplitude in amplitudes:
            amplitude.pk, amplitude.hypocentral_km = None, 2 * amplitude.hypocentral_km
        prefer(
            event,
            Origin.objects.create(event=event, time=event.time, **ORIGIN | at),
            amplitudes,
            None,
        )
        event.save()
        pick = event.picks.create(
            site=site, stream=stream, phase="P", time=event.time, lower_s=0, upper_s=0
        )
        fit = dict.fromkeys(("residual_s", "weight", "distance_km", "azimuth_deg"), 1)
        for origin in event.origins.all():
            origin.arrivals.create(pick=pick, is_used=True, disagrees=False, **fit)
    return client_of(member(network, "viewer"))


def test_earlier_solutions_come_on_request(relocated):
    for query, counts in {"": (1, 1), "includeallorigins=true": (2, 1), EVERYTHING: (2, 2)}.items():
        xml = relocated.get(f"{QUERY}?limit=1&{query}").content
        assert is_quakeml(BytesIO(xml), verbose=True)
        [event] = obspy.read_events(BytesIO(xml))
        assert (len(event.origins), len(event.magnitudes)) == counts
        confirmed = [one for one in event.origins if one.evaluation_status == "confirmed"]
        assert confirmed == [event.preferred_origin()]


@pytest.mark.parametrize("query", ["format=text", "", EVERYTHING])
def test_the_number_of_queries_does_not_grow_with_the_events(relocated, query):
    counts = []
    for limit in (1, 1, 4):
        with CaptureQueriesContext(connection) as queries:
            assert relocated.get(f"{QUERY}?limit={limit}&{query}").getvalue()
        counts.append(len(queries))
    assert counts[1] == counts[2]


@pytest.mark.parametrize(
    "service", [dataselect.SERVICE, station.SERVICE, SERVICE], ids=lambda s: s.name
)
def test_odd_values_of_every_parameter_bring_no_server_error(listed, service):
    rng = random.Random(0)
    odd = {"xs:dateTime": TIMES, "xs:double": NUMBERS, "xs:int": INTEGERS, "xs:string": TEXTS}
    needed = {one.name: "2025-01-01" for one in service.parameters if one.is_required}
    for one in service.parameters:
        values = one.options or odd[one.type]
        for value in rng.sample(values, min(len(values), 4)):
            query = urlencode(needed | {one.name: value}, errors="replace")
            reply = listed[1].get(f"/fdsnws/{service.name}/1/query?{query}")
            assert reply.status_code in (200, 204, 400, 404), reply.getvalue()
