import time
import zlib

import numpy as np
import pytest
from django.test import Client

from rsn.clock import DAY_NS
from rsn.ledger.models import Work
from rsn_agent import protocol
from rsn_agent.segments import Segment
from stations import requests
from stations.archive.reading import read
from stations.models import Record, SetAside, SiteToken, Stream
from stations.spans import Span
from stations.streams import band_code
from tests.support.people import client_of, member, post
from tests.support.uploads import at, noise, records, segment, send, stream_of

GOOD = records(segment(0, noise(500)))


def nothing_changed(site):
    site.refresh_from_db()
    rows = (Record, SetAside, Stream, Work)
    return site.last_contact_at is None and not any(kind.objects.exists() for kind in rows)


def test_an_acknowledged_upload_is_stored_and_its_work_is_owed(site):
    assert send(site, GOOD).json() == {
        "site": "XX.SCH",
        "requests": [],
        "problems": [],
        "wants_log": False,
    }
    [stored] = read(stream_of(site), at(0), at(10))
    assert np.array_equal(stored.samples, noise(500))
    assert set(Work.objects.values_list("job", flat=True)) == {"events.search", "stations.file"}


@pytest.mark.parametrize(
    ("upload", "status", "cause"),
    [
        ({"data": GOOD, "token": "rsn_site_nonsense"}, 401, "token"),
        ({"body": b"plain words"}, 400, "gzip"),
        ({"body": zlib.compress(b"[1]\n", wbits=31)}, 400, "JSON object"),
        ({"body": zlib.compress(bytes(9_000_000), wbits=31)}, 400, "limit"),
        ({"body": bytes(protocol.MAX_UPLOAD_BYTES + 1)}, 413, "8388608"),
        ({"data": b"not miniSEED at all" * 20}, 400, "no sound miniSEED"),
        ({"data": GOOD, "filter": 7}, 400, "Filter version 7"),
        ({"data": records(segment(0, noise(99), 100)), "filter": 1}, 400, "is 50 Hz"),
        ({"data": GOOD + records(segment(0, noise(9)), name="XX.HOS..SHZ")}, 403, "XX.HOS"),
    ],
)
def test_a_bad_upload_is_refused_with_its_cause_and_changes_nothing(site, upload, status, cause):
    response = send(site, **upload)
    assert response.status_code == status
    assert cause in response.json()["detail"]
    assert nothing_changed(site)


def test_a_revoked_token_and_a_persons_token_cannot_upload(site):
    token = SiteToken.issue(site=site)
    SiteToken.revoke([token])
    assert send(site, GOOD, token=token).status_code == 401
    manager = client_of(member(site.network, "manager"))
    assert manager.post(protocol.UPLOAD_PATH, b"", protocol.CONTENT_TYPE).status_code == 401


def test_a_sites_token_is_stored_hashed_and_reads_nothing(site):
    token = SiteToken.issue(site=site)
    assert token[9:-4] not in repr(list(SiteToken.objects.values()))
    client = Client(headers={"Authorization": f"Bearer {token}"})
    assert client.get("/api/v1/sites/").status_code == 401


def test_a_damaged_record_is_kept_apart_and_blocks_nothing(site):
    parts = [records(segment(10 * n, noise(500, n))) for n in range(3)]
    parts[1] = parts[1][:200] + b"\xff" * 8 + parts[1][208:]
    [problem] = send(site, b"".join(parts)).json()["problems"]
    assert problem.startswith("Damaged record")
    assert [one.start_ns for one in read(stream_of(site), at(0), at(30))] == [at(0), at(20)]
    assert bytes(site.set_aside.get().data) == parts[1]


@pytest.mark.parametrize(
    ("start_ns", "reason"),
    [(time.time_ns() + DAY_NS, "future"), (DAY_NS, "early")],
    ids=["tomorrow", "1970"],
)
def test_impossible_times_are_held_apart_as_a_clock_fault(site, start_ns, reason):
    response = send(site, records(Segment(start_ns, 50, noise(500))) + GOOD)
    assert "Clock fault" in response.json()["problems"][0]
    assert site.set_aside.get().reason == reason
    assert Record.objects.get().start_ns == at(0)


def test_a_manager_discards_what_was_set_aside_for_one_reason(site, network):
    send(site, records(*(Segment(ns, 50, noise(500)) for ns in (time.time_ns() + DAY_NS, DAY_NS))))
    manager, page = client_of(member(network, "manager")), "/networks/district/sites/XX.SCH/"
    manager.post(f"{page}set-aside/", {"discard": "early"})
    assert site.set_aside.count() == 2
    manager.post(f"{page}set-aside/", {"discard": "early", "sure": "on"})
    assert site.set_aside.get().reason == "future"
    url = "/api/v1/networks/district/sites/XX.SCH/set-aside/discard/"
    assert post(manager, url).status_code == 400
    assert post(manager, url, reason="future").json() == {"pieces": 1}
    assert not site.set_aside.exists()


def test_a_decimated_stream_gets_codes_of_its_own_once_and_for_all(site):
    send(site, records(segment(0, noise(50)), name="XX.SCH.R0.SPZ"))
    for start_s in (0, 1):
        for letter in "ZN":
            send(site, records(segment(start_s, noise(50)), name=f"XX.SCH..DP{letter}"), filter=1)
    names = {str(stream) for stream in site.streams.all()}
    assert names == {"XX.SCH.R0.SPZ", "XX.SCH.R1.SPZ", "XX.SCH.R1.SPN"}


@pytest.mark.parametrize(
    ("rate_hz", "recorded", "band"),
    [(50, "E", "S"), (50, "H", "B"), (100, "D", "E"), (250, "F", "C")],
)
def test_band_codes_follow_seed(rate_hz, recorded, band):
    assert band_code(rate_hz, recorded) == band


def test_peaks_are_stored_second_by_second(site):
    peaks = protocol.Peaks("", "DPZ", at(0) // 10**9, [-3, -40], [5, 60])
    send(site, peaks=(peaks,))
    [stored] = read(site.streams.get(kind="peaks"), at(0), at(2))
    assert stored.samples.tolist() == [-3, 5, -40, 60]


def test_a_request_rides_on_replies_until_its_own_site_answers(site):
    requests.request_full_rate(site, Span(at(0), at(30)))
    requests.request_full_rate(site, Span(at(10), at(40)))
    asked = send(site).json()["requests"]
    assert [(one["start_ns"], one["end_ns"]) for one in asked] == [
        (at(0), at(30)),
        (at(30), at(40)),
    ]
    answer = protocol.Answer(asked[0]["id"], protocol.Outcome.ANSWERED)
    assert send(site.network.sites.get(code="XX.HOS"), answers=(answer,)).json()["requests"] == []
    assert send(site).json()["requests"] == asked
    assert send(site, answers=(answer,)).json()["requests"] == asked[1:]


def test_a_window_that_a_site_lacked_is_asked_for_again_when_its_data_turns_up(site):
    requests.request_full_rate(site, Span(at(0), at(30)))
    answer = protocol.Answer(site.requests.get().pk, protocol.Outcome.UNAVAILABLE)
    assert send(site, answers=(answer,)).json()["requests"] == []
    assert len(send(site, GOOD).json()["requests"]) == 1
