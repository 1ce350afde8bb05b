import time

import numpy as np
import obspy
import pytest

from rsn_agent.decimation import decimate
from rsn_agent.link import LinkError
from rsn_agent.segments import SECOND_NS, trim
from tests.support.agent_rig import TOKEN, at, mseed, plain, recording
from tests.support.reference import reference_data

Z, N = recording(60), recording(60, seed=1)


def test_only_the_window_and_channels_asked_for_leave_at_full_rate(rig):
    rig.write("a", mseed(Z) + mseed(N, "EHN"))
    rig.once()
    request = rig.ask(at(10.001), at(20), (".EHN",))
    rig.once()
    assert {record.segment.rate_hz for record in rig.records()} == {50}
    assert rig.received("EHN", request) == [(at(10.005), 200, N.samples[2001:4000].tolist())]
    assert rig.received("EHZ", request) == []
    assert rig.outcomes == {request: "answered"}


@pytest.mark.parametrize(
    ("window_s", "channels", "outcome"),
    [
        ((0, 30), (), "answered"),
        ((-0.005, 30), (), "partial"),
        ((40, 60.001), (), "partial"),
        ((20, 40), (), "partial"),
        ((20, 40), (".EHZ",), "answered"),
        ((30, 31), (), "partial"),
        ((0, 10), (".EHZ", ".EHE"), "partial"),
        ((0, 10), (".EHE",), "unavailable"),
        ((70, 80), (), "unavailable"),
        ((-(10**9), 7 * 10**9), (), "partial"),
    ],
)
def test_the_outcome_says_whether_any_sample_is_missing(rig, window_s, channels, outcome):
    broken = N.between(at(0), at(30)), N.between(at(31), at(60))
    rig.write("a", mseed(Z) + b"".join(mseed(part, "EHN") for part in broken))
    request = rig.ask(*map(at, window_s), channels)
    rig.once()
    assert rig.outcomes[request] == outcome


@pytest.mark.parametrize("rate_hz", [30.0, 100.0, 200.0, 400.0])
def test_a_lower_rate_is_decimated_and_a_higher_one_is_as_recorded(rig, rate_hz):
    rig.write("a", mseed(Z))
    request = rig.ask(at(10), at(20), rate_hz=rate_hz)
    rig.once()
    source = decimate([Z], rate_hz) if rate_hz < 200 else [Z]
    assert rig.received("EHZ", request) == plain(trim(source, at(10), at(20)))
    assert {p.filter for u in rig.uploads for p in u.parts if p.request} == {int(rate_hz < 200)}
    assert rig.outcomes[request] == "answered"


def test_a_slow_channel_is_resent_only_if_the_server_lacks_it(rig):
    rig.write("a", mseed(recording(600, 40.0), "BHZ"))
    first = rig.ask(at(10), at(20))
    rig.once()
    second = rig.ask(at(10), at(20))
    rig.once()
    assert [sum(len(r.segment) for r in rig.records(n)) for n in (first, second)] == [400, 0]
    assert rig.outcomes == {first: "answered", second: "answered"}


def test_a_request_waits_until_every_channel_has_passed_its_end(rig):
    now_ns = time.time_ns() // SECOND_NS * SECOND_NS
    start_ns, middle_ns = now_ns - 60 * SECOND_NS, now_ns - 30 * SECOND_NS
    whole = recording(60, start_ns=start_ns)
    rig.write("z", mseed(whole))
    rig.write("n", mseed(whole.between(start_ns, middle_ns), "EHN"))
    waiting, ready = rig.ask(start_ns, now_ns), rig.ask(start_ns, middle_ns)
    beyond, overdue = rig.ask(start_ns, now_ns + SECOND_NS), rig.ask(at(0), at(10))
    with rig.agent() as agent:
        agent.sync()
        assert rig.outcomes == {ready: "answered", overdue: "unavailable"}
        rig.write("n", mseed(whole.between(middle_ns, now_ns), "EHN"), "ab")
        agent.sync()
        assert (rig.outcomes[waiting], beyond in rig.outcomes) == ("answered", False)
        agent.sync(final=True)
    assert rig.outcomes[beyond] == "partial"


def test_a_large_answer_comes_in_instalments_and_resumes_after_a_failure(rig):
    whole = recording(200, 6000.0)
    rig.write("a", mseed(whole, version=3))
    request = rig.ask(at(0), at(200))
    rig.refuse = lambda upload, size: 503 if upload.answers else None
    with rig.agent() as agent:
        with pytest.raises(LinkError, match="503"):
            agent.sync()
        rig.refuse = lambda upload, size: 413 if size > 1_300_000 else None
        agent.sync()
    assert rig.received("EHZ", request) == plain([whole])
    assert sum(len(record.segment) for record in rig.records(request)) == len(whole)
    assert rig.outcomes[request] == "answered"


def test_an_answer_whose_data_is_refused_says_so(rig):
    rig.write("a", mseed(Z))
    request = rig.ask(at(0), at(10))
    rig.refuse = lambda upload, size: 400 if any(p.request for p in upload.parts) else None
    with pytest.raises(LinkError, match="request 1 is left out"):
        rig.once()
    assert rig.outcomes[request] == "unavailable"


def test_a_request_that_the_server_opens_again_is_answered_in_the_same_round(rig):
    rig.write("a", mseed(recording(600)))
    rig.ask(at(-10), at(10))

    def reopen(upload, size):
        if upload.peaks:
            rig.outcomes.clear()

    rig.refuse = reopen
    rig.once()
    assert sum(len(upload.answers) for upload in rig.uploads) == 2


def test_a_real_site_answers_with_the_samples_that_obspy_reads(rig):
    folder = reference_data("recordings/corinth") / "waveforms"
    stream = obspy.read(folder / "crl20100120.mseed")
    traces = stream.select(station=stream[0].stats.station)
    rig.sites[TOKEN] = f"{traces[0].stats.network}.{traces[0].stats.station}"
    request = rig.ask(min(t.stats.starttime.ns for t in traces), traces[0].stats.endtime.ns + 10**9)
    rig.once(folder=folder)
    for trace in traces:
        ((start_ns, _, samples),) = rig.received(trace.stats.channel, request)
        assert start_ns == trace.stats.starttime.ns
        assert np.array_equal(samples, trace.data)


def test_an_urgent_request_overtakes_an_answer_under_way(rig, monkeypatch):
    rig.write("a", mseed(recording(40, 6000.0), version=3))
    monkeypatch.setattr("rsn_agent.exchange._LARGEST_UPLOAD_BYTES", 128_000)
    long = rig.ask(at(0), at(40))

    def ask_urgently(upload, size):
        if len(rig.requests) == 1 and any(part.request for part in upload.parts):
            rig.ask(at(0), at(1))
            rig.requests.reverse()

    rig.refuse = ask_urgently
    rig.once()
    assert list(rig.outcomes) == [long + 1, long]
    assert sum(len(record.segment) for record in rig.records(long)) == 240_000


def test_a_slow_channel_with_a_gap_is_only_partly_answered(rig):
    rig.write("a", mseed(recording(10, 40.0), "BHZ") + mseed(recording(10, 40.0, at(11)), "BHZ"))
    request = rig.ask(at(0), at(20))
    rig.once()
    assert rig.outcomes[request] == "partial"
