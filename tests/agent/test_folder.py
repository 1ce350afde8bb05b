import logging
import os
from pathlib import Path

import numpy as np
import pytest

from rsn_agent.decimation import decimate
from rsn_agent.miniseed import Codes, decode, encode
from rsn_agent.segments import SECOND_NS, Segment, join
from tests.support.agent_rig import T0, at, mseed, plain, recording, split

WHOLE = recording(60)
EXPECTED = plain(decimate([WHOLE]))


def warnings(caplog):
    return [record.getMessage() for record in caplog.records if record.levelno >= logging.WARNING]


@pytest.mark.parametrize("version", [2, 3])
def test_a_growing_file_is_sent_as_it_grows_each_sample_once(rig, caplog, version):
    data = mseed(WHOLE, version=version)
    with rig.agent() as agent:
        for offset in range(0, len(data), 1301):
            rig.write("2023/XX/ONE/EHZ.D/day", data[offset : offset + 1301], "ab")
            agent.sync()
    assert rig.received() == EXPECTED
    assert sum(len(record.segment) for record in rig.records()) == len(EXPECTED[0][2])
    peaks = {
        (run.start_s + n, *pair)
        for upload in rig.uploads
        for run in upload.peaks
        for n, pair in enumerate(zip(run.minima, run.maxima, strict=True))
    }
    seconds = enumerate(WHOLE.samples.reshape(60, 200), T0 // SECOND_NS)
    assert peaks == {(second, row.min(), row.max()) for second, row in seconds}
    assert not warnings(caplog)


@pytest.mark.parametrize(("rate_hz", "drift_ns"), [(100, 100_000), (200.001, -100_000), (6000, 0)])
def test_order_repeats_and_restarts_leave_the_same_stream(rig, rate_hz, drift_ns):
    starts_ns = [T0 + n * (round(round(rate_hz) * 1e9 / rate_hz) + drift_ns) for n in range(20)]
    parts = [recording(1, rate_hz, start, seed) for seed, start in enumerate(starts_ns)]
    for number, index in enumerate(np.random.default_rng(7).permutation([*range(20), 3, 11])):
        rig.write(f"{number % 3}.mseed", mseed(parts[index], version=3), "ab")
        rig.once()
    assert rig.received() == plain(join(decimate(parts)))


def test_a_restart_resends_nothing(rig):
    rig.write("a", mseed(WHOLE))
    rig.once()
    rig.uploads.clear()
    rig.once()
    assert rig.uploads
    assert not rig.records()


def test_other_sites_in_the_same_file_stay_at_home(rig):
    theirs = split(mseed(recording(60, seed=1), station="TWO"))
    rig.write("all", b"".join(a + b for a, b in zip(split(mseed(WHOLE)), theirs, strict=False)))
    rig.once()
    assert rig.received() == EXPECTED


def test_slow_channels_go_as_recorded_without_peaks(rig):
    channels = {"BHZ": recording(900, 50.0), "VHZ": recording(9000, 0.1)}
    rig.write("a", b"".join(mseed(segment, name) for name, segment in channels.items()))
    rig.once()
    for name, segment in channels.items():
        assert rig.received(name) == plain([segment])
    assert {part.filter for upload in rig.uploads for part in upload.parts} == {0}
    assert not any(upload.peaks for upload in rig.uploads)


def test_damage_and_stray_files_are_reported_once_and_block_nothing(rig, caplog):
    records = split(mseed(WHOLE))
    records[20] = records[20][:100] + b"\xff" * 412
    rig.write("a", b"".join(records[:21]))
    for rest in (b"", records[21], b"".join(records[22:]), b""):
        rig.write("a", rest, "ab")
        rig.write("log.txt", b"The battery is low.\n" * 9, "ab")
        rig.once()
    sound = [record.segment for record in decode(b"".join(records[:20] + records[21:]))]
    assert rig.received() == plain(decimate(sound))
    names = sorted(Path(message.split(": ")[0]).name for message in warnings(caplog))
    assert names == ["a", "log.txt"]


@pytest.mark.parametrize("filler", [b"\0", b"x"])
def test_records_beyond_megabytes_of_filler_are_found(rig, filler):
    data = mseed(WHOLE)
    rig.write("a", data[:5120] + filler * (3 * 2**20 - 3) + data[5120:])
    rig.once()
    assert rig.received() == EXPECTED


def test_very_long_records_are_read(rig):
    long = recording(600)
    rig.write("a", encode(Codes("XX", "ONE", "", "EHZ"), long, 3, 200_000))
    rig.once()
    assert rig.received() == plain(decimate([long]))


def test_a_file_filled_with_zeros_and_then_written_into_is_followed(rig, caplog):
    data = mseed(WHOLE)
    for number, length in enumerate((0, 5120, len(data))):
        os.utime(rig.write("a", data[:length].ljust(5 * 2**20, b"\0")), (number, number))
        rig.once()
    assert rig.received() == EXPECTED
    [while_empty] = warnings(caplog)
    assert "holds no miniSEED of XX.ONE" in while_empty


def test_a_record_with_a_wild_rate_displaces_nothing(rig):
    rig.write("a", mseed(Segment(at(-5), 0.001, np.full(50, 10**6))) + mseed(WHOLE))
    rig.once()
    assert plain(join(r.segment for r in rig.records() if r.segment.rate_hz == 50)) == EXPECTED


@pytest.mark.parametrize("seconds", [20, 60, 90])
def test_a_file_written_over_is_read_again(rig, seconds):
    later = recording(seconds, start_ns=at(100), seed=1)
    for number, segment in enumerate((WHOLE, later)):
        os.utime(rig.write("a", mseed(segment)), (number, number))
        rig.once()
    assert rig.received() == plain(decimate([WHOLE, later]))


def test_a_file_renamed_or_replaced_by_a_longer_copy_is_not_sent_again(rig):
    data = mseed(WHOLE)
    current = rig.write("current", data[:5120])
    rig.once()
    rig.write(".copy", data[:10240]).replace(current)
    rig.once()
    current.rename(rig.folder / "yesterday")
    rig.write("current", data[10240:])
    rig.once()
    assert rig.received() == EXPECTED
    assert sum(len(record.segment) for record in rig.records()) == len(EXPECTED[0][2])


@pytest.mark.parametrize("fate", ["moved", "deleted"])
def test_without_a_store_a_file_that_goes_between_scan_and_upload_is_followed_or_reported(
    rig, caplog, fate
):
    old, new = rig.write("old", mseed(WHOLE)), recording(10, start_ns=at(9000))
    rig.write("new", mseed(new))

    def interfere(upload, size):
        if upload.parts and old.exists():
            old.rename(rig.folder / "moved" if fate == "moved" else rig.folder.parent / "gone")

    rig.refuse = interfere
    rig.once(store_mb=0)
    assert rig.received() == plain(decimate([WHOLE, new] if fate == "moved" else [new]))
    assert ("gone before it was sent" in caplog.text) == (fate == "deleted")


def test_links_in_a_circle_and_a_state_folder_inside_do_no_harm(rig, caplog):
    rig.write("sub/a", mseed(WHOLE))
    (rig.folder / "sub" / "loop").symlink_to(rig.folder)
    rig.once(state=rig.folder / "state")
    assert rig.received() == EXPECTED
    assert not warnings(caplog)


def test_a_folder_too_large_for_one_scan_or_a_walk_at_each_poll_is_still_followed(rig, monkeypatch):
    monkeypatch.setattr("rsn_agent.folder._SCAN_BYTES", 1000)
    monkeypatch.setattr("rsn_agent.folder._SMALL_FOLDER_FILES", 1)
    monkeypatch.setattr("rsn_agent.folder._WALK_FILES_PER_S", 0.001)
    request = rig.ask(at(0), at(50))
    with rig.agent() as agent:
        for n in range(6):
            rig.write(f"day/{n}", mseed(WHOLE.between(at(10 * n), at(10 * n + 10))))
            if n >= 4:
                agent.sync()
    assert rig.outcomes[request] == "answered"
    assert rig.received() == EXPECTED
