import logging
import time

import pytest
from pymseed import MS3Record

from rsn_agent.link import LinkError
from tests.support.agent_rig import TOKEN, at, mseed, recording


def graded(seconds, percent):
    record = MS3Record.parse(
        mseed(recording(0.5, start_ns=at(seconds)), version=3), unpack_data=True
    )
    record.extra = f'{{"FDSN":{{"Time":{{"Quality":{percent}}}}}}}'
    record.formatversion, record.reclen = 2, 512
    return b"".join(record.generate())


def test_a_status_goes_at_the_start_every_five_minutes_and_with_a_fault(rig):
    rig.write("a", mseed(recording(60)))
    now_s, counts = 1e9, []
    with rig.agent(clock=lambda: now_s) as agent:
        for minute in range(8):
            now_s += 60
            if minute == 7:
                rig.folder.rename(rig.folder.with_name("gone"))
            agent.sync()
            counts.append(len(rig.statuses()))
    assert counts == [1, 1, 1, 1, 1, 2, 2, 3]
    first = rig.statuses()[0]
    assert (first.held_start_ns, first.held_end_ns, first.fault) == (at(0), at(60), None)
    assert abs(first.clock_ns - time.time_ns()) < 60e9
    assert 0 < first.disk_free_bytes <= first.disk_total_bytes


def test_a_clock_grade_of_zero_counts_only_from_a_digitiser_that_grades(rig):
    for second, percent in enumerate([0, 90, 0]):
        rig.write("a", graded(second, percent), "ab")
        rig.once()
    assert [status.timing_percent for status in rig.statuses()] == [None, 90, 0]


def test_the_log_is_sent_once_when_asked_outlasts_a_restart_and_holds_no_secret(rig):
    rig.write("junk", b"The battery is low.\n" * 9)
    with rig.agent() as agent:
        agent.sync()
        logging.getLogger("rsn_agent").error("%s at http://me:pass@word@proxy:8080", TOKEN)
    rig.wants_log = True
    rig.refuse = lambda upload, size: 503 if upload.log else None
    with rig.agent() as agent:
        with pytest.raises(LinkError):
            agent.sync()
        rig.refuse = lambda upload, size: None
        agent.sync()
        agent.sync()
    (text,) = (upload.log for upload in rig.uploads if upload.log)
    assert "junk: passed over" in text
    assert "(token) at http://proxy:8080" in text
