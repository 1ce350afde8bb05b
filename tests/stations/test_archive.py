import random
from itertools import pairwise

import numpy as np
import obspy
import pytest
from django.core.files.storage import storages
from obspy.clients.filesystem.sds import Client as SdsClient

from rsn.clock import DAY_NS, SECOND_NS
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform
from stations.archive import files
from stations.archive.files import DamagedArchiveError
from stations.archive.overviews import read_overview
from stations.archive.reading import read
from stations.models import Record
from tests.support.buckets import on_disk_and_in_s3, sds_copied_to, stored
from tests.support.pipeline import do_owed_work
from tests.support.uploads import START_NS, at, noise, records, segment, send, stream_of

pytestmark = on_disk_and_in_s3
TO_MIDNIGHT_S = (DAY_NS - START_NS % DAY_NS) / SECOND_NS


def do_once(job):
    for work in Work.objects.filter(job=job):
        Work.objects.filter(pk=work.pk).update(due_at=None)
        perform(work.pk)


@pytest.fixture(params=["in rows", "in parts", "sealed"])
def move(request):
    """Takes what has been sent to one of the places where it can be."""
    return {
        "in rows": lambda: None,
        "in parts": lambda: do_once("stations.file"),
        "sealed": lambda: do_owed_work("batch"),
    }[request.param]


def everything(site):
    found = read(stream_of(site), at(-86_400), at(86_400))
    return [(one.start_ns, one.samples.tolist()) for one in found]


@pytest.mark.parametrize("seed", range(3))
def test_any_order_repeats_and_overlaps_give_the_clean_archive(site, move, seed):
    chance, truth = random.Random(seed), noise(6000)
    cuts = [0, *sorted(chance.sample(range(1, 6000), 12)), 6000]
    pieces = [(a, min(b + chance.choice([0, 70]), 6000)) for a, b in pairwise(cuts)]
    pieces += chance.sample(pieces, 5)
    chance.shuffle(pieces)
    for first, stop in pieces:
        send(site, records(segment(first / 50, truth[first:stop]), version=chance.choice([2, 3])))
        if chance.random() < 0.3:
            move()
    move()
    assert everything(site) == [(at(0), truth.tolist())]
    assert not site.set_aside.exists()


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_a_conflict_is_settled_the_same_way_every_time_and_the_loser_is_kept(site, move, order):
    versions = {1: [7, 9, 1, 4], 2: [7, 8, 5, 6]}
    for which in order:
        send(site, records(segment(0, np.int32(versions[which]))))
        move()
    assert everything(site) == [(at(0), versions[1])]
    do_owed_work("batch")
    assert site.set_aside.get().reason == "conflict"


def test_a_drifting_clock_keeps_every_sample_on_its_time(site, move):
    send(site, records(*(segment(n * 1.0001, noise(50, n)) for n in range(3600))))
    move()
    last = read(stream_of(site), at(0), at(4000))[-1]
    assert last.time_ns(len(last) - 1) == pytest.approx(at(3599 * 1.0001 + 0.98), abs=1e6)


def test_a_record_across_midnight_has_no_gap_and_no_doubled_sample(site, move):
    send(site, records(segment(TO_MIDNIGHT_S - 3.01, noise(500))))
    move()
    assert everything(site) == [(at(TO_MIDNIGHT_S - 3.01), noise(500).tolist())]


def test_a_read_gives_exactly_what_exists_in_its_window(site, move):
    truth = noise(60_000)
    send(site, records(segment(0, truth[:30_000]), segment(700, truth[35_000:])))
    move()
    stream = stream_of(site)
    [inside] = read(stream, at(650), at(811.51))
    assert (inside.start_ns, inside.samples.tolist()) == (at(700), truth[35_000:40_576].tolist())
    assert [len(one) for one in read(stream, at(599), at(701))] == [50, 50]
    assert read(stream, at(610), at(690)) == read(stream, at(-99_000), at(-90_000)) == []


def test_floats_and_integers_in_one_channel_are_read_whole(site, move):
    send(
        site,
        records(segment(0, np.float32([0.5, 1.5])), segment(0.04, np.int32([2**30, -(2**30)]))),
    )
    move()
    assert everything(site) == [(at(0), [0.5, 1.5, 2**30, -(2**30)])]


def test_overviews_give_each_bins_extremes_and_leave_gaps_empty(site, move):
    truth = noise(1000)
    send(site, records(segment(0, truth[:700]), segment(14, truth[700:]), segment(30, truth[:5])))
    move()
    halves = [[part.min(), part.max()] for part in (truth[:500], truth[500:], truth[:5])]
    expected = [[np.nan] * 2, *halves[:2], [np.nan] * 2, halves[2]]
    np.testing.assert_array_equal(read_overview(stream_of(site), at(-10), at(40)), expected)


def test_obspy_reads_a_sealed_day_and_late_data_seals_it_again(
    site, tmp_path, django_capture_on_commit_callbacks
):
    truth = noise(30_000)
    for first, stop in ((20_000, 30_000), (0, 20_000)):
        send(site, records(segment(first / 50, truth[first:stop])))
        with django_capture_on_commit_callbacks(execute=True):
            do_owed_work("batch")
    start = obspy.UTCDateTime(ns=at(0))
    [trace] = SdsClient(sds_copied_to(tmp_path)).get_waveforms(
        "XX", "SCH", "", "SHZ", start, start + 700
    )
    assert (trace.stats.starttime, trace.data.tolist()) == (start, truth.tolist())
    assert list(stored()) == ["sds/2025/XX/SCH/SHZ.D/XX.SCH..SHZ.D.2025.063"]
    assert not Record.objects.exists()


def test_a_damaged_file_is_neither_taken_for_a_gap_nor_written_over(site):
    send(site, records(segment(0, noise(500))))
    do_owed_work("batch")
    [(path, data)] = stored("sds").items()
    damaged = data[:100] + b"\xff" * 8 + data[108:]
    files.write(path, damaged)
    with pytest.raises(DamagedArchiveError):
        read(stream_of(site), at(0), at(10))
    send(site, records(segment(20, noise(500))))
    do_once("stations.file")
    do_once("stations.seal")
    assert "is damaged" in Work.objects.get(job="stations.seal").error
    assert stored("sds") == {path: damaged}


def test_a_reader_never_mixes_two_versions_of_a_file():
    old = np.random.default_rng(0).bytes(600_000)
    files.write("sds/day", old)
    with storages["archive"].open("sds/day") as file:
        first = file.read(10)
        files.write("sds/day", bytes(600_000))
        try:
            rest = file.read()
        except FileNotFoundError:  # On which `read` starts again
            rest = old[10:]
    assert first + rest == old
