"""Through ObsPy's own client, and by hand where it would not make the mistake."""

import numpy as np
import pytest
import requests
from django.test import Client
from obspy import UTCDateTime
from obspy.clients.fdsn import Client as FdsnClient
from obspy.clients.fdsn.header import FDSNNoDataException

from rsn.accounts.models import ApiToken
from tests.support.people import client_of, member, stranger
from tests.support.pipeline import do_owed_work
from tests.support.uploads import START_NS, noise, records, segment, send

START = UTCDateTime(ns=START_NS)
QUERY = "/fdsnws/dataselect/1/query"
WINDOW = {"start": "2025-03-04", "end": "2025-03-05"}
FIRST, SECOND = noise(3000), noise(1000, seed=1)


@pytest.fixture
def stored(site):
    """A minute in a sealed file, a gap, and 20 s in the database; and a second location."""
    send(site, records(segment(0, FIRST)) + records(segment(0, SECOND), name="XX.SCH.00.SHZ"))
    do_owed_work("batch")
    send(site, records(segment(100, SECOND)))


def test_obspys_client_reads_a_private_network_with_a_token_and_a_public_one_without(
    stored, network, live_server
):
    user = member(network, "viewer")
    token = ApiToken.issue(user=user, name="ObsPy")
    anyone, signed_in = (
        FdsnClient(live_server.url),
        FdsnClient(live_server.url, user=user.email, password=token),
    )
    with pytest.raises(FDSNNoDataException):
        anyone.get_waveforms("XX", "SCH", "", "SHZ", START, START + 200)
    first, second = signed_in.get_waveforms("XX", "S?H", "", "SH*", START + 10, START + 110)
    assert (first.stats.starttime, second.stats.starttime) == (START + 10, START + 100)
    assert np.array_equal(first.data, FIRST[500:])
    assert np.array_equal(second.data, SECOND[:501])

    network.is_public = True
    network.save()
    lines = [("XX", "SCH", "*", "SHZ", START + s, START + s + 5) for s in (0, 3)]
    found = anyone.get_waveforms_bulk(lines)
    assert [(one.id, len(one)) for one in found] == [("XX.SCH..SHZ", 401), ("XX.SCH.00.SHZ", 401)]
    [longest] = anyone.get_waveforms("XX", "SCH", "--", "*", START, START + 200, longestonly=True)
    assert len(longest) == len(FIRST)


def test_only_those_who_may_read_waveforms_get_any(stored, network, site, live_server):
    people = [member(network, "viewer"), member(network, "regulator", [site]), stranger()]
    statuses = [client_of(user).get(QUERY, WINDOW).status_code for user in people]
    assert statuses == [200, 204, 204]
    token = ApiToken.issue(user=people[0], name="curl")

    def status(password, kind=requests.auth.HTTPDigestAuth):
        address = f"{live_server.url}{QUERY}auth"
        return requests.get(address, WINDOW, auth=kind(people[0].email, password)).status_code

    assert status(token) == status(token, requests.auth.HTTPBasicAuth) == 200
    assert status(token + "x") == 401
    ApiToken.revoke([token])
    assert status(token) == 401


@pytest.mark.parametrize(
    ("query", "status", "cause"),
    [
        ("start=2025-03-04", 400, "Give endtime"),
        ("start=2025-03-04&end=soon", 400, "'soon' is not a time"),
        ("start=2025-03-04&end=2025-03-03", 400, "before the start"),
        ("start=2025-03-04&end=2025-03-05&staton=A", 400, "Unknown parameter 'staton'"),
        ("start=2025-03-04&end=2025-03-05&sta=[A]", 400, "not a list of codes"),
        ("start=2025-03-04&end=2025-03-05&minimumlength=nan", 400, "minimumlength"),
        ("start=0001-01-01&end=9999-03-05&nodata=404", 404, "Nothing"),
    ],
)
def test_a_bad_request_names_its_cause(db, query, status, cause):
    reply = Client().get(f"{QUERY}?{query}")
    assert (reply.status_code, cause in reply.text) == (status, True)


def test_a_request_over_a_limit_is_refused_with_the_limit(stored, network, monkeypatch):
    client = client_of(member(network, "viewer"))
    body = "XX SCH -- SHZ 2025-03-04 2025-03-05\n" * 2001
    assert "2000 lines" in client.post(QUERY, body, "text/plain").text
    monkeypatch.setattr("stations.fdsn.dataselect.MOST_STREAM_DAYS", 0)
    assert client.get(QUERY, WINDOW).status_code == 413
