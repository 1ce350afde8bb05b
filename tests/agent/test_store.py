import sqlite3
import time
from contextlib import closing
from types import SimpleNamespace

import pytest

from rsn_agent.decimation import decimate
from rsn_agent.errors import AgentError
from rsn_agent.link import LinkError
from rsn_agent.segments import SECOND_NS
from tests.support.agent_rig import at, mseed, plain, recording

WHOLE = recording(600)
MINUTES = [WHOLE.between(at(60 * n), at(60 * n + 60)) for n in range(10)]


def record_through_an_outage(rig, segments, **changes):
    """The recorder writes each over the one before, and leaves nothing at the end."""
    rig.once()
    rig.refuse = lambda upload, size: 503
    with rig.agent(**changes) as agent:
        for segment in segments:
            path = rig.write("ring", mseed(segment))
            with pytest.raises(LinkError):
                agent.sync()
            assert path.read_bytes() == mseed(segment)
        path.unlink()
        rig.refuse = lambda upload, size: None
        agent.sync(final=True)


def test_what_the_recorder_overwrites_in_an_outage_is_still_sent_and_answered(rig):
    record_through_an_outage(rig, MINUTES)
    request = rig.ask(at(0), at(600))
    rig.once()
    assert rig.received() == plain(decimate([WHOLE]))
    assert (rig.received("EHZ", request), rig.outcomes[request]) == (plain([WHOLE]), "answered")


def test_a_full_store_drops_its_oldest_and_says_what_it_still_holds(rig):
    size_mb = 3.5 * len(mseed(MINUTES[0])) / 1e6
    record_through_an_outage(rig, MINUTES, store_mb=size_mb)
    status = rig.statuses()[-1]
    assert (status.held_start_ns, status.held_end_ns) == (at(420), at(600))
    assert "dropped before it has been sent" in status.fault
    requests = [rig.ask(at(start_s), at(start_s + 60)) for start_s in (0, 400, 500)]
    rig.once(store_mb=size_mb)
    assert [rig.outcomes[n] for n in requests] == ["unavailable", "partial", "answered"]


def test_data_from_a_clock_that_rolled_over_is_not_taken_for_the_oldest(rig):
    early = recording(60, start_ns=time.time_ns() - 7168 * 86_400 * SECOND_NS)
    record_through_an_outage(rig, [*MINUTES, early], store_mb=0.1)
    assert rig.received()[0] == plain(decimate([early]))[0]


def test_a_folder_larger_than_the_store_is_sent_whole_and_again_if_asked(rig):
    for number, segment in enumerate(MINUTES):
        rig.write(str(number), mseed(segment))
    rig.once()
    size_bytes = (rig.state / "agent.sqlite3").stat().st_size
    rig.uploads.clear()
    with rig.agent(store_mb=0.05) as agent:
        agent.resend()
        agent.sync(final=True)
    assert rig.received() == plain(decimate([WHOLE]))
    assert (rig.state / "agent.sqlite3").stat().st_size < size_bytes - 200_000


def test_a_file_that_is_written_anew_each_time_is_kept_once(rig):
    for seconds in range(10, 61, 10):
        data = mseed(WHOLE.between(at(0), at(seconds)))
        rig.write("a", data)
        rig.once()
    with closing(sqlite3.connect(rig.state / "agent.sqlite3")) as db:
        assert db.execute("SELECT sum(length(records)) FROM copies").fetchone() == (len(data),)


def test_a_nearly_full_disk_is_reported_and_the_folder_is_still_sent(rig, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda path: SimpleNamespace(free=10**6, total=10**9))
    rig.write("a", mseed(WHOLE))
    rig.once()
    assert rig.received() == plain(decimate([WHOLE]))
    assert "nearly full" in rig.statuses()[-1].fault


def test_a_database_that_cannot_grow_loses_nothing_that_is_in_the_folder(rig):
    with rig.agent() as agent:
        agent.sync()
        agent._db.execute("PRAGMA max_page_count = 1")
        rig.write("a", mseed(WHOLE))
        agent.sync()
        assert "disk is full" in rig.statuses()[-1].fault
        agent._db.execute("PRAGMA max_page_count = 100000")
        agent.sync()
    assert (rig.received(), rig.statuses()[-1].fault) == (plain(decimate([WHOLE])), None)


def test_a_folder_that_vanishes_is_reported_and_its_requests_wait(rig):
    rig.write("a", mseed(WHOLE))
    rig.once()
    rig.folder.rename(rig.folder.with_name("unmounted"))
    held, unknown = rig.ask(at(0), at(10)), rig.ask(at(700), at(710))
    with rig.agent() as agent:
        agent.sync()
        assert (rig.outcomes[held], unknown in rig.outcomes) == ("answered", False)
        assert "Cannot read the folder" in rig.statuses()[-1].fault
        with pytest.raises(AgentError, match="Cannot read the folder"):
            agent.sync(final=True)
