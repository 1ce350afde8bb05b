"""Awkward recordings, from the recorder's folder to what the server is sent."""

import struct

import numpy as np
import pytest

from rsn_agent.decimation import decimate
from rsn_agent.link import LinkError
from rsn_agent.miniseed import Codes, decode, encode
from rsn_agent.segments import SECOND_NS, Segment
from tests.support.agent_rig import T0, at, mseed, plain, recording, serving, split

WHOLE = recording(60)
NEW_YEAR_2017_NS = 1_483_228_800 * SECOND_NS


def test_a_three_day_outage_catches_up_while_live_data_stays_live(rig):
    days = 3 * 86_400
    whole = Segment(T0, 5.0, np.random.default_rng(1).integers(-99, 99, 5 * (days + 500), np.int32))
    rig.once()
    rig.refuse = lambda upload, size: 503
    for day in range(3):
        rig.write("day", mseed(whole.between(at(day * 86_400), at((day + 1) * 86_400)), "MHZ"))
        with pytest.raises(LinkError):
            rig.once()
    written_s, delays = days, []

    def record_during_each_upload_of_backlog(upload, size):
        nonlocal written_s
        if size > 20_000:
            delays.append(at(written_s) - max(r.segment.end_ns for r in rig.records()))
            rig.write("day", mseed(whole.between(at(written_s), at(written_s + 10)), "MHZ"), "ab")
            written_s += 10

    rig.refuse = record_during_each_upload_of_backlog
    with rig.agent(interval_s=1e-6) as agent:
        agent.sync()
    assert (len(delays) > 2, set(delays)) == (True, {0})
    assert rig.received("MHZ") == plain([whole.between(T0, at(written_s))])


def test_interleaved_repeated_and_contradicting_records_settle_the_same_way(tmp_path_factory):
    later, rival = recording(60, start_ns=at(2880), seed=1), recording(1, start_ns=at(30), seed=2)
    records = split(mseed(WHOLE) + mseed(later) + mseed(rival))
    clean = plain(decimate(record.segment for record in decode(b"".join(records))))
    records += records[::7]
    for seed in range(2):
        with serving(tmp_path_factory.mktemp("site")) as rig:
            order = np.random.default_rng(seed).permutation(len(records))
            rig.write("a", b"".join(records[n] for n in order))
            rig.once()
            rig.once()
        assert rig.received() == clean
        assert rig.statuses()[-1].conflicts == 1


def test_an_hour_of_drifting_stamps_keeps_its_last_samples_time(rig):
    seconds = [recording(1, 10.0, T0 + n * (SECOND_NS + 100_000)) for n in range(3600)]
    rig.write("a", b"".join(mseed(second, "BHZ", version=3) for second in seconds))
    rig.once()
    assert max(record.segment.end_ns for record in rig.records()) == at(3600.3599)
    assert sum(len(record.segment) for record in rig.records()) == 36_000


@pytest.mark.parametrize("second", [59, 60])
def test_a_record_may_span_midnight_or_start_in_a_leap_second(rig, second):
    samples = recording(2, 50.0).samples
    data = bytearray(mseed(Segment(NEW_YEAR_2017_NS - SECOND_NS * 10, 50.0, samples), "BHZ"))
    data[26] = second
    start_ns = NEW_YEAR_2017_NS + (second - 60) * SECOND_NS
    rig.write("2016.366", data)
    rig.write("2017.001", mseed(Segment(start_ns + 2 * SECOND_NS, 50.0, samples), "BHZ"))
    rig.once()
    assert rig.received("BHZ") == [(start_ns, 50.0, 2 * samples.tolist())]


def test_encodings_and_record_lengths_may_be_mixed(rig):
    first, second = WHOLE.between(at(0), at(30)), WHOLE.between(at(30), at(60))
    floats = Segment(second.start_ns, 200.0, second.samples.astype(np.float32))
    rig.write("a", mseed(first) + encode(Codes("XX", "ONE", "", "EHZ"), floats, 2, 4096))
    request = rig.ask(at(0), at(60))
    rig.once()
    assert (rig.received("EHZ", request), rig.outcomes[request]) == (plain([WHOLE]), "answered")


@pytest.mark.parametrize(("flags", "start_s"), [(0, 0.25), (2, 0)])
def test_a_time_correction_is_applied_exactly_once(rig, flags, start_s):
    data = bytearray(mseed(recording(2, 50.0), "BHZ"))
    data[36], data[40:44] = flags, struct.pack(">i", 2500)
    rig.write("a", data)
    rig.once()
    assert rig.received("BHZ") == plain([recording(2, 50.0, at(start_s))])


def test_wrong_stamps_go_as_they_are_for_the_server_to_judge(rig):
    starts_ns = [0, at(-7168 * 86_400), T0, 4 * 10**18]
    segments = [recording(5, start_ns=start_ns) for start_ns in starts_ns]
    rig.write("a", b"".join(map(mseed, segments)))
    rig.once()
    assert rig.received() == plain(decimate(segments))
    assert rig.records()[0].segment.start_ns == at(0.6)
