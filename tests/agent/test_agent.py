import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from rsn_agent.decimation import decimate
from rsn_agent.errors import AgentError
from rsn_agent.link import LinkError, pause_s
from rsn_agent.miniseed import decode
from rsn_agent.segments import SECOND_NS
from tests.support.agent_rig import TOKEN, at, mseed, plain, recording, serving

WHOLE = recording(600, 100.0)
EXPECTED = plain(decimate([WHOLE]))


def test_every_round_makes_contact_from_any_thread_and_past_any_proxy(rig, monkeypatch):
    monkeypatch.setenv("http_proxy", rig.url)
    monkeypatch.setenv("no_proxy", "")
    with rig.agent() as agent, ThreadPoolExecutor(1) as pool:
        agent.sync()
        rig.uploads.clear()
        pool.submit(agent.sync).result()
    assert len(rig.uploads) == 1


def test_live_data_goes_first_then_answers_then_a_backlog_in_modest_uploads(rig):
    whole = recording(6 * 3600, 100.0)
    rig.write("a", mseed(whole))
    rig.write("wrong clock", mseed(recording(5, 100.0, time.time_ns() + 10**6 * SECOND_NS), "EHN"))
    rig.ask(at(10), at(20))
    sizes = []
    rig.refuse = lambda upload, size: sizes.append(size)
    rig.once()
    live, answer, *backlog = (upload for upload in rig.uploads if upload.parts)
    assert next(decode(live.parts[0].records)).segment.start_ns > whole.end_ns - 120 * SECOND_NS
    assert answer.answers
    assert len(backlog) > 1
    assert max(sizes) < 1_100_000
    assert rig.received() == plain(decimate([whole]))


def test_new_data_does_not_wait_for_the_backlog(rig):
    rig.write("a", mseed(recording(6 * 3600, 50.0)))

    def record_more(upload, size):
        if size > 100_000 and not (rig.folder / "b").exists():
            rig.write("b", mseed(recording(5, 50.0, at(6 * 3600)), "EHN"))

    rig.refuse = record_more
    with rig.agent(interval_s=0.001) as agent:
        agent.sync()
    channels = [record.codes.channel for record in rig.records()]
    assert channels.index("EHN") < len(channels) / 2


def test_failures_and_lost_replies_lose_nothing(rig):
    rng = np.random.default_rng(8)
    rig.refuse = lambda upload, size: [None, None, "drop", 500, 429][rng.integers(5)]
    data, failures = mseed(WHOLE), 0
    for offset in range(0, len(data), 5000):
        rig.write("a", data[offset : offset + 5000], "ab")
        try:
            rig.once()
        except LinkError:
            failures += 1
    rig.refuse = lambda upload, size: None
    rig.once()
    assert failures > 5
    assert rig.received() == EXPECTED


def test_refused_data_blocks_nothing_is_reported_and_is_offered_again(rig, caplog):
    rig.write("a", mseed(WHOLE) + mseed(WHOLE, "BAD"))
    rig.refuse = lambda upload, size: 400 if any(p.channel == "BAD" for p in upload.peaks) else None
    with rig.agent() as agent:
        agent.sync()
        assert (rig.received(), rig.received("BAD")) == (EXPECTED, [])
        assert caplog.text.count("Not this one") == 1
        with pytest.raises(LinkError, match="BAD is kept"):
            agent.sync(final=True)
    rig.refuse = lambda upload, size: None
    rig.once()
    assert rig.received("BAD") == EXPECTED


def test_uploads_shrink_to_what_a_proxy_lets_through(rig):
    rig.write("a", mseed(WHOLE))
    rig.refuse = lambda upload, size: 413 if size > 20_000 else None
    rig.once()
    assert rig.received() == EXPECTED


def test_what_the_server_sets_aside_is_logged_once(rig, caplog):
    rig.problems = ("stamped in the future",)
    with rig.agent() as agent:
        agent.sync()
        agent.sync()
    assert caplog.text.count("stamped in the future") == 1


def test_a_state_folder_serves_one_agent_at_a_time(rig):
    with rig.agent(), pytest.raises(AgentError, match="Another agent"):
        rig.agent()


def test_a_state_folder_used_for_another_site_or_server_skips_nothing(rig, tmp_path_factory):
    rig.write("a", mseed(WHOLE) + mseed(WHOLE, "EHN", "TWO"))
    rig.once()
    rig.sites["other"] = "XX.TWO"
    rig.once(token="other")
    assert rig.received("EHN") == EXPECTED
    with serving(tmp_path_factory.mktemp("second")) as second:
        second.sites = rig.sites
        rig.once(server=second.url, token="other")
    assert second.received("EHN") == EXPECTED


def test_a_running_agent_outlasts_an_outage_and_a_revoked_token(rig, caplog):
    stop = threading.Event()
    statuses = [503, 503, None, 401, 401, "drop"]

    def script(upload, size):
        if not statuses and upload.parts:
            stop.set()
        return statuses.pop(0) if statuses else None

    rig.refuse = script
    rig.write("a", mseed(WHOLE))
    with rig.agent(interval_s=0.001) as agent:
        agent.run(stop)
        agent.sync()
    assert caplog.text.count("does not accept the token") == 1
    assert TOKEN not in caplog.text
    assert rig.received() == EXPECTED


def test_pauses_double_with_jitter_up_to_five_minutes():
    for failures, longest_s in [(1, 20), (3, 80), (5000, 300)]:
        pauses = {pause_s(failures, 10) for _ in range(50)}
        assert longest_s / 2 <= min(pauses) < max(pauses) <= longest_s
