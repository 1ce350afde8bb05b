import os
import time
from functools import partial
from types import SimpleNamespace

import pytest
from seedlink_client import Protocol, SeedLink

from rsn_agent.check import check
from rsn_agent.decimation import decimate
from rsn_agent.errors import AgentError
from rsn_agent.link import LinkError
from rsn_agent.miniseed import decode
from rsn_agent.settings import AgentSettings
from tests.support.agent_rig import TOKEN, at, mseed, plain, recording, split
from tests.support.seedlink_servers import free_port, seedlink_server, stand_in

WHOLE = recording(60)
RECORDS = split(mseed(WHOLE))
EXPECTED = plain(decimate([WHOLE]))


@pytest.fixture(params=[Protocol.V3, Protocol.V4])
def port(request, monkeypatch):
    monkeypatch.setattr(
        "rsn_agent.seedlink_feed.SeedLink", partial(SeedLink, protocol=request.param)
    )
    monkeypatch.setattr("rsn_agent.seedlink_feed._RETRY_S", 0.01)
    if "RSN_RINGSERVER" not in os.environ:
        monkeypatch.setattr("rsn_agent.seedlink._SETTLE_S", 0.1)
        monkeypatch.setattr("rsn_agent.seedlink_feed._TIMEOUT_S", 0.5)
    return free_port()


def source(port):
    return {"folder": None, "seedlink": f"127.0.0.1:{port}"}


def sync_until(rig, agent, expected):
    deadline_s = time.monotonic() + 30
    while rig.received() != expected:
        assert time.monotonic() < deadline_s
        agent.sync()
        time.sleep(0.02)


def assert_each_sample_came_once(rig):
    assert rig.received() == EXPECTED
    assert sum(len(record.segment) for record in rig.records()) == len(EXPECTED[0][2])


def test_restarts_lose_and_double_nothing_and_requests_are_answered(rig, port):
    with seedlink_server(port) as add:
        add(split(mseed(WHOLE, station="TWO"))[:3])
        for part in (RECORDS[:10], RECORDS[10:30], [], RECORDS[30:]):
            add(part)
            rig.once(**source(port))
        request = rig.ask(at(0), at(60))
        rig.once(**source(port))
    assert_each_sample_came_once(rig)
    assert (rig.received("EHZ", request), rig.outcomes[request]) == (plain([WHOLE]), "answered")


@pytest.mark.parametrize("first", [5, 45])
def test_a_server_that_numbers_its_packets_anew_is_read_from_its_start(rig, port, first):
    with seedlink_server(port) as add:
        add(RECORDS[:first])
        rig.once(**source(port))
    with seedlink_server(port) as add:
        add(RECORDS[first - 3 :])
        with rig.agent(**source(port)) as agent:
            sync_until(rig, agent, EXPECTED)
    assert_each_sample_came_once(rig)


def test_recording_goes_on_before_the_server_has_ever_been_reached(rig, port):
    rig.refuse = lambda upload, size: 503
    with seedlink_server(port) as add:
        add(RECORDS)
        with pytest.raises(LinkError):
            rig.once(**source(port), site="XX.ONE")
    rig.refuse = lambda upload, size: None
    rig.sites["other"] = "XX.TWO"
    with pytest.raises(AgentError, match=r"holds data of XX\.ONE that has not been sent"):
        rig.once(**source(port), token="other")
    with rig.agent(**source(port)) as agent:
        agent.sync()
        assert_each_sample_came_once(rig)
        assert "Cannot read SeedLink" in rig.statuses()[-1].fault
        with seedlink_server(port) as add:
            add(split(mseed(later := recording(5, start_ns=at(100)))))
            sync_until(rig, agent, plain(decimate([WHOLE, later])))
    assert rig.statuses()[-1].fault is None


def test_on_a_full_disk_records_wait_in_the_source(rig, port, monkeypatch):
    disk = SimpleNamespace(free=0, total=10**10)
    monkeypatch.setattr("shutil.disk_usage", lambda path: disk)
    with seedlink_server(port) as add:
        add(RECORDS)
        with pytest.raises(AgentError, match="is full"):
            rig.once(**source(port))
        assert ("is full" in rig.statuses()[-1].fault, rig.records()) == (True, [])
        disk.free = 10**10
        rig.once(**source(port))
    assert_each_sample_came_once(rig)


@pytest.mark.parametrize("damaged", [slice(100, 512), slice(0, 64)])
def test_a_damaged_record_blocks_nothing(rig, port, damaged):
    records = [*RECORDS[:20], bytearray(RECORDS[20]), *RECORDS[21:]]
    records[20][damaged] = b"\xff" * (damaged.stop - damaged.start)
    sound = [record.segment for record in decode(b"".join(RECORDS[:20] + RECORDS[21:]))]
    with stand_in(port) as add, rig.agent(**source(port)) as agent:
        add(records)
        sync_until(rig, agent, plain(decimate(sound)))


def test_the_check_says_whether_the_server_is_there_and_has_the_site(rig, port, monkeypatch):
    monkeypatch.setattr("rsn_agent.sampling._LISTEN_S", 0.1)
    settings = AgentSettings(rig.url, TOKEN, rig.state, **source(port))
    assert "Connection refused" in {f.subject: f.text for f in check(settings)}["source"]
    with seedlink_server(port):
        assert "no miniSEED of XX.ONE" in {f.subject: f.text for f in check(settings)}["source"]
